//! Safe bounds are judged in exact arithmetic, and the simplex by `microlp`.

use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use qmod_interval::{Infeasible, Interval};
use qmod_model::limits::Limits;
use qmod_model::{Rational, enclose};
use qmod_testing::{exact, for_seeds, is_between, pick, signed_unit};

use super::safe::Certifier;
use super::{
    Basis, DenseSimplex, LpSolver, Minilp, Multipliers, NoCuts, Objective, Program, RecentBases,
    Request, SafeSolver, SparseSimplex,
};

fn holds(bound: Interval, value: &Rational) -> bool {
    is_between(bound.lo, bound.hi, value)
}

fn activity(entries: &[(usize, f64)], point: &[Rational]) -> Rational {
    entries.iter().fold(Rational::ZERO, |sum, &(column, value)| sum + exact(value) * &point[column])
}

#[track_caller]
fn assert_feasible(program: &Program, point: &[Rational]) {
    let is_inside = program.bounds.iter().zip(point).all(|(&bound, t)| holds(bound, t));
    let satisfies = |row| holds(program.range(row), &activity(program.entries(row), point));
    assert!(is_inside && (0..program.row_count()).all(satisfies), "{program:?} lost {point:?}");
}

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

/// How the coefficients of a large program are drawn.
#[derive(Clone, Copy)]
enum Numbers {
    Random,
    Degenerate,
    /// Each column has a size of its own, down to 1e-12.
    BadlyScaled,
}

/// A large program whose rows reach over a few neighbouring columns, but for some dense ones, and a
/// feasible point.
fn banded_program(random: &mut Rng, numbers: Numbers) -> (Program, Vec<Rational>) {
    let columns = pick(random, &[30, 70, 200]);
    let number = |random: &mut Rng| match numbers {
        Numbers::Degenerate => f64::from(random.i8(-1..=1)),
        Numbers::Random | Numbers::BadlyScaled => signed_unit(random),
    };
    let point: Vec<_> = (0..columns).map(|_| exact(number(random))).collect();
    let sizes = match numbers {
        Numbers::BadlyScaled => &[1.0, 1.0, 1e-3, 1e-6, 1e-9, 1e-12][..],
        Numbers::Random | Numbers::Degenerate => &[1.0],
    };
    let sizes: Vec<_> = (0..columns).map(|_| pick(random, sizes)).collect();
    let mut program = Program::default();
    program.reset(&vec![Interval::UNIT; columns]);
    for _ in 0..random.usize(columns..3 * columns) {
        let width = if random.u8(..50) == 0 { columns } else { random.usize(2..6) };
        let first = random.usize(..=columns - width);
        let entries: Vec<_> =
            (first..first + width).map(|at| (at, sizes[at] * number(random))).collect();
        let Interval { lo, hi } = enclose(&activity(&entries, &point));
        let mut slack = || pick(random, &[0.0, 0.1, 0.3, f64::INFINITY]);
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

/// Every way to solve a program on this machine: the dense simplex on each instruction set, the
/// sparse one, and the `minilp` backend.
fn solvers(columns: usize) -> Vec<SafeSolver> {
    let simplex = |set| SafeSolver::new(Box::new(DenseSimplex::on(set, columns, NoCuts)));
    crate::lanes::every_instruction_set()
        .into_iter()
        .map(simplex)
        .chain([sparse(), SafeSolver::new(Box::new(Minilp::new(columns, NoCuts)))])
        .collect()
}

fn sparse() -> SafeSolver {
    SafeSolver::new(Box::new(SparseSimplex::new(NoCuts)))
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

/// Solves a copy, so that the bounds that were found do not help the next solve.
#[track_caller]
fn assert_optimal(solver: &mut SafeSolver, program: &Program, objective: Objective) {
    let mut solved = program.clone();
    assert_eq!(
        tighten(solver, &mut solved, objective, 0),
        Ok(true),
        "{objective:?} in {program:?}"
    );
    let bound = solved.bounds[objective.column].scaled(objective.sign).lo;
    let optimum = reference_optimum(program, objective);
    assert!((bound - optimum).abs() < 1e-4, "{bound} for {optimum}: {objective:?} in {program:?}");
}

/// Cuts one column's bounds at the planted point, as a split might.
fn narrow(random: &mut Rng, program: &mut Program, point: &[Rational]) {
    let column = random.usize(..point.len());
    let Interval { lo, hi } = enclose(&point[column]);
    let part = Interval::new(pick(random, &[-1.0, lo]), pick(random, &[1.0, hi]));
    program.bounds[column] = program.bounds[column].intersect(part);
}

#[test]
fn the_sparse_simplex_follows_new_objectives_bounds_and_rows() {
    for_seeds(30, |random| {
        let numbers = pick(random, &[Numbers::Random, Numbers::Degenerate]);
        let (mut program, point) = banded_program(random, numbers);
        let mut solver = sparse();
        solver.start(&mut program);
        for _ in 0..8 {
            assert_optimal(&mut solver, &program, pick(random, &objectives(&program)));
            if random.bool() {
                narrow(random, &mut program, &point);
            }
            if random.bool() {
                let columns = random.choose_multiple(0..point.len(), 3);
                let entries: Vec<_> = columns.iter().map(|&at| (at, signed_unit(random))).collect();
                let most = enclose(&activity(&entries, &point)).hi;
                program.add_row(&entries, Interval::new(f64::NEG_INFINITY, most));
            }
        }
    });
}

#[test]
fn a_large_infeasible_program_is_proved_so() {
    for_seeds(30, |random| {
        let numbers = pick(random, &[Numbers::Random, Numbers::Degenerate]);
        let (mut program, _) = banded_program(random, numbers);
        let objective = pick(random, &objectives(&program));
        let most = reference_optimum(&program, objective) - 0.01;
        program
            .add_row(&[(objective.column, objective.sign)], Interval::new(f64::NEG_INFINITY, most));
        let (mut solver, objective) = (sparse(), pick(random, &objectives(&program)));
        solver.start(&mut program);
        assert!(tighten(&mut solver, &mut program, objective, 0).is_err(), "{program:?}");
    });
}

/// No solver in doubles is a judge here. But a point that is feasible, and as low as its multipliers
/// prove in exact arithmetic, is optimal. A few programs need multipliers that doubles cannot resolve.
#[test]
fn badly_scaled_programs_are_nearly_all_solved() {
    let (mut solves, mut misses) = (0, 0);
    for_seeds(60, |random| {
        let (mut program, _) = banded_program(random, Numbers::BadlyScaled);
        let mut solver = SparseSimplex::new(NoCuts);
        solver.start(&mut program);
        for _ in 0..8 {
            let objective = pick(random, &objectives(&program));
            let request = Request { objective, cut_tolerance: 1e-9, limits: &Limits::default() };
            let mut multipliers = Multipliers::default();
            solver.minimize(&mut program, request, &mut multipliers);
            let bound = enclose(&exact_bound(&program, Some(objective), &multipliers.0)).lo;
            let is_lowest = objective.sign * solver.point()[objective.column] - bound < 1e-4;
            let is_feasible = (0..program.row_count()).all(|row| {
                let (value, range) = (program.activity(row, solver.point()), program.range(row));
                range.lo - 1e-6 < value && value < range.hi + 1e-6
            });
            solves += 1;
            misses += usize::from(!(is_lowest && is_feasible));
        }
    });
    assert!(200 * misses < solves, "{misses} of {solves} were missed");
}

#[test]
fn a_parents_basis_saves_most_pivots() {
    let (mut cold_pivots, mut warm_pivots) = (0, 0);
    for_seeds(30, |random| {
        let (mut program, point) = banded_program(random, Numbers::Random);
        let objective = pick(random, &objectives(&program));
        let [mut parent, mut cold, mut warm] = [sparse(), sparse(), sparse()];
        parent.start(&mut program);
        assert_optimal(&mut parent, &program, objective);
        let basis = parent.basis(&program).expect("the sparse simplex has a basis");
        narrow(random, &mut program, &point);
        cold.start(&mut program);
        warm.start_from(&mut program, &basis);
        for (solver, pivots) in [(&mut cold, &mut cold_pivots), (&mut warm, &mut warm_pivots)] {
            assert_optimal(solver, &program, objective);
            *pivots += solver.counts().pivots;
        }
    });
    assert!(4 * warm_pivots < cold_pivots, "{warm_pivots} pivots against {cold_pivots}");
}

/// Such a basis has the wrong size, and is all but sure to be singular.
#[test]
fn the_basis_of_an_unrelated_program_does_no_harm() {
    for_seeds(30, |random| {
        let mut solver = sparse();
        let mut basis = Basis::default();
        for numbers in [Numbers::Random, Numbers::Degenerate, Numbers::Random] {
            let (mut program, _) = banded_program(random, numbers);
            solver.start_from(&mut program, &basis);
            assert_optimal(&mut solver, &program, pick(random, &objectives(&program)));
            basis = solver.basis(&program).expect("the sparse simplex has a basis");
        }
    });
}

#[test]
fn the_sparse_simplex_ends_on_bounds_that_are_infinite_or_nan() {
    for_seeds(100, |random| {
        let (mut program, _) = banded_program(random, Numbers::Random);
        for _ in 0..3 {
            let column = random.usize(..program.bounds.len());
            let end = pick(random, &[f64::INFINITY, f64::NAN, 1e300]);
            program.bounds[column] = Interval { lo: pick(random, &[-end, -1.0]), hi: end };
        }
        let mut solver = sparse();
        solver.start(&mut program);
        for _ in 0..3 {
            let objective = pick(random, &objectives(&program));
            assert!(tighten(&mut solver, &mut program, objective, 0).is_ok(), "{program:?}");
        }
    });
}

#[test]
fn a_sparse_simplex_that_is_stopped_soon_returns_a_valid_bound() {
    for_seeds(30, |random| {
        let (mut program, point) = banded_program(random, Numbers::Random);
        let (mut solver, objective) = (sparse(), pick(random, &objectives(&program)));
        solver.start(&mut program);
        let request = Request { objective, cut_tolerance: 1e-9, limits: &Limits::stopped() };
        solver.tighten(&mut program, request, point.len()).expect("the program is feasible");
        assert!(solver.counts().pivots < 32);
        assert_feasible(&program, &point);
    });
}

#[test]
fn a_box_sets_out_from_its_nearest_ancestor() {
    let mut recent_bases = RecentBases::default();
    let mut sizes = Vec::new();
    // The root, its lower half and its upper half, with bases that their sizes tell apart.
    for (columns, (lo, hi)) in (1..).zip([(0.0, 8.0), (0.0, 4.0), (4.0, 8.0)]) {
        let (mut program, mut solver) = (Program::default(), sparse());
        program.reset(&vec![Interval::UNIT; columns]);
        solver.start(&mut program);
        let basis = solver.basis(&program).expect("the sparse simplex has a basis");
        sizes.push(basis.bytes());
        recent_bases.remember(&[Interval::UNIT, Interval::new(lo, hi)], basis);
    }
    for ((lo, hi), ancestor) in [((3.0, 5.0), 0), ((1.0, 2.0), 1), ((5.0, 6.0), 2), ((8.0, 9.0), 2)]
    {
        let basis = recent_bases.nearest(&[Interval::UNIT, Interval::new(lo, hi)]);
        assert_eq!(basis.map(Basis::bytes), Some(sizes[ancestor]));
    }
}
