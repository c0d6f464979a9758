//! Evaluates a model in exact arithmetic on the integers that have one value left. Rounding would keep
//! the far side of a jump or a pole in play, however narrow the box.

use qmod_interval::{Infeasible, Pruned};
use qmod_model::Number;

use super::{Contractor, Parts, Stage, Workspace};
use crate::system::Exact;
use crate::terms::TermId;
use crate::tuning::contract::exact_integers::*;

pub(crate) static EXACT_INTEGERS: Stage = Stage { name: "exact integers", build };

struct ExactIntegers<'a> {
    exact: &'a Exact,
    /// The constraints, and then the objective.
    roots: Vec<TermId>,
}

fn build<'a>(&Parts { system, .. }: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let has_integers = (0..system.tape.variable_count).any(|slot| system.tape.is_integer(slot));
    let exact = system.exact.as_ref().filter(|_| has_integers)?;
    let roots = exact.constraints.iter().copied().chain([exact.objective?]).collect();
    Some(Box::new(ExactIntegers { exact, roots }))
}

impl Contractor for ExactIntegers<'_> {
    fn contract(&mut self, Workspace { domains, .. }: &mut Workspace) -> Pruned {
        let (tape, bounds) = (domains.tape, domains.bounds());
        let Some(objective) = tape.objective else { return Ok(()) };
        let is_due = domains.value(objective).lo == f64::NEG_INFINITY
            || bounds.iter().all(|bound| bound.relative_width() < NARROW);
        if !is_due
            || !(0..bounds.len()).any(|slot| tape.is_integer(slot) && bounds[slot].is_point())
        {
            return Ok(());
        }
        let values = self.exact.values(
            &self.roots,
            |slot| Number::within(bounds[slot]),
            domains.meter.limits(),
        );
        domains.meter.add(PASSES * domains.pass_work());
        if values
            .iter()
            .zip(&tape.constraints)
            .any(|(value, constraint)| value.satisfies(constraint.1) == Some(false))
        {
            return Err(Infeasible);
        }
        domains.narrow(objective, values[tape.constraints.len()].enclosure())
    }
}
