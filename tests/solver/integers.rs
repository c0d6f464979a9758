//! Problems in a few integers have the optimum that trying every point gives.

use dashu_ratio::RBig;
use fastrand::Rng;
use qmod::Status;
use qmod_testing::{for_seeds, is_between, pick};

use crate::harness::{settings, solve};
use crate::optima::optimize;

/// Weights of products of variables, which go by their numbers.
struct Polynomial(Vec<(i64, Vec<usize>)>);

impl Polynomial {
    fn new(random: &mut Rng, variables: usize, terms: usize, degree: usize) -> Self {
        let mut term = || {
            let factors =
                (0..random.usize(1..=degree)).map(|_| random.usize(..variables)).collect();
            (random.i64(-19..=19), factors)
        };
        Self((0..terms).map(|_| term()).collect())
    }

    fn at(&self, point: &[i64]) -> i64 {
        self.0
            .iter()
            .map(|(weight, factors)| weight * factors.iter().map(|&at| point[at]).product::<i64>())
            .sum()
    }

    /// In tenths, which no double holds.
    fn text(&self) -> String {
        let term = |(weight, factors): &(i64, Vec<usize>)| {
            factors.iter().fold(format!("({weight}/10)"), |text, at| format!("{text}*x[{at}]"))
        };
        self.0.iter().map(term).collect::<Vec<_>>().join(" + ")
    }
}

#[test]
fn the_optimum_is_that_of_trying_every_point() {
    let mut infeasible = 0;
    for_seeds(400, |random| {
        let (count, lo, hi) = pick(random, &[(12, 0, 1), (7, -1, 2), (4, -4, 6)]);
        let degree = pick(random, &[1, 1, 2, 3]);
        let objective = Polynomial::new(random, count, 2 * count, degree);
        let constraint = |_| {
            let (terms, degree) = (pick(random, &[3, count]), pick(random, &[1, 1, degree]));
            (Polynomial::new(random, count, terms, degree), random.i64(-9..30), random.u8(..6) == 0)
        };
        let constraints: Vec<_> = (0..4).map(constraint).collect();
        // A real variable in a constraint keeps the problem from being tabulated.
        let spare = pick(random, &["", " + y^2"]);
        let lines = constraints.iter().map(|(sum, side, is_equation)| match is_equation {
            true => format!("{} = {side}/10;\n", sum.text()),
            false => format!("{}{spare} <= {side}/10;\n", sum.text()),
        });
        let text = format!(
            "Variable: int x : array[0..{}] in [{lo}..{hi}]; y in [0..1]; Body: minimize {} subject to\n{}",
            count - 1,
            objective.text(),
            lines.collect::<String>()
        );
        let values = hi - lo + 1;
        let points = (0..i64::pow(values, count as u32)).map(|code| {
            (0..count as u32).map(|at| lo + code / values.pow(at) % values).collect::<Vec<_>>()
        });
        let is_feasible = |point: &Vec<i64>| {
            constraints.iter().all(|(sum, side, is_equation)| {
                sum.at(point) == *side || sum.at(point) < *side && !is_equation
            })
        };
        let least = points.filter(is_feasible).map(|point| objective.at(&point)).min();
        let outcome = solve(&text, &settings());
        let is_right = match (outcome.objective, least) {
            (Some(found), Some(least)) => {
                is_between(found.lo(), found.hi(), &(RBig::from(least) / RBig::from(10)))
            }
            (found, least) => found.is_none() && least.is_none(),
        };
        assert!(outcome.status == Status::Complete && is_right, "{text}\n{least:?}\n{outcome:?}");
        infeasible += usize::from(least.is_none());
    });
    assert!(infeasible > 10);
}

#[test]
fn a_long_chain_of_binaries_needs_no_splits() {
    let outcome = optimize(
        "int s : array[1..150] in [0..1]",
        "minimize Sum(i in 1..147) (2*s[i] - 1)*(2*s[i + 1] - 1)*(2*s[i + 3] - 1) + Sum(i in 1..148) s[i]*s[i + 2]",
    );
    assert_eq!((outcome.status, outcome.stats.splits), (Status::Complete, 0));
}

#[test]
fn whole_numbers_cannot_fill_a_thin_ball() {
    let outcome = optimize(
        "int k : array[1..30]",
        "minimize k[1] subject to Sum(i in 1..30) (k[i] - 1/2)^2 <= 7.4",
    );
    assert_eq!((outcome.status, outcome.objective), (Status::Complete, None));
    assert!(outcome.stats.splits < 10, "{:?}", outcome.stats);
}
