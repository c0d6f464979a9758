//! Expressions as weighted sums and products of powers, with exact coefficients: what the presolve
//! rewrites, and what the tape is rounded from.

pub(crate) mod horner;
mod normalize;
mod polynomial;
mod scaling;

pub(crate) use normalize::Normalized;
pub(crate) use polynomial::{Coefficient, MAX_MULTIPLIED_DEGREE, Monomial, Polynomial};
pub(crate) use scaling::{Scaling, Unit};

use std::collections::BTreeMap;

use qmod_interval::{Binary, Interval, Unary};
use qmod_model::limits::Limits;
use qmod_model::{Number, Rational, Relation, Value};
use rustc_hash::FxHashMap;

use self::polynomial::{MAX_EXPONENT, collect_like};

/// A constraint on a term.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Requirement {
    pub term: TermId,
    pub relation: Relation,
}

/// The model's variables are the first terms, and operands come before their users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermId(pub u32);

impl TermId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Variable,
    Sum(Linear),
    Product(Monomial),
    Quotient(TermId, TermId),
    /// A negative whole power.
    InversePower(TermId, i32),
    /// A polynomial in one term, by its coefficients from the constant up. Only in consequences.
    Univariate(TermId, Vec<Number>),
    /// `x * log(x / y)`. Only in consequences.
    Entropy(TermId, TermId),
    Unary(Unary, TermId),
    Binary(Binary, TermId, TermId),
    If {
        test: TermId,
        relation: Relation,
        then: TermId,
        otherwise: TermId,
    },
}

/// `constant + Σ coefficient * term`.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    pub constant: Number,
    pub parts: Vec<(TermId, Number)>,
}

impl Linear {
    pub fn constant(constant: Number) -> Self {
        Self { constant, parts: Vec::new() }
    }

    pub fn of(term: TermId) -> Self {
        Self::single(term, Number::ONE)
    }

    pub fn is_just(&self, term: TermId) -> bool {
        self.constant.is_zero()
            && matches!(&self.parts[..], [(own, weight)] if *own == term && weight.is_one())
    }

    pub fn single(term: TermId, coefficient: Number) -> Self {
        Self { constant: Number::ZERO, parts: vec![(term, coefficient)] }
    }
}

impl Term {
    pub fn operands(&self) -> smallvec::SmallVec<[TermId; 4]> {
        match *self {
            Self::Variable => [].into_iter().collect(),
            Self::Sum(ref sum) => sum.parts.iter().map(|part| part.0).collect(),
            Self::Product(ref product) => product.atoms().collect(),
            Self::InversePower(a, _) | Self::Univariate(a, _) | Self::Unary(_, a) => {
                [a].into_iter().collect()
            }
            Self::Quotient(a, b) | Self::Entropy(a, b) | Self::Binary(_, a, b) => {
                [a, b].into_iter().collect()
            }
            Self::If { test, then, otherwise, .. } => [test, then, otherwise].into_iter().collect(),
        }
    }

    /// From the values of its operands. Variables, what is only in consequences and what a limit cuts
    /// short may be anything.
    pub fn value<'a>(&self, operand: impl Fn(TermId) -> &'a Value, limits: &Limits) -> Value {
        let anything = Value::Doubtful(Interval::ENTIRE);
        match *self {
            Self::Variable | Self::Univariate(..) | Self::Entropy(..) => anything,
            Self::Sum(ref sum) => {
                let mut total = Value::Defined(sum.constant.clone());
                for (part, weight) in &sum.parts {
                    if limits.is_reached_before(total.work() + operand(*part).work()) {
                        return anything;
                    }
                    total = total.plus(&operand(*part).then(|part| Value::Defined(part * weight)));
                }
                total
            }
            Self::Unary(function, _) if limits.is_reached_before(function.work().into()) => {
                anything
            }
            _ if limits
                .is_reached_before(self.operands().iter().map(|&a| operand(a).work()).sum()) =>
            {
                anything
            }
            Self::Product(ref product) => product
                .factors()
                .iter()
                .fold(Value::Defined(Number::ONE), |total, &(factor, exponent)| {
                    total.times(&operand(factor).power(exponent as i32))
                }),
            Self::Quotient(a, b) => operand(a).with(operand(b), Value::quotient),
            Self::InversePower(a, exponent) => operand(a).power(exponent),
            Self::Unary(function, a) => operand(a).then(|a| Value::unary(function, a)),
            Self::Binary(function, a, b) => {
                operand(a).with(operand(b), |a, b| Value::binary(function, a, b))
            }
            Self::If { test, relation, then, otherwise } => {
                operand(test).choose(relation, operand(then), operand(otherwise))
            }
        }
    }

    /// `None` for a sum with an inexact coefficient, which cannot be known to equal another.
    fn key(&self) -> Option<Key> {
        Some(match *self {
            Self::Variable => return None,
            Self::Sum(ref sum) => {
                let parts = sum.parts.iter().map(|(term, c)| Some((*term, c.exact()?.clone())));
                Key::Sum(sum.constant.exact()?.clone(), parts.collect::<Option<_>>()?)
            }
            Self::Product(ref product) => Key::Product(product.clone()),
            Self::Quotient(a, b) => Key::Quotient(a, b),
            Self::InversePower(a, exponent) => Key::InversePower(a, exponent),
            Self::Univariate(a, ref coefficients) => {
                let exact = coefficients.iter().map(|c| c.exact().cloned());
                Key::Univariate(a, exact.collect::<Option<_>>()?)
            }
            Self::Entropy(a, b) => Key::Entropy(a, b),
            Self::Unary(function, a) => Key::Unary(function, a),
            Self::Binary(function, a, b) => Key::Binary(function, a, b),
            Self::If { test, relation, then, otherwise } => {
                Key::If(relation, [test, then, otherwise])
            }
        })
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Sum(Rational, Vec<(TermId, Rational)>),
    Product(Monomial),
    Quotient(TermId, TermId),
    InversePower(TermId, i32),
    Univariate(TermId, Vec<Rational>),
    Entropy(TermId, TermId),
    Unary(Unary, TermId),
    Binary(Binary, TermId, TermId),
    If(Relation, [TermId; 3]),
}

struct Entry {
    term: Term,
    is_total: bool,
    occurrences: u32,
}

/// A table in which equal terms are one.
pub(crate) struct Terms {
    entries: Vec<Entry>,
    known: FxHashMap<Key, TermId>,
    variable_count: usize,
}

impl Terms {
    pub fn new(variable_count: usize) -> Self {
        let variable = |_| Entry { term: Term::Variable, is_total: true, occurrences: 1 };
        let entries = (0..variable_count).map(variable).collect();
        Self { entries, known: FxHashMap::default(), variable_count }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn variable_count(&self) -> usize {
        self.variable_count
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = TermId> + use<> {
        (0..self.len() as u32).map(TermId)
    }

    pub fn get(&self, id: TermId) -> &Term {
        &self.entries[id.index()].term
    }

    pub fn as_constant(&self, id: TermId) -> Option<&Number> {
        match self.get(id) {
            Term::Sum(sum) if sum.parts.is_empty() => Some(&sum.constant),
            _ => None,
        }
    }

    /// A positive factor, and the term of which this one is that multiple.
    pub fn as_positive_multiple(&self, id: TermId) -> (Number, TermId) {
        match self.get(id) {
            Term::Sum(Linear { constant, parts }) if constant.is_zero() => match &parts[..] {
                [(term, factor)] if factor.enclosure().lo > 0.0 => (factor.clone(), *term),
                _ => (Number::ONE, id),
            },
            _ => (Number::ONE, id),
        }
    }

    pub fn find(&self, term: &Term) -> Option<TermId> {
        self.known.get(&term.key()?).copied()
    }

    /// Whether the term is defined for all values of the variables.
    pub fn is_total(&self, id: TermId) -> bool {
        self.entries[id.index()].is_total
    }

    /// How often variables appear in the term written out. Repeats make intervals loose.
    pub fn occurrences(&self, id: TermId) -> u32 {
        self.entries[id.index()].occurrences
    }

    /// Marks what `roots` are made of, by [`TermId::index`].
    pub fn reachable(&self, roots: impl IntoIterator<Item = TermId>) -> Vec<bool> {
        let mut is_reached = vec![false; self.len()];
        for root in roots {
            is_reached[root.index()] = true;
        }
        for id in self.ids().rev() {
            if is_reached[id.index()] {
                for operand in self.get(id).operands().iter() {
                    is_reached[operand.index()] = true;
                }
            }
        }
        is_reached
    }

    /// Adds up like parts. One that cancels stays, times zero, unless it is total.
    pub fn collect(&self, mut sum: Linear) -> Linear {
        collect_like(&mut sum.parts);
        sum.parts.retain(|(term, coefficient)| !(coefficient.is_zero() && self.is_total(*term)));
        sum
    }

    pub fn sum(&mut self, sum: Linear) -> TermId {
        let sum = self.collect(sum);
        match sum.parts.as_slice() {
            [(term, coefficient)] if coefficient.is_one() && sum.constant.is_zero() => *term,
            _ => self.intern(Term::Sum(sum)),
        }
    }

    pub fn product(&mut self, product: Monomial) -> TermId {
        match product.factors() {
            [] => self.sum(Linear::constant(Number::ONE)),
            [(term, 1)] => *term,
            _ => self.intern(Term::Product(product)),
        }
    }

    /// The product of powers in any order, whose exponents may add up past [`MAX_EXPONENT`].
    pub fn power_product(&mut self, factors: Vec<(TermId, u32)>) -> TermId {
        let mut exponents = BTreeMap::<TermId, u64>::new();
        for (term, exponent) in factors {
            *exponents.entry(term).or_default() += u64::from(exponent);
        }
        let mut factors = Vec::with_capacity(exponents.len());
        while let Some((term, exponent)) = exponents.pop_first() {
            let wraps = exponent.saturating_sub(1) / u64::from(MAX_EXPONENT);
            if wraps > 0 {
                // A user comes after its operand, so this power's turn is still to come.
                let power = self.product(Monomial::power(term, MAX_EXPONENT));
                *exponents.entry(power).or_default() += wraps;
            }
            factors.push((term, (exponent - wraps * u64::from(MAX_EXPONENT)) as u32));
        }
        self.product(Monomial::new(factors))
    }

    pub fn intern(&mut self, term: Term) -> TermId {
        let next = TermId(self.len() as u32);
        let id = term.key().map_or(next, |key| *self.known.entry(key).or_insert(next));
        if id == next {
            let operands = term.operands();
            let is_total = operands.iter().all(|&operand| self.is_total(operand))
                && match term {
                    Term::Quotient(..) | Term::InversePower(..) | Term::Entropy(..) => false,
                    Term::Unary(function, _) => function.is_total(),
                    Term::Binary(function, ..) => function.is_total(),
                    _ => true,
                };
            let counts = operands.iter().map(|&operand| self.occurrences(operand));
            let occurrences = counts.fold(0, u32::saturating_add);
            self.entries.push(Entry { term, is_total, occurrences });
        }
        id
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponents_beyond_the_largest_are_nested() {
        let mut terms = Terms::new(1);
        let x = terms.ids().next().unwrap();
        let product = terms.power_product(vec![(x, MAX_EXPONENT - 1); 5]);
        let Term::Product(product) = terms.get(product) else { panic!("not a product") };
        let &[(base, rest), (power, 4)] = product.factors() else { panic!("{product:?}") };
        assert_eq!((base, rest), (x, MAX_EXPONENT - 5));
        assert!(
            matches!(terms.get(power), Term::Product(inner) if inner.factors() == [(x, MAX_EXPONENT)])
        );
    }
}
