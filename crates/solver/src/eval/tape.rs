//! The tape: operations in order of evaluation, with constants rounded outward.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use qmod_interval::{Binary, Interval, Unary};
use qmod_model::Relation;
use qmod_model::limits::Limits;

use super::Arithmetic;
use super::sum::Sum;
use super::univariate::Univariate;
use crate::tuning::eval::tape::*;

/// A position on the tape. The model's variables come first, in their order.
pub(crate) type Slot = usize;

#[derive(Clone, Debug)]
pub(crate) enum Op {
    Variable,
    Constant(Interval),
    Sum(Sum),
    Mul(Slot, Slot),
    Div(Slot, Slot),
    Power(Slot, i32),
    /// Only among the consequences.
    Univariate(Box<Univariate>, Slot),
    /// `x * log(x / y)`, and only there too.
    Entropy(Slot, Slot),
    Unary(Unary, Slot),
    Binary(Binary, Slot, Slot),
    If {
        test: Slot,
        relation: Relation,
        then: Slot,
        otherwise: Slot,
    },
}

impl Op {
    #[inline]
    pub fn for_each_operand(&self, mut visit: impl FnMut(Slot)) {
        match *self {
            Self::Variable | Self::Constant(_) => {}
            Self::Sum(ref sum) => {
                for part in &sum.parts {
                    visit(part.slot);
                }
            }
            Self::Power(a, _) | Self::Univariate(_, a) | Self::Unary(_, a) => visit(a),
            Self::Mul(a, b) | Self::Div(a, b) | Self::Entropy(a, b) | Self::Binary(_, a, b) => {
                [a, b].into_iter().for_each(visit);
            }
            Self::If { test, then, otherwise, .. } => {
                [test, then, otherwise].into_iter().for_each(visit);
            }
        }
    }

    /// No operand may be undefined, but for branches.
    #[inline(always)]
    pub fn apply<N: Arithmetic>(&self, values: &[N], note: &mut N::Note) -> N {
        match *self {
            Self::Variable => N::unknown(),
            Self::Constant(value) => N::constant(value),
            Self::Sum(ref sum) => N::sum(sum, values),
            Self::Mul(a, b) => values[a].times(&values[b]),
            Self::Div(a, b) => values[a].over(&values[b]),
            Self::Power(a, exponent) => values[a].power(exponent),
            Self::Univariate(..) | Self::Entropy(..) => N::of_consequence(self, values),
            Self::Unary(function, a) => N::unary(function, &values[a], note),
            Self::Binary(function, a, b) => N::binary(function, &values[a], &values[b], note),
            Self::If { then, otherwise, .. } => match self.taken_branch(values) {
                Some(branch) => values[branch].clone(),
                None => values[then].either(&values[otherwise]),
            },
        }
    }

    /// Whether it needs an operand that is undefined.
    pub fn lacks_an_operand<N: Arithmetic>(&self, values: &[N]) -> bool {
        let mut is_undefined = false;
        match *self {
            Self::If { test, .. } => is_undefined = values[test].is_undefined(),
            _ => self.for_each_operand(|operand| is_undefined |= values[operand].is_undefined()),
        }
        is_undefined
    }

    /// For a conditional, if its test can be told.
    #[inline(always)]
    pub fn taken_branch<N: Arithmetic>(&self, values: &[N]) -> Option<Slot> {
        let Self::If { test, relation, then, otherwise } = *self else { return None };
        Some(if values[test].decide(relation)? { then } else { otherwise })
    }

    /// Encloses the result wherever it is defined. No operand may be empty, but for branches.
    #[inline(always)]
    pub fn image(&self, values: &[Interval]) -> Interval {
        self.apply(values, &mut Default::default())
    }

    /// As [`Op::image`], but an empty operand gives an empty result.
    pub fn guarded_image(&self, values: &[Interval]) -> Interval {
        if self.lacks_an_operand(values) { Interval::EMPTY } else { self.image(values) }
    }

    /// Whether it is defined and smooth whatever its operands are.
    pub fn is_polynomial(&self) -> bool {
        matches!(
            self,
            Self::Variable | Self::Constant(_) | Self::Sum(_) | Self::Mul(..) | Self::Power(_, 0..)
        )
    }

    /// All else is so cheap that a pass over the largest model is brief.
    #[inline(always)]
    pub fn is_costly(&self) -> bool {
        matches!(self, Self::Unary(..) | Self::Binary(..))
    }

    /// Whether a pass should leave this out, because it is costly and a limit has been reached.
    #[inline(always)]
    pub fn is_cut_short(&self, limits: &Limits) -> bool {
        self.is_costly() && limits.is_reached_before(self.work().into())
    }

    /// Roughly the nanoseconds of one evaluation. Counted work stands in for the clock, so that
    /// choices based on it repeat from run to run.
    pub fn work(&self) -> u32 {
        match self {
            Self::Variable | Self::Constant(_) => 1,
            Self::Sum(sum) => 6 + 2 * sum.parts.len() as u32,
            Self::Unary(function, _) => function.work(),
            Self::Binary(..) => 50,
            Self::Entropy(..) => 100,
            Self::Power(_, 2) | Self::Mul(..) | Self::Div(..) | Self::If { .. } => 8,
            Self::Power(..) => 20,
            Self::Univariate(polynomial, _) => 20 + 5 * polynomial.degree() as u32,
        }
    }
}

/// What propagation needs to know about a slot.
#[derive(Clone, Debug, Default)]
pub(super) struct Links {
    pub users: Vec<u32>,
    pub work: u32,
    /// Only used inside the branches of conditionals, so it need not be defined.
    pub is_guarded: bool,
    /// Being defined restricts its operands.
    pub is_partial: bool,
    pub is_integer: bool,
    pub is_costly: bool,
}

/// The part of the tape that one constraint, or the objective, depends on.
#[derive(Clone, Debug, Default)]
pub(crate) struct Formula {
    pub root: Slot,
    /// Its operations in order, variables aside.
    pub steps: Vec<Slot>,
    /// Its variables in order.
    pub variables: Vec<Slot>,
}

pub(crate) struct Tape {
    pub ops: Vec<Op>,
    pub(super) links: Vec<Links>,
    /// What the constraints allow of each slot.
    pub(super) allowed: Vec<Interval>,
    pub variable_count: usize,
    /// The model itself ends here; later slots hold its consequences.
    pub model_len: usize,
    /// Its substituted constraints end here.
    pub core_len: usize,
    /// What is left of the constraints once the definitions are substituted, but for those implied.
    pub substituted: Vec<(Slot, Relation)>,
    /// The model's constraints, in order. Each is the very function that the model has, in the
    /// solver's units, so a fact about the one holds of the other.
    pub constraints: Vec<(Slot, Relation)>,
    /// The objective, negated for `maximize`.
    pub objective: Option<Slot>,
    /// The model's operations that are no polynomials.
    pub(super) functions: Vec<Slot>,
    pub(super) formulas: OnceLock<Option<Vec<Formula>>>,
}

impl Tape {
    pub fn is_integer(&self, variable: Slot) -> bool {
        self.links[variable].is_integer
    }

    /// Whether a slot is only used inside the branches of conditionals, so that it need not be defined.
    pub fn is_guarded(&self, slot: Slot) -> bool {
        self.links[slot].is_guarded
    }

    /// The work of evaluating the whole tape once.
    pub fn pass_work(&self) -> u64 {
        self.links.iter().map(|links| u64::from(links.work)).sum()
    }

    /// Encloses each slot over a box, assuming no constraint.
    pub fn values_over(&self, bounds: &[Interval], limits: &Limits) -> Vec<Interval> {
        let mut values = bounds.to_vec();
        for op in &self.ops[bounds.len()..] {
            let is_left_out = op.is_cut_short(limits);
            values.push(if is_left_out { Interval::ENTIRE } else { op.guarded_image(&values) });
        }
        values
    }

    /// One for each constraint, then one for the objective; `None` for an enormous model.
    pub fn formulas(&self) -> Option<&[Formula]> {
        let roots = self.constraints.iter().map(|constraint| constraint.0).chain(self.objective);
        self.formulas.get_or_init(|| self.trace(roots)).as_deref()
    }

    /// A slot as weighted terms that are no sums, and constants, which have no slot.
    pub fn summands(&self, root: Slot) -> Vec<(Interval, Option<Slot>)> {
        let (mut weights, mut summands) = (BTreeMap::from([(root, Interval::ONE)]), Vec::new());
        let times = |a: Interval, b: Interval| if a == Interval::ONE { b } else { a * b };
        while let Some((slot, weight)) = weights.pop_last() {
            match &self.ops[slot] {
                Op::Constant(value) => summands.push((times(weight, *value), None)),
                Op::Sum(sum) => {
                    summands.push((times(weight, sum.constant), None));
                    for part in &sum.parts {
                        let share = times(weight, part.weight);
                        weights
                            .entry(part.slot)
                            .and_modify(|total| *total = *total + share)
                            .or_insert(share);
                    }
                }
                _ => summands.push((weight, Some(slot))),
            }
        }
        summands
    }

    /// The formulas of slots of the model itself; `None` if they are enormous.
    pub fn trace(&self, roots: impl IntoIterator<Item = Slot>) -> Option<Vec<Formula>> {
        let mut last_seen_by = vec![usize::MAX; self.model_len];
        let mut total = 0;
        let trace_one = |(number, root): (usize, Slot)| {
            let (mut slots, mut next) = (vec![root], 0);
            while let Some(&slot) = slots.get(next) {
                self.ops[slot].for_each_operand(|operand| {
                    if std::mem::replace(&mut last_seen_by[operand], number) != number {
                        slots.push(operand);
                    }
                });
                next += 1;
            }
            total += slots.len();
            slots.sort_unstable();
            let steps = slots.split_off(slots.partition_point(|&slot| slot < self.variable_count));
            (total <= MAX_TRACED_STEPS).then_some(Formula { root, steps, variables: slots })
        };
        roots.into_iter().enumerate().map(trace_one).collect()
    }
}
