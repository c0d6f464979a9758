//! Why splitting a box may be of no use. These are hints, from the values at scattered points.

use super::Prover;
use crate::interval::Interval;

const SAMPLES: usize = 6;
/// A value is noise when it is within this many times its own rounding error of zero.
const NOISE_FACTOR: f64 = 64.0;
/// Terms cancel when the enclosure over a box is this many times wider than any value in it, and
/// each value has this relative error.
const CANCELLATION_FACTOR: f64 = 1e4;
const CANCELLED_ERROR: f64 = 1e-10;

impl Prover<'_> {
    /// Whether every equation is within rounding noise of zero all over the box.
    pub fn is_noise(&mut self, bounds: &[Interval]) -> bool {
        let is_noisy = |value: Interval| {
            !value.is_empty() && value.mignitude() <= NOISE_FACTOR * value.width()
        };
        self.holds_at_samples(bounds, |prover| {
            prover.equation_values().all(is_noisy)
                && prover.equation_values().any(|value| !value.is_point())
        })
    }

    /// Whether an equation's terms cancel so far that intervals say next to nothing about the
    /// box, which must have been evaluated.
    pub fn is_cancelling(&mut self, bounds: &[Interval]) -> bool {
        let mut widths: Vec<_> = self.equation_values().map(Interval::width).collect();
        self.holds_at_samples(bounds, |prover| {
            for (width, value) in widths.iter_mut().zip(prover.equation_values()) {
                let is_loose = width.is_finite()
                    && !value.is_empty()
                    && *width > CANCELLATION_FACTOR * value.magnitude();
                // A steep function is loose too, but loses no digits at a point.
                let has_lost_digits = value.width() > CANCELLED_ERROR * value.magnitude();
                *width = if is_loose && has_lost_digits { *width } else { 0.0 };
            }
            widths.iter().any(|&width| width > 0.0)
        })
    }

    fn equation_values(&self) -> impl Iterator<Item = Interval> {
        let system = self.system;
        system.equations.iter().map(|&index| self.evaluator.value(system.tape.constraints[index].0))
    }

    /// Evaluates the model at one point of the box after another, for as long as `test` passes.
    fn holds_at_samples(
        &mut self,
        bounds: &[Interval],
        mut test: impl FnMut(&Self) -> bool,
    ) -> bool {
        let mut point = bounds.to_vec();
        // Steps of the golden ratio scatter well, and avoid the box's symmetries.
        let mut share = 0.0;
        (0..SAMPLES).all(|_| {
            for &slot in &self.system.unknowns {
                share = (share + 0.618_033_988_749_895) % 1.0;
                let Interval { lo, hi } = bounds[slot];
                let x = (1.0 - share) * lo.max(f64::MIN) + share * hi.min(f64::MAX);
                point[slot] = Interval::point(x.clamp(lo, hi).clamp(f64::MIN, f64::MAX));
            }
            share += 0.1;
            self.evaluator.evaluate(&point);
            !self.evaluator.meter.is_stopped() && test(self)
        })
    }
}
