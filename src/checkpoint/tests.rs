//! What it costs to stop a search and resume it, in counted work.

use std::num::NonZeroUsize;
use std::time::Duration;

use qmod_model::Model;
use qmod_model::answer::Status;
use qmod_model::limits::Limits;
use qmod_solver::{Search, Settings, State};

use super::{Aim, Checkpoint, READING_RULES, join};
use crate::testing::compiled;

/// Fixed charges around a ring. Without the root's cuts its bound hardly moves.
const RING: &str = "Constant: n = 160;
Variable: x : array[0..n-1] in [0..10]; int b : array[0..n-1] in [0..1];
Body: minimize Sum(i in 0..n-1) ((1 + i mod 3)*b[i] + exp(0.3*x[i])) subject to
  [i in 0..n-1]: x[i] <= 10*b[i];
  [i in 0..n-1]: x[i] + x[(i+1) mod n] >= 1 + i mod 5;";
const OPTIMUM: f64 = 474.9236;

fn search(model: &Model, state: State) -> Search<'_> {
    let settings = Settings { threads: NonZeroUsize::new(1), ..Settings::default() };
    Search::resume(model, &settings, state, &Limits::default())
}

/// After so many of the shortest steps, by way of the file's format.
fn stopped_after(model: &Model, state: State, steps: usize) -> Checkpoint {
    let mut search = search(model, state);
    assert!((0..steps).all(|_| search.step(Duration::ZERO).is_none()));
    let (aim, state) = (Aim::of(&Settings::default()), search.state());
    let saved = Checkpoint {
        recipe: Default::default(),
        reading_rules: READING_RULES,
        aim,
        lineage: vec![],
        status: None,
        state,
    };
    Checkpoint::decode(&saved.encode()[..]).unwrap()
}

#[track_caller]
fn finished_within(model: &Model, state: State, most_work: u64) -> State {
    let mut search = search(model, state);
    while search.step(Duration::ZERO).is_none() {
        assert!(search.state().stats.work <= most_work, "{:?}", search.progress());
    }
    search.state()
}

#[track_caller]
fn assert_optimal(model: &Model, state: State) {
    assert!(state.pending.is_empty());
    let outcome = search(model, state).finish_as(Status::Complete);
    assert!(outcome.status == Status::Complete && outcome.objective.unwrap().contains(OPTIMUM));
}

#[test]
fn an_integer_search_costs_little_more_for_being_resumed_or_split() {
    let model = &compiled(RING);
    let start = || State::start(model);
    let most_work = 2 * finished_within(model, start(), u64::MAX).stats.work;
    for steps in [1, 6] {
        let saved = stopped_after(model, start(), steps);
        assert_optimal(model, finished_within(model, saved.state.clone(), most_work));

        let again = stopped_after(model, saved.state, 1);
        let mut parts = again.split(3);
        for part in &mut parts {
            part.state = finished_within(model, std::mem::take(&mut part.state), most_work);
        }
        assert_optimal(model, join(&parts).state);
    }
}
