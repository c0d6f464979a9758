//! The monotonicity test: where the cost falls along a variable and no constraint objects, an
//! optimiser can only lie on that end of the variable's domain.

use super::worker::Worker;
use crate::eval::{Infeasible, Pruned};
use crate::interval::{Interval, Regularity};
use crate::ir::Relation;
use crate::prove::Prover;

impl Worker<'_> {
    /// Removes points that a feasible point nearby beats. It keeps every optimiser, but not every
    /// solution, and so is no `Contractor`.
    pub(super) fn drop_slopes(&mut self) -> Pruned {
        let system = &self.plan.system;
        let (bounds, constraints) = (self.domains.bounds().to_vec(), &system.tape.constraints);
        let Prover { evaluator, jacobian, .. } = &mut self.prover;
        let Some(cost) = jacobian.formulas.last() else { return Ok(()) };
        let mut may_move = vec![[false; 2]; bounds.len()];
        system.unknowns.iter().for_each(|&slot| may_move[slot] = [true; 2]);
        for &equation in &system.equations {
            jacobian.formulas[equation]
                .variables
                .iter()
                .for_each(|&slot| may_move[slot] = [false; 2]);
        }
        if !cost.variables.iter().any(|&slot| may_move[slot][0])
            || !bounds.iter().all(|bound| bound.is_bounded())
        {
            return Ok(());
        }
        // The better point may lie just outside the box.
        let grown = bounds.iter().zip(&system.outer).map(|(bound, domain)| {
            let margin = 1e-9 * bound.width() + 1e-14 * bound.magnitude() + 1e-100;
            (*bound + Interval::new(-margin, margin)).intersect(*domain).hull(*bound)
        });
        let grown: Vec<_> = grown.collect();
        evaluator.evaluate(&grown);
        for row in 0..jacobian.formulas.len() {
            let relation = constraints.get(row).map(|constraint| constraint.1);
            if relation.is_some() && evaluator.decide(row) == Some(true) {
                continue;
            }
            let is_smooth =
                evaluator.regularity(jacobian.formulas[row].root) == Regularity::Lipschitz;
            jacobian.update(row, evaluator);
            for (slot, slope) in jacobian.row(row) {
                // A step must lower the cost, and may not raise an inequality.
                let [down, up] = match relation {
                    None => [slope.lo > 0.0, slope.hi < 0.0],
                    Some(Relation::Equal) => [false; 2],
                    Some(_) => [slope.lo >= 0.0, slope.hi <= 0.0],
                };
                may_move[slot] =
                    [may_move[slot][0] && is_smooth && down, may_move[slot][1] && is_smooth && up];
            }
        }
        for &slot in &cost.variables {
            let (bound, inner) = (bounds[slot], system.inner[slot]);
            let end = match may_move[slot] {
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
            self.domains.narrow(slot, end)?;
        }
        self.domains.propagate()
    }
}
