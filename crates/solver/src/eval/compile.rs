//! From exact terms to the tape. This is the one place where constants are rounded.

use std::sync::OnceLock;

use qmod_interval::Interval;
use qmod_model::limits::{Limits, Stop};
use qmod_model::{Number, Variable};
use rustc_hash::FxHashMap;

use super::sum::{Part, Sum};
use super::tape::{Links, Op, Slot, Tape};
use super::univariate::Univariate;
use crate::terms::{Requirement, Term, TermId, Terms};

const NOT_COMPILED: Slot = Slot::MAX;

struct Compiler<'a> {
    terms: &'a Terms,
    ops: Vec<Op>,
    slots: Vec<Slot>,
    products: FxHashMap<(Slot, Slot), Slot>,
    powers: FxHashMap<(Slot, u32), Slot>,
}

/// What a tape is compiled from.
pub(crate) struct Source<'a> {
    pub terms: &'a Terms,
    pub variables: &'a [Variable],
    pub constraints: &'a [Requirement],
    pub objective: Option<TermId>,
    /// These two hold at every solution.
    pub substituted: &'a [Requirement],
    pub consequences: &'a [Requirement],
    /// Further terms, which are defined at every solution.
    pub extra: &'a [TermId],
}

impl Tape {
    /// The tape, and the slot of each term that it holds, by [`TermId::index`].
    pub fn compile(source: &Source, limits: &Limits) -> Result<(Self, Vec<Slot>), Stop> {
        let Source { terms, variables, constraints, objective, substituted, consequences, extra } =
            *source;
        let variable_count = terms.variable_count();
        let mut compiler = Compiler {
            terms,
            ops: vec![Op::Variable; variable_count],
            slots: (0..variable_count).collect(),
            products: FxHashMap::default(),
            powers: FxHashMap::default(),
        };
        compiler.slots.resize(terms.len(), NOT_COMPILED);
        let model_roots = constraints.iter().map(|c| c.term).chain(objective);
        compiler.add(model_roots.clone(), limits)?;
        let model_len = compiler.ops.len();
        let substituted = substituted.iter();
        compiler.add(substituted.clone().map(|c| c.term), limits)?;
        let core_len = compiler.ops.len();
        let consequences = consequences.iter().chain(substituted.clone());
        let derived_roots = consequences.clone().map(|c| c.term).chain(extra.iter().copied());
        compiler.add(derived_roots.clone(), limits)?;

        let Compiler { ops, slots, .. } = compiler;
        let mut allowed = vec![Interval::ENTIRE; ops.len()];
        for requirement in constraints.iter().chain(consequences) {
            let allowed = &mut allowed[slots[requirement.term.index()]];
            *allowed = allowed.intersect(requirement.relation.closure());
        }
        let roots = model_roots.chain(derived_roots).map(|term| slots[term.index()]);
        let tape = Self {
            links: link(&ops, roots, variables),
            constraints: constraints.iter().map(|c| (slots[c.term.index()], c.relation)).collect(),
            objective: objective.map(|term| slots[term.index()]),
            substituted: substituted.map(|c| (slots[c.term.index()], c.relation)).collect(),
            functions: (0..model_len).filter(|&slot| !ops[slot].is_polynomial()).collect(),
            formulas: OnceLock::new(),
            ops,
            allowed,
            variable_count,
            model_len,
            core_len,
        };
        Ok((tape, slots))
    }
}

fn link(ops: &[Op], roots: impl Iterator<Item = Slot>, variables: &[Variable]) -> Vec<Links> {
    let mut links = vec![Links { is_guarded: true, ..Links::default() }; ops.len()];
    for root in roots {
        links[root].is_guarded = false;
    }
    for (slot, op) in ops.iter().enumerate().rev() {
        let is_required = !links[slot].is_guarded;
        op.for_each_operand(|operand| {
            let is_branch = matches!(*op, Op::If { test, .. } if test != operand);
            links[operand].is_guarded &= !is_required || is_branch;
            links[operand].users.push(slot as u32);
        });
        links[slot].work = op.work();
        links[slot].is_costly = op.is_costly();
        links[slot].is_partial = match *op {
            Op::Unary(function, _) => !function.is_total(),
            Op::Binary(function, ..) => !function.is_total(),
            Op::If { .. } | Op::Entropy(..) => true,
            _ => false,
        };
    }
    for (links, variable) in links.iter_mut().zip(variables) {
        links.is_integer = variable.is_integer;
    }
    links
}

impl Compiler<'_> {
    fn add(&mut self, roots: impl Iterator<Item = TermId>, limits: &Limits) -> Result<(), Stop> {
        let is_needed = self.terms.reachable(roots);
        for id in self.terms.ids() {
            if is_needed[id.index()] && self.slots[id.index()] == NOT_COMPILED {
                limits.check()?;
                self.slots[id.index()] = self.compile(id);
            }
        }
        Ok(())
    }

    fn push(&mut self, op: Op) -> Slot {
        self.ops.push(op);
        self.ops.len() - 1
    }

    fn compile(&mut self, id: TermId) -> Slot {
        let slot = |term: TermId| self.slots[term.index()];
        let op = match *self.terms.get(id) {
            Term::Variable => Op::Variable,
            Term::Sum(ref sum) if sum.parts.is_empty() => Op::Constant(sum.constant.enclosure()),
            Term::Sum(ref sum) => {
                let parts = sum.parts.iter().map(|(term, weight)| self.part(*term, weight));
                Op::Sum(Sum::new(sum.constant.enclosure(), parts.collect()))
            }
            Term::Product(ref product) => return self.product(product.factors()),
            Term::Quotient(a, b) => Op::Div(slot(a), slot(b)),
            Term::InversePower(a, exponent) => Op::Power(slot(a), exponent),
            Term::Univariate(a, ref coefficients) => {
                let coefficients = coefficients.iter().rev().map(Number::enclosure).collect();
                Op::Univariate(Box::new(Univariate::new(coefficients)), slot(a))
            }
            Term::Entropy(a, b) => Op::Entropy(slot(a), slot(b)),
            Term::Unary(function, a) => Op::Unary(function, slot(a)),
            Term::Binary(function, a, b) => Op::Binary(function, slot(a), slot(b)),
            Term::If { test, relation, then, otherwise } => {
                Op::If { test: slot(test), relation, then: slot(then), otherwise: slot(otherwise) }
            }
        };
        self.push(op)
    }

    /// A weight that no double stands for closely becomes a product of its own.
    fn part(&mut self, term: TermId, weight: &Number) -> Part {
        let (slot, weight) = (self.slots[term.index()], weight.enclosure());
        Part::new(slot, weight).unwrap_or_else(|| {
            let constant = self.push(Op::Constant(weight));
            Part::unweighted(self.push(Op::Mul(constant, slot)))
        })
    }

    /// Multiplies from the left, so that products with a common start share it.
    fn product(&mut self, factors: &[(TermId, u32)]) -> Slot {
        let Self { ops, slots, products, powers, .. } = self;
        let mut push = |op| {
            ops.push(op);
            ops.len() - 1
        };
        let mut result = None;
        for &(term, exponent) in factors {
            let base = slots[term.index()];
            let factor = match exponent {
                1 => base,
                _ => *powers
                    .entry((base, exponent))
                    .or_insert_with(|| push(Op::Power(base, exponent as i32))),
            };
            result = Some(result.map_or(factor, |left| {
                *products.entry((left, factor)).or_insert_with(|| push(Op::Mul(left, factor)))
            }));
        }
        result.expect("a product has factors")
    }
}
