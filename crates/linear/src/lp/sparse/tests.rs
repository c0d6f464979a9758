//! The factors are judged by multiplying their answers back.

use fastrand::Rng;
use qmod_interval::Interval;
use qmod_testing::{for_seeds, pick, signed_unit};

use super::vectors::dot;
use super::vertex::Vertex;
use crate::lp::Program;

/// A vertex that was asked for too many rows, of which some repeat.
fn overdetermined_vertex(random: &mut Rng) -> Vertex {
    let columns = pick(random, &[3, 20, 130]);
    let mut program = Program::default();
    program.reset(&vec![Interval::UNIT; columns]);
    for _ in 0..2 * columns {
        let count = random.usize(1..6);
        let pattern = random.choose_multiple(0..columns, count);
        let entries: Vec<_> = pattern.iter().map(|&at| (at, 1.5 + signed_unit(random))).collect();
        for _ in 0..pick(random, &[1, 1, 2]) {
            program.add_row(&entries, Interval::new(0.0, 0.1));
        }
    }
    let variables = 0..columns + program.row_count();
    let wanted: Vec<_> = variables.filter(|_| random.bool()).map(|index| (index, false)).collect();
    let mut vertex = Vertex::default();
    vertex.start(&program, &wanted);
    vertex
}

/// Expresses a variable, and checks its row of the tableau against the gradients and against a column.
fn assert_row_is_right(vertex: &mut Vertex, variable: usize, random: &mut Rng) {
    vertex.express(variable);
    let point: Vec<_> = vertex.point.iter().map(|_| signed_unit(random)).collect();
    let value = |index| dot(vertex.matrix.gradient(index), &point);
    let combined: f64 = vertex.row.iter().map(|&(index, factor)| factor * value(index)).sum();
    let tolerance = 1e-7 * vertex.row.iter().map(|entry| entry.1.abs()).sum::<f64>();
    assert!((combined - value(variable)).abs() < tolerance);

    let (nonbasic, coefficient) = pick(random, &vertex.row);
    let mut rate = 0.0;
    vertex.displace(&[(nonbasic, 1.0)], |index, _, change| {
        if index == variable {
            rate = change;
        }
    });
    assert!((rate - coefficient).abs() < tolerance, "{rate} for {coefficient}");
}

#[test]
fn the_factors_stay_right_through_updates() {
    let mut updates = 0;
    for_seeds(100, |random| {
        let mut vertex = overdetermined_vertex(random);
        for _ in 0..100 {
            let (nonbasic, basic): (Vec<_>, Vec<_>) =
                (0..vertex.variables.len()).partition(|&at| vertex.variables[at].step.is_some());
            assert_eq!(nonbasic.len(), vertex.point.len());
            let leaving = pick(random, &basic);
            assert_row_is_right(&mut vertex, leaving, random);
            let largest = vertex.row.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            let &(entering, pivot) = largest.expect("no gradient is zero");
            updates += usize::from(vertex.exchange(entering, leaving, pivot).is_ok());
            if vertex.is_stale() {
                vertex.refactorise();
            }
        }
    });
    assert!(updates > 9900, "only {updates} updates");
}
