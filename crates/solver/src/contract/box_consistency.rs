//! Box consistency (Benhamou, McAllester and Van Hentenryck, 1994; Lebbah et al., 5.2): each bound of a variable moves in to the outermost zero
//! of one constraint, found by bisection and univariate interval Newton steps.
//!
//! Where a variable occurs once in a constraint, hull consistency already achieves as much.

use qmod_interval::{Infeasible, Interval, Pruned, Regularity};
use qmod_model::limits::Limits;

use super::{Contractor, Stage, Workspace};
use crate::eval::{Evaluator, Formula, Slot, Tape};
use crate::tuning::contract::box_consistency::*;

pub(crate) static BOX: Stage = Stage {
    name: "box",
    build: |parts| Some(Box::new(BoxConsistency::new(&parts.system.tape, parts.limits))),
};

struct BoxConsistency<'a> {
    evaluator: Evaluator<'a>,
    /// A constraint's number, and the position of a variable that repeats in its formula.
    projections: Vec<(usize, usize)>,
    next: usize,
    was_cut_short: bool,
    derivatives: Vec<Interval>,
    slices: Vec<Interval>,
}

/// One constraint, seen as a function of one of its variables.
#[derive(Clone, Copy)]
struct Projection<'a> {
    formula: &'a Formula,
    allowed: Interval,
    position: usize,
}

impl<'a> BoxConsistency<'a> {
    fn new(tape: &'a Tape, limits: &Limits) -> Self {
        let formulas = tape.formulas().unwrap_or_default().iter().take(tape.constraints.len());
        let mut paths = vec![0_u8; tape.model_len];
        let mut projections = Vec::new();
        for (index, formula) in formulas.enumerate() {
            paths[formula.root] = 1;
            for &slot in formula.steps.iter().rev() {
                let count = std::mem::take(&mut paths[slot]);
                tape.ops[slot].for_each_operand(|operand| {
                    paths[operand] = paths[operand].saturating_add(count)
                });
            }
            for (position, &variable) in formula.variables.iter().enumerate() {
                if std::mem::take(&mut paths[variable]) > 1 {
                    projections.push((index, position));
                }
            }
        }
        Self {
            evaluator: Evaluator::new(tape, limits),
            projections,
            next: 0,
            was_cut_short: false,
            derivatives: Vec::new(),
            slices: Vec::new(),
        }
    }

    /// The outermost thin slice of `domain` that cannot be refuted, from the left or the right.
    fn outermost(
        &mut self,
        projection: Projection,
        bounds: &[Interval],
        domain: Interval,
        from_left: bool,
    ) -> Result<Interval, Infeasible> {
        self.slices.clear();
        self.slices.push(domain);
        while let Some(slice) = self.slices.pop() {
            let slice = self.newton_step(projection, bounds, slice);
            if slice.is_empty() {
                continue;
            }
            let middle = slice.midpoint();
            if slice.width() <= THINNEST_SLICE * domain.width()
                || !Interval::point(middle).is_interior_to(slice)
                || self.evaluator.meter.is_stopped()
            {
                return Ok(slice);
            }
            let (left, right) = (Interval::new(slice.lo, middle), Interval::new(middle, slice.hi));
            self.slices.extend(if from_left { [right, left] } else { [left, right] });
        }
        Err(Infeasible)
    }

    fn newton_step(
        &mut self,
        projection: Projection,
        bounds: &[Interval],
        slice: Interval,
    ) -> Interval {
        let Projection { formula, allowed, position } = projection;
        let variable = formula.variables[position];
        let with = |domain: Interval| {
            move |slot: Slot| if slot == variable { domain } else { bounds[slot] }
        };
        let mut over_slice = self.evaluator.evaluate_formula(formula, with(slice));
        if !over_slice.value(formula.root).overlaps(allowed) {
            return Interval::EMPTY;
        }
        if over_slice.regularity(formula.root) < Regularity::Lipschitz {
            return slice;
        }
        self.derivatives.resize(formula.variables.len(), Interval::ZERO);
        over_slice.gradient(formula, &mut self.derivatives);
        let centre = Interval::point(slice.midpoint());
        let change =
            allowed - self.evaluator.evaluate_formula(formula, with(centre)).value(formula.root);
        let offset = (slice - centre).narrow_factor(self.derivatives[position], change);
        if offset.is_empty() { offset } else { slice.intersect(centre + offset) }
    }
}

impl Contractor for BoxConsistency<'_> {
    fn contract(&mut self, Workspace { domains, .. }: &mut Workspace) -> Pruned {
        domains.propagate()?;
        let tape = self.evaluator.tape;
        if !self.was_cut_short {
            self.next = 0;
        }
        let start = self.evaluator.meter.work();
        for _ in 0..self.projections.len() {
            self.was_cut_short = self.evaluator.meter.work() - start > MAX_WORK;
            if self.was_cut_short {
                break;
            }
            let (constraint, position) = self.projections[self.next];
            self.next = (self.next + 1) % self.projections.len();
            let formula = &tape.formulas().unwrap_or_default()[constraint];
            let projection =
                Projection { formula, allowed: tape.constraints[constraint].1.closure(), position };
            let variable: Slot = formula.variables[position];
            let domain = domains.value(variable);
            if domain.width().is_finite() {
                let lo = self.outermost(projection, domains.bounds(), domain, true)?.lo;
                let hi = self
                    .outermost(projection, domains.bounds(), Interval::new(lo, domain.hi), false)?
                    .hi;
                domains.narrow(variable, Interval::new(lo, hi))?;
            }
        }
        domains.meter.add(self.evaluator.meter.work() - start);
        domains.propagate()
    }
}
