//! What can be seen in an undecided box of why it is undecided.

use qmod_interval::{Interval, Regularity, boxes};
use qmod_model::answer::Reason;

use crate::prove::Prover;
use crate::tuning::goal::diagnosis::*;

/// Whether all of the box is so far out that everything overflows.
pub(super) fn is_far_out(bounds: &[Interval]) -> bool {
    bounds.iter().any(|bound| bound.mignitude() > FAR_OUT)
}

pub(super) fn diagnose(
    prover: &mut Prover,
    bounds: &[Interval],
    is_in_far_shell: bool,
) -> Option<Reason> {
    if bounds.iter().any(|bound| bound.magnitude() > FAR_OUT) {
        let is_open = is_in_far_shell || !boxes::is_bounded(bounds);
        return Some(if is_open { Reason::Unbounded } else { Reason::Overflow });
    }
    let around: Vec<_> = bounds.iter().map(|bound| bound.inflated(NEIGHBOURHOOD)).collect();
    let mut slots = prover.system.tape.constraints.iter().map(|constraint| constraint.0);
    let evaluated = prover.evaluator.evaluate(&around);
    if slots.clone().any(|slot| evaluated.regularity(slot) < Regularity::Lipschitz) {
        return Some(Reason::Irregular);
    }
    // A value that is tiny only because the box is, as at a multiple root, has not underflowed.
    let is_away_from_zero = bounds.iter().any(|bound| bound.mignitude() > 1.0);
    let is_out_of_range = |value: Interval| {
        !value.is_bounded()
            || is_away_from_zero && value.magnitude() < UNDERFLOWING && !value.is_point()
    };
    slots.any(|slot| is_out_of_range(evaluated.value(slot))).then_some(Reason::Overflow)
}
