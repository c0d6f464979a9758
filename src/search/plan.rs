//! What is decided once for a search, and shared by its threads.

use std::time::Duration;

use super::precision::Precision;
use super::settings::{Filter, Quadrify, Settings};
use crate::contract::Relaxation;
use crate::eval::System;
use crate::interval::Interval;
use crate::ir::{Goal, Model};
use crate::limits::{Limits, Stop};
use crate::presolve::{Lifting, Presolved};

/// A small model is prepared even with no time at all, so that saved findings can be merged.
const GRACE: Duration = Duration::from_millis(250);
const DEFAULT_MAX_BOXES: usize = 250_000;
/// `auto` solves a system without Quad when one call would cost more than this.
const MAX_RELAXATION_WORK: u64 = 500_000_000;
/// What the found boxes may take by default, and what the pending ones may take.
const FOUND_BYTES: usize = 64 << 20;
const PENDING_BYTES: usize = 192 << 20;

pub(super) struct Plan<'a> {
    pub system: System<'a>,
    pub relaxation: Option<Relaxation>,
    pub settings: Settings,
    pub precision: Precision,
    pub gap: f64,
    pub limits: Limits,
    pub max_found: usize,
    pub max_pending: usize,
    /// How many second looks at a stubborn box this search lies within.
    pub looks: u8,
}

impl<'a> Plan<'a> {
    pub fn new(model: &'a Model, settings: &Settings, limits: &Limits) -> Result<Self, Stop> {
        let lenient = &limits.with_grace(GRACE);
        let mut presolved = Presolved::new(model, lenient)?;
        let pairs =
            if settings.quadrify == Quadrify::Mid { Lifting::Middle } else { Lifting::LastFactor };
        let lifting = match settings.filter {
            Filter::Auto => Some(Lifting::Rich),
            Filter::Hull | Filter::Box => None,
            Filter::BoxSimplex => Some(Lifting::NamesOnly),
            Filter::BoxQuad | Filter::Quad => Some(pairs),
        };
        presolved.deduce(settings.filter == Filter::Auto, lifting)?;
        let (system, slots) = System::new(model, &presolved, lenient)?;
        let relaxation = (presolved.lifted.as_ref())
            .and_then(|lifted| {
                Relaxation::new(
                    lifted,
                    &slots,
                    model.variables.len(),
                    system.tape.cost,
                    settings.filter != Filter::Auto,
                )
            })
            .filter(|relaxation| {
                settings.filter != Filter::Auto
                    || system.tape.cost.is_some()
                    || relaxation.expected_work() < MAX_RELAXATION_WORK
            });

        let gap = super::bounding::gap(settings);
        let box_bytes = size_of::<Interval>() * model.variables.len() + 64;
        let mut settings = settings.clone();
        settings.first |= model.goal == Goal::FirstSolution;
        Ok(Self {
            limits: limits.clone(),
            precision: Precision::choose(&system, &settings, gap, lenient),
            max_found: settings.max_boxes.unwrap_or(DEFAULT_MAX_BOXES.min(FOUND_BYTES / box_bytes)),
            max_pending: PENDING_BYTES / box_bytes,
            looks: 0,
            system,
            relaxation,
            settings,
            gap,
        })
    }

    /// The same model with its polynomials rewritten about the centre of `bounds`, and the work
    /// that this took; `None` if it would take too much.
    pub fn recentred(&self, bounds: &[Interval], precision: Precision) -> Option<(Self, u64)> {
        let mut presolved = Presolved::new(self.system.model, &self.limits).ok()?;
        for (constraint, &is_implied) in
            presolved.constraints.iter_mut().zip(&self.system.is_implied)
        {
            constraint.is_implied = is_implied;
        }
        let work =
            presolved.recentre(&bounds.iter().map(|bound| bound.midpoint()).collect::<Vec<_>>())?;
        let plan = Self {
            system: System::new(self.system.model, &presolved, &self.limits).ok()?.0,
            limits: self.limits.clone(),
            relaxation: None,
            settings: Settings { filter: Filter::Hull, ..self.settings.clone() },
            precision,
            looks: self.looks + 1,
            ..*self
        };
        Some((plan, work))
    }

    pub fn chooses_tactics(&self) -> bool {
        self.settings.filter == Filter::Auto && !self.is_optimizing()
    }

    pub fn is_optimizing(&self) -> bool {
        self.system.tape.cost.is_some()
    }
}
