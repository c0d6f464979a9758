//! Bounds a quotient beside a point where both its sides vanish, as `sin(x)/x` does at zero. By the mean
//! value theorem, it is there among the quotients of their derivatives.

use qmod_interval::{Interval, Pruned, Regularity};
use qmod_model::Number;

use super::{Contractor, Parts, Stage, Workspace};
use crate::eval::{Evaluator, Formula, Op, Slot};
use crate::prove::simplest_fraction;
use crate::system::{Exact, System};
use crate::terms::{Term, TermId};
use crate::tuning::contract::removable_poles::*;

pub(crate) static REMOVABLE_POLES: Stage = Stage { name: "removable poles", build };

/// A quotient whose divisor has one variable.
struct Quotient {
    slot: Slot,
    variable: Slot,
    sides: [Formula; 2],
    terms: [TermId; 2],
    /// Encloses a value of the variable at which both sides are zero, whatever the others are.
    common_zero: Option<Interval>,
}

struct RemovablePoles<'a> {
    system: &'a System<'a>,
    exact: &'a Exact,
    quotients: Vec<Quotient>,
}

fn build<'a>(&Parts { system, .. }: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let (tape, exact) = (&system.tape, system.exact.as_ref()?);
    let quotient = |id: TermId| {
        let (Term::Quotient(a, b), slot) = (exact.terms.get(id), *exact.slots.get(id.index())?)
        else {
            return None;
        };
        let Op::Div(top, bottom) =
            *tape.ops[..tape.model_len].get(slot).filter(|_| !tape.is_guarded(slot))?
        else {
            return None;
        };
        let sides: [Formula; 2] = tape.trace([top, bottom])?.try_into().ok()?;
        let [variable] = sides[1].variables[..] else { return None };
        sides[0].variables.contains(&variable).then_some(Quotient {
            slot,
            variable,
            sides,
            terms: [*a, *b],
            common_zero: None,
        })
    };
    let all = exact.terms.ids().filter(|&id| matches!(exact.terms.get(id), Term::Quotient(..)));
    let quotients: Vec<_> = all.take(MAX_QUOTIENTS).filter_map(quotient).collect();
    (!quotients.is_empty()).then(|| Box::new(RemovablePoles { system, exact, quotients }) as _)
}

impl Quotient {
    /// Encloses it over a box, if both sides are Lipschitz from there to their common zero.
    fn range(
        &self,
        zero: Interval,
        bounds: &[Interval],
        evaluator: &mut Evaluator,
    ) -> Option<Interval> {
        let side =
            |slot: Slot| if slot == self.variable { bounds[slot].hull(zero) } else { bounds[slot] };
        let mut slope = |formula: &Formula| {
            let mut evaluated = evaluator.evaluate_formula(formula, side);
            let is_bounded = formula.variables.iter().all(|&slot| side(slot).is_bounded());
            (is_bounded && evaluated.regularity(formula.root) == Regularity::Lipschitz)
                .then_some(())?;
            let mut slopes = vec![Interval::ZERO; formula.variables.len()];
            evaluated.gradient(formula, &mut slopes);
            Some(slopes[formula.variables.partition_point(|&slot| slot < self.variable)])
        };
        let (top, bottom) = (slope(&self.sides[0])?, slope(&self.sides[1])?);
        (!bottom.contains(0.0)).then(|| top.div(bottom))
    }
}

impl Contractor for RemovablePoles<'_> {
    fn contract(&mut self, Workspace { domains, prover, .. }: &mut Workspace) -> Pruned {
        let (outer, scaling) = (&self.system.outer, self.system.scaling());
        for quotient in &mut self.quotients {
            let variable = quotient.variable;
            let is_at_pole =
                quotient.sides.iter().all(|side| domains.value(side.root).contains(0.0));
            let is_known =
                quotient.common_zero.is_some_and(|zero| zero.overlaps(domains.value(variable)));
            if is_at_pole
                && !is_known
                && let Some(guess) =
                    simplest_fraction(domains.value(variable), scaling.variables[variable])
            {
                let value = |slot: Slot| {
                    if slot == variable { guess.clone() } else { Number::within(outer[slot]) }
                };
                domains.meter.add(5 * domains.pass_work());
                if self
                    .exact
                    .values(&quotient.terms, value, domains.meter.limits())
                    .iter()
                    .all(|side| side.number().is_some_and(Number::is_zero))
                {
                    quotient.common_zero = Some(guess.enclosure());
                }
            }
            if let Some(range) = quotient
                .common_zero
                .and_then(|zero| quotient.range(zero, domains.bounds(), &mut prover.evaluator))
            {
                domains.learn(quotient.slot, range)?;
            }
        }
        Ok(())
    }
}
