//! The exact part of a proof of feasibility: equations that are linear, or become so, are solved in
//! rationals, and those that follow from the others are found out.

use std::collections::BTreeMap;

use qmod_model::limits::{Limits, Meter};
use qmod_model::{Number, Relation, Value};
use rustc_hash::FxHashMap;

use crate::eval::Slot;
use crate::system::Exact;
use crate::terms::{Monomial, Polynomial, Term, TermId};
use crate::tuning::prove::point_linear::*;

/// A constraint that is to hold as an equation.
pub(super) struct Tight {
    pub constraint: usize,
    pub relation: Relation,
    /// Whether another has been settled by taking this one for zero.
    pub is_relied_on: bool,
}

/// Each variable is free, or a linear function of the free ones.
pub(super) struct Elimination<'a> {
    exact: &'a Exact,
    /// For each variable, how far it can move: a hint.
    room: &'a [f64],
    pub values: Vec<Option<Polynomial>>,
    /// For each free variable, those whose values may have it.
    dependents: Vec<Vec<Slot>>,
    pivots: usize,
    /// For each constraint, whether it holds where it is defined and the open ones are zero.
    pub is_settled: Vec<bool>,
    pub open: Vec<Tight>,
    meter: Meter,
}

fn constant(polynomial: &Polynomial) -> Option<Number> {
    match polynomial.terms() {
        [] => Some(Number::ZERO),
        [(monomial, value)] if monomial.degree() == 0 => Some(value.clone()),
        _ => None,
    }
}

impl<'a> Elimination<'a> {
    pub fn new(exact: &'a Exact, room: &'a [f64], limits: &Limits) -> Self {
        Self {
            exact,
            room,
            values: vec![None; room.len()],
            dependents: vec![Vec::new(); room.len()],
            pivots: 0,
            is_settled: vec![false; exact.constraints.len()],
            open: Vec::new(),
            meter: Meter::new(limits),
        }
    }

    /// The variable's value, if nothing is left for it to depend on.
    pub fn constant(&self, variable: Slot) -> Option<Number> {
        constant(self.values[variable].as_ref()?)
    }

    /// For each free variable, how many nonlinear terms of the open constraints it is a factor of.
    pub fn products(&mut self) -> Vec<f64> {
        let mut counts = vec![0.0; self.values.len()];
        for row in self.expand_open().unwrap_or_default() {
            for atom in
                row.monomials().filter(|monomial| monomial.degree() > 1).flat_map(Monomial::atoms)
            {
                counts.get_mut(atom.index()).into_iter().for_each(|count| *count += 1.0);
            }
        }
        counts
    }

    /// Gives a free variable a value. After `None`, here and elsewhere, the elimination is of no use.
    pub fn pin(&mut self, variable: Slot, value: Number) -> Option<()> {
        self.assign(variable, Polynomial::constant(value))
    }

    /// Settles what it can of the open constraints. `None` if one cannot hold, or time is up.
    pub fn settle(&mut self, meter: &mut Meter) -> Option<()> {
        for _ in 0..MAX_PASSES {
            let (pivots, before) = (self.pivots, self.meter.work());
            let outcome = self.pass();
            meter.add(self.meter.work() - before);
            outcome?;
            if self.pivots == pivots || self.open.is_empty() {
                break;
            }
        }
        Some(())
    }

    fn pass(&mut self) -> Option<()> {
        let rows = self.expand_open()?;
        let (linear, nonlinear): (Vec<_>, Vec<_>) = std::mem::take(&mut self.open)
            .into_iter()
            .zip(rows)
            .partition(|row| self.leader(&row.1).is_none());
        let pivots = self.pivots;
        for (tight, row) in linear {
            self.solve(tight, &row)?;
        }
        // What is nonlinear is compared only once it has all that the linear rows give.
        let is_stale = self.pivots > pivots;
        let mut basis = FxHashMap::<Monomial, (usize, Polynomial)>::default();
        for (tight, mut row) in nonlinear {
            while !is_stale && let Some((leader, coefficient)) = self.leader(&row).cloned() {
                let Some((index, other)) =
                    basis.get(&leader).filter(|_| coefficient.exact().is_some())
                else {
                    if let Some(inverse) = coefficient.exact().and(coefficient.reciprocal()) {
                        basis.insert(leader, (self.open.len(), row.scaled(&inverse)));
                    }
                    break;
                };
                self.open[*index].is_relied_on = true;
                row = row.minus(&other.scaled(&coefficient));
                self.charge(&row)?;
            }
            match self.leader(&row) {
                Some(_) => self.open.push(tight),
                None => self.solve(tight, &row)?,
            }
        }
        Some(())
    }

    fn charge(&mut self, polynomial: &Polynomial) -> Option<()> {
        self.meter.add((1 + polynomial.len() as u64) * 2 * polynomial.coefficient_work());
        (self.meter.work() < MAX_WORK && !self.meter.is_stopped()).then_some(())
    }

    /// The last term that is not linear in the variables.
    fn leader<'p>(&self, row: &'p Polynomial) -> Option<&'p (Monomial, Number)> {
        row.terms().iter().rfind(|term| term.0.degree() > 0 && self.variable(&term.0).is_none())
    }

    fn variable(&self, monomial: &Monomial) -> Option<Slot> {
        match *monomial.factors() {
            [(atom, 1)] if atom.index() < self.values.len() => Some(atom.index()),
            _ => None,
        }
    }

    /// A linear row in the free variables. Its coefficients may grow long with each value that is added.
    fn substituted(&mut self, row: &Polynomial) -> Option<Polynomial> {
        let mut sums = BTreeMap::<Monomial, Number>::new();
        for (monomial, coefficient) in row.terms() {
            let value = self.variable(monomial).and_then(|variable| self.values[variable].as_ref());
            let parts = value.map_or_else(
                || vec![(monomial.clone(), coefficient.clone())],
                |value| value.scaled(coefficient).into_terms(),
            );
            for (free, part) in parts {
                let sum = sums.entry(free).or_insert(Number::ZERO);
                *sum = &*sum + &part;
                (!self.meter.limits().is_reached_before(sum.work() + part.work())).then_some(())?;
            }
        }
        let row = Polynomial::new(sums);
        self.charge(&row).map(|()| row)
    }

    /// Makes a linear row zero, unless it is a constant already.
    fn solve(&mut self, tight: Tight, row: &Polynomial) -> Option<()> {
        let row = self.substituted(row)?;
        let pivots = row.terms().iter().filter_map(|(monomial, coefficient)| {
            let variable = self.variable(monomial)?;
            Some((variable, coefficient, coefficient.enclosure().mignitude() * self.room[variable]))
        });
        let pivots: Vec<_> = pivots.filter(|pivot| pivot.2 > 0.0).collect();
        let best = pivots.iter().fold(0.0, |best: f64, pivot| best.max(pivot.2));
        let sound = pivots.into_iter().filter(|pivot| pivot.2 >= PIVOT_SHARE * best);
        let Some((variable, coefficient, _)) =
            sound.min_by_key(|pivot| self.dependents[pivot.0].len())
        else {
            let relation = if tight.is_relied_on { Relation::Equal } else { tight.relation };
            // What is in doubt may still be told by intervals, unless others rest on it.
            let holds = constant(&row).and_then(|value| relation.decide(&value));
            self.is_settled[tight.constraint] = holds == Some(true);
            return holds.unwrap_or(!tight.is_relied_on).then_some(());
        };
        let factor = -&coefficient.reciprocal()?;
        let others = row.terms().iter().filter(|term| self.variable(&term.0) != Some(variable));
        let value = Polynomial::new(others.map(|term| (term.0.clone(), &term.1 * &factor)));
        self.is_settled[tight.constraint] = true;
        self.assign(variable, value)
    }

    fn assign(&mut self, variable: Slot, value: Polynomial) -> Option<()> {
        let free: Vec<_> =
            value.monomials().filter_map(|monomial| self.variable(monomial)).collect();
        let mut changed = vec![variable];
        for dependent in std::mem::take(&mut self.dependents[variable]) {
            let Some(old) = self.values[dependent].take() else { continue };
            let (own, mut parts): (Vec<_>, Vec<_>) = old
                .into_terms()
                .into_iter()
                .partition(|term| self.variable(&term.0) == Some(variable));
            if let Some((_, coefficient)) = own.first() {
                parts.extend(value.scaled(coefficient).into_terms());
                changed.push(dependent);
            }
            let new = Polynomial::new(parts);
            self.charge(&new)?;
            self.values[dependent] = Some(new);
        }
        for free in free {
            self.dependents[free].extend(&changed);
            self.dependents[free].sort_unstable();
            self.dependents[free].dedup();
        }
        self.values[variable] = Some(value);
        self.pivots += 1;
        Some(())
    }

    /// The open constraints over the free variables, and over atoms for what is no polynomial in them.
    fn expand_open(&mut self) -> Option<Vec<Polynomial>> {
        let Exact { terms, constraints, .. } = self.exact;
        let roots: Vec<_> = self.open.iter().map(|tight| constraints[tight.constraint]).collect();
        let is_needed = terms.reachable(roots.iter().copied());
        let mut expanded = Vec::with_capacity(terms.len());
        for id in terms.ids() {
            let polynomial = if is_needed[id.index()] {
                self.expand(id, &expanded)
            } else {
                Polynomial::default()
            };
            self.charge(&polynomial)?;
            expanded.push(polynomial);
        }
        Some(roots.iter().map(|root| expanded[root.index()].clone()).collect())
    }

    fn expand(&self, id: TermId, expanded: &[Polynomial]) -> Polynomial {
        let of = |operand: TermId| &expanded[operand.index()];
        let known = match *self.exact.terms.get(id) {
            Term::Variable => self.values[id.index()].clone(),
            Term::Sum(ref sum) => {
                let one = Monomial::default();
                let parts =
                    sum.parts.iter().flat_map(|(part, weight)| of(*part).multiple(&one, weight));
                Some(Polynomial::new(parts.chain([(one.clone(), sum.constant.clone())])))
            }
            Term::Product(ref product) => product.factors().iter().try_fold(
                Polynomial::constant(Number::ONE),
                |mut total, &(factor, exponent)| {
                    if let Some(value) = constant(of(factor)) {
                        return Some(total.scaled(&value.power(exponent as i32)?));
                    }
                    for _ in 0..exponent {
                        let size = (total.len() * of(factor).len())
                            .max((total.degree() + of(factor).degree()) as usize);
                        total = (size <= MAX_PRODUCT_TERMS
                            && exponent as usize <= MAX_PRODUCT_TERMS)
                            .then(|| total.times(of(factor)))?;
                    }
                    Some(total)
                },
            ),
            Term::Quotient(a, _) if of(a).is_zero() => Some(Polynomial::default()),
            Term::Quotient(a, b) => {
                constant(of(b)).and_then(|b| Some(of(a).scaled(&b.reciprocal()?)))
            }
            ref term => {
                let operands = term.operands();
                let values = operands
                    .iter()
                    .map(|&operand| Some((operand, Value::Defined(constant(of(operand))?))));
                values.collect::<Option<FxHashMap<_, _>>>().and_then(|values| {
                    term.value(|operand| &values[&operand], self.meter.limits())
                        .number()
                        .cloned()
                        .map(Polynomial::constant)
                })
            }
        };
        known.unwrap_or_else(|| Polynomial::atom(id))
    }
}
