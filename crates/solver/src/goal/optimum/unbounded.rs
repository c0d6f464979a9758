//! Whether an objective looks unbounded. It is a diagnosis, and goes by how the objective falls
//! towards the incumbent: its value there says nothing, since any constant can be added.

use qmod_interval::Interval;

use crate::eval::{Domains, Evaluator, Slot};
use crate::search::{Incumbent, Plan};
use crate::tuning::goal::optimum_unbounded::*;

pub(super) fn looks_unbounded(plan: &Plan, incumbent: &Incumbent) -> bool {
    let system = &plan.system;
    let mut domains = Domains::new(&system.tape, &plan.limits);
    let Some(objective) = system.tape.objective else { return false };
    if domains.load(&system.outer).and_then(|()| domains.propagate()).is_err() {
        return false;
    }
    let mut evaluator = Evaluator::new(&system.tape, &plan.limits);
    // The objective with each unknown moved from the incumbent; NaN where it is undefined.
    let mut value_at = |moved: &dyn Fn(Slot, f64) -> f64| {
        let mut point = incumbent.bounds.clone();
        for &slot in &system.unknowns {
            let x = moved(slot, point[slot].midpoint());
            point[slot] = Interval::point(x.clamp(f64::MIN, f64::MAX));
        }
        evaluator.evaluate(&point).value(objective).non_empty().map_or(f64::NAN, Interval::hi)
    };
    let best = incumbent.objective.hi;

    let is_free = |slot: Slot, x: f64| domains.value(slot).contains(x * f64::INFINITY);
    let mut along_ray =
        |factor: f64| value_at(&|slot, x| if is_free(slot, x) { factor * x } else { x });
    let is_far_out = best < -ENORMOUS_VALUE
        || incumbent.bounds.iter().any(|bound| bound.mignitude() > ENORMOUS_COORDINATE);
    let [third, second, first] = APPROACH.map(&mut along_ray);
    if is_far_out && accelerates([first, second, third, best]) && along_ray(10.0) < third {
        return true;
    }

    (0..SIDES).any(|side| {
        let sign = |slot: Slot| if (side >> (slot % 3)) & 1 == 0 { 1.0 } else { -1.0 };
        let size = |slot: Slot, x: f64| x.abs().max(1.0).min(domains.value(slot).width());
        let [far, middle, near] =
            APPROACH.map(|step| value_at(&|slot, x| x + sign(slot) * step * size(slot, x)));
        accelerates([far, middle, near, best])
    })
}

fn accelerates(values: [f64; 4]) -> bool {
    let [first, second, third] = [0, 1, 2].map(|step| values[step] - values[step + 1]);
    let noise = 64.0 * f64::EPSILON * values[0].abs();
    first > noise && second > ACCELERATION * first && third > ACCELERATION * second
}
