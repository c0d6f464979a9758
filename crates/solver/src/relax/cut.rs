//! Rows over the relaxation's columns in the model's own coordinates. Unlike a program's rows they
//! outlast their box, and hold in every part of it.

use std::collections::BTreeMap;

use qmod_interval::Interval;
use qmod_interval::round::accumulated;
use qmod_model::Relation;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::frame::{ATOM_SCALE, Frame};
use super::lifting::{Lifted, MAX_DEGREE};
use super::relaxation::{COEFFICIENT_SCALE, binomials};
use crate::eval::{Domains, Slot};
use crate::terms::{Monomial, Polynomial};

/// `Σ coefficient * column ∈ range`, where each coefficient is some number in its interval.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub entries: Vec<(usize, Interval)>,
    pub range: Interval,
}

/// The same for exact coefficients of moderate size, on bounded columns.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub(super) entries: Vec<(usize, f64)>,
    pub(super) range: Interval,
}

/// The column `own` is in the expansion of another, times `ways * centre^cofactor`.
struct Divisor {
    own: usize,
    ways: f64,
    cofactor: usize,
}

/// What the columns stand for.
pub(crate) struct Columns {
    /// For each atom.
    pub is_integer: Vec<bool>,
    /// For each column, the slots of its atoms with their exponents.
    monomials: Vec<SmallVec<[(Slot, i32); 2]>>,
    /// For each column. The monomial 1 is numbered after all the others.
    divisors: Vec<Vec<Divisor>>,
}

impl Row {
    pub(super) fn new(
        row: &Polynomial,
        relation: Relation,
        columns: &FxHashMap<Monomial, usize>,
    ) -> Self {
        let mut own = Self { entries: Vec::new(), range: relation.closure() };
        for (monomial, coefficient) in row.terms() {
            match monomial.degree() {
                0 => own.range = own.range - coefficient.enclosure(),
                _ => own.entries.push((columns[monomial], coefficient.enclosure())),
            }
        }
        own
    }
}

impl Cut {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// At some point of a box.
    #[cfg(test)]
    pub fn may_hold(&self, columns: &Columns, domains: &Domains) -> bool {
        let parts = self
            .entries
            .iter()
            .map(|&(column, weight)| columns.range(column, domains).scaled(weight));
        parts.fold(Interval::ZERO, Interval::add_tightly).overlaps(self.range)
    }

    /// How far the columns' `values` miss it, as a share of what they can move it in the frame.
    pub fn violation(&self, values: &[f64], frame: &Frame) -> f64 {
        let (mut activity, mut reach) = (0.0, 0.0);
        for &(column, weight) in &self.entries {
            activity += weight * values[column];
            reach += weight.abs() * frame.radii[column];
        }
        (self.range.lo - activity).max(activity - self.range.hi) / reach
    }
}

impl Columns {
    pub(super) fn new(
        lifted: &Lifted,
        columns: &FxHashMap<Monomial, usize>,
        atoms: &[Slot],
    ) -> Self {
        let factors = |monomial: &Monomial| {
            let slot = |atom| atoms[columns[&Monomial::power(atom, 1)]];
            monomial.factors().iter().map(|&(atom, power)| (slot(atom), power as i32)).collect()
        };
        let divisors = |monomial: &Monomial| {
            let divisor = |part: Monomial| {
                let cofactor = columns[&monomial.over(&part)?];
                Some(Divisor { own: columns[&part], ways: binomials(monomial, &part), cofactor })
            };
            monomial.divisors().filter_map(divisor).collect()
        };
        Self {
            is_integer: lifted.is_integer.clone(),
            monomials: lifted.monomials.iter().map(factors).collect(),
            divisors: lifted.monomials.iter().map(divisors).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.monomials.len()
    }

    /// Encloses a column's values over the box.
    pub fn range(&self, column: usize, domains: &Domains) -> Interval {
        let powers = self.monomials[column].iter().map(|&(slot, power)| match power {
            1 => domains.value(slot),
            _ => domains.value(slot).powi(power),
        });
        powers.reduce(|product, power| product * power).unwrap_or(Interval::ONE)
    }

    /// Whether a frame over the box has coordinates for the column.
    pub fn is_bounded(&self, column: usize, domains: &Domains) -> bool {
        self.monomials[column].iter().all(|&(slot, _)| domains.value(slot).magnitude() < ATOM_SCALE)
    }

    /// What a row says in this box, if anything. All that a cut cannot hold goes into its range.
    pub fn cut(&self, row: &Row, domains: &Domains) -> Option<Cut> {
        let mut cut = Cut { entries: Vec::with_capacity(row.entries.len()), range: row.range };
        for &(column, coefficient) in &row.entries {
            let weight = coefficient.midpoint();
            let is_moderate = (1.0 / COEFFICIENT_SCALE..COEFFICIENT_SCALE).contains(&weight.abs());
            let mut rest = coefficient;
            if is_moderate && self.is_bounded(column, domains) {
                cut.entries.push((column, weight));
                rest = coefficient.add_tightly(Interval::point(-weight));
            }
            if rest != Interval::ZERO {
                cut.range = cut.range - rest * self.range(column, domains);
            }
        }
        (cut.range != Interval::ENTIRE && !cut.entries.is_empty()).then_some(cut)
    }

    /// Writes a cut's entries in the frame's coordinates, and returns its range there. The errors are
    /// bounded as for the model's own rows.
    pub fn expand(&self, cut: &Cut, frame: &Frame, entries: &mut Vec<(usize, f64)>) -> Interval {
        let (mut constant, mut size) = (0.0, 0.0);
        entries.clear();
        for &(column, weight) in &cut.entries {
            size += weight.abs() * frame.magnitudes[column];
            for &Divisor { own, ways, cofactor } in &self.divisors[column] {
                let share = weight * ways * frame.centres[cofactor];
                if own == self.len() {
                    constant += share;
                } else {
                    entries.push((own, share));
                }
            }
        }
        if entries.len() > cut.entries.len() {
            entries.sort_unstable_by_key(|entry| entry.0);
            entries.dedup_by(|next, kept| {
                kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
                next.0 == kept.0
            });
        }
        for (column, value) in entries {
            *value *= frame.radii[*column];
        }
        let slop = accumulated(2 * MAX_DEGREE as usize + 3 + cut.entries.len());
        cut.range - Interval::around(constant, slop * size)
    }

    /// The row in the model's coordinates that is `Σ coefficient * t ∈ range` in the frame's.
    pub(super) fn unexpand(
        &self,
        entries: &[(usize, Interval)],
        mut range: Interval,
        frame: &Frame,
    ) -> Row {
        // A frame's centres and radii are rounded products of its atoms' own.
        let rounding = Interval::around(1.0, accumulated(2 * MAX_DEGREE as usize));
        let mut sums = BTreeMap::<usize, Interval>::new();
        for &(column, coefficient) in entries {
            let scaled = (coefficient * rounding).div(Interval::point(frame.radii[column]));
            for &Divisor { own, ways, cofactor } in &self.divisors[column] {
                let degree = self.monomials.get(cofactor).into_iter().flatten().map(|part| part.1);
                let sign = if degree.sum::<i32>() % 2 == 0 { 1.0 } else { -1.0 };
                let share = scaled.scaled(sign * ways).scaled(frame.centres[cofactor]);
                if own == self.len() {
                    range = range - share;
                } else {
                    sums.entry(own).and_modify(|sum| *sum = *sum + share).or_insert(share);
                }
            }
        }
        Row { entries: sums.into_iter().collect(), range }
    }

    /// Each column's value in the model's coordinates, at a point of the frame: a hint.
    pub fn read(&self, point: &[f64], frame: &Frame, values: &mut Vec<f64>) {
        let part = |&Divisor { own, ways, cofactor }: &Divisor| {
            let t = if own == self.len() { 1.0 } else { point[own] };
            ways * frame.centres[cofactor] * frame.radii[own] * t
        };
        values.clear();
        values.extend(self.divisors.iter().map(|divisors| divisors.iter().map(part).sum::<f64>()));
    }
}
