//! What can be seen in an undecided box of why it is undecided.

use qmod_interval::{Inflation, Interval, Regularity, boxes};
use qmod_model::answer::Reason;

use crate::prove::Prover;

/// Beyond this, squares overflow.
const FAR_OUT: f64 = 1e150;
/// A pole or a jump this near to a box is blamed for it.
const NEIGHBOURHOOD: Inflation =
    Inflation { of_width: 0.0, of_magnitude: 1e-14, absolute: f64::MIN_POSITIVE };
/// A value below this has lost its digits to underflow.
const UNDERFLOWING: f64 = 1e-300;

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
