//! The exact algebra's share of the time. It gets little while the search looks like doing the job alone,
//! and most when only it can.

use qmod_algebra::{Algebra, Progress, Solution};
use qmod_interval::{Interval, boxes};
use qmod_model::answer::{Kind, Reason};

use crate::search::{Finding, Pending, Plan, State};
use crate::terms::Scaling;
use crate::tuning::goal::solutions_algebra::*;

/// What the search cannot do alone, as far as it can tell yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    #[default]
    None,
    /// A box that is not proved to hold just one solution, or wide bounds from the algebra.
    Proof,
    /// A far region.
    Bounds,
}

/// The work that the algebra may have done: a share of the search's, and so much besides.
struct Share {
    share: f64,
    besides: f64,
}

impl Need {
    fn share(self, is_search_over: bool) -> Share {
        let (share, besides) = match (self, is_search_over) {
            (Self::None, false) => (0.04, -2e6),
            (Self::None, true) => (0.0, 0.0),
            (Self::Proof, false) => (1.0, 0.0),
            (Self::Proof, true) => (10.0, 2e8),
            (Self::Bounds, false) => (4.0, 2e6),
            (Self::Bounds, true) => (4.0, 4e9),
        };
        Share { share, besides }
    }
}

/// What came of a time slice, in the solver's units.
pub(super) enum News {
    None,
    /// A box that holds every solution.
    Bounds(Vec<Interval>),
    /// This stands for all that the search had found and had still to do.
    Solved(State),
    Ended,
}

pub(super) struct SharedAlgebra<'m> {
    algebra: Algebra<'m>,
    /// The boxes that this run answers for, which after a split are only part of the domain.
    part: Option<Vec<Vec<Interval>>>,
}

impl<'m> SharedAlgebra<'m> {
    pub fn new(plan: &'m Plan, state: &State) -> Option<Self> {
        let algebra = Algebra::new(plan.system.model())?;
        let boxes = state
            .pending
            .iter()
            .map(|node| &node.bounds)
            .chain(state.findings.iter().map(|found| &found.bounds));
        let is_small = state.pending.len() + state.findings.len() <= MOST_BOXES_OF_A_PART;
        Some(Self { algebra, part: is_small.then(|| boxes.cloned().collect()) })
    }

    pub fn work(&self) -> u64 {
        self.algebra.work()
    }

    /// The length of its next time slice, if one is due.
    pub fn due(&self, need: Need, search_work: u64, is_search_over: bool) -> Option<u64> {
        let Share { share, besides } = need.share(is_search_over);
        let owed = ((share * search_work as f64 + besides) as u64).saturating_sub(self.work());
        (owed >= SHORTEST_SLICE).then(|| owed.min(LONGEST_SLICE))
    }

    pub fn run(&mut self, work: u64, plan: &Plan) -> News {
        let from_model = || plan.system.scaling().inverse();
        match self.algebra.advance(work) {
            Progress::Working => News::None,
            Progress::Bounded(bounds) => News::Bounds(from_model().apply_outward(&bounds)),
            Progress::Solved(solutions) => {
                let mut state = self.state(&solutions, &from_model());
                for node in &mut state.pending {
                    boxes::intersect_into(&mut node.bounds, &plan.system.outer);
                }
                state.pending.retain(|node| !boxes::is_empty(&node.bounds));
                News::Solved(state)
            }
            Progress::Finished => News::Ended,
        }
    }

    fn answers_for(&self, enclosure: &[Interval]) -> bool {
        self.part.as_ref().is_none_or(|part| part.iter().any(|own| boxes::overlap(own, enclosure)))
    }

    fn state(&self, solutions: &[Solution], from_model: &Scaling) -> State {
        let mut state = State::default();
        for (index, Solution { enclosure, is_certain }) in solutions.iter().enumerate() {
            if !self.answers_for(&from_model.apply_outward(enclosure)) {
                continue;
            }
            // An enclosure may reach out of this part, and hold a solution of another.
            let is_alone = |(other, solution): (usize, &Solution)| {
                other == index || !boxes::overlap(&solution.enclosure, enclosure)
            };
            let bounds = enclosure.clone();
            if !is_certain {
                let bounds = bounds.iter().map(|bound| bound.inflated(ROOM)).collect();
                state.pending.push(Pending { bounds, lower_bound: f64::NEG_INFINITY });
            } else if !boxes::is_bounded(enclosure) {
                add_existing(&mut state.findings, bounds, Reason::Overflow);
            } else if solutions.iter().enumerate().all(is_alone) {
                let uniqueness_box = Some(enclosure.clone());
                state
                    .findings
                    .push(Finding { uniqueness_box, ..Finding::new(Kind::Unique, bounds, None) });
            } else {
                add_existing(&mut state.findings, bounds, Reason::MultipleRoot);
            }
        }
        state.scaled(from_model)
    }
}

/// Solutions that doubles cannot tell apart share one box.
fn add_existing(findings: &mut Vec<Finding>, bounds: Vec<Interval>, reason: Reason) {
    match findings
        .iter_mut()
        .find(|found| found.kind == Kind::Exists && boxes::overlap(&found.bounds, &bounds))
    {
        Some(found) => boxes::hull_into(&mut found.bounds, &bounds),
        None => findings.push(Finding::new(Kind::Exists, bounds, Some(reason))),
    }
}

#[cfg(test)]
mod tests {
    use qmod_model::limits::Limits;

    use super::*;
    use crate::settings::Settings;
    use crate::testing::compiled;

    #[test]
    fn a_box_that_holds_a_root_of_another_part_is_not_unique() {
        let model = compiled(
            "Variable: x in [0..1]; Body: solve system all
             (x - 1/2 - 1/2^54)*(x - 1/2 - 1/2^53) = 0;",
        );
        let (plan, _) =
            crate::goal::prepare(&model, &Settings::default(), &Limits::default()).unwrap();
        let mut lower_half = State::start(&model);
        lower_half.pending[0].bounds[0] = Interval::new(0.0, 0.5);
        let mut algebra = SharedAlgebra::new(&plan, &lower_half).unwrap();
        let findings = loop {
            match algebra.run(LONGEST_SLICE, &plan) {
                News::Solved(state) => break state.findings,
                News::Ended => panic!("the algebra gave up"),
                News::None | News::Bounds(_) => {}
            }
        };
        let [found] = &findings[..] else { panic!("{findings:?}") };
        assert_eq!(found.bounds, [Interval::new(0.5, 0.5_f64.next_up())]);
        assert_eq!(found.kind, Kind::Exists);
    }
}
