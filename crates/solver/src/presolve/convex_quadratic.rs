//! Writes convex quadratic forms as sums of squares, by Cholesky's method. Tangents to the squares
//! then bound a form as closely as is wished, which the envelopes of its products never do.
//!
//! The factors are mere doubles. What they miss is found by intervals, and charged to the diagonal.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use qmod_interval::Interval;
use qmod_linear::cholesky::Cholesky;
use qmod_model::Number;

use super::Presolved;
use crate::terms::{Linear, Monomial, Polynomial, TermId};
use crate::tuning::presolve::convex_quadratic::*;

pub(super) struct Underestimate {
    pub polynomial: Polynomial,
    /// Whether the products that it replaces are few enough to be relaxed as well.
    pub is_sparse: bool,
}

/// A polynomial that is nowhere greater, and all but equal; `None` if no products are convex.
pub(super) fn underestimate(
    presolved: &mut Presolved,
    polynomial: &Polynomial,
) -> Option<Underestimate> {
    let (quadratic, mut parts): (Vec<_>, Vec<_>) =
        polynomial.terms().iter().cloned().partition(|term| term.0.degree() == 2);
    if quadratic.iter().all(|term| term.0.factors().len() == 1) {
        return None;
    }
    let mut groups = UnionFind::new(presolved.terms.len());
    let ends = |monomial: &Monomial| {
        let factors = monomial.factors();
        (factors[0].0, factors[factors.len() - 1].0)
    };
    for (a, b) in quadratic.iter().map(|term| ends(&term.0)) {
        groups.union(a.index(), b.index());
    }
    let mut forms = BTreeMap::<usize, Vec<_>>::new();
    for term in quadratic {
        forms.entry(groups.find_mut(ends(&term.0).0.index())).or_default().push(term);
    }
    let (mut has_changed, mut is_sparse) = (false, true);
    for form in forms.into_values() {
        let mut atoms: Vec<_> = form.iter().flat_map(|term| term.0.atoms()).collect();
        atoms.sort_unstable();
        atoms.dedup();
        let size = atoms.len();
        let squares = (2..=MAX_SIZE).contains(&size).then(|| {
            let mut matrix = vec![vec![Interval::ZERO; size]; size];
            for (monomial, coefficient) in &form {
                let (a, b) = ends(monomial);
                let [i, j] = [a, b].map(|atom| atoms.partition_point(|&other| other < atom));
                let entry = coefficient.enclosure().scaled(if i == j { 1.0 } else { 0.5 });
                (matrix[i][j], matrix[j][i]) = (entry, entry);
            }
            as_squares(presolved, &atoms, matrix)
        });
        match squares.flatten() {
            Some(squares) => {
                (has_changed, is_sparse) = (true, is_sparse && form.len() <= 3 * size);
                parts.extend(squares);
            }
            None => parts.extend(form),
        }
    }
    has_changed.then(|| Underestimate { polynomial: Polynomial::new(parts), is_sparse })
}

fn as_squares(
    presolved: &mut Presolved,
    atoms: &[TermId],
    mut remainder: Vec<Vec<Interval>>,
) -> Option<Vec<(Monomial, Number)>> {
    let size = atoms.len();
    let scales: Vec<_> = (0..size).map(|i| remainder[i][i].midpoint().sqrt()).collect();
    if !scales.iter().all(|scale| (1e-50..1e50).contains(scale)) || presolved.limits.is_reached() {
        return None;
    }
    let scaled = |i: usize| {
        (0..size).map(|j| remainder[i][j].midpoint() / (scales[i] * scales[j])).collect()
    };
    let unit: Vec<Vec<f64>> = (0..size).map(scaled).collect();
    cholesky(&unit, 0.0)?;
    let has_integers = atoms.iter().any(|&atom| presolved.is_integer(atom));
    let share = if has_integers { DIAGONAL_SHARE_OF_INTEGERS } else { DIAGONAL_SHARE };
    let mut squares = Vec::new();
    for mut row in cholesky(&unit, share * least_eigenvalue(&unit))?.rows().map(<[f64]>::to_vec) {
        for (entry, scale) in row.iter_mut().zip(&scales) {
            *entry = if entry.abs() < NEGLIGIBLE { 0.0 } else { *entry * scale };
        }
        // The largest entry becomes 1, so that the sum is of the size of its atoms.
        let largest = row.iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
        let (weight, row): (_, Vec<_>) =
            (largest * largest, row.iter().map(|x| x / largest).collect());
        for (line, &a) in remainder.iter_mut().zip(&row).filter(|(_, a)| **a != 0.0) {
            for (entry, &b) in line.iter_mut().zip(&row) {
                *entry = *entry - Interval::point(weight).scaled(a).scaled(b);
            }
        }
        let parts = atoms.iter().zip(row).filter(|part| part.1 != 0.0);
        let parts: Vec<_> =
            parts.map(|(&atom, entry)| (atom, Number::from_double(entry))).collect();
        let base = match parts[..] {
            [(atom, _)] => atom,
            _ => presolved.terms.sum(Linear { constant: Number::ZERO, parts }),
        };
        squares.push((Monomial::power(base, 2), Number::from_double(weight)));
    }
    // Each `2 r x y` is at least `-|r| (k x² + y² / k)`, for any positive `k`.
    for (i, line) in remainder.iter().enumerate() {
        let others = (0..size).filter(|&j| j != i);
        let loss = |j: usize| {
            Interval::point(line[j].magnitude()).scaled(scales[i]).div(Interval::point(scales[j]))
        };
        let least = others.fold(line[i], |rest, j| rest - loss(j)).lo;
        squares.push((
            Monomial::power(atoms[i], 2),
            Number::from_double(least.is_finite().then_some(least)?),
        ));
    }
    Some(squares)
}

/// From below.
fn least_eigenvalue(matrix: &[Vec<f64>]) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (low + high);
        *if cholesky(matrix, middle).is_some() { &mut low } else { &mut high } = middle;
    }
    if low == 0.0 {
        let mut tries = [1e-5, 1e-7, 1e-9].into_iter();
        return tries.find(|&shift| cholesky(matrix, shift).is_some()).unwrap_or(0.0);
    }
    low
}

/// Of the matrix less `shift` on its diagonal.
fn cholesky(matrix: &[Vec<f64>], shift: f64) -> Option<Cholesky> {
    let entry = |i: usize, j: usize| matrix[i][j] - if i == j { shift } else { 0.0 };
    Cholesky::if_semidefinite(matrix.len(), entry, NEGLIGIBLE)
}
