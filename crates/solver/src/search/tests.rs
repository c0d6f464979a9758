//! The parts of the search, each on its own.

use std::cell::RefCell;

use qmod_interval::{Interval, Pruned};
use qmod_model::answer::Kind;
use qmod_model::limits::Limits;

use super::queue::NodeQueue;
use super::races::{Dive, Races};
use super::worker::Worker;
use super::{Allowance, Batch, DebugSolution, Event, Goal, Incumbent, Node, Plan, Portfolio};
use crate::contract::{Contractor, Pipeline, Stage, Workspace};
use crate::goal::prepare;
use crate::settings::Settings;
use crate::testing::compiled;

fn node(x: f64, lower_bound: f64) -> Node {
    Node { lower_bound, ..Node::root(vec![Interval::point(x)]) }
}

fn popped(nodes: impl IntoIterator<Item = Node>) -> Vec<f64> {
    let mut queue = NodeQueue::default();
    for node in nodes {
        queue.push(node);
    }
    std::iter::from_fn(|| queue.pop()).map(|node| node.bounds[0].lo).collect()
}

#[test]
fn the_queue_gives_the_best_bound_then_the_nearest_then_the_newest() {
    assert_eq!(popped([node(1.0, 5.0), node(2.0, -5.0), node(3.0, 0.0)]), [2.0, 3.0, 1.0]);
    let system = [1.0, 1e9, 2.0, 1e5].map(|x| node(x, f64::NEG_INFINITY));
    assert_eq!(popped(system), [2.0, 1.0, 1e5, 1e9]);
}

#[test]
fn a_saved_queue_resumes_in_the_same_order() {
    let nodes = [3.0, 1e9, 2.0, 7.0, 1e5, 4.0].map(|x| node(x, 0.0));
    let mut queue = NodeQueue::default();
    for node in nodes.clone() {
        queue.push(node);
    }
    assert_eq!(popped(queue.in_order().into_iter().cloned()), popped(nodes));
}

#[test]
fn the_better_incumbent_answers_for_what_both_discarded() {
    let incumbent = |lo, hi| Incumbent { bounds: Vec::new(), objective: Interval::new(lo, hi) };
    let mut best = Some(incumbent(1.0, 5.0));
    Incumbent::keep_better(&mut best, incumbent(3.0, 4.0));
    assert_eq!(best, Some(incumbent(1.0, 4.0)));
}

/// Searches a full binary tree, at a price for each node that depends on the pipeline.
struct Tree {
    height: u32,
    prices: [u64; 3],
    work: u64,
    leaders: RefCell<Vec<&'static str>>,
}

impl Dive for Tree {
    fn dive(&mut self, pipeline: usize, batch: &mut Batch, allowance: Allowance) {
        let end = self.work + allowance.work;
        while let Some(node) = batch.stack.pop() {
            self.work += self.prices[pipeline];
            if node.depth < self.height {
                batch.splits += 1;
                batch.stack.extend(vec![Node { depth: node.depth + 1, ..node }; 2]);
            }
            if self.work >= end {
                break;
            }
        }
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn is_stopped(&self) -> bool {
        false
    }

    fn tell(&self, event: &Event) {
        if let Event::Race { rival: winner, has_won: true, .. }
        | Event::Trial { pipeline: winner, has_won: true } = event
        {
            self.leaders.borrow_mut().push(winner);
        }
    }
}

/// The pipelines that won something, and the splits that counted.
fn race(height: u32, prices: [u64; 3]) -> (Vec<&'static str>, u64) {
    let pipelines = ["weak", "middle", "strong"].map(|name| Pipeline::of(name, &[])).into();
    let portfolio =
        Portfolio { pipelines, trials: vec![(0, 1000)], favourite: 1, rivals: vec![0, 1, 2] };
    let mut tree = Tree { height, prices, work: 0, leaders: RefCell::default() };
    let (mut races, mut batch) = (Races::new(&portfolio), Batch::of(vec![node(0.0, 0.0)]));
    while !batch.stack.is_empty() {
        races.run(
            &mut tree,
            &mut batch,
            Allowance { work: 500, findings: 1, ..Allowance::ONE_NODE },
        );
    }
    (tree.leaders.take(), batch.splits)
}

#[test]
fn the_cheapest_pipeline_takes_the_lead_and_races_leave_the_tree_alone() {
    assert_eq!(race(12, [100, 100, 10]), (vec!["strong"], 4095));
    // A weaker pipeline has to confirm its win.
    assert_eq!(race(12, [10, 100, 100]), (vec!["weak", "weak"], 4095));
    assert_eq!(race(12, [90, 100, 200]), (vec![], 4095));
}

#[test]
fn a_trial_that_finishes_the_search_is_kept() {
    assert_eq!(race(2, [10, 1000, 1000]), (vec!["weak"], 3));
}

const CIRCLE: &str =
    "Variable: x, y in [-10..10]; Body: solve system all x^2 + y^2 = 25; y = x + 1;";

fn dive((plan, goal): &(Plan, Box<dyn Goal>)) -> Batch {
    let mut batch =
        Batch::of(vec![Node { bounds: plan.system.outer.clone(), ..node(0.0, f64::NEG_INFINITY) }]);
    let allowance = Allowance { work: 1 << 40, findings: usize::MAX, ..Allowance::ONE_NODE };
    Worker::new(plan, &**goal).dive(plan.portfolio.favourite, &mut batch, allowance);
    batch
}

#[test]
fn a_worker_proves_the_roots_and_when_stopped_leaves_its_node_pending() {
    let model = compiled(CIRCLE);
    let search = |limits| dive(&prepare(&model, &Settings::default(), &limits).unwrap());
    let done = search(Limits::default());
    assert_eq!(done.findings.iter().map(|found| found.kind).collect::<Vec<_>>(), [Kind::Unique; 2]);

    let limits = Limits::default();
    let plan = prepare(&model, &Settings::default(), &limits).unwrap();
    limits.interrupt().raise();
    let cut_short = dive(&plan);
    assert!(cut_short.findings.is_empty() && !cut_short.stack.is_empty());
}

/// Drops every point with a positive first coordinate.
struct Faulty;

impl Contractor for Faulty {
    fn contract(&mut self, workspace: &mut Workspace) -> Pruned {
        workspace.domains.narrow(0, Interval::NON_POSITIVE)
    }
}

#[test]
fn a_debug_solution_names_the_contractor_that_drops_it() {
    static FAULTY: Stage = Stage { name: "faulty", build: |_| Some(Box::new(Faulty)) };
    let model = compiled(CIRCLE);
    let debug = DebugSolution::new(&model, [3.0, 4.0].map(Interval::point).into());
    let (mut plan, goal) = prepare(&model, &Settings::default(), &Limits::default()).unwrap();
    plan.observers.push(&debug);
    plan.portfolio = Portfolio::single(Pipeline::of("test", &[&FAULTY]));
    dive(&(plan, goal));
    let conclusion = debug.conclusion(&[]);
    assert!(conclusion.contains("at node 1 by `faulty`: x = 3.0 is not in"), "{conclusion}");
}
