//! The linear relaxation of a box, in the box's own coordinates.
//!
//! Each atom is `centre + radius * t` with `t` in `[-1, 1]`, and each monomial in the `t` is a
//! column. A polynomial row is then its exact Taylor expansion about the centre: well scaled
//! however small the box, with the envelopes of the columns independent of the model.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::curve;
use super::envelope::{self, binomial};
use crate::eval::{Domains, Infeasible, Op, Slot};
use crate::interval::Interval;
use crate::interval::round::{accumulated, sum_up};
use crate::ir::Relation;
use crate::lp::{Cuts, Program};
use crate::presolve::{Lifted, Monomial, Polynomial};

/// Atoms and coefficients are kept within these powers of ten. With degrees up to 8, no product
/// below can then overflow or underflow, so every rounding error is relative.
const ATOM_SCALE: f64 = 1e30;
const COEFFICIENT_SCALE: f64 = 1e40;
/// The tableau is dense, so its size is the square of this.
const MAX_COLUMNS: usize = 2000;

/// The part of the relaxation that is the same for every box.
pub(crate) struct Relaxation {
    /// The slot of each of the first columns; the variables among them lead.
    pub(super) atoms: Vec<Slot>,
    pub(super) variable_count: usize,
    pub(super) cost_column: Option<usize>,
    /// Each later column is the product of an earlier one and an atom.
    pub(super) factors: Vec<(usize, usize)>,
    pub(super) cuts: Cuts,
    bounds: Vec<Interval>,
    rows: Vec<RowPlan>,
    shares: Vec<Share>,
    /// The atoms that are functions of other atoms.
    functions: Vec<usize>,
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

/// A box's coordinates: each column's monomial at the centres, the radii and the magnitudes.
/// An atom that is too large has a NaN radius, which keeps its rows out of the program.
#[derive(Default)]
pub(super) struct Frame {
    pub centres: Vec<f64>,
    pub radii: Vec<f64>,
    magnitudes: Vec<f64>,
    entries: Vec<(usize, f64)>,
}

impl Frame {
    pub fn is_worth_bounding(&self, atom: usize) -> bool {
        self.radii[atom] > 1e-14 * self.centres[atom].abs() + 1.0 / ATOM_SCALE
    }

    pub fn to_model(&self, atom: usize, t: Interval) -> Option<Interval> {
        let is_valid = !self.radii[atom].is_nan() && t.is_bounded();
        is_valid.then(|| Interval::point(self.centres[atom]) + t.scaled(self.radii[atom]))
    }

    fn push(&mut self, centre: f64, radius: f64, magnitude: f64) {
        self.centres.push(centre);
        self.radii.push(radius);
        self.magnitudes.push(magnitude);
    }

    fn push_atom(&mut self, domain: Interval) {
        let (mut centre, mut radius) = domain.centred();
        if centre.abs() < 1.0 / ATOM_SCALE {
            (centre, radius) = (0.0, domain.magnitude());
        }
        radius = if domain.magnitude() < ATOM_SCALE { radius.max(1.0 / ATOM_SCALE) } else { f64::NAN };
        self.push(centre, radius, centre.abs() + radius);
    }
}

impl Relaxation {
    /// `None` when there is nothing to relax, or too much.
    pub fn new(lifted: &Lifted, slots: &[Slot], variable_count: usize, cost: Option<Slot>, as_published: bool) -> Option<Self> {
        let monomials = &lifted.monomials;
        if monomials.is_empty() || monomials.len() > MAX_COLUMNS {
            return None;
        }
        let one = Monomial::default();
        let columns: FxHashMap<_, _> = monomials.iter().chain([&one]).cloned().zip(0..).collect();

        let atoms: Vec<_> = lifted.atoms.iter().map(|atom| slots[atom.index()]).collect();
        let factors = monomials[atoms.len()..].iter().filter_map(|monomial| {
            let atom = Monomial::power(monomial.atoms().next()?, 1);
            Some((columns[&monomial.over(&atom)?], columns[&atom]))
        });
        let range = |monomial: &Monomial| {
            let is_even = monomial.factors().iter().all(|factor| factor.1 % 2 == 0);
            if is_even { Interval::new(0.0, 1.0) } else { Interval::UNIT }
        };
        let mut shares = Vec::new();
        let rows = lifted.rows.iter().filter_map(|(row, relation)| plan(row, *relation, &columns, &mut shares));
        Some(Self {
            rows: rows.collect(),
            variable_count: atoms.partition_point(|&slot| slot < variable_count),
            cost_column: atoms.iter().position(|&slot| Some(slot) == cost),
            factors: factors.collect(),
            cuts: envelope::cuts(monomials, &columns, as_published),
            bounds: monomials.iter().map(range).collect(),
            functions: lifted.functions.iter().map(|&atom| columns[&Monomial::power(atom, 1)]).collect(),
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

    /// A rough guess at the work of one call of Quad.
    pub fn expected_work(&self) -> u64 {
        let columns = self.column_count();
        (self.variable_count * columns * (200 + columns * columns / 40)) as u64
    }

    pub(super) fn build_cost(&self) -> u64 {
        (4 * self.shares.len() + 400 * self.functions.len()) as u64
    }

    fn column_of(&self, slot: Slot) -> Option<usize> {
        self.atoms.iter().position(|&atom| atom == slot)
    }

    /// Writes the program for the current box, and returns how many of its rows are polynomial.
    pub(super) fn build(&self, domains: &Domains, frame: &mut Frame, program: &mut Program) -> Result<usize, Infeasible> {
        [&mut frame.centres, &mut frame.radii, &mut frame.magnitudes].into_iter().for_each(Vec::clear);
        self.atoms.iter().for_each(|&slot| frame.push_atom(domains.value(slot)));
        for &(a, b) in &self.factors {
            let [centre, radius, magnitude] = [&frame.centres, &frame.radii, &frame.magnitudes].map(|x| x[a] * x[b]);
            frame.push(centre, radius, magnitude);
        }
        frame.push(1.0, 1.0, 1.0);

        program.reset(&self.bounds);
        for row in &self.rows {
            self.add_row(row, frame, program)?;
        }
        let polynomial_rows = program.row_count();
        for &column in &self.functions {
            curve::relax(domains, frame, column, |slot| self.column_of(slot), self.atoms[column], program);
        }
        Ok(polynomial_rows)
    }

    /// The coefficients' errors go into the row's range, as `|t| <= 1` (Proposition 7.1).
    fn add_row(&self, row: &RowPlan, frame: &mut Frame, program: &mut Program) -> Result<(), Infeasible> {
        let Frame { centres, radii, magnitudes, entries } = frame;
        entries.clear();
        entries.extend(row.entries.iter().map(|(column, shares)| {
            let shares = self.shares[shares.clone()].iter();
            (*column, radii[*column] * shares.map(|share| share.weight * centres[share.cofactor]).sum::<f64>())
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

    /// Hands the blame of each nonlinear column down to the variables that it is made of.
    pub(super) fn trace_blame(&self, domains: &Domains, frame: &Frame, blame: &mut [f64], scores: &mut [f64]) {
        let atom_count = self.atoms.len();
        if frame.radii.is_empty() {
            return;
        }
        // An atom's own column is exact, unless the atom is a function.
        for (column, blame) in blame.iter_mut().enumerate().take(atom_count) {
            let is_function = self.functions.contains(&column);
            *blame *= if is_function { curve::looseness(domains, self.atoms[column]) } else { 0.0 };
        }
        for (index, &(rest, atom)) in self.factors.iter().enumerate().rev() {
            let share = std::mem::take(&mut blame[atom_count + index]) * self.bounds[atom_count + index].width() * 0.5;
            blame[rest] += share;
            blame[atom] += share;
        }
        let tape = domains.tape;
        let mut by_slot = vec![0.0; tape.ops.len()];
        self.atoms.iter().zip(blame.iter()).for_each(|(&slot, &blame)| by_slot[slot] += blame);
        for slot in (tape.variable_count..tape.ops.len()).rev() {
            let amount = by_slot[slot];
            if amount > 0.0 {
                let width = |slot: Slot| domains.value(slot).width();
                let relative = |slot: Slot| width(slot) / (domains.value(slot).magnitude() + 1e-300);
                let mut parts = smallvec::SmallVec::<[(Slot, f64); 8]>::new();
                match &tape.ops[slot] {
                    Op::Sum(sum) => parts.extend(sum.parts.iter().map(|p| (p.slot, p.weight.magnitude() * width(p.slot)))),
                    op => op.for_each_operand(|operand| parts.push((operand, relative(operand)))),
                }
                let total: f64 = parts.iter().map(|part| part.1).sum();
                if total > 0.0 && total.is_finite() {
                    parts.iter().for_each(|&(operand, part)| by_slot[operand] += amount * part / total);
                }
            }
        }
        scores.iter_mut().zip(by_slot).for_each(|(score, blame)| *score += blame);
    }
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
        let (value, radius) =
            if is_tiny { (0.0, enclosure.magnitude().max(1.0 / COEFFICIENT_SCALE)) } else { enclosure.centred() };
        if enclosure.magnitude() > COEFFICIENT_SCALE {
            return None;
        }
        errors.push((columns[monomial], sum_up(slop * value.abs() + radius * (1.0 + 4.0 * slop))));
        for divisor in monomial.divisors() {
            let ways = monomial.factors().iter().map(|&(atom, power)| binomial(power, divisor.exponent(atom)));
            let share = Share { weight: value * ways.product::<f64>(), cofactor: columns[&monomial.over(&divisor)?] };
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
