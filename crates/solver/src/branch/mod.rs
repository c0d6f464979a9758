//! Which variable to split, and where. Every choice is sound.

mod smear;
mod split_point;

use qmod_interval::Interval;

use crate::contract::{Advice, Branching, Contractors, Workspace};
use crate::eval::{Definition, Slot};
use crate::system::{Precision, System};
use crate::tuning::branch::general::*;
use split_point::{LARGEST_INTEGER, halves, halves_at, halves_towards};

pub struct Split {
    pub variable: Slot,
    pub halves: [Interval; 2],
    /// On the objective in each half, as in [`Advice`].
    pub lower_bounds: [f64; 2],
    pub is_upper_first: bool,
}

impl Split {
    pub fn new(variable: Slot, halves: [Interval; 2]) -> Self {
        Self { variable, halves, lower_bounds: [f64::NEG_INFINITY; 2], is_upper_first: false }
    }
}

/// For the box that the contractors have just pruned; `None` if it is too narrow to split.
pub(crate) fn choose(
    bounds: &[Interval],
    precision: &Precision,
    branching: Branching,
    workspace: &mut Workspace,
    contractors: &mut Contractors,
    is_nonlinear: &[bool],
) -> Option<Split> {
    let system = workspace.prover.system;
    let tape = &system.tape;
    let has_choices = |bound: Interval| bound.width() >= 1.0 && bound.magnitude() < LARGEST_INTEGER;
    let is_candidate = |&slot: &Slot| {
        precision.is_wide(slot, bounds[slot]) || tape.is_integer(slot) && has_choices(bounds[slot])
    };
    if let Some(Advice { variable, point, lower_bounds, prefers_upper }) =
        contractors.advice(workspace).filter(|advice| is_candidate(&advice.variable))
    {
        let halves = halves_at(bounds[variable], point, tape.is_integer(variable));
        return Some(Split { variable, halves, lower_bounds, is_upper_first: prefers_upper });
    }
    let mut candidates: Vec<_> = (0..bounds.len()).filter(is_candidate).collect();
    // The relaxation is exact in the others.
    let is_relaxed = |&slot: &Slot| is_nonlinear.get(slot) == Some(&true) || tape.is_integer(slot);
    let has_bound = tape.objective.is_some_and(|slot| workspace.domains.value(slot).lo.is_finite());
    if has_bound && !is_nonlinear.is_empty() && candidates.iter().any(is_relaxed) {
        candidates.retain(is_relaxed);
    }
    let is_bounded = candidates.iter().all(|&slot| bounds[slot].relative_width().is_finite());
    let tearing = (branching == Branching::Tears).then(|| system.tearing()).flatten();
    let sequence = tearing.map_or(&system.definitions, |tearing| &tearing.sequence);
    let scores = match branching {
        _ if !is_bounded || candidates.is_empty() => vec![0.0; bounds.len()],
        Branching::Width if sequence.is_empty() => bounds.iter().map(|b| b.width()).collect(),
        _ => scores(bounds, sequence, workspace, contractors),
    };
    if is_bounded {
        drop_explained(&mut candidates, sequence, &scores);
        keep_first_block(&mut candidates, bounds, system);
    }
    let widest = candidates.iter().map(|&slot| bounds[slot].relative_width()).reduce(f64::max)?;
    let score = |slot: Slot| match bounds[slot].relative_width() / widest {
        // Unbounded variables go first, and among them the one that is least far out.
        share if share.is_nan() => 1.0 / (1.0 + bounds[slot].mignitude().ln_1p()),
        share => {
            (scores[slot] + WIDTH_WEIGHT * share / bounds.len() as f64)
                * (STARVATION_RATIO * share).min(1.0)
        }
    };
    let variable = candidates.into_iter().rev().max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
    let (bound, is_integer) = (bounds[variable], tape.is_integer(variable));
    let optimum = contractors.relaxed_optimum().filter(|_| has_bound && !is_nonlinear.is_empty());
    Some(Split::new(
        variable,
        match optimum {
            Some(optimum) => halves_towards(bound, optimum[variable], is_integer),
            None => halves(bound, is_integer),
        },
    ))
}

/// A variable that follows from others, and has handed its score on to them, is a last resort.
fn drop_explained(candidates: &mut Vec<Slot>, sequence: &[Definition], scores: &[f64]) {
    let mut is_explained = vec![false; scores.len()];
    for &Definition { variable, .. } in sequence {
        is_explained[variable] = scores[variable] == 0.0;
    }
    if candidates.iter().any(|&slot| !is_explained[slot]) {
        candidates.retain(|&slot| !is_explained[slot]);
    }
}

/// Splitting a later block would only repeat the work on an earlier one.
fn keep_first_block(candidates: &mut Vec<Slot>, bounds: &[Interval], system: &System) {
    let is_open = |slot: &Slot| {
        bounds[*slot].relative_width() > SOLVED_WIDTH && candidates.binary_search(slot).is_ok()
    };
    if let [_, _, ..] = system.blocks()
        && system.are_integers_fixed(bounds)
        && let Some(block) = system.blocks().iter().find(|block| block.iter().any(is_open))
    {
        let mut block = block.clone();
        block.retain(|slot| candidates.binary_search(slot).is_ok());
        block.sort_unstable();
        *candidates = block;
    }
}

fn scores(
    bounds: &[Interval],
    sequence: &[Definition],
    workspace: &mut Workspace,
    contractors: &Contractors,
) -> Vec<f64> {
    let has_equation_gradients = workspace.prover.is_linearized;
    let mut scores = smear::scores(bounds, sequence, &mut workspace.prover, has_equation_gradients);
    normalize(&mut scores, 0.0);
    for mut opinion in contractors.branching_scores(&workspace.domains) {
        normalize(&mut opinion, CONTRACTOR_NOISE);
        for (score, more) in scores.iter_mut().zip(opinion) {
            *score += CONTRACTOR_WEIGHT * more;
        }
    }
    smear::pass_to_sources(&mut scores, bounds, sequence, &workspace.prover.jacobian);
    scores
}

fn normalize(scores: &mut [f64], noise: f64) {
    let total = noise + scores.iter().sum::<f64>();
    let is_usable = total > 0.0 && total.is_finite();
    for score in scores {
        *score = if is_usable { *score / total } else { 0.0 };
    }
}
