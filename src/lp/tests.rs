//! Safe bounds are judged in exact arithmetic, and the simplex by `microlp`.

use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use pulp::Arch;

use super::safe::Certifier;
use super::{DenseSimplex, Minilp, Objective, Program, Request, SafeSolver, Separator};
use crate::eval::Infeasible;
use crate::interval::Interval;
use crate::ir::{Rational, enclose};
use crate::limits::Limits;
use crate::testing::{activity, assert_feasible, exact, for_seeds, pick, signed_unit};

/// A program and a feasible point. Many rows are tight there; with `is_degenerate`, they are also
/// made of small whole numbers, so that they repeat and tie.
fn planted_program(random: &mut Rng, is_degenerate: bool) -> (Program, Vec<Rational>) {
    let columns = pick(random, &[1, 2, 3, 5, 9, 17]);
    let number = |random: &mut Rng| {
        if is_degenerate { f64::from(random.i8(-1..=1)) } else { signed_unit(random) }
    };
    let point: Vec<_> = (0..columns).map(|_| number(random)).collect();
    let bound =
        |&t: &f64| Interval::new(pick(random, &[-1.0, -1.0, t]), pick(random, &[1.0, 1.0, t]));
    let mut program = Program::default();
    program.reset(&point.iter().map(bound).collect::<Vec<_>>());
    let point: Vec<_> = point.into_iter().map(exact).collect();
    for _ in 0..random.usize(1..=2 * columns) {
        let scale = pick(random, &[1.0, 1.0, 1e-200, 1e200]);
        let entries: Vec<_> = (0..columns).map(|column| (column, scale * number(random))).collect();
        let Interval { lo, hi } = enclose(&activity(&entries, &point));
        let mut slack = || scale * pick(random, &[0.0, 0.3, 1.0, f64::INFINITY]);
        program.add_row(&entries, Interval::new(lo - slack(), hi + slack()));
    }
    (program, point)
}

fn objectives(program: &Program) -> Vec<Objective> {
    (0..program.bounds.len())
        .flat_map(|column| [1.0, -1.0].map(|sign| Objective { column, sign }))
        .collect()
}

fn wild_multipliers(random: &mut Rng, program: &Program) -> Vec<(usize, f64)> {
    let size = pick(random, &[1e-310, 1e-9, 1.0, 1.0, 1e9, 1e17, 1e300, f64::MAX]);
    let mut multipliers: Vec<_> =
        (0..program.row_count()).map(|row| (row, size * signed_unit(random))).collect();
    if let Some(&(row, multiplier)) = multipliers.first() {
        let odd = [0.0, 0.0, -multiplier, -multiplier, f64::NAN, f64::INFINITY, f64::NEG_INFINITY];
        multipliers.push((row, pick(random, &odd)));
    }
    multipliers
}

/// The bound that the multipliers prove when nothing is rounded.
fn exact_bound(
    program: &Program,
    objective: Option<Objective>,
    multipliers: &[(usize, f64)],
) -> Rational {
    let least = |factor: &Rational, range: Interval| {
        (factor * exact(range.lo)).min(factor * exact(range.hi))
    };
    let mut residuals = vec![Rational::ZERO; program.bounds.len()];
    if let Some(objective) = objective {
        residuals[objective.column] = exact(objective.sign);
    }
    let mut bound = Rational::ZERO;
    for &(row, multiplier) in multipliers {
        bound += least(&exact(multiplier), program.range(row));
        for &(column, value) in program.entries(row).iter() {
            residuals[column] -= exact(multiplier) * exact(value);
        }
    }
    residuals
        .iter()
        .zip(&program.bounds)
        .fold(bound, |bound, (residual, &range)| bound + least(residual, range))
}

#[test]
fn scaling_a_row_keeps_its_points() {
    for_seeds(1000, |random| {
        let (program, point) = planted_program(random, false);
        assert_feasible(&program, &point);
    });
}

#[test]
fn wrong_huge_and_nan_multipliers_give_a_valid_bound() {
    for_seeds(1000, |random| {
        let (mut program, point) = planted_program(random, false);
        let multipliers = wild_multipliers(random, &program);
        let objective = Some(pick(random, &objectives(&program))).filter(|_| random.u8(..4) > 0);
        let mut certifier = Certifier::default();
        let bound = certifier.lower_bound(&program, objective, &multipliers);
        if bound != f64::NEG_INFINITY {
            assert!(
                exact(bound) <= exact_bound(&program, objective, &multipliers),
                "{program:?} {multipliers:?}"
            );
        }
        assert_eq!(certifier.tighten(&mut program, objective, &multipliers, point.len()), Ok(()));
        assert_feasible(&program, &point);
    });
}

/// Every way to solve a program on this machine: each instruction set, and the `minilp` backend.
fn solvers(columns: usize) -> Vec<SafeSolver> {
    let mut sets = vec![Arch::Scalar, Arch::new()];
    #[cfg(target_arch = "x86_64")]
    sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
    let simplex = |set| SafeSolver::new(Box::new(DenseSimplex::on(set, columns, NoCuts)));
    sets.drain(..)
        .map(simplex)
        .chain([SafeSolver::new(Box::new(Minilp::new(columns, NoCuts)))])
        .collect()
}

fn tighten(
    solver: &mut SafeSolver,
    program: &mut Program,
    objective: Objective,
    watched: usize,
) -> Result<bool, Infeasible> {
    solver.tighten(
        program,
        Request { objective, cut_tolerance: 1e-9, limits: &Limits::default() },
        watched,
    )
}

struct NoCuts;

impl Separator for NoCuts {
    fn add_all(&self, _: &mut Program) {}
    fn start(&mut self, _: &Program) {}
    fn follow_bounds(&mut self, _: &Program) {}
    fn scan<S: pulp::Simd>(&mut self, _: S, _: &[f64]) -> f64 {
        0.0
    }
    fn add_scanned(&self, _: f64, _: &mut Program) -> bool {
        false
    }
    fn add_other(&mut self, _: &mut Program, _: &[f64], _: f64) -> bool {
        false
    }
    fn scan_work(&self) -> u64 {
        0
    }
    fn other_work(&self) -> u64 {
        0
    }
}

/// The optimum by `microlp`, from the program itself and not from its dual.
fn reference_optimum(program: &Program, objective: Objective) -> f64 {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let cost = |column| if column == objective.column { objective.sign } else { 0.0 };
    let columns = program.bounds.iter().enumerate();
    let variables: Vec<_> = columns
        .map(|(column, bound)| problem.add_var(cost(column), (bound.lo, bound.hi)))
        .collect();
    for row in 0..program.row_count() {
        let entries = program.entries(row).iter().filter(|entry| entry.1 != 0.0);
        let terms: Vec<_> = entries.map(|&(column, value)| (variables[column], value)).collect();
        problem.add_constraint(&terms, ComparisonOp::Ge, program.range(row).lo - 1e-10);
        problem.add_constraint(&terms, ComparisonOp::Le, program.range(row).hi + 1e-10);
    }
    let solution = problem.solve().ok().and_then(|outcome| outcome.into_solution().ok());
    objective.sign
        * solution.expect("the program is feasible").var_value(variables[objective.column])
}

#[test]
fn the_simplex_agrees_with_microlp_on_random_and_degenerate_programs() {
    for_seeds(150, |random| {
        let is_degenerate = random.bool();
        let (original, point) = planted_program(random, is_degenerate);
        let mut objectives = objectives(&original);
        random.shuffle(&mut objectives);
        objectives.truncate(6);
        let optima: Vec<_> =
            objectives.iter().map(|&objective| reference_optimum(&original, objective)).collect();
        for mut solver in solvers(point.len()) {
            let mut program = original.clone();
            solver.start(&mut program);
            for (&objective, optimum) in objectives.iter().zip(&optima) {
                tighten(&mut solver, &mut program, objective, point.len())
                    .expect("the program is feasible");
                let bound = program.bounds[objective.column].scaled(objective.sign).lo;
                assert!(
                    (bound - optimum).abs() < 1e-4,
                    "{bound} for {optimum}: {objective:?} in {original:?}"
                );
            }
            assert_feasible(&program, &point);
        }
    });
}

#[test]
fn an_infeasible_program_is_proved_so() {
    for_seeds(150, |random| {
        let is_degenerate = random.bool();
        let (mut original, point) = planted_program(random, is_degenerate);
        let objective = pick(random, &objectives(&original));
        let beyond =
            Interval::new(f64::NEG_INFINITY, reference_optimum(&original, objective) - 0.01);
        original.add_row(&[(objective.column, objective.sign)], beyond);
        let objective = pick(random, &objectives(&original));
        for mut solver in solvers(point.len()) {
            let mut program = original.clone();
            solver.start(&mut program);
            assert!(tighten(&mut solver, &mut program, objective, 0).is_err(), "{original:?}");
        }
    });
}
