//! The relative smear sum (Kearfott and Novoa, 1990; Trombettoni, Araya, Neveu and Chabert, 2011).
//! Ours leaves out the constraints that the box has decided.

use qmod_interval::Interval;
use qmod_model::Relation;

use crate::eval::{Definition, Jacobian, Slot};
use crate::prove::Prover;
use crate::tuning::branch::smear::*;

/// Each undecided formula shares one point among its variables, by how much each spreads it.
/// The equations of `sequence` have none to share.
pub(super) fn scores(
    bounds: &[Interval],
    sequence: &[Definition],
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
    let mut is_in_sequence = vec![false; constraints.len()];
    for definition in sequence {
        is_in_sequence[definition.constraint] = true;
    }
    for row in rows {
        let is_in_sequence = is_in_sequence.get(row) == Some(&true);
        if let Some(evaluated) = evaluated.as_mut().filter(|_| !is_known(row)) {
            if row < constraints.len() && !is_in_sequence && evaluated.decide(row).is_some() {
                continue;
            }
            jacobian.update(row, evaluated);
        }
        let smear = |entry| smear(entry, bounds);
        let total: f64 = jacobian.row(row).map(smear).sum();
        if total > 0.0 && !is_in_sequence {
            for entry in jacobian.row(row) {
                scores[entry.0] += smear(entry) / total;
            }
        }
    }
    scores
}

/// Hands each score of a variable in `sequence` on to the others in its equation.
pub(super) fn pass_to_sources(
    scores: &mut [f64],
    bounds: &[Interval],
    sequence: &[Definition],
    jacobian: &Jacobian,
) {
    for &Definition { variable, constraint } in sequence.iter().rev() {
        if constraint >= jacobian.formulas.len() {
            continue;
        }
        let sources = jacobian.row(constraint).filter(|entry| entry.0 != variable);
        let total: f64 = sources.clone().map(|entry| smear(entry, bounds)).sum();
        let is_own_doing = jacobian.row(constraint).any(|entry| {
            entry.0 == variable
                && entry.1.contains(0.0)
                && smear(entry, bounds) > OWN_SPREAD * total
        });
        if total > 0.0 && !is_own_doing {
            let score = std::mem::take(&mut scores[variable]);
            for entry in sources {
                scores[entry.0] += score * (smear(entry, bounds) / total);
            }
        }
    }
}

fn smear((slot, derivative): (Slot, Interval), bounds: &[Interval]) -> f64 {
    derivative.magnitude().min(LARGEST_FACTOR) * bounds[slot].width().min(LARGEST_FACTOR)
}
