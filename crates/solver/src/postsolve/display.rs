//! The `Display` expressions over each reported box.

use qmod_interval::{Interval, boxes};
use qmod_model::answer::ResultBox;
use qmod_model::limits::Limits;
use qmod_model::{Evaluation, Model};

use crate::tuning::postsolve::display::*;

/// Boxes for which no time is left share the enclosures over their hull.
pub(super) fn enclose(model: &Model, results: &mut [ResultBox], limits: &Limits) {
    if model.displays.is_empty() {
        return;
    }
    let roots = model.displays.iter().map(|display| display.value).collect();
    let mut evaluation = Evaluation::new(&model.graph, roots);
    let mut over = |bounds: &[Interval], limits: &Limits| {
        let values = evaluation.over(bounds, limits).ok()?;
        Some(values.iter().map(|value| value.enclosure().non_empty()).collect::<Vec<_>>())
    };
    let mut done = 0;
    while let Some(found) = results.get_mut(done)
        && let Some(display) = over(&found.bounds, &limits.with_grace(GRACE))
    {
        found.display = display;
        done += 1;
    }
    let Some(first) = results.get(done) else { return };
    let mut hull = first.bounds.clone();
    for found in &results[done..] {
        boxes::hull_into(&mut hull, &found.bounds);
    }
    let anything = || vec![Some(Interval::ENTIRE); model.displays.len()];
    let shared = over(&hull, &limits.with_grace(HULL_GRACE)).unwrap_or_else(anything);
    for found in &mut results[done..] {
        found.display.clone_from(&shared);
    }
}
