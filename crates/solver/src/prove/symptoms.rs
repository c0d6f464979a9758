//! Why splitting a box may be of no use. These are hints, from the values at scattered points.

use qmod_interval::{Interval, boxes};
use qmod_linear::elimination::Inverse;
use qmod_model::limits::Limits;

use crate::eval::{Evaluated, Evaluator, Sampler};
use crate::system::System;
use crate::tuning::prove::symptoms::*;

/// Whether every equation is within rounding noise of zero all over the box.
pub(crate) fn is_noise(system: &System, evaluator: &mut Evaluator, bounds: &[Interval]) -> bool {
    let is_noisy =
        |value: Interval| !value.is_empty() && value.mignitude() <= NOISE_FACTOR * value.width();
    holds_at_samples(system, evaluator, bounds, |sample| {
        equation_values(system, sample).all(is_noisy)
            && equation_values(system, sample).any(|value| !value.is_point())
    })
}

/// Whether an equation's terms cancel so far that intervals say next to nothing about the box.
pub(crate) fn is_cancelling(system: &System, over_box: Evaluated, bounds: &[Interval]) -> bool {
    let mut widths: Vec<_> = equation_values(system, &over_box).map(Interval::width).collect();
    holds_at_samples(system, over_box.into_evaluator(), bounds, |sample| {
        for (width, value) in widths.iter_mut().zip(equation_values(system, sample)) {
            let is_loose = width.is_finite()
                && !value.is_empty()
                && *width > CANCELLATION_FACTOR * value.magnitude();
            // A steep function is loose too, but loses no digits at a point.
            let has_lost_digits = value.width() > CANCELLED_ERROR * value.magnitude();
            *width = if is_loose && has_lost_digits { *width } else { 0.0 };
        }
        widths.iter().any(|&width| width > 0.0)
    })
}

/// Whether the Jacobian of a small square system is about the same all over the box, in which case
/// the box holds no multiple root.
pub(crate) fn has_steady_jacobian(system: &System, bounds: &[Interval], limits: &Limits) -> bool {
    let size = system.unknowns.len();
    let is_suitable =
        system.equations.len() == size && size <= LARGEST_DETERMINANT && boxes::is_bounded(bounds);
    let Some(formulas) = system.tape.formulas().filter(|_| is_suitable) else { return false };
    let mut sampler = Sampler::new(&system.tape, limits);
    let determinants = [0.0, 0.31, 0.57, 1.0].map(|share| {
        let point: Vec<_> =
            bounds.iter().map(|bound| (1.0 - share) * bound.lo + share * bound.hi).collect();
        sampler.evaluate_at(&point);
        let row = |&equation: &usize| {
            let mut gradient = vec![0.0; bounds.len()];
            sampler.gradient(&formulas[equation], |slot, derivative| gradient[slot] = derivative);
            system.unknowns.iter().map(move |&slot| gradient[slot])
        };
        Inverse::of(system.equations.iter().map(row), limits)
            .map_or(0.0, |(_, determinant)| determinant)
    });
    let is_alike =
        |other: &f64| (1.0 / STEADY_RATIO..STEADY_RATIO).contains(&(other / determinants[0]));
    determinants.iter().all(is_alike)
}

fn equation_values(system: &System, evaluated: &Evaluated) -> impl Iterator<Item = Interval> {
    system.equations.iter().map(|&index| evaluated.value(system.tape.constraints[index].0))
}

/// Evaluates the model at one point of the box after another, for as long as `test` passes.
fn holds_at_samples(
    system: &System,
    evaluator: &mut Evaluator,
    bounds: &[Interval],
    mut test: impl FnMut(&Evaluated) -> bool,
) -> bool {
    let mut point = bounds.to_vec();
    // Steps of the golden ratio scatter well, and avoid the box's symmetries.
    let mut share = 0.0;
    for _ in 0..SAMPLES {
        for &slot in &system.unknowns {
            share = (share + 0.618_033_988_749_895) % 1.0;
            let Interval { lo, hi } = bounds[slot];
            let x = (1.0 - share) * lo.max(f64::MIN) + share * hi.min(f64::MAX);
            point[slot] = Interval::point(x.clamp(lo, hi).clamp(f64::MIN, f64::MAX));
        }
        share += 0.1;
        if evaluator.meter.is_stopped() || !test(&evaluator.evaluate(&point)) {
            return false;
        }
    }
    true
}
