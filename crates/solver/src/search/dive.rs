//! The node loop of branch and prune (Van Hentenryck, McAllester and Kapur, 1997), depth first: have a
//! box judged, then report it or split it.

use qmod_interval::{Infeasible, boxes};
use qmod_model::answer::Kind;

use super::{Allowance, Batch, Event, Finding, Judge, Node, Pruner, Verdict};
use crate::branch::Split;
use crate::tuning::search::dive::*;

/// Searches at least one node of the batch, and goes on as far as it is allowed.
pub(crate) fn dive<'a>(
    judge: &mut dyn Judge<'a>,
    pruner: &mut Pruner<'a>,
    batch: &mut Batch,
    allowance: Allowance,
) {
    let end = pruner.work() + allowance.work;
    while let Some(node) = batch.stack.pop() {
        let height = batch.stack.len();
        if judge.gives_up_early(&node) {
            probe(node, judge, pruner, batch);
        } else {
            visit(node, judge, pruner, batch);
        }
        let is_diving = batch.stack[height..].last().is_some_and(|half| {
            half.lower_bound < allowance.dives_below
                && half.warm_start.as_ref().is_some_and(|start| start.is_from_integer_split())
        });
        if pruner.work() >= end && !is_diving
            || batch.findings.len() >= allowance.findings
            || pruner.plan.limits.is_reached()
        {
            break;
        }
    }
}

fn visit<'a>(
    mut node: Node,
    judge: &mut dyn Judge<'a>,
    pruner: &mut Pruner<'a>,
    batch: &mut Batch,
) {
    let plan = pruner.plan;
    plan.tell(&Event::Node { node: &node, pipeline: pruner.pipeline().name });
    match judge.judge(&mut node, pruner, batch) {
        Err(Infeasible) => {}
        Ok(Verdict::Split(split)) => branch(node, &split, judge, pruner, batch),
        Ok(Verdict::Leaf(findings)) if !plan.limits.is_reached() => {
            plan.tell(&Event::Leaf { bounds: &node.bounds, findings: &findings });
            let lower_bound = node.lower_bound;
            batch
                .findings
                .extend(findings.into_iter().map(|found| Finding { lower_bound, ..found }));
        }
        // What a limit may have cut short stays pending: its proof may succeed on resuming.
        Ok(Verdict::Leaf(_) | Verdict::Stopped) => batch.stack.push(node),
    }
}

fn branch(mut node: Node, split: &Split, judge: &dyn Judge, pruner: &Pruner, batch: &mut Batch) {
    pruner.plan.tell(&Event::Split { bounds: &node.bounds, split });
    batch.splits += 1;
    node.depth += 1;
    let mut halves = [node.clone(), node];
    for (side, half) in halves.iter_mut().enumerate() {
        half.bounds[split.variable] = split.halves[side];
        half.lower_bound = half.lower_bound.max(split.lower_bounds[side]);
    }
    if !split.is_upper_first {
        halves.reverse();
    }
    for mut half in halves {
        if half.lower_bound == f64::INFINITY {
            pruner.plan.tell_stage("strong branching", &half.bounds, None);
            continue;
        }
        let shell = judge.shell(&half.bounds);
        let is_further = shell > std::mem::replace(&mut half.shell, shell);
        if is_further { &mut batch.postponed } else { &mut batch.stack }.push(half);
    }
}

/// Searches a node until an undecided box is met, which then grows to hold what is left of the node.
fn probe<'a>(node: Node, judge: &mut dyn Judge<'a>, pruner: &mut Pruner<'a>, batch: &mut Batch) {
    let (height, known) = (batch.stack.len(), batch.findings.len());
    batch.stack.push(node);
    for _ in 0..MAX_PROBED_NODES {
        let Some(node) = (batch.stack.len() > height).then(|| batch.stack.pop()).flatten() else {
            return;
        };
        visit(node, judge, pruner, batch);
        let is_undecided =
            |found: &&mut Finding| found.kind == Kind::Unknown && found.uniqueness_box.is_none();
        if let Some(undecided) = batch.findings[known..].iter_mut().find(is_undecided) {
            for rest in batch.stack.drain(height..) {
                boxes::hull_into(&mut undecided.bounds, &rest.bounds);
            }
        }
        if pruner.plan.limits.is_reached() {
            return;
        }
    }
}
