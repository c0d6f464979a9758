//! What the Bernstein form of a model is for every box: its axes, its coefficients, and the order in
//! which they are combined.

use qmod_model::Relation;

use super::MAX_ROWS;
use super::axis::Axis;
use super::expand::expand;
use super::net::{LARGEST_FACTOR, Quartet, centre_and_size};
use super::polynomial::{Monomial, Polynomial};
use crate::system::System;

/// More control points than this cost more than the splits that they save.
const MAX_POINTS: usize = 20_000;

pub(crate) struct BernsteinForm {
    pub(super) axes: Vec<Axis>,
    /// For each row, whether it is at most zero, and not zero.
    pub(super) is_inequality: Vec<bool>,
    /// For each axis, and each group of the monomials that agree along the axes before it: the basis
    /// functions that the group has along this one.
    pub(super) groups: Vec<Vec<Vec<usize>>>,
    /// For each monomial, its coefficients in all the rows, and their sizes.
    pub(super) coefficients: Vec<Quartet>,
    pub(super) sizes: Vec<Quartet>,
    has_only_variables: bool,
    has_linear_row: bool,
}

impl BernsteinForm {
    /// `None` for a model that is too large for one.
    pub fn new(system: &System) -> Option<Self> {
        let mut constraints = system.tape.substituted.clone();
        constraints.sort_by_key(|constraint| constraint.1 != Relation::Equal);
        if constraints.get(MAX_ROWS).is_some_and(|constraint| constraint.1 == Relation::Equal) {
            return None;
        }
        constraints.truncate(MAX_ROWS);
        let roots: Vec<_> = constraints.iter().map(|constraint| constraint.0).collect();
        let (mut rows, axes) = expand(system, &roots)?;
        let axes = used_axes(axes, &mut rows);

        let mut monomials: Vec<_> = rows.iter().flat_map(Polynomial::monomials).copied().collect();
        monomials.sort_unstable();
        monomials.dedup();
        let quartets = rows.len().div_ceil(4);
        let mut coefficients = vec![Quartet::default(); monomials.len() * quartets];
        let mut sizes = coefficients.clone();
        for (row, polynomial) in rows.iter().enumerate() {
            for &(monomial, coefficient) in polynomial.terms() {
                let index = monomials.binary_search(&monomial).ok()? * quartets + row / 4;
                let (centre, size) = centre_and_size(coefficient);
                (coefficients[index][row % 4], sizes[index][row % 4]) = (centre, size);
                (size <= LARGEST_FACTOR).then_some(())?;
            }
        }
        let form = Self {
            is_inequality: constraints.iter().map(|c| c.1 != Relation::Equal).collect(),
            groups: (0..axes.len()).map(|axis| groups(&monomials, axis)).collect(),
            has_only_variables: axes.iter().all(|axis| axis.slot < system.tape.variable_count),
            has_linear_row: rows.iter().any(Polynomial::is_linear),
            axes,
            coefficients,
            sizes,
        };
        (!form.axes.is_empty() && form.point_count() <= MAX_POINTS).then_some(form)
    }

    pub fn axis_count(&self) -> usize {
        self.axes.len()
    }

    pub fn row_count(&self) -> usize {
        self.is_inequality.len()
    }

    pub fn point_count(&self) -> usize {
        self.axes.iter().fold(1, |count, axis| count.saturating_mul(axis.degree + 1))
    }

    /// Whether no function had to be taken for a variable of its own, which loses its shape.
    pub fn is_exact(&self) -> bool {
        self.has_only_variables
    }

    /// Whether its axes are variables, and angles of one frequency.
    pub fn has_only_angles(&self) -> bool {
        let frequency = self.axes[0].frequency;
        self.has_only_variables
            && frequency.is_some()
            && self.axes.iter().all(|axis| axis.frequency == frequency)
    }

    pub fn has_linear_row(&self) -> bool {
        self.has_linear_row
    }

    /// Roughly the work of bounding every axis of one box.
    pub fn expected_work(&self) -> u64 {
        let pivots = (2 + self.axis_count()) * self.row_count();
        (pivots * self.pivot_work()) as u64
    }

    /// The work of one step of the simplex.
    pub(super) fn pivot_work(&self) -> usize {
        40 + 12 * self.row_count() + self.point_count() * (self.row_count() + 3) / 32
    }
}

/// Finds each axis' degree, and drops those of degree zero from the rows too.
fn used_axes(mut axes: Vec<Axis>, rows: &mut [Polynomial]) -> Vec<Axis> {
    for (index, axis) in axes.iter_mut().enumerate() {
        let highest =
            rows.iter().flat_map(Polynomial::monomials).map(|numbers| numbers[index]).max();
        let step = if axis.frequency.is_some() { 2 } else { 1 };
        axis.degree = usize::from(highest.unwrap_or(0)).next_multiple_of(step);
    }
    let used: Vec<_> = (0..axes.len()).filter(|&index| axes[index].degree > 0).collect();
    let renumbered = |&(monomial, coefficient): &(Monomial, _)| {
        (std::array::from_fn(|index| used.get(index).map_or(0, |&old| monomial[old])), coefficient)
    };
    for row in rows {
        *row = Polynomial::new(row.terms().iter().map(renumbered));
    }
    axes.retain(|axis| axis.degree > 0);
    axes
}

fn groups(monomials: &[Monomial], axis: usize) -> Vec<Vec<usize>> {
    let numbers = |group: &[Monomial]| {
        group.chunk_by(|a, b| a[axis] == b[axis]).map(|same| same[0][axis].into()).collect()
    };
    monomials.chunk_by(|a, b| a[..axis] == b[..axis]).map(numbers).collect()
}
