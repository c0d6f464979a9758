//! The domain of every slot of the tape, and hull consistency over them: HC4 (Benhamou,
//! Goualard, Granvilliers and Puget, 1999), also known as feasibility-based bound tightening (FBBT).
//!
//! Each domain holds the slot's value at every solution in the box. Because subexpressions are
//! shared, what one constraint learns about a term serves all the others. Only slots whose
//! neighbours changed are revised.

use qmod_interval::round::lesser;
use qmod_interval::{Infeasible, Interval, Pruned, entropy};
use qmod_model::limits::{Limits, Meter};

use super::slot_set::SlotSet;
use super::tape::{Links, Op, Slot, Tape};
use crate::tuning::eval::domains::*;

/// A first part of the tape.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    Variables,
    Substituted,
    /// With the model's consequences, and a relaxation's atoms.
    Everything,
}

pub(crate) struct Domains<'a> {
    pub tape: &'a Tape,
    values: Vec<Interval>,
    /// Slots to evaluate again, and slots to project onto their operands.
    forward: SlotSet,
    backward: SlotSet,
    /// The old values of slots changed since [`Domains::checkpoint`].
    trail: Vec<(Slot, Interval)>,
    is_on_trail: Vec<bool>,
    is_recording: bool,
    projections: Vec<(Slot, Interval)>,
    pass_work: u64,
    /// The slots from here on are left alone.
    end: Slot,
    /// A bound must move by this share of the width to wake the slot's users.
    pub sensitivity: f64,
    /// Work done on this box and all before it, by any contractor; see [`Op::work`].
    pub meter: Meter,
}

impl<'a> Domains<'a> {
    pub fn new(tape: &'a Tape, limits: &Limits) -> Self {
        let len = tape.ops.len();
        Self {
            tape,
            values: tape.allowed.clone(),
            forward: SlotSet::new(len),
            backward: SlotSet::new(len),
            trail: Vec::new(),
            is_on_trail: vec![false; len],
            is_recording: false,
            projections: Vec::new(),
            pass_work: tape.pass_work(),
            end: len,
            sensitivity: SENSITIVITY,
            meter: Meter::new(limits),
        }
    }

    /// The variables' domains.
    pub fn bounds(&self) -> &[Interval] {
        &self.values[..self.tape.variable_count]
    }

    pub fn value(&self, slot: Slot) -> Interval {
        self.values[slot]
    }

    /// The work of evaluating the whole tape once.
    pub fn pass_work(&self) -> u64 {
        self.pass_work
    }

    /// How much of the tape the boxes loaded from now on get. No contractor may narrow the rest, but
    /// for the objective.
    pub fn reach(&mut self, reach: Reach) {
        let end = match reach {
            Reach::Variables => self.tape.variable_count,
            Reach::Substituted => self.tape.core_len,
            Reach::Everything => self.values.len(),
        };
        if std::mem::replace(&mut self.end, end) != end {
            self.values.copy_from_slice(&self.tape.allowed);
        }
    }

    /// Starts on a new box, and evaluates the tape over it.
    pub fn load(&mut self, bounds: &[Interval]) -> Pruned {
        self.forward.clear();
        self.backward.clear();
        self.values[..self.end].copy_from_slice(&self.tape.allowed[..self.end]);
        if let Some(objective) = self.tape.objective {
            self.values[objective] = self.tape.allowed[objective];
        }
        for (variable, &bound) in bounds.iter().enumerate() {
            let value = self.values[variable].intersect(bound);
            self.values[variable] =
                if self.tape.is_integer(variable) { value.whole_numbers() } else { value };
            if self.values[variable].is_empty() {
                return Err(Infeasible);
            }
        }
        (bounds.len()..self.end).try_for_each(|slot| self.revise_forward::<false>(slot))
    }

    /// Records that the slot, which must be defined at every solution, lies in `bound`.
    pub fn narrow(&mut self, slot: Slot, bound: Interval) -> Pruned {
        self.restrict(slot, bound, 0.0, 0)
    }

    /// As [`Domains::narrow`], but a slight change is not worth propagating.
    pub fn learn(&mut self, slot: Slot, bound: Interval) -> Pruned {
        self.restrict(slot, bound, 0.25 * self.sensitivity, 0)
    }

    /// Brings the terms up to date with their operands, without narrowing any variable.
    pub fn evaluate(&mut self) -> Pruned {
        while let Some(slot) = self.forward.pop_first() {
            if slot >= self.end {
                self.forward.clear();
                break;
            }
            self.revise_forward::<true>(slot)?;
        }
        Ok(())
    }

    /// Evaluates and projects in turn, until no bound moves much.
    pub fn propagate(&mut self) -> Pruned {
        self.propagate_within(MAX_PASSES * self.pass_work)
    }

    pub fn propagate_within(&mut self, budget: u64) -> Pruned {
        let limit = self.meter.work() + budget;
        while !self.meter.is_stopped() {
            self.evaluate()?;
            while let Some(slot) = self.backward.pop_last() {
                self.revise_backward(slot)?;
            }
            if !self.forward.may_have_members() || self.meter.work() > limit {
                break;
            }
        }
        Ok(())
    }

    /// Starts a trial, which [`Domains::rollback`] ends. Trials do not nest.
    pub fn checkpoint(&mut self) {
        self.is_recording = true;
    }

    /// Narrows a slot and propagates, unless that leaves no solution. Returns whether it did.
    pub fn try_narrowing(&mut self, slot: Slot, bound: Interval) -> bool {
        self.checkpoint();
        let is_feasible = self.narrow(slot, bound).and_then(|()| self.propagate()).is_ok();
        if is_feasible {
            for (slot, _) in self.trail.drain(..) {
                self.is_on_trail[slot] = false;
            }
        }
        self.rollback();
        is_feasible
    }

    /// The variables changed in this trial.
    pub fn changed_variables(&self) -> impl Iterator<Item = Slot> + '_ {
        self.trail.iter().map(|entry| entry.0).filter(|&slot| slot < self.tape.variable_count)
    }

    pub fn rollback(&mut self) {
        while let Some((slot, value)) = self.trail.pop() {
            self.values[slot] = value;
            self.is_on_trail[slot] = false;
        }
        self.is_recording = false;
        self.forward.clear();
        self.backward.clear();
    }

    #[inline(always)]
    fn set(&mut self, slot: Slot, value: Interval) {
        if self.is_recording && !std::mem::replace(&mut self.is_on_trail[slot], true) {
            self.trail.push((slot, self.values[slot]));
        }
        self.values[slot] = value;
    }

    #[inline(always)]
    fn wake_users(&mut self, slot: Slot) {
        for &user in &self.tape.links[slot].users {
            self.forward.insert(user as Slot);
        }
    }

    /// [`Op::is_cut_short`], but from the links, which is quicker in these innermost loops.
    #[inline(always)]
    fn is_cut_short(&self, links: &Links) -> bool {
        links.is_costly && self.meter.limits().is_reached_before(links.work.into())
    }

    #[inline(always)]
    fn revise_forward<const WAKE: bool>(&mut self, slot: Slot) -> Pruned {
        let (op, links) = (&self.tape.ops[slot], &self.tape.links[slot]);
        self.meter.add(u64::from(links.work));
        if self.is_cut_short(links) {
            return Ok(());
        }
        let old = self.values[slot];
        let image =
            if links.is_guarded { op.guarded_image(&self.values) } else { op.image(&self.values) };
        let new = old.intersect(image);
        if !links.is_guarded {
            if new.is_empty() {
                return Err(Infeasible);
            }
            if new != image || links.is_partial {
                self.backward.insert(slot);
            }
        }
        if new != old {
            self.set(slot, new);
            if WAKE {
                self.wake_users(slot);
            }
        }
        Ok(())
    }

    /// Narrows a slot. Its users are woken if it has more than `informed` and moved enough.
    #[inline(always)]
    fn restrict(
        &mut self,
        slot: Slot,
        bound: Interval,
        sensitivity: f64,
        informed: usize,
    ) -> Pruned {
        let old = self.values[slot];
        if old.is_subset_of(bound) && !old.is_empty() {
            return Ok(());
        }
        let links = &self.tape.links[slot];
        let mut new = old.intersect(bound);
        if links.is_integer {
            new = new.whole_numbers();
        }
        if new.is_empty() {
            return Err(Infeasible);
        }
        self.set(slot, new);
        if (self.tape.variable_count..self.end).contains(&slot) {
            self.backward.insert(slot);
        }
        // On a huge domain, a move counts if it is large beside the bound itself.
        let enough =
            |bound: f64| sensitivity * lesser(old.width(), 1.0 + bound.abs()).min(f64::MAX);
        let has_moved = new.lo - old.lo > enough(new.lo) || old.hi - new.hi > enough(new.hi);
        if has_moved
            && self.end > self.tape.variable_count
            && (links.users.len() > informed || links.is_integer)
        {
            self.wake_users(slot);
        }
        Ok(())
    }

    #[inline(always)]
    fn project(&mut self, slot: Slot, bound: Interval) -> Pruned {
        self.restrict(slot, bound, self.sensitivity, 1)
    }

    #[inline(always)]
    fn revise_backward(&mut self, slot: Slot) -> Pruned {
        let tape = self.tape;
        self.meter.add(2 * u64::from(tape.links[slot].work));
        if self.is_cut_short(&tape.links[slot]) {
            return Ok(());
        }
        let result = self.values[slot];
        // A guarded slot comes here only once its branch is known to be taken.
        if tape.links[slot].is_guarded && tape.ops[slot].guarded_image(&self.values).is_empty() {
            return Err(Infeasible);
        }
        match tape.ops[slot] {
            Op::Variable | Op::Constant(_) => Ok(()),
            Op::Sum(ref sum) => {
                self.projections.clear();
                sum.project(&self.values, result, &mut self.projections);
                (0..self.projections.len()).try_for_each(|index| {
                    let (operand, bound) = self.projections[index];
                    self.project(operand, bound)
                })
            }
            Op::Mul(a, b) => {
                self.project(a, self.values[a].narrow_factor(self.values[b], result))?;
                self.project(b, self.values[b].narrow_factor(self.values[a], result))
            }
            Op::Div(a, b) => {
                self.project(a, result * self.values[b])?;
                self.project(b, self.values[b].narrow_factor(result, self.values[a]))
            }
            Op::Power(a, exponent) => self.project(a, self.values[a].narrow_base(exponent, result)),
            Op::Univariate(ref polynomial, a) => {
                self.project(a, polynomial.preimage(self.values[a], result))
            }
            Op::Entropy(a, b) => {
                let (left, right) = entropy::preimage(self.values[a], self.values[b], result);
                self.project(a, left)?;
                self.project(b, right)
            }
            Op::Unary(function, a) => self.project(a, function.preimage(self.values[a], result)),
            Op::Binary(function, a, b) => {
                let (left, right) = function.preimage(self.values[a], self.values[b], result);
                self.project(a, left)?;
                self.project(b, right)
            }
            Op::If { test, relation, then, otherwise } => {
                let verdict = relation.decide_over(self.values[test]);
                if verdict == Some(true) || !self.values[otherwise].overlaps(result) {
                    self.project(test, relation.closure())?;
                    self.project(then, result)
                } else if verdict == Some(false) || !self.values[then].overlaps(result) {
                    self.project(test, relation.complement_closure())?;
                    self.project(otherwise, result)
                } else {
                    Ok(())
                }
            }
        }
    }
}
