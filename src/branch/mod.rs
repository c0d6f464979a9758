//! Which variable to split, and where. Every choice is sound, so all constants may be tuned.

mod smear;
mod split_point;

use crate::contract::{Pipelines, Workspace};
use crate::eval::{Precision, Slot};
use crate::interval::Interval;
use split_point::{LARGEST_INTEGER, halves};

/// What a contractor's scores weigh beside the smears, and the total of them that is mere noise.
const CONTRACTOR_WEIGHT: f64 = 2.0;
const CONTRACTOR_NOISE: f64 = 0.3;
/// What width alone weighs, which settles ties.
const WIDTH_WEIGHT: f64 = 0.01;
/// A variable this much narrower than the widest loses its claim, so that none waits for ever.
const STARVATION_RATIO: f64 = 1e4;

pub(crate) struct Split {
    pub variable: Slot,
    pub halves: [Interval; 2],
}

/// For the box that the pipelines have just pruned; `None` if it is too narrow to split.
pub(crate) fn choose(
    bounds: &[Interval],
    precision: &Precision,
    workspace: &mut Workspace,
    pipelines: &Pipelines,
) -> Option<Split> {
    let tape = workspace.domains.tape;
    let has_choices = |bound: Interval| bound.width() >= 1.0 && bound.magnitude() < LARGEST_INTEGER;
    let candidates = (0..bounds.len()).filter(|&slot| {
        precision.is_wide(slot, bounds[slot]) || tape.is_integer(slot) && has_choices(bounds[slot])
    });
    let widest = candidates.clone().map(|slot| bounds[slot].relative_width()).reduce(f64::max)?;
    let scores = if widest.is_finite() {
        scores(bounds, workspace, pipelines)
    } else {
        vec![0.0; bounds.len()]
    };
    let score = |slot: Slot| match bounds[slot].relative_width() / widest {
        // Unbounded variables go first, and among them the one that is least far out.
        share if share.is_nan() => 1.0 / (1.0 + bounds[slot].mignitude().ln_1p()),
        share => {
            (scores[slot] + WIDTH_WEIGHT * share / bounds.len() as f64)
                * (STARVATION_RATIO * share).min(1.0)
        }
    };
    let variable = candidates.rev().max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
    Some(Split { variable, halves: halves(bounds[variable], tape.is_integer(variable)) })
}

fn scores(bounds: &[Interval], workspace: &mut Workspace, pipelines: &Pipelines) -> Vec<f64> {
    let has_equation_gradients = workspace.has_tried_newton && workspace.prover.is_linearized;
    let mut scores = smear::scores(bounds, &mut workspace.prover, has_equation_gradients);
    normalize(&mut scores, 0.0);
    for mut opinion in pipelines.branching_scores(&workspace.domains) {
        normalize(&mut opinion, CONTRACTOR_NOISE);
        for (score, more) in scores.iter_mut().zip(opinion) {
            *score += CONTRACTOR_WEIGHT * more;
        }
    }
    scores
}

fn normalize(scores: &mut [f64], noise: f64) {
    let total = noise + scores.iter().sum::<f64>();
    let is_usable = total > 0.0 && total.is_finite();
    for score in scores {
        *score = if is_usable { *score / total } else { 0.0 };
    }
}
