//! Settings to search with, and exact questions about the outcome.

use std::num::NonZeroUsize;
use std::time::Duration;

use dashu_ratio::RBig;
use qmod::{Filter, Kind, LpBackend, Outcome, Quadrify, ResultBox, Settings};
use qmod_testing::is_between;

/// One thread, and a limit that only a hang would reach.
pub fn settings() -> Settings {
    let mut settings = Settings::default();
    settings.threads = NonZeroUsize::new(1);
    settings.time_limit = Some(Duration::from_secs(120));
    settings
}

/// Every filter, and each other choice once.
pub fn every_method() -> Vec<Settings> {
    use Filter::{Auto, Box, BoxQuad, BoxSimplex, Hull, Quad};
    let with = |filter, change: fn(&mut Settings)| {
        let mut settings = settings();
        settings.filter = filter;
        change(&mut settings);
        settings
    };
    let mut methods =
        Vec::from([Auto, Hull, Box, BoxSimplex, BoxQuad, Quad].map(|filter| with(filter, |_| {})));
    methods.push(with(Auto, |settings| settings.threads = NonZeroUsize::new(2)));
    methods.push(with(BoxQuad, |settings| settings.quadrify = Quadrify::Rai));
    methods.push(with(BoxQuad, |settings| settings.lp = LpBackend::Minilp));
    methods.push(with(BoxQuad, |settings| settings.lp = LpBackend::Sparse));
    methods
}

pub fn solve(text: &str, settings: &Settings) -> Outcome {
    let model = qmod::compile(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    qmod::solve(&model, settings)
}

/// Stops after so many batches of nodes, which are the same on every run.
pub fn solve_briefly(text: &str, settings: &Settings, batches: usize) -> Outcome {
    let model = qmod::compile(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let mut search = qmod::Search::new(&model, settings);
    (0..batches).find_map(|_| search.step(Duration::ZERO));
    search.finish()
}

pub fn holds(found: &ResultBox, point: &[RBig]) -> bool {
    found.bounds.iter().zip(point).all(|(bound, x)| is_between(bound.lo(), bound.hi(), x))
}

pub fn kinds(outcome: &Outcome) -> Vec<Kind> {
    outcome.boxes.iter().map(|found| found.kind).collect()
}

/// The kinds of the boxes that hold `point`.
pub fn kinds_at(outcome: &Outcome, point: &[RBig]) -> Vec<Kind> {
    outcome.boxes.iter().filter(|found| holds(found, point)).map(|found| found.kind).collect()
}
