//! The relative smear sum (Kearfott and Novoa, 1990; Trombettoni, Araya, Neveu and Chabert, 2011).
//! Ours leaves out the constraints that the box has decided.

use crate::eval::Slot;
use crate::interval::Interval;
use crate::ir::Relation;
use crate::prove::Prover;

/// Factors are capped at this, so that their product cannot overflow.
const LARGEST_FACTOR: f64 = 1e150;

/// Each undecided formula shares one point among its variables, by how much each spreads it.
pub(super) fn scores(
    bounds: &[Interval],
    prover: &mut Prover,
    has_equation_gradients: bool,
) -> Vec<f64> {
    let Prover { system, evaluator, jacobian, .. } = prover;
    let constraints = &system.tape.constraints;
    let is_known = |row: usize| {
        has_equation_gradients && constraints.get(row).is_some_and(|c| c.1 == Relation::Equal)
    };
    let rows = 0..jacobian.formulas.len();
    let mut evaluated = (!rows.clone().all(is_known)).then(|| evaluator.evaluate(bounds));
    let mut scores = vec![0.0; bounds.len()];
    for row in rows {
        if let Some(evaluated) = evaluated.as_mut().filter(|_| !is_known(row)) {
            if row < constraints.len() && evaluated.decide(row).is_some() {
                continue;
            }
            jacobian.update(row, evaluated);
        }
        let smear = |(slot, derivative): (Slot, Interval)| {
            derivative.magnitude().min(LARGEST_FACTOR) * bounds[slot].width().min(LARGEST_FACTOR)
        };
        let total: f64 = jacobian.row(row).map(smear).sum();
        if total > 0.0 {
            for entry in jacobian.row(row) {
                scores[entry.0] += smear(entry) / total;
            }
        }
    }
    scores
}
