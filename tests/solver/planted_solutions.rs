//! However a search is run and stopped, a planted solution is in what it reports.

use std::time::Duration;

use dashu_ratio::RBig;
use fastrand::Rng;
use qmod::{Kind, Settings};
use qmod_testing::planted::Planted;
use qmod_testing::{for_seeds, is_between, pick, planted_optima};

use crate::harness::{every_method, kinds_at, settings, solve, solve_briefly};

/// The clock only chooses where the search stops: what is asserted holds at every moment.
fn stopping_anywhere(random: &mut Rng) -> Settings {
    let mut settings = pick(random, &every_method());
    settings.time_limit =
        Some(Duration::from_micros(pick(random, &[0, 300, 3000, 30_000, 30_000])));
    settings.max_boxes = Some(pick(random, &[1, 30, 500, 500]));
    settings.precision = pick(random, &[None, None, Some(1e-2), Some(1e-13), Some(0.0)]);
    settings.first = random.u8(..8) == 0;
    settings
}

#[test]
fn a_search_keeps_the_solution() {
    for_seeds(1000, |random| {
        let (Planted { text, solution }, settings) =
            (Planted::new(random, None), stopping_anywhere(random));
        let kinds = kinds_at(&solve(&text, &settings), &solution);
        let unique = kinds.iter().filter(|&&kind| kind == Kind::Unique).count();
        assert!(
            !kinds.is_empty() && unique <= 1,
            "{text}\n{solution:?} is in {kinds:?} with {settings:?}"
        );
    });
}

#[test]
fn the_bound_on_an_optimum_never_passes_a_feasible_value() {
    for_seeds(500, |random| {
        let sense = pick(random, &["minimize", "maximize"]);
        let text = Planted::new(random, Some(sense)).text;
        let mut settings = stopping_anywhere(random);
        settings.gap = pick(random, &[None, Some(1e-2), Some(0.0)]);
        settings.all_optima = random.bool();
        let objective = solve(&text, &settings).objective;
        let is_valid = objective.is_some_and(|objective| match sense {
            "minimize" => is_between(objective.lo(), f64::INFINITY, &RBig::ZERO),
            _ => is_between(f64::NEG_INFINITY, objective.hi(), &RBig::ZERO),
        });
        assert!(is_valid, "{text}\n{objective:?} with {settings:?}");
    });
}

#[test]
fn no_cut_or_elimination_lifts_the_bound_past_a_feasible_value() {
    let mut bounded = 0;
    for_seeds(600, |random| {
        let new =
            pick(random, &[planted_optima::problem, planted_optima::problem, planted_optima::fit]);
        let mut text = new(random).text;
        if random.bool() {
            let tied = format!("z; Body: minimize z subject to z {} ", pick(random, &["=", ">="]));
            text = text.replace(" subject to", ";").replace("Body: minimize", &tied);
        }
        let mut settings = settings();
        settings.all_optima = random.u8(..4) == 0;
        let objective = solve_briefly(&text, &settings, 30).objective;
        assert!(objective.is_some_and(|objective| objective.lo() <= 0.0), "{text}\n{objective:?}");
        bounded += usize::from(objective.is_some_and(|objective| objective.lo().is_finite()));
    });
    assert!(bounded > 400, "only {bounded} problems got a lower bound");
}
