//! Every operation on edge cases and on seeded random intervals, against inari.

use inari::Decoration;
use qmod_interval::{Interval, Regularity};

use crate::judge::{Tally, contains, is_tight, require};
use crate::operation::Operation;
use crate::samples::{Sampler, edge_numbers};

pub fn check(rounds: u64) -> Tally {
    let mut run = Run { tally: Tally::default(), sampler: Sampler::new(2005) };
    run.check_edges();
    for _ in 0..rounds {
        let power = Operation::Power(run.sampler.exponent());
        let functions = Operation::elementary();
        for operation in functions.chain(Operation::OF_TWO).chain([power]) {
            let (a, b) = (run.sampler.interval(), run.sampler.interval());
            run.check(operation, a, b);
        }
    }
    run.tally
}

/// Every interval between two of the increasing `bounds`, or between one and an infinity.
fn intervals_between(bounds: &[f64]) -> Vec<Interval> {
    let mut intervals = vec![Interval::ENTIRE];
    for (index, &x) in bounds.iter().enumerate() {
        intervals.extend([Interval::new(f64::NEG_INFINITY, x), Interval::new(x, f64::INFINITY)]);
        intervals.extend(bounds[index..].iter().map(|&hi| Interval::new(x, hi)));
    }
    intervals
}

struct Run {
    tally: Tally,
    sampler: Sampler,
}

impl Run {
    fn check_edges(&mut self) {
        let edges = edge_numbers();
        let powers = (-9..=9).chain([16, 17, -17, i32::MIN, i32::MAX]).map(Operation::Power);
        for operation in powers.chain(Operation::elementary()) {
            for x in intervals_between(&edges) {
                self.check(operation, x, Interval::ZERO);
            }
        }
        let few = [f64::MIN, -3.0, -1.0, -0.3, -5e-324, -0.0, 0.0, 5e-324, 0.3, 1.0, 3.0, f64::MAX];
        let points = edges.into_iter().map(Interval::point).collect();
        for operands in [intervals_between(&few), points] {
            for (&a, &b) in operands.iter().flat_map(|a| operands.iter().map(move |b| (a, b))) {
                for operation in Operation::OF_TWO {
                    self.check(operation, a, b);
                }
            }
        }
    }

    fn check(&mut self, operation: Operation, a: Interval, b: Interval) {
        self.check_image(operation, a, b);
        self.check_preimage(operation, a, b);
        self.check_root_between_doubles(operation, a, b);
    }

    fn check_image(&mut self, operation: Operation, a: Interval, b: Interval) {
        let (ours, (tightest, decoration)) = (operation.image(a, b), operation.reference(a, b));
        let verdict =
            contains(ours, tightest).and(is_tight(ours, tightest, operation.allowed_ulps()));
        self.tally.record("image", operation.name(), verdict, &(operation, a, b, ours, tightest));

        if let Some(regularity) = operation.regularity(a, b) {
            let agrees = match regularity {
                Regularity::Partial => decoration < Decoration::Def,
                Regularity::Defined => decoration >= Decoration::Def,
                Regularity::Lipschitz => decoration >= Decoration::Dac,
            };
            let verdict = require(agrees, "contradicts the decoration");
            let case = (a, b, regularity, decoration);
            self.tally.record("regularity", operation.name(), verdict, &case);
        }
    }

    /// Plants a point, whose value MPFR knows to the last bit, and expects the reverse to keep it.
    fn check_preimage(&mut self, operation: Operation, a: Interval, b: Interval) {
        let (p, q) = (self.sampler.point_in(a), self.sampler.point_in(b));
        let (value, _) = operation.reference(Interval::point(p), Interval::point(q));
        let y = value.and_then(|value| self.sampler.around(value));
        if let Some((first, second)) = y.non_empty().and_then(|y| operation.preimage(a, b, y)) {
            let verdict =
                contains(first, Interval::point(p)).and(contains(second, Interval::point(q)));
            self.tally.record("preimage", operation.name(), verdict, &(operation, a, b, y, p, q));
        }
    }

    /// Plants a root strictly between two neighbouring doubles, by the intermediate value theorem.
    /// The reverse must keep both, which a bound rounded to nearest would not.
    fn check_root_between_doubles(&mut self, operation: Operation, a: Interval, b: Interval) {
        let p = self.sampler.point_in(a).min(f64::MAX.next_down());
        let (gap, b) = (Interval::new(p, p.next_up()), Interval::point(self.sampler.point_in(b)));
        if operation.reference(gap, b).1 < Decoration::Dac {
            return;
        }
        let [left, right] =
            [gap.lo, gap.hi].map(|end| operation.reference(Interval::point(end), b).0);
        // The least double above one value, and the greatest below the other.
        let passed =
            Interval::new(left.lo.min(right.lo).next_up(), left.hi.max(right.hi).next_down());
        if passed.is_empty() || !passed.is_bounded() {
            return;
        }
        let (a, y) = (a.hull(gap), Interval::point(self.sampler.point_in(passed)));
        if let Some((narrowed, _)) = operation.preimage(a, b, y) {
            let case = (operation, a, b, y, gap);
            self.tally.record(
                "root between doubles",
                operation.name(),
                contains(narrowed, gap),
                &case,
            );
        }
    }
}
