//! The linear relaxation of a box, in the box's own coordinates.
//!
//! Each atom is `centre + radius * t` with `t` in `[-1, 1]`, and each monomial in the `t` is a
//! column. A polynomial row is then its exact Taylor expansion about the centre: well scaled
//! however small the box, with the envelopes of the columns independent of the model.

use std::ops::Range;

use qmod_interval::round::{accumulated, sum_up};
use qmod_interval::{Infeasible, Interval};
use qmod_linear::lp::Program;
use qmod_model::Relation;
use rustc_hash::FxHashMap;

use super::curve::{self, Curve, Function};
use super::cut::{Columns, Row};
use super::envelopes::Envelopes;
use super::frame::Frame;
use super::lifting::Lifted;
use super::rounding::tighten_coefficients;
use super::tangents::Tangents;
use crate::eval::{Domains, Op, Slot, Tape};
use crate::terms::{Monomial, Polynomial, TermId};
use crate::tuning::relax::relaxation::*;

/// Coefficients lie between this and its inverse. With atoms within 1e±30 and degrees up to 8, no
/// product below can overflow or underflow, so every rounding error is relative.
pub(super) const COEFFICIENT_SCALE: f64 = 1e40;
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
    /// Only with an objective.
    pub cutting: Option<Cutting>,
}

/// What it takes to make cuts, which are in the model's coordinates.
pub(crate) struct Cutting {
    pub columns: Columns,
    /// The polynomial rows.
    pub rows: Vec<Row>,
    pub tangents: Tangents,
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
        let function = |(atom, arguments): &(TermId, Vec<TermId>)| {
            let arguments: Vec<_> = arguments.iter().map(column).collect();
            let curve =
                Curve::of(tape, slots[atom.index()]).map(|(curve, at)| (curve, arguments[at]));
            Function { column: column(atom), arguments, curve }
        };
        let functions: Vec<_> = lifted.functions.iter().map(function).collect();
        let mut shares = Vec::new();
        let planned = |row| Some((plan(row, &columns, &mut shares)?, row));
        let (plans, rows): (Vec<_>, Vec<_>) = lifted.rows.iter().filter_map(planned).unzip();
        let cutting = (tape.objective.is_some() && !as_published).then(|| Cutting {
            columns: Columns::new(lifted, &columns, &atoms),
            rows: rows
                .into_iter()
                .map(|(row, relation)| Row::new(row, *relation, &columns))
                .collect(),
            tangents: Tangents::new(lifted, &columns, &functions),
        });
        Some(Self {
            rows: plans,
            cutting,
            variable_count,
            objective_column: atoms.iter().position(|&slot| Some(slot) == tape.objective),
            factors: factors.collect(),
            envelopes: Envelopes::new(monomials, &columns, as_published),
            bounds: monomials.iter().map(range).collect(),
            functions,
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

    /// Whether it has integers to branch on and to cut by.
    pub fn has_integers(&self) -> bool {
        self.cutting.as_ref().is_some_and(|cutting| cutting.columns.is_integer.contains(&true))
    }

    /// For each variable, whether it is in some nonlinear term.
    pub fn nonlinear_variables(&self, tape: &Tape) -> Vec<bool> {
        let mut is_nonlinear = vec![false; tape.ops.len()];
        let factors = self.factors.iter().flat_map(|&(rest, atom)| [rest, atom]);
        for column in factors.filter(|&column| column < self.atoms.len()) {
            is_nonlinear[self.atoms[column]] = true;
        }
        for &slot in &self.atoms[self.variable_count..] {
            is_nonlinear[slot] |= !matches!(tape.ops[slot], Op::Sum(_));
        }
        for (slot, op) in tape.ops.iter().enumerate().rev() {
            if is_nonlinear[slot] {
                op.for_each_operand(|operand| is_nonlinear[operand] = true);
            }
        }
        is_nonlinear.truncate(tape.variable_count);
        is_nonlinear
    }

    /// Whether the sparse simplex is likely the faster.
    pub fn is_large(&self) -> bool {
        let is_warm = self.objective_column.is_some() && self.variable_count >= FEW_VARIABLES;
        self.has_integers()
            || self.column_count() > if is_warm { DENSE_COLUMNS_WHEN_WARM } else { DENSE_COLUMNS }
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

    /// Writes the program for the current box, and returns how many of its rows are polynomial. The
    /// objective's column reaches down to `floor` at least.
    pub fn build(
        &self,
        domains: &Domains,
        floor: f64,
        frame: &mut Frame,
        program: &mut Program,
    ) -> Result<usize, Infeasible> {
        let has_integers = self.has_integers();
        let is_integer =
            |column: usize| self.cutting.as_ref().is_some_and(|c| c.columns.is_integer[column]);
        let whole = |column: usize| {
            is_integer(column)
                .then(|| domains.value(self.atoms[column]).whole_numbers().non_empty())?
        };
        let domain = |column: usize| {
            let Interval { lo, hi } = domains.value(self.atoms[column]);
            match Some(column) == self.objective_column {
                true => Interval::new(lo.min(floor), hi),
                false => whole(column).unwrap_or(Interval::new(lo, hi)),
            }
        };
        let atoms = 0..self.atoms.len();
        frame.place(atoms.clone().map(domain), &self.factors);
        if has_integers {
            let stepped = |column| whole(column).filter(|_| Some(column) != self.objective_column);
            frame.count_steps(atoms.map(stepped), &self.factors, &self.bounds);
        }
        program.reset(&self.bounds);
        let mut entries = Vec::with_capacity(self.bounds.len() + 1);
        for (index, row) in self.rows.iter().enumerate() {
            let mut range = self.expand(row, frame, &mut entries)?;
            if let Some(Cutting { columns, rows, .. }) = &self.cutting {
                // A row with an unbounded column may still say something of the others.
                if range == Interval::ENTIRE
                    && let Some(cut) = columns.cut(&rows[index], domains)
                {
                    range = columns.expand(&cut, frame, &mut entries);
                }
                if has_integers {
                    tighten_coefficients(&mut entries, &mut range, frame, &program.bounds);
                }
            }
            program.add_row(&entries, range);
        }
        let polynomial_rows = program.row_count();
        for (index, function) in self.functions.iter().enumerate() {
            program.name_rows_from(self.rows.len() + ROWS_PER_FUNCTION * index);
            curve::relax(domains, frame, function, &self.atoms, program);
        }
        Ok(polynomial_rows)
    }

    /// Writes a row's entries, and returns its range. The coefficients' errors go into that, as
    /// `|t| <= 1` (Proposition 7.1).
    fn expand(
        &self,
        row: &RowPlan,
        frame: &Frame,
        entries: &mut Vec<(usize, f64)>,
    ) -> Result<Interval, Infeasible> {
        let Frame { centres, radii, magnitudes, .. } = frame;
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
        Ok(range)
    }
}

/// The coefficient of `divisor` when each atom of `monomial` becomes 1 plus itself.
pub(super) fn binomials(monomial: &Monomial, divisor: &Monomial) -> f64 {
    let binomial =
        |n: u32, k: u32| (0..k).fold(1.0, |ways, i| ways * f64::from(n - i) / f64::from(i + 1));
    monomial
        .factors()
        .iter()
        .map(|&(atom, power)| binomial(power, divisor.exponent(atom)))
        .product()
}

/// `None` when a coefficient is too large for the rounding analysis.
fn plan(
    &(ref row, relation): &(Polynomial, Relation),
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
            let share = Share {
                weight: value * binomials(monomial, &divisor),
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
