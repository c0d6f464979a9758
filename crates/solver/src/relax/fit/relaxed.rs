//! The convex relaxation of a fit over a box, whose excesses make a good dual vector. It is only a hint.
//!
//! Its unknowns are the linear parameters `b`, and the products `b * t` with each parameter of their
//! basis functions. A residual's dead zone is its error, which grows with `|b|`. Bounds, and
//! McCormick's envelopes of the products, are further rows of great weight.

use qmod_interval::Interval;
use qmod_linear::vector::{add_multiple, dot, padded};

use super::Term;
use super::dead_zone::{Column, DeadZones};
use super::enclosure::HOPELESS;
use crate::eval::Slot;
use crate::tuning::relax::fit_relaxed::*;

/// `|b|` is at most `constant + slope * s`, where `b` is `centre + radius * s`.
#[derive(Clone, Copy)]
pub(super) struct Coefficient {
    pub centre: f64,
    pub radius: f64,
    pub constant: f64,
    pub slope: f64,
}

impl Coefficient {
    pub fn new(range: Interval) -> Self {
        let (centre, radius) = range.centred();
        let (lo, hi) = (range.lo.abs(), range.hi.abs());
        Self { centre, radius, constant: 0.5 * (lo + hi), slope: 0.5 * (hi - lo) }
    }
}

/// What an unknown stands for.
#[derive(Clone, Copy, PartialEq)]
enum Unknown {
    /// The `s` of a term.
    Coefficient(usize),
    /// The `t` of a parameter that is shared, or has no coefficient.
    Parameter(Slot),
    /// `b * t`, for a term and its parameter.
    Product(usize, Slot),
}

#[derive(Default)]
pub(super) struct Relaxed {
    pub problem: DeadZones,
    unknowns: Vec<Unknown>,
    /// How many rows are written.
    len: usize,
}

impl Relaxed {
    /// `start` gives a variable's value to set out from.
    #[inline(always)]
    pub fn write(
        &mut self,
        terms: &[Term],
        start: impl Fn(Slot) -> f64,
        bounds: &[Interval],
        most: f64,
    ) {
        if self.unknowns.is_empty() {
            self.list_unknowns(terms);
        }
        let residuals = terms[0].enclosure.centres.len();
        let len = padded(residuals + 2 * self.unknowns.len());
        self.problem.columns.resize_with(self.unknowns.len(), Column::default);
        for Column { values, widths } in
            self.problem.columns.iter_mut().chain([&mut self.problem.rows])
        {
            for list in [values, widths] {
                list.clear();
                list.resize(len, 0.0);
            }
        }
        for (index, term) in terms.iter().enumerate() {
            let (enclosure, b) = (term.enclosure, Coefficient::new(term.range));
            add_multiple(&mut self.problem.rows.values, b.centre, &enclosure.centres);
            add_multiple(&mut self.problem.rows.widths, b.constant, &enclosure.errors);
            if let Some(at) = self.position(Unknown::Coefficient(index)) {
                add_multiple(&mut self.problem.columns[at].values, b.radius, &enclosure.centres);
                add_multiple(&mut self.problem.columns[at].widths, b.slope, &enclosure.errors);
            }
            for (&slot, slopes) in term.basis.parameters.iter().zip(&enclosure.slopes) {
                if let Some(at) = self
                    .position(Unknown::Product(index, slot))
                    .or(self.position(Unknown::Parameter(slot)))
                {
                    self.problem.columns[at].values[..residuals].copy_from_slice(slopes);
                }
            }
        }
        for row in 0..residuals {
            if terms.iter().any(|term| term.enclosure.errors[row] >= HOPELESS) {
                self.problem.rows.widths[row] = HOPELESS * HOPELESS;
                for column in &mut self.problem.columns {
                    (column.values[row], column.widths[row]) = (0.0, 0.0);
                }
            }
        }
        self.len = residuals;
        self.problem.reaches.clear();
        self.problem.reaches.extend(self.unknowns.iter().map(|&unknown| match unknown {
            Unknown::Product(index, _) => terms[index].range.magnitude() + 1e-100,
            _ => 1.0,
        }));
        let size = dot(&self.problem.rows.values, &self.problem.rows.values);
        self.add_limits(terms, most.min(size).sqrt());
        let unit = |slot: Slot| {
            let (centre, radius) = bounds[slot].centred();
            Some(((start(slot) - centre) / radius).clamp(-1.0, 1.0))
                .filter(|t| t.is_finite())
                .unwrap_or(0.0)
        };
        let coefficient = |index: usize| terms[index].basis.coefficient.map_or(0.0, unit);
        self.problem.point.clear();
        self.problem.point.extend(self.unknowns.iter().map(|&unknown| match unknown {
            Unknown::Coefficient(index) => coefficient(index),
            Unknown::Parameter(slot) => unit(slot),
            Unknown::Product(index, slot) => {
                let b = Coefficient::new(terms[index].range);
                (b.centre + b.radius * coefficient(index)) * unit(slot)
            }
        }));
    }

    fn list_unknowns(&mut self, terms: &[Term]) {
        for (index, term) in terms.iter().enumerate() {
            let has_coefficient = term.basis.coefficient.is_some();
            self.unknowns.extend(has_coefficient.then_some(Unknown::Coefficient(index)));
            for &slot in &term.basis.parameters {
                let users =
                    terms.iter().filter(|term| term.basis.parameters.contains(&slot)).count();
                if (users > 1 || !has_coefficient)
                    && self.position(Unknown::Parameter(slot)).is_none()
                {
                    self.unknowns.push(Unknown::Parameter(slot));
                }
                self.unknowns.extend(has_coefficient.then_some(Unknown::Product(index, slot)));
            }
        }
    }

    fn position(&self, unknown: Unknown) -> Option<usize> {
        self.unknowns.iter().position(|&other| other == unknown)
    }

    #[inline(always)]
    fn add_limits(&mut self, terms: &[Term], size: f64) {
        let norm = |column: &Column| {
            (dot(&column.values, &column.values) + dot(&column.widths, &column.widths)).sqrt()
        };
        let mut weights = Vec::with_capacity(self.unknowns.len());
        for (column, reach) in self.problem.columns.iter().zip(&self.problem.reaches) {
            weights.push(PENALTY * (norm(column) + LEAST_PENALTY * size / reach));
        }
        for at in (0..self.unknowns.len()).rev() {
            let Unknown::Product(index, slot) = self.unknowns[at] else {
                self.add_row(weights[at], &[(at, 1.0)], 1.0, None);
                continue;
            };
            let (b, s) =
                (Coefficient::new(terms[index].range), self.position(Unknown::Coefficient(index)));
            match self.position(Unknown::Parameter(slot)) {
                Some(t) => {
                    let weight = weights[at] * (b.constant / b.radius).sqrt().min(100.0);
                    for sign in [-1.0, 1.0] {
                        let end = b.centre + sign * b.radius;
                        self.add_row(
                            weight,
                            &[(at, 1.0), (t, -end)],
                            b.radius,
                            s.map(|s| (s, -sign * b.radius)),
                        );
                    }
                    weights[t] = weights[t].max(weights[at] * b.constant);
                }
                None => {
                    self.add_row(weights[at], &[(at, 1.0)], b.constant, s.map(|s| (s, b.slope)))
                }
            }
        }
    }

    fn add_row(
        &mut self,
        weight: f64,
        value: &[(usize, f64)],
        width: f64,
        widening: Option<(usize, f64)>,
    ) {
        for &(at, factor) in value {
            self.problem.columns[at].values[self.len] = weight * factor;
        }
        if let Some((at, factor)) = widening {
            self.problem.columns[at].widths[self.len] = weight * factor;
        }
        self.problem.rows.widths[self.len] = weight * width;
        self.len += 1;
    }

    fn value(&self, unknown: Unknown) -> Option<f64> {
        self.position(unknown).map(|at| self.problem.point[at])
    }

    /// A term's `b`, and the bound on its size that the relaxation takes.
    pub fn coefficient(&self, index: usize, term: &Term) -> (f64, f64) {
        let (b, s) = (
            Coefficient::new(term.range),
            self.value(Unknown::Coefficient(index)).unwrap_or(0.0).clamp(-1.0, 1.0),
        );
        (b.centre + b.radius * s, b.constant + b.slope * s)
    }

    /// The `t` of a term's parameter, and how far their product is from its true value.
    pub fn parameter(&self, index: usize, term: &Term, slot: Slot) -> (f64, f64) {
        let (b, product) =
            (self.coefficient(index, term).0, self.value(Unknown::Product(index, slot)));
        let t = self
            .value(Unknown::Parameter(slot))
            .or(product.map(|product| product / b))
            .filter(|t| t.is_finite());
        let t = t.unwrap_or(0.0).clamp(-1.0, 1.0);
        (t, product.map_or(0.0, |product| (product - b * t).abs()))
    }
}
