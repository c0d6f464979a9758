//! Newton's method keeps planted solutions, and its linear solvers keep exact ones.

use fastrand::Rng;
use qmod_interval::Interval;
use qmod_model::enclose;
use qmod_model::limits::Limits;
use qmod_testing::{for_seeds, pick};

use super::banded::Banded;
use super::dense::Dense;
use super::square::Square;
use super::tridiagonal::Tridiagonal;
use super::{Isolation, Prover, Verdict, check_feasibility};
use crate::eval::{Domains, Evaluator, Jacobian};
use crate::presolve::{Scope, deduce};
use crate::testing::{self, Case, compiled};

#[test]
fn isolation_keeps_the_solution_and_never_refutes_it() {
    let mut roots = 0;
    for_seeds(1500, |random| {
        let case = Case::new(random);
        let mut presolved = testing::presolved(&case.model);
        deduce(&mut presolved, pick(random, &[Scope::Full, Scope::AsPublished])).unwrap();
        let system = testing::system(&presolved);
        let (mut domains, mut prover) = (
            Domains::new(&system.tape, &Limits::default()),
            Prover::new(&system, &Limits::default()),
        );
        let tight: Vec<_> = case.solution.iter().map(enclose).collect();
        for _ in 0..6 {
            domains.load(&case.random_box(random)).expect(&case.text);
            let mut bounds = domains.bounds().to_vec();
            let after = match prover.isolate(&mut bounds) {
                Isolation::NoRoot => None,
                Isolation::Undecided => Some(bounds),
                Isolation::Root(mut root) => {
                    roots += 1;
                    case.assert_kept(&tight, Some(&root.uniqueness_box));
                    (check_feasibility(&mut prover, &mut root) != Verdict::NoSolution)
                        .then_some(root.enclosure)
                }
            };
            case.assert_kept(domains.bounds(), after.as_deref());
        }
    });
    assert!(roots > 500, "only {roots} roots were isolated");
}

/// Solves `matrix * offsets = -residuals`, all three exact doubles, from a box around the answer.
fn assert_solves(
    matrix: &[Vec<i64>],
    random: &mut Rng,
    solve: impl Fn(&Square, &Jacobian, &[Interval], &mut [Interval]) -> bool,
) {
    let size = matrix.len();
    let equation = |row: &Vec<i64>| {
        let terms =
            row.iter().enumerate().map(|(column, weight)| format!("{weight}*x[{}] + ", column + 1));
        terms.collect::<String>() + "0 = 0;"
    };
    let equations: String = matrix.iter().map(equation).collect();
    let model =
        compiled(&format!("Variable: x : array[1..{size}]; Body: solve system all {equations}"));
    let system = testing::system(&testing::presolved(&model));
    let (mut evaluator, mut jacobian) =
        (Evaluator::new(&system.tape, &Limits::default()), Jacobian::new(&system.tape));
    let mut evaluated = evaluator.evaluate(&system.outer);
    for row in 0..size {
        jacobian.update(row, &mut evaluated);
    }
    let square = Square::new((0..size).collect(), (0..size).collect(), jacobian.formulas, size);

    let answer: Vec<_> =
        (0..size).map(|_| random.i64(-999..999) * pick(random, &[0, 1, 1000])).collect();
    let residual =
        |&equation: &usize| -matrix[equation].iter().zip(&answer).map(|(a, x)| a * x).sum::<i64>();
    let residuals: Vec<_> =
        square.equations.iter().map(|row| Interval::point(residual(row) as f64)).collect();
    let answer: Vec<_> = square.unknowns.iter().map(|&slot| answer[slot] as f64).collect();
    let reach = pick(random, &[0.0, 1e-9, 1.0]);
    let mut offsets: Vec<_> = answer.iter().map(|x| Interval::new(x - reach, x + reach)).collect();
    assert!(solve(&square, &jacobian, &residuals, &mut offsets), "{matrix:?}");
    for (&offset, &x) in offsets.iter().zip(&answer) {
        assert!(offset.contains(x), "{x} is not in {offset:?} for {matrix:?}");
    }
}

#[test]
fn the_dense_step_keeps_the_solution_of_an_ill_conditioned_system() {
    for_seeds(500, |random| {
        // Rows that are nearly equal make the preconditioner large, and its products cancel.
        let size = random.usize(1..=6);
        let common: Vec<_> = (0..size).map(|_| random.i64(1..1_000_000)).collect();
        let mut entry =
            |row, column: usize| common[column] + if row == column { 40 } else { random.i64(0..5) };
        let matrix: Vec<Vec<_>> =
            (0..size).map(|row| (0..size).map(|column| entry(row, column)).collect()).collect();
        assert_solves(&matrix, random, |square, jacobian, residuals, offsets| {
            let mut dense = Dense::new(&Limits::default());
            let is_ready = dense.precondition(square, jacobian, |_| 1.0);
            dense.solve(residuals, offsets);
            is_ready
        });
    });
}

#[test]
fn banded_elimination_keeps_the_solution() {
    for_seeds(50, |random| {
        let (size, half_band) = (random.usize(20..30), random.usize(1..=2));
        let mut entry = |row: usize, column: usize| match row.abs_diff(column) {
            0 => random.i64(40..99),
            distance if distance <= half_band => random.i64(-9..=9),
            _ => 0,
        };
        let mut matrix: Vec<Vec<_>> =
            (0..size).map(|row| (0..size).map(|column| entry(row, column)).collect()).collect();
        random.shuffle(&mut matrix);
        assert_solves(&matrix, random, |square, jacobian, residuals, offsets| {
            Banded::new(&Limits::default()).solve(square, jacobian, residuals, offsets)
        });
    });
}

#[test]
fn elimination_from_both_ends_keeps_the_solution_of_an_indefinite_system() {
    for_seeds(50, |random| {
        // One eigenvalue has the other sign, as at the upper solution of Bratu's problem.
        let size = random.usize(30..40);
        let mut entry = |row: usize, column: usize| match row.abs_diff(column) {
            0 => random.i64(-19_850..-19_800),
            1 => 10_000,
            _ => 0,
        };
        let matrix: Vec<Vec<_>> =
            (0..size).map(|row| (0..size).map(|column| entry(row, column)).collect()).collect();
        assert_solves(&matrix, random, |square, jacobian, residuals, offsets| {
            Tridiagonal::default().solve(square, jacobian, residuals, offsets)
                && offsets.iter().all(|offset| offset.width() < 1e-3)
        });
    });
}
