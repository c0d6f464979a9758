//! A search that can be stepped, watched and interrupted.

use std::time::{Duration, Instant};

use qmod_model::Model;
use qmod_model::answer::{Outcome, Progress, Stats, Status};
use qmod_model::limits::{Interrupt, Limits, Stop};

use crate::goal;
use crate::postsolve::{Origin, conclude};
use crate::search::{Engine, Observer, Plan, State};
use crate::settings::Settings;

/// A search that its caller drives, one step at a time. What goes in and comes out is in the model's units.
pub struct Search<'a> {
    model: &'a Model,
    settings: Settings,
    limits: Limits,
    observers: Vec<&'a dyn Observer>,
    phase: Phase<'a>,
    status: Option<Status>,
    started: Instant,
}

enum Phase<'a> {
    /// Preparing a model can take long, so it waits for the first step.
    Unprepared(State),
    /// With what earlier runs cost.
    Running(Box<Engine<'a>>, Stats),
}

impl<'a> Search<'a> {
    /// It does no work yet. The time limit in `settings` counts from now.
    pub fn new(model: &'a Model, settings: &Settings) -> Self {
        let limits = Limits::new(Instant::now(), settings.time_limit, Interrupt::new());
        Self::resume(model, settings, State::start(model), &limits)
    }

    /// The `limits` stand in for the time limit in `settings`.
    pub fn resume(model: &'a Model, settings: &Settings, state: State, limits: &Limits) -> Self {
        Self {
            model,
            settings: settings.clone(),
            limits: limits.clone(),
            observers: Vec::new(),
            phase: Phase::Unprepared(state),
            status: None,
            started: Instant::now(),
        }
    }

    /// Must come before the first step.
    pub fn add_observer(&mut self, observer: &'a dyn Observer) {
        self.observers.push(observer);
    }

    /// A flag by which any thread can stop this search.
    pub fn interrupt(&self) -> Interrupt {
        self.limits.interrupt().clone()
    }

    /// Searches for about `time`, and returns a status once the search is over. A step ends only
    /// between nodes; the time limit and the interrupt also cut a long node short.
    pub fn step(&mut self, time: Duration) -> Option<Status> {
        if self.status.is_none() {
            self.status = match self.engine() {
                Ok(engine) => engine.step(time),
                Err(stop) => Some(stop.into()),
            };
        }
        self.status
    }

    /// Searches until the search is over.
    pub fn run(mut self) -> Outcome {
        while self.step(Duration::MAX).is_none() {}
        self.finish()
    }

    /// How far it has come. This is cheap.
    pub fn progress(&self) -> Progress {
        match &self.phase {
            Phase::Running(engine, earlier) => {
                let (progress, unit) =
                    (engine.progress(), engine.plan().system.scaling().objective);
                let objective = progress.objective.map(|objective| unit.apply_outward(objective));
                Progress { splits: earlier.splits + progress.splits, objective, ..progress }
            }
            Phase::Unprepared(state) => Progress {
                splits: state.stats.splits,
                proved: state.findings.iter().filter(|found| found.kind.is_proved()).count(),
                found: state.findings.len(),
                pending: state.pending.len(),
                fraction_done: 0.0,
                objective: goal::unprepared(self.model, &self.settings)
                    .optimum(state.lower_bound(), state.incumbent.as_ref()),
            },
        }
    }

    /// What [`Search::finish`] would return now. The search can go on afterwards.
    pub fn snapshot(&self) -> Outcome {
        self.conclude(self.state(), self.status.unwrap_or(Status::Interrupted))
    }

    /// Merges what was found. A search that is not over counts as interrupted, and what is left of
    /// it is pending.
    pub fn finish(self) -> Outcome {
        let status = self.status.unwrap_or(Status::Interrupted);
        self.finish_as(status)
    }

    pub fn finish_as(mut self, status: Status) -> Outcome {
        // Merging is better with a prepared model, but can do without.
        let _ = self.engine();
        let state = match &mut self.phase {
            Phase::Running(engine, earlier) => {
                for_model(engine.take_state(), engine.plan(), earlier)
            }
            Phase::Unprepared(state) => std::mem::take(state),
        };
        let mut outcome = self.conclude(state, status);
        outcome.stats.seconds += self.started.elapsed().as_secs_f64();
        outcome
    }

    /// Searches breadth first until `count` boxes are pending, or none is.
    pub fn fan_out(&mut self, count: usize) {
        if let Ok(engine) = self.engine() {
            engine.fan_out(count);
        }
    }

    /// All that it takes to resume.
    pub fn state(&self) -> State {
        let mut state = match &self.phase {
            Phase::Running(engine, earlier) => for_model(engine.state(), engine.plan(), earlier),
            Phase::Unprepared(state) => state.clone(),
        };
        state.stats.seconds += self.started.elapsed().as_secs_f64();
        state
    }

    fn engine(&mut self) -> Result<&mut Engine<'a>, Stop> {
        if let Phase::Unprepared(state) = &mut self.phase {
            let (mut plan, goal) = goal::prepare(self.model, &self.settings, &self.limits)?;
            plan.observers.clone_from(&self.observers);
            let earlier = std::mem::take(&mut state.stats);
            let state = std::mem::take(state).for_solver(&plan);
            self.phase = Phase::Running(Box::new(Engine::start(plan, goal, state)), earlier);
        }
        match &mut self.phase {
            Phase::Running(engine, _) => Ok(engine),
            Phase::Unprepared(_) => unreachable!("it has just been prepared"),
        }
    }

    fn conclude(&self, state: State, status: Status) -> Outcome {
        let Self { model, settings, limits, .. } = self;
        let (goal, plan) = match &self.phase {
            Phase::Running(engine, _) => (engine.goal(), Some(engine.plan())),
            Phase::Unprepared(_) => (&*goal::unprepared(model, settings), None),
        };
        conclude(&Origin { model, settings, goal, plan, limits }, state, status)
    }
}

fn for_model(mut state: State, plan: &Plan, earlier: &Stats) -> State {
    state.stats.add(earlier);
    state.for_model(plan)
}
