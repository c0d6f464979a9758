//! The atoms that closed forms are made of, and the products and powers of forms.
//!
//! Each result equals its operation wherever that is defined. There, all its atoms are defined, one
//! with a negative exponent is not zero, and one with a fractional exponent is not negative.

use std::collections::BTreeMap;

use dashu_base::{Abs, SquareRoot, UnsignedAbs};
use dashu_int::UBig;
use qmod_interval::{Binary, Interval, Unary};
use rustc_hash::FxHashMap;

use super::form::{AtomId, ClosedForm, Monomial, accumulate, product};
use crate::tuning::symbolic_atoms::*;
use crate::{Number, Rational, Relation, bits, enclose};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Pi,
    Variable(usize),
    /// A whole number above 1. The whole part of its exponent goes into the coefficient.
    Radicand(UBig),
    /// A divisor, or what stands under a root. Its whole positive powers are multiplied out.
    Bracket(ClosedForm),
    /// A form that is too large to take apart.
    Sealed(ClosedForm),
    Unary(Unary, ClosedForm),
    Binary(Binary, ClosedForm, ClosedForm),
    If(Relation, [ClosedForm; 3]),
}

struct Entry {
    atom: Atom,
    /// Holds its value wherever it is defined.
    enclosure: Interval,
    is_constant: bool,
}

/// A table in which equal atoms are one.
#[derive(Default)]
pub struct Atoms {
    entries: Vec<Entry>,
    known: FxHashMap<Atom, AtomId>,
    /// Operations on terms so far.
    pub(super) work: usize,
}

impl Atoms {
    pub(super) fn get(&self, id: AtomId) -> &Atom {
        &self.entries[id].atom
    }

    pub fn pi(&mut self) -> ClosedForm {
        self.form_of(Atom::Pi)
    }

    /// A symbol for any value in `range`. A variable has one range in a table: its first.
    pub(super) fn variable(&mut self, index: usize, range: Interval) -> ClosedForm {
        ClosedForm::power_of(self.insert(Atom::Variable(index), range, false), Rational::ONE)
    }

    pub(super) fn form_of(&mut self, atom: Atom) -> ClosedForm {
        ClosedForm::power_of(self.intern(atom), Rational::ONE)
    }

    pub(super) fn intern(&mut self, atom: Atom) -> AtomId {
        if let Some(&id) = self.known.get(&atom) {
            return id;
        }
        let (enclosure, operands) = match &atom {
            Atom::Pi => (Interval::PI, Vec::new()),
            Atom::Variable(_) => return self.insert(atom, Interval::ENTIRE, false),
            Atom::Radicand(whole) => (enclose(&whole.clone().into()), Vec::new()),
            Atom::Bracket(a) | Atom::Sealed(a) => (self.enclosure(a), vec![a]),
            Atom::Unary(function, a) => (function.image(self.enclosure(a)), vec![a]),
            Atom::Binary(function, a, b) => {
                (function.image(self.enclosure(a), self.enclosure(b)), vec![a, b])
            }
            Atom::If(_, operands) => (Interval::ENTIRE, operands.iter().collect()),
        };
        let mut atoms = operands.iter().flat_map(|form| form.0.keys()).flat_map(Monomial::keys);
        let is_constant = atoms.all(|&id| self.entries[id].is_constant);
        self.insert(atom, enclosure.non_empty().unwrap_or(Interval::ENTIRE), is_constant)
    }

    fn insert(&mut self, atom: Atom, enclosure: Interval, is_constant: bool) -> AtomId {
        *self.known.entry(atom).or_insert_with_key(|atom| {
            self.entries.push(Entry { atom: atom.clone(), enclosure, is_constant });
            self.entries.len() - 1
        })
    }

    /// Holds the form's value wherever it is defined, and is never empty.
    pub fn enclosure(&self, form: &ClosedForm) -> Interval {
        let mut sum = Interval::ZERO;
        for (monomial, coefficient) in &form.0 {
            let mut term = enclose(coefficient);
            for (&id, exponent) in monomial {
                let base = self.entries[id].enclosure;
                let power = match small_whole(exponent) {
                    Some(whole) => base.powi(whole),
                    None if base.lo > 0.0 => Binary::Pow.image(base, enclose(exponent)),
                    None if exponent.is_int() => Interval::ENTIRE,
                    None => Interval::NON_NEGATIVE,
                };
                term = term * power.non_empty().unwrap_or(Interval::ENTIRE);
            }
            sum = sum + term;
        }
        sum
    }

    /// The form as one term, if its coefficient and each of its atoms is certainly positive.
    pub(super) fn as_positive_term<'f>(
        &self,
        form: &'f ClosedForm,
    ) -> Option<(&'f Monomial, &'f Rational)> {
        let is_positive = |&id: &AtomId| {
            self.entries[id].enclosure.lo > 0.0
                || matches!(self.get(id), Atom::Unary(Unary::Exp, _))
        };
        form.as_term().filter(|term| *term.1 > Rational::ZERO && term.0.keys().all(is_positive))
    }

    /// The constant coefficient of each variable, and under `None` the constant term.
    pub fn as_linear(&self, form: &ClosedForm) -> Option<BTreeMap<Option<usize>, ClosedForm>> {
        let mut coefficients = BTreeMap::<_, ClosedForm>::new();
        for (monomial, coefficient) in &form.0 {
            let (constant, varying): (Monomial, Monomial) =
                monomial.clone().into_iter().partition(|factor| self.entries[factor.0].is_constant);
            let variable = match self.as_atom(&varying) {
                Some(&Atom::Variable(index)) => Some(index),
                _ if varying.is_empty() => None,
                _ => return None,
            };
            accumulate(
                &mut coefficients.entry(variable).or_default().0,
                constant,
                coefficient.clone(),
            );
        }
        Some(coefficients)
    }

    pub(super) fn as_atom(&self, monomial: &Monomial) -> Option<&Atom> {
        let (&id, exponent) = monomial.first_key_value()?;
        (monomial.len() == 1 && exponent.is_one()).then(|| self.get(id))
    }

    /// The same value in a form of bounded size.
    pub(super) fn limited(&mut self, form: ClosedForm) -> ClosedForm {
        self.work += form.0.keys().map(|monomial| 1 + monomial.len()).sum::<usize>();
        let numbers = form.0.iter().flat_map(|term| term.0.values().chain([term.1]));
        let is_large = numbers.map(bits).max() > Some(MAX_BITS) || form.len() > MAX_TERMS;
        if is_large { self.form_of(Atom::Sealed(form)) } else { form }
    }

    pub fn times(&mut self, a: &ClosedForm, b: &ClosedForm) -> ClosedForm {
        if a.len().min(b.len()) > 1 && a.len() * b.len() > MAX_TERMS {
            let [a, b] = [a, b].map(|factor| self.form_of(Atom::Sealed(factor.clone())));
            return self.times(&a, &b);
        }
        let pairs =
            a.0.iter().flat_map(|a| b.0.iter().map(move |b| (product(a.0, b.0), a.1 * b.1)));
        self.sum_of(pairs.collect())
    }

    pub fn over(&mut self, a: &ClosedForm, b: &ClosedForm) -> ClosedForm {
        if !a.is_zero() && a.monic() == b.monic() {
            return ClosedForm::constant(a.leading() / b.leading());
        }
        let reciprocal = self.power(b, &Rational::NEG_ONE);
        self.times(a, &reciprocal)
    }

    /// Adds up terms, with the whole powers of radicands and brackets multiplied out.
    fn sum_of(&mut self, mut terms: Vec<(Monomial, Rational)>) -> ClosedForm {
        let mut sum = ClosedForm::default();
        let mut expansions_left = MAX_TERMS;
        while let Some((mut monomial, coefficient)) = terms.pop() {
            self.work += 1;
            let whole = monomial.iter().find_map(|(&id, power)| self.whole_part(id, power));
            let Some((id, exponent, value)) = whole.filter(|_| expansions_left > 0) else {
                accumulate(&mut sum.0, monomial, coefficient);
                continue;
            };
            expansions_left -= 1;
            accumulate(&mut monomial, id, -exponent);
            terms.extend(
                value.0.iter().map(|term| (product(&monomial, term.0), &coefficient * term.1)),
            );
        }
        self.limited(sum)
    }

    /// A whole power that can be taken out of a power of an atom, and its value.
    fn whole_part(
        &self,
        id: AtomId,
        exponent: &Rational,
    ) -> Option<(AtomId, Rational, ClosedForm)> {
        match self.get(id) {
            Atom::Bracket(form) if *exponent >= Rational::ONE => {
                Some((id, Rational::ONE, form.clone()))
            }
            Atom::Radicand(base) => {
                let whole =
                    Some(Rational::from(exponent.floor())).filter(|whole| !whole.is_zero())?;
                let value = rational_power(&base.clone().into(), &whole)?;
                Some((id, whole, ClosedForm::constant(value)))
            }
            _ => None,
        }
    }

    /// A fractional exponent needs a base that is not negative.
    pub fn power(&mut self, base: &ClosedForm, exponent: &Rational) -> ClosedForm {
        if exponent.is_zero() {
            ClosedForm::constant(1)
        } else if base.is_zero() {
            ClosedForm::default()
        } else if exponent.is_int() {
            self.whole_power(base, exponent).unwrap_or_else(|| {
                ClosedForm::power_of(self.intern(Atom::Sealed(base.clone())), exponent.clone())
            })
        } else {
            self.fractional_power(base, exponent)
        }
    }

    /// `None` if it is too large.
    fn whole_power(&mut self, base: &ClosedForm, exponent: &Rational) -> Option<ClosedForm> {
        if base.len() == 1 || *exponent < Rational::ZERO {
            let monomial = match base.as_term() {
                Some((monomial, _)) => raised(monomial, exponent),
                None => [(self.intern(Atom::Bracket(base.monic())), exponent.clone())].into(),
            };
            return Some(self.sum_of(vec![(monomial, rational_power(&base.leading(), exponent)?)]));
        }
        let count = small_whole(exponent).filter(|&count| count <= MAX_EXPANDED_POWER)?;
        Some((1..count).fold(base.clone(), |power, _| self.times(&power, base)))
    }

    fn fractional_power(&mut self, base: &ClosedForm, exponent: &Rational) -> ClosedForm {
        let size = base.leading().abs();
        let mut monomial = match self.as_positive_term(base) {
            Some((monomial, _)) => monomial.clone(),
            None => {
                let bracket = Atom::Bracket(base.scaled(&(Rational::ONE / &size)));
                [(self.intern(bracket), Rational::ONE)].into()
            }
        };
        monomial = product(&monomial, &self.factorised(&size));
        self.sum_of(vec![(raised(&monomial, exponent), Rational::ONE)])
    }

    /// A positive rational as a product of powers of radicands.
    pub(super) fn factorised(&mut self, value: &Rational) -> Monomial {
        self.work += 1 + bits(value) / 8;
        let mut monomial = Monomial::new();
        let parts = [(value.numerator().unsigned_abs(), 1), (value.denominator().clone(), -1)];
        for (whole, sign) in parts {
            for (factor, count) in factors(whole) {
                accumulate(
                    &mut monomial,
                    self.intern(Atom::Radicand(factor)),
                    (sign * count).into(),
                );
            }
        }
        monomial
    }

    /// Whether the form is plainly zero once its denominators are cleared.
    pub(super) fn vanishes(&mut self, form: &ClosedForm) -> bool {
        let mut form = form.clone();
        for _ in 0..MAX_DENOMINATORS {
            let divisors = form.0.keys().flatten().filter(|&(&id, exponent)| {
                *exponent < Rational::ZERO && matches!(self.get(id), Atom::Bracket(_))
            });
            let Some((id, exponent)) = divisors.map(|(&id, exponent)| (id, -exponent)).max() else {
                break;
            };
            form = self.times(&form, &ClosedForm::power_of(id, exponent));
        }
        form.is_zero()
    }
}

fn small_whole(value: &Rational) -> Option<i32> {
    let whole = i32::try_from(value.numerator()).ok().filter(|_| value.is_int());
    whole.filter(|whole| whole.unsigned_abs() <= 1 << 30)
}

/// `None` if it is too long.
fn rational_power(base: &Rational, exponent: &Rational) -> Option<Rational> {
    Number::Exact(base.clone()).power(small_whole(exponent)?)?.exact().cloned()
}

fn raised(monomial: &Monomial, exponent: &Rational) -> Monomial {
    monomial.iter().map(|(&atom, power)| (atom, power * exponent)).collect()
}

/// The small prime factors of a positive number and what is left of it, each with its exponent.
fn factors(mut whole: UBig) -> Vec<(UBig, i32)> {
    let mut factors = Vec::new();
    for divisor in 2..=LARGEST_TRIAL_DIVISOR {
        let mut count = 0;
        while &whole % divisor == 0 {
            whole /= divisor;
            count += 1;
        }
        if count > 0 {
            factors.push((divisor.into(), count));
        }
    }
    if whole > UBig::ONE {
        let root = whole.sqrt();
        factors.push(if root.sqr() == whole { (root, 2) } else { (whole, 1) });
    }
    factors
}
