//! A search that can be stepped, watched and interrupted.

use std::time::Duration;

use qmod_model::answer::Status;
use qmod_model::limits::Interrupt;

use super::{Model, Outcome, Progress, Settings};

/// Searches the model's whole domain, or until a limit in `settings` is reached.
pub fn solve(model: &Model, settings: &Settings) -> Outcome {
    Search::new(model, settings).run()
}

/// A search that its caller drives, one step at a time.
///
/// ```
/// use std::time::Duration;
///
/// let model = qmod::compile("Variable: x in [0..99]; Body: solve system all sin(x) = 0.5;")?;
/// let mut search = qmod::Search::new(&model, &qmod::Settings::default());
/// while search.step(Duration::from_millis(100)).is_none() {
///     println!("{} proved so far", search.progress().proved);
/// }
/// assert_eq!(search.finish().boxes.len(), 32);
/// # Ok::<(), qmod::CompileError>(())
/// ```
pub struct Search<'a>(qmod_solver::Search<'a>);

impl<'a> Search<'a> {
    /// It does no work yet. The time limit in `settings` counts from now.
    pub fn new(model: &'a Model, settings: &Settings) -> Self {
        Self(qmod_solver::Search::new(&model.0, &settings.to_inner()))
    }

    /// A flag by which any thread can stop this search.
    pub fn interrupt(&self) -> Interrupt {
        self.0.interrupt()
    }

    /// Searches for about `time`, and returns a status once the search is over. A step ends only
    /// between nodes; the time limit and the interrupt also cut a long node short.
    pub fn step(&mut self, time: Duration) -> Option<Status> {
        self.0.step(time)
    }

    /// Searches until the search is over.
    pub fn run(self) -> Outcome {
        Outcome::of(self.0.run())
    }

    /// How far it has come. This is cheap.
    pub fn progress(&self) -> Progress {
        Progress::of(self.0.progress())
    }

    /// What [`Search::finish`] would return now. The search can go on afterwards.
    pub fn snapshot(&self) -> Outcome {
        Outcome::of(self.0.snapshot())
    }

    /// Merges what was found. A search that is not over counts as interrupted, and what is left of
    /// it is pending.
    pub fn finish(self) -> Outcome {
        Outcome::of(self.0.finish())
    }
}
