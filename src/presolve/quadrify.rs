//! Lifts a model to polynomial rows of low degree over named atoms (Lebbah et al., 6.1 and 6.3).
//!
//! Whatever a relaxation cannot take whole gets a name: a function's value, its argument, or
//! part of a long product. A row then ties the name to what it stands for.

use rustc_hash::FxHashSet;

use super::expand::Expansion;
use super::polynomial::{Monomial, Polynomial};
use super::terms::{Term, TermId, Terms};
use crate::interval::Binary;
use crate::ir::{Number, Relation};

/// Higher powers are relaxed as curves. The relaxation's rounding analysis relies on this bound.
pub(crate) const MAX_DEGREE: u32 = 8;

/// Which monomials are relaxed whole, and how the others are cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lifting {
    /// Nonlinear terms are named and bounded, and nothing ties them to their operands.
    NamesOnly,
    /// Pairs and powers; longer products are cut in the middle.
    Middle,
    /// Pairs and powers; longer products lose one factor at a time.
    LastFactor,
    /// Any monomial with few divisors, and products of linear equations with variables too.
    Rich,
}

/// Rows in which every monomial can be relaxed whole.
pub(crate) struct Lifted {
    /// Each polynomial is zero, or at most zero.
    pub rows: Vec<(Polynomial, Relation)>,
    /// Atoms that are functions of other atoms, and are relaxed by their shape.
    pub functions: Vec<TermId>,
    /// Sorted, so the model's variables come first.
    pub atoms: Vec<TermId>,
}

struct Lifter<'a> {
    terms: &'a mut Terms,
    expansion: &'a Expansion,
    lifting: Lifting,
    lifted: Lifted,
    named: FxHashSet<TermId>,
}

pub(super) fn lift(
    terms: &mut Terms,
    expansion: &Expansion,
    rows: Vec<(Polynomial, Relation)>,
    cost: Option<TermId>,
    lifting: Lifting,
) -> Lifted {
    let lifted = Lifted { rows: Vec::new(), functions: Vec::new(), atoms: Vec::new() };
    let mut lifter = Lifter { terms, expansion, lifting, lifted, named: FxHashSet::default() };
    rows.iter().for_each(|(polynomial, relation)| lifter.add_row(polynomial, *relation));
    cost.into_iter().for_each(|cost| lifter.name(cost));
    let mut next = 0;
    while let Some(&atom) = lifter.lifted.atoms.get(next) {
        lifter.define(atom);
        next += 1;
    }
    let mut lifted = lifter.lifted;
    lifted.atoms.sort();
    if lifting == Lifting::Rich {
        multiply_linear_equations(&mut lifted);
    }
    lifted
}

impl Lifter<'_> {
    fn name(&mut self, atom: TermId) {
        if self.named.insert(atom) {
            self.lifted.atoms.push(atom);
        }
    }

    fn add_row(&mut self, polynomial: &Polynomial, relation: Relation) {
        let polynomial = polynomial.rescaled();
        let parts = polynomial.terms().iter().map(|term| (self.cut(&term.0), term.1.clone()));
        let row = Polynomial::new(parts);
        row.monomials().flat_map(Monomial::atoms).for_each(|atom| self.name(atom));
        if !row.is_zero() {
            self.lifted.rows.push((row, relation));
        }
    }

    /// Ties an atom to what it stands for.
    fn define(&mut self, atom: TermId) {
        let own = Polynomial::atom(atom);
        let term = self.terms.get(atom).clone();
        match term {
            Term::Sum(_) => self.add_row(&own.minus(self.expansion.of(atom)), Relation::Equal),
            _ if self.lifting == Lifting::NamesOnly => {}
            Term::Variable | Term::If { .. } => {}
            Term::Product(ref power) if power.factors().len() == 1 && !self.is_whole(power) => {
                self.add_function(atom, &term);
            }
            Term::Product(product) => {
                let expanded = self.expansion.get(atom).cloned();
                let meaning = expanded.unwrap_or_else(|| Polynomial::monomial(product));
                self.add_row(&own.minus(&meaning), Relation::Equal);
            }
            Term::Quotient(numerator, divisor) => {
                let cleared = own.times(&Polynomial::atom(divisor));
                self.add_row(&cleared.minus(self.expansion.of(numerator)), Relation::Equal);
            }
            Term::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                for operand in [a, b].map(Polynomial::atom) {
                    let (low, high) =
                        if function == Binary::Min { (&own, &operand) } else { (&operand, &own) };
                    self.add_row(&low.minus(high), Relation::LessOrEqual);
                }
                self.add_function(atom, &term);
            }
            Term::InversePower(..) | Term::Unary(..) | Term::Binary(..) => {
                self.add_function(atom, &term);
            }
        }
    }

    fn add_function(&mut self, atom: TermId, term: &Term) {
        term.operands().into_iter().for_each(|operand| self.name(operand));
        self.lifted.functions.push(atom);
    }

    fn is_whole(&self, monomial: &Monomial) -> bool {
        let degree = monomial.degree();
        let is_power = monomial.factors().len() == 1;
        match self.lifting {
            _ if degree > MAX_DEGREE => false,
            Lifting::NamesOnly => degree <= 1,
            Lifting::Rich if is_power => degree <= knob!(MAXPOW, 8.0) as u32,
            Lifting::Rich => monomial.divisor_count() <= knob!(DIV, 12.0) as u32,
            Lifting::Middle | Lifting::LastFactor => is_power || degree <= 2,
        }
    }

    /// The monomial itself, or the product of names for its two parts.
    fn cut(&mut self, monomial: &Monomial) -> Monomial {
        if self.is_whole(monomial) {
            return monomial.clone();
        }
        let factors = monomial.factors();
        let position = match self.lifting {
            Lifting::NamesOnly => 0,
            Lifting::LastFactor => factors.len() - 1,
            Lifting::Middle | Lifting::Rich => factors.len() / 2,
        };
        let parts = [&factors[..position], &factors[position..]];
        let parts = parts.into_iter().filter(|part| !part.is_empty());
        Monomial::new(parts.map(|part| (self.terms.product(Monomial::new(part.to_vec())), 1)))
    }
}

/// Adds `atom * equation` for each linear equation, where that brings few new monomials: such
/// rows are redundant for the model, but not for its relaxation.
fn multiply_linear_equations(lifted: &mut Lifted) {
    const MAX_ATOMS: usize = 64;
    if lifted.atoms.len() > MAX_ATOMS {
        return;
    }
    let monomials = lifted.rows.iter().flat_map(|row| row.0.monomials());
    let mut present: FxHashSet<_> = monomials.flat_map(Monomial::divisors).collect();
    let linear = lifted.rows.iter().filter(|row| row.1 == Relation::Equal && row.0.degree() == 1);
    let linear: Vec<_> = linear.map(|row| row.0.clone()).collect();
    for equation in linear {
        for &atom in &lifted.atoms {
            let factor = Monomial::power(atom, 1);
            let new = equation.monomials().filter(|m| !present.contains(&m.times(&factor))).count();
            if new as f64 <= knob!(RLT, 1.0) && new + 1 < equation.len() {
                let row = Polynomial::new(equation.multiple(&factor, &Number::ONE));
                present.extend(row.monomials().cloned());
                lifted.rows.push((row, Relation::Equal));
            }
        }
    }
}
