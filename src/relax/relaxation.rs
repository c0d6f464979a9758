//! The linear relaxation of a box, in the box's own coordinates.
//!
//! Each atom is `centre + radius * t` with `t` in `[-1, 1]`, and each monomial in the `t` is a
//! column. A polynomial row is then its exact Taylor expansion about the centre: well scaled
//! however small the box, with the envelopes of the columns independent of the model.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::curve::{self, Function};
use super::envelopes::Envelopes;
use super::frame::Frame;
use super::lifting::Lifted;
use crate::eval::{Domains, Infeasible, Slot, Tape};
use crate::interval::Interval;
use crate::interval::round::{accumulated, sum_up};
use crate::ir::Relation;
use crate::lp::Program;
use crate::presolve::{Monomial, Polynomial, TermId};

/// Coefficients lie between this and its inverse. With atoms within 1e±30 and degrees up to 8, no
/// product below can overflow or underflow, so every rounding error is relative.
const COEFFICIENT_SCALE: f64 = 1e40;
/// Each thread's program, cuts and factors may take a few kilobytes for each column.
const MAX_COLUMNS: usize = 20_000;
/// Where all hangs on a few variables, as in a fit, the tableau is full and every pivot is dear.
const FEW_VARIABLES: usize = 12;
const MAX_COLUMNS_OF_FEW: usize = 2000;
/// Up to so many columns the dense simplex is the faster. The sparse one gains most where a box can
/// set out from its parent's optimum.
const DENSE_COLUMNS: usize = 250;
const DENSE_COLUMNS_WHEN_WARM: usize = 100;
/// A secant and three tangents.
const ROWS_PER_FUNCTION: usize = 4;

/// The part of the relaxation that is the same for every box.
pub(crate) struct Relaxation {
    /// The slot of each of the first columns; the variables among them lead.
    pub atoms: Vec<Slot>,
    pub variable_count: usize,
    pub objective_column: Option<usize>,
    /// Each later column is the product of an earlier one and an atom.
    pub(super) factors: Vec<(usize, usize)>,
    pub envelopes: Envelopes,
    pub(super) bounds: Vec<Interval>,
    rows: Vec<RowPlan>,
    shares: Vec<Share>,
    pub(super) functions: Vec<Function>,
}

struct RowPlan {
    relation: Relation,
    /// Each column that the row has, and its shares. The constant comes last.
    entries: Vec<(usize, Range<usize>)>,
    /// Each monomial of the row, and the error that it may bring for each unit of its magnitude.
    errors: Vec<(usize, f64)>,
}

/// One monomial's part in a coefficient: `weight * centre^cofactor`.
struct Share {
    weight: f64,
    cofactor: usize,
}

impl Relaxation {
    /// `None` when there is nothing to relax, or too much.
    pub(super) fn new(
        lifted: &Lifted,
        slots: &[Slot],
        tape: &Tape,
        as_published: bool,
    ) -> Option<Self> {
        let monomials = &lifted.monomials;
        let atoms: Vec<_> = lifted.atoms.iter().map(|atom| slots[atom.index()]).collect();
        let variable_count = atoms.partition_point(|&slot| slot < tape.variable_count);
        let most = if variable_count < FEW_VARIABLES { MAX_COLUMNS_OF_FEW } else { MAX_COLUMNS };
        if monomials.is_empty() || monomials.len() > most {
            return None;
        }
        let one = Monomial::default();
        let columns: FxHashMap<_, _> = monomials.iter().chain([&one]).cloned().zip(0..).collect();

        let factors = monomials[atoms.len()..].iter().filter_map(|monomial| {
            let atom = Monomial::power(monomial.atoms().next()?, 1);
            Some((columns[&monomial.over(&atom)?], columns[&atom]))
        });
        let range = |monomial: &Monomial| {
            let is_even = monomial.factors().iter().all(|factor| factor.1 % 2 == 0);
            if is_even { Interval::new(0.0, 1.0) } else { Interval::UNIT }
        };
        let column = |atom: &TermId| columns[&Monomial::power(*atom, 1)];
        let function = |(atom, arguments): &(TermId, Vec<TermId>)| Function {
            column: column(atom),
            arguments: arguments.iter().map(column).collect(),
        };
        let mut shares = Vec::new();
        let rows = lifted
            .rows
            .iter()
            .filter_map(|(row, relation)| plan(row, *relation, &columns, &mut shares));
        Some(Self {
            rows: rows.collect(),
            variable_count,
            objective_column: atoms.iter().position(|&slot| Some(slot) == tape.objective),
            factors: factors.collect(),
            envelopes: Envelopes::new(monomials, &columns, as_published),
            bounds: monomials.iter().map(range).collect(),
            functions: lifted.functions.iter().map(function).collect(),
            atoms,
            shares,
        })
    }

    pub fn column_count(&self) -> usize {
        self.bounds.len()
    }

    pub fn has_functions(&self) -> bool {
        !self.functions.is_empty()
    }

    /// Whether the sparse simplex is likely the faster.
    pub fn is_large(&self) -> bool {
        let is_warm = self.objective_column.is_some() && self.variable_count >= FEW_VARIABLES;
        self.column_count() > if is_warm { DENSE_COLUMNS_WHEN_WARM } else { DENSE_COLUMNS }
    }

    /// A rough guess at the work of one call of Quad.
    pub fn expected_work(&self) -> u64 {
        let columns = self.column_count() as u64;
        let for_each_variable = if self.is_large() {
            100 * self.shares.len() as u64
        } else {
            columns * (200 + columns * columns / 40)
        };
        self.variable_count as u64 * for_each_variable
    }

    pub fn build_work(&self) -> u64 {
        (4 * self.shares.len() + 400 * self.functions.len()) as u64
    }

    /// Writes the program for the current box, and returns how many of its rows are polynomial.
    pub fn build(
        &self,
        domains: &Domains,
        frame: &mut Frame,
        program: &mut Program,
    ) -> Result<usize, Infeasible> {
        frame.place(self.atoms.iter().map(|&slot| domains.value(slot)), &self.factors);
        program.reset(&self.bounds);
        let mut entries = Vec::with_capacity(self.bounds.len() + 1);
        for row in &self.rows {
            self.add_row(row, frame, &mut entries, program)?;
        }
        let polynomial_rows = program.row_count();
        for (index, function) in self.functions.iter().enumerate() {
            program.name_rows_from(self.rows.len() + ROWS_PER_FUNCTION * index);
            curve::relax(domains, frame, function, self.atoms[function.column], program);
        }
        Ok(polynomial_rows)
    }

    /// The coefficients' errors go into the row's range, as `|t| <= 1` (Proposition 7.1).
    fn add_row(
        &self,
        row: &RowPlan,
        frame: &Frame,
        entries: &mut Vec<(usize, f64)>,
        program: &mut Program,
    ) -> Result<(), Infeasible> {
        let Frame { centres, radii, magnitudes } = frame;
        entries.clear();
        entries.extend(row.entries.iter().map(|(column, shares)| {
            let shares = self.shares[shares.clone()].iter();
            (
                *column,
                radii[*column]
                    * shares.map(|share| share.weight * centres[share.cofactor]).sum::<f64>(),
            )
        }));
        let error: f64 = row.errors.iter().map(|&(column, error)| error * magnitudes[column]).sum();
        let constant = entries.pop().map_or(0.0, |entry| entry.1);
        let range = row.relation.closure() - Interval::around(constant, error);
        if entries.is_empty() && !range.contains(0.0) {
            return Err(Infeasible);
        }
        program.add_row(entries, range);
        Ok(())
    }
}

fn binomial(n: u32, k: u32) -> f64 {
    (0..k).fold(1.0, |ways, i| ways * f64::from(n - i) / f64::from(i + 1))
}

/// `None` when a coefficient is too large for the rounding analysis.
fn plan(
    row: &Polynomial,
    relation: Relation,
    columns: &FxHashMap<Monomial, usize>,
    shares: &mut Vec<Share>,
) -> Option<RowPlan> {
    let constant = columns.len() - 1;
    let mut parts = vec![(constant, Share { weight: 0.0, cofactor: constant })];
    let mut errors = Vec::new();
    // A share goes through at most `degree + 3` products, then one sum over the row's terms. The
    // magnitudes of a monomial's shares add up to its coefficient times its own magnitude.
    let slop = accumulated(row.degree() as usize + 3 + row.len());
    for (monomial, coefficient) in row.terms() {
        let enclosure = coefficient.enclosure();
        let is_tiny = enclosure.midpoint().abs() < 1.0 / COEFFICIENT_SCALE;
        let (value, radius) = if is_tiny {
            (0.0, enclosure.magnitude().max(1.0 / COEFFICIENT_SCALE))
        } else {
            enclosure.centred()
        };
        if enclosure.magnitude() > COEFFICIENT_SCALE {
            return None;
        }
        errors.push((columns[monomial], sum_up(slop * value.abs() + radius * (1.0 + 4.0 * slop))));
        for divisor in monomial.divisors() {
            let ways = monomial
                .factors()
                .iter()
                .map(|&(atom, power)| binomial(power, divisor.exponent(atom)));
            let share = Share {
                weight: value * ways.product::<f64>(),
                cofactor: columns[&monomial.over(&divisor)?],
            };
            parts.push((columns[&divisor], share));
        }
    }
    parts.sort_by_key(|part| part.0);
    let mut entries: Vec<(usize, Range<usize>)> = Vec::new();
    for (column, share) in parts {
        match entries.last_mut() {
            Some((last, range)) if *last == column => range.end += 1,
            _ => entries.push((column, shares.len()..shares.len() + 1)),
        }
        shares.push(share);
    }
    Some(RowPlan { relation, entries, errors })
}
