//! The monotonicity test (Hansen and Walster, "Global optimization using interval analysis", 2004):
//! where the objective falls along a variable, an optimiser can only lie on that end of the
//! variable's domain. Ours allows constraints, as long as none objects to the step.
//!
//! It keeps every optimiser, but not every solution.

use qmod_interval::{Infeasible, Interval, Pruned, Regularity, boxes};
use qmod_model::Relation;

use super::{Contractor, Parts, Stage, Workspace};
use crate::prove::Prover;
use crate::tuning::contract::monotonicity::*;

pub(crate) static MONOTONICITY: Stage = Stage { name: "monotonicity", build };

/// Whether a step down, and a step up, keeps a point feasible and improves it.
type Directions = [bool; 2];

struct Monotonicity {
    /// Both directions for the unknowns that are in no equation, and otherwise neither.
    free: Vec<Directions>,
}

fn build<'a>(&Parts { system, .. }: &Parts<'a>) -> Option<Box<dyn Contractor + 'a>> {
    let formulas = system.tape.objective.and(system.tape.formulas())?;
    let mut free = vec![[false; 2]; system.tape.variable_count];
    for &slot in &system.unknowns {
        free[slot] = [true; 2];
    }
    for &slot in system.equations.iter().flat_map(|&equation| &formulas[equation].variables) {
        free[slot] = [false; 2];
    }
    let can_move = formulas.last()?.variables.iter().any(|&slot| free[slot][0]);
    can_move.then(|| Box::new(Monotonicity { free }) as _)
}

impl Monotonicity {
    fn improving_directions(&self, prover: &mut Prover, bounds: &[Interval]) -> Vec<Directions> {
        let Prover { system, evaluator, jacobian, .. } = prover;
        let mut directions = self.free.clone();
        let mut evaluated = evaluator.evaluate(bounds);
        for row in 0..jacobian.formulas.len() {
            let relation = system.tape.constraints.get(row).map(|constraint| constraint.1);
            if relation.is_some() && evaluated.decide(row) == Some(true) {
                continue;
            }
            let is_smooth =
                evaluated.regularity(jacobian.formulas[row].root) == Regularity::Lipschitz;
            jacobian.update(row, &mut evaluated);
            for (slot, derivative) in jacobian.row(row) {
                // A step must lower the objective, and may not raise an inequality.
                let [down, up] = match relation {
                    None => [derivative.lo > 0.0, derivative.hi < 0.0],
                    Some(Relation::Equal) => [false; 2],
                    Some(_) => [derivative.lo >= 0.0, derivative.hi <= 0.0],
                };
                directions[slot][0] &= is_smooth && down;
                directions[slot][1] &= is_smooth && up;
            }
        }
        directions
    }
}

impl Contractor for Monotonicity {
    fn contract(&mut self, Workspace { domains, prover, .. }: &mut Workspace) -> Pruned {
        let system = prover.system;
        let Some(objective) = prover.jacobian.formulas.last() else { return Ok(()) };
        if !boxes::is_bounded(domains.bounds()) {
            return Ok(());
        }
        let grown = domains.bounds().iter().zip(&system.outer);
        let grown: Vec<_> = grown
            .map(|(bound, domain)| bound.inflated(STEP).intersect(*domain).hull(*bound))
            .collect();
        let directions = self.improving_directions(prover, &grown);
        for &slot in &objective.variables {
            let (bound, inner) = (domains.value(slot), system.inner[slot]);
            let end = match directions[slot] {
                [true, _] if bound.lo > inner.lo && grown[slot].lo < bound.lo => {
                    return Err(Infeasible);
                }
                [_, true] if bound.hi < inner.hi && grown[slot].hi > bound.hi => {
                    return Err(Infeasible);
                }
                [true, _] => Interval::new(bound.lo, bound.lo.max(inner.lo)),
                [_, true] => Interval::new(bound.hi.min(inner.hi), bound.hi),
                _ => continue,
            };
            domains.narrow(slot, end)?;
        }
        Ok(())
    }
}
