//! Turns settings into the parts of a search. No other file chooses a heuristic or an LP solver, and
//! only `lineups.rs` a contractor.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::time::Duration;

use qmod_interval::{Interval, boxes};
use qmod_linear::lp::{DenseSimplex, LpSolver, Minilp, SparseSimplex};
use qmod_model::answer::DEFAULT_PRECISION;
use qmod_model::limits::{Limits, Stop};
use qmod_model::{Goal, Model};

use super::bounding::Gap;
use super::far::Horizons;
use super::lineups::{EVERYTHING, lineup, pipeline};
use super::portfolio::Lineup;
use super::settings::{Filter, LpBackend, Quadrify, Settings};
use super::watch::{Observer, Watch};
use crate::contract::{Parts, Specification};
use crate::eval::{Precision, System};
use crate::presolve::{Eliminated, Presolved, eliminate, take_roots};
use crate::primal::{self, as_it_is, descent, levenberg_marquardt, multistart, simplest_point};
use crate::relax::bernstein::Form;
use crate::relax::dynamic_programming::DynamicProgram;
use crate::relax::fit::Fit;
use crate::relax::{self, Lifting, Relaxation};

/// A small model is prepared even with no time at all, so that saved findings can be merged.
const GRACE: Duration = Duration::from_millis(250);
const DEFAULT_MAX_BOXES: usize = 250_000;
/// What the found boxes may take by default, and what the pending ones may take.
const FOUND_BYTES: usize = 64 << 20;
const PENDING_BYTES: usize = 192 << 20;

/// `auto` solves a system without Quad when one call would take more work than this.
const MAX_RELAXATION_WORK: u64 = 500_000_000;

/// A query must feel immediate: some tens of milliseconds, and no large relaxation.
const QUERY_GAIN: f64 = 0.01;
const QUERY_WORK: u64 = 30_000_000;
const QUERY_COLUMNS: usize = 300;

const FOR_OPTIMA: &[primal::Build] = &[descent::build, as_it_is::build, simplest_point::build];
const FOR_SOLUTIONS: &[primal::Build] = &[descent::build, multistart::build];
/// Without bounds, a node's best point says little of where to look.
const FOR_UNBOUNDED_OPTIMA: &[primal::Build] =
    &[descent::build, as_it_is::build, simplest_point::build, multistart::build];

const FOR_PLAIN_FITS: &[primal::Build] = &[levenberg_marquardt::build, multistart::build_for_fit];
const FOR_FITS: &[primal::Build] =
    &[levenberg_marquardt::build, descent::build, as_it_is::build, simplest_point::build];

fn heuristics(system: &System, fit: Option<&Fit>) -> &'static [primal::Build] {
    match system.is_optimizing() {
        true if fit.is_some_and(|fit| fit.is_all_of(system)) => FOR_PLAIN_FITS,
        true if fit.is_some_and(|fit| fit.others.is_empty()) => FOR_FITS,
        true if boxes::is_bounded(&system.outer) => FOR_OPTIMA,
        true => FOR_UNBOUNDED_OPTIMA,
        false => FOR_SOLUTIONS,
    }
}

fn lp_solver(backend: LpBackend) -> fn(&Relaxation) -> Box<dyn LpSolver> {
    match backend {
        LpBackend::Builtin => |r| match r.is_large() {
            true => Box::new(SparseSimplex::new(r.envelopes.clone())),
            false => Box::new(DenseSimplex::new(r.column_count(), r.envelopes.clone())),
        },
        LpBackend::Sparse => |r| Box::new(SparseSimplex::new(r.envelopes.clone())),
        LpBackend::Minilp => |r| Box::new(Minilp::new(r.column_count(), r.envelopes.clone())),
    }
}

/// What is decided once for a search, and shared by its threads.
pub(crate) struct Config<'a> {
    /// As the user wrote it. The system's is without the variables that are eliminated.
    pub model: &'a Model,
    pub system: System<'a>,
    pub(super) eliminated: Vec<Eliminated>,
    pub precision: Precision,
    pub gap: Gap,
    pub heuristics: &'static [primal::Build],
    pub horizons: Horizons,
    pub limits: Limits,
    pub(super) relaxation: Option<Relaxation>,
    bernstein: Option<Form>,
    dynamic_program: Option<DynamicProgram>,
    pub fit: Option<Fit>,
    pub(super) lineup: Lineup,
    lp_solver: fn(&Relaxation) -> Box<dyn LpSolver>,
    /// For each variable, whether splitting it tightens the relaxation; empty if that is not known.
    pub(super) is_nonlinear: Vec<bool>,
    /// Whether a best-first search follows each node down for a while, in search of feasible points.
    pub(super) plunges: bool,
    pub(super) stops_at_first: bool,
    pub(super) uses_algebra: bool,
    /// Whether undecided boxes may be left wider than the precision; see `flood.rs`.
    pub stems_floods: bool,
    pub(super) max_found: usize,
    pub(super) max_pending: usize,
    pub(super) threads: Option<NonZeroUsize>,
    /// How many recentred searches this one lies within.
    pub(super) nesting: u8,
    pub(super) watch: Watch<'a>,
}

impl<'a> Config<'a> {
    pub fn new(
        model: &'a Model,
        settings: &Settings,
        limits: &Limits,
        observers: &[&'a dyn Observer],
    ) -> Result<Self, Stop> {
        let lenient = &limits.with_grace(GRACE);
        let (mut reduced, eliminated) = eliminate(model, lenient)?;
        if settings.filter == Filter::Auto && matches!(model.goal, Goal::Optimize(..)) {
            take_roots(&mut reduced);
        }
        let presolved = Presolved::equilibrated(&reduced, lenient)?;
        let config = Self::with(model, reduced, presolved, settings, limits)?;
        let watch = Watch::new(observers, &config.system.scaling, &eliminated);
        Ok(Self { eliminated, watch, ..config })
    }

    /// In the model's own units, for what people read.
    pub(super) fn unscaled(
        model: &'a Model,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        Self::with(model, Cow::Borrowed(model), Presolved::new(model, limits)?, settings, limits)
    }

    fn with(
        model: &'a Model,
        reduced: Cow<'a, Model>,
        presolved: Presolved,
        settings: &Settings,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let lenient = &limits.with_grace(GRACE);
        let is_auto = settings.filter == Filter::Auto;
        let (system, mut relaxation, fit) = lower(reduced, presolved, settings, lenient)?;
        if is_auto && !system.is_optimizing() {
            relaxation =
                relaxation.filter(|relaxation| relaxation.expected_work() < MAX_RELAXATION_WORK);
        }
        let bernstein = (is_auto && !system.is_optimizing()).then(|| Form::new(&system)).flatten();
        let dynamic_program = (is_auto && system.is_optimizing())
            .then(|| DynamicProgram::new(&system, lenient))
            .flatten();
        let mut gap = Gap::new(settings, system.scaling.objective);
        if fit.as_ref().is_some_and(|fit| fit.is_all_of(&system)) && settings.gap.is_none() {
            gap = gap.for_fit();
        }
        let default_precision = || match system.is_optimizing() {
            true if settings.all_optima => Precision::for_optimisers(gap.size),
            false if system.is_underdetermined() => Precision::for_drawing(&system, lenient),
            _ => DEFAULT_PRECISION,
        };
        let precision = settings.precision.filter(|precision| *precision >= 0.0);
        let has_default_precision = precision.is_none()
            && model.variables.iter().all(|variable| variable.precision.is_none());
        let box_bytes = size_of::<Interval>() * model.variables.len() + 64;
        Ok(Self {
            precision: Precision::new(
                &system,
                precision.unwrap_or_else(default_precision),
                precision.is_none(),
            ),
            gap,
            heuristics: heuristics(&system, fit.as_ref()),
            horizons: if system.is_optimizing() {
                Horizons::default()
            } else {
                Horizons::new(&system, lenient)
            },
            uses_algebra: is_auto && !system.is_optimizing(),
            stems_floods: has_default_precision
                && !system.is_optimizing()
                && !system.is_underdetermined(),
            limits: limits.clone(),
            lineup: lineup(
                settings.filter,
                &system,
                relaxation.as_ref(),
                bernstein.as_ref(),
                fit.as_ref(),
            ),
            lp_solver: lp_solver(settings.lp),
            is_nonlinear: relaxation
                .iter()
                .filter(|r| r.cutting.is_some())
                .flat_map(|r| r.nonlinear_variables(&system.tape))
                .collect(),
            plunges: relaxation.as_ref().is_some_and(Relaxation::has_integers),
            stops_at_first: settings.first || model.goal == Goal::FirstSolution,
            max_found: settings.max_boxes.unwrap_or(DEFAULT_MAX_BOXES.min(FOUND_BYTES / box_bytes)),
            max_pending: PENDING_BYTES / box_bytes,
            threads: settings.threads,
            nesting: 0,
            watch: Watch::new(&[], &system.scaling, &[]),
            model,
            eliminated: Vec::new(),
            system,
            relaxation,
            bernstein,
            dynamic_program,
            fit,
        })
    }

    /// For narrowing one box as far as is quick, keeping every solution.
    pub(super) fn for_query(model: &'a Model, limits: &Limits) -> Result<Self, Stop> {
        let settings = Settings { precision: Some(0.0), ..Settings::default() };
        let config = Self::unscaled(model, &settings, limits)?;
        let pipeline = Specification {
            least_gain: QUERY_GAIN,
            most_work: QUERY_WORK,
            ..pipeline("query", EVERYTHING)
        };
        let relaxation =
            config.relaxation.filter(|relaxation| relaxation.column_count() <= QUERY_COLUMNS);
        Ok(Self { lineup: Lineup::single(pipeline), relaxation, ..config })
    }

    /// For a brief search of one box, with the model rewritten as `system`.
    pub(super) fn nested(&self, system: System<'a>, precision: Precision) -> Self {
        Self {
            lineup: lineup(Filter::Hull, &system, None, None, None),
            system: system.sharing_with(&self.system),
            precision,
            relaxation: None,
            bernstein: None,
            dynamic_program: None,
            fit: None,
            limits: self.limits.clone(),
            nesting: self.nesting + 1,
            eliminated: Vec::new(),
            is_nonlinear: Vec::new(),
            heuristics: &[],
            horizons: Horizons::default(),
            stems_floods: false,
            watch: self.watch.clone(),
            ..*self
        }
    }

    pub(super) fn parts(&self) -> Parts<'_> {
        let Self { system, relaxation, bernstein, lp_solver, limits, .. } = self;
        let (relaxation, bernstein) = (relaxation.as_ref(), bernstein.as_ref());
        Parts {
            system,
            relaxation,
            bernstein,
            dynamic_program: self.dynamic_program.as_ref(),
            fit: self.fit.as_ref(),
            lp_solver: *lp_solver,
            limits,
        }
    }
}

/// A model that is nothing but a fit is not relaxed.
fn lower<'a>(
    model: Cow<'a, Model>,
    presolved: Presolved,
    settings: &Settings,
    limits: &Limits,
) -> Result<(System<'a>, Option<Relaxation>, Option<Fit>), Stop> {
    let is_auto = settings.filter == Filter::Auto;
    if is_auto && presolved.objective.is_some() && presolved.constraints.is_empty() {
        let (system, _) = System::new(model.clone(), &presolved, &[], limits)?;
        if let fit @ Some(_) = Fit::new(&system, limits).filter(|fit| fit.is_all_of(&system)) {
            return Ok((system, None, fit));
        }
    }
    let (system, relaxation) = relax::lower(model, presolved, is_auto, lifting(settings))?;
    let fit = is_auto.then(|| Fit::new(&system, limits)).flatten();
    Ok((system, relaxation, fit))
}

fn lifting(settings: &Settings) -> Option<Lifting> {
    match (settings.filter, settings.quadrify) {
        (Filter::Auto, _) => Some(Lifting::Rich),
        (Filter::Hull | Filter::Box, _) => None,
        (Filter::BoxSimplex, _) => Some(Lifting::NamesOnly),
        (Filter::BoxQuad | Filter::Quad, Quadrify::Mid) => Some(Lifting::Middle),
        (Filter::BoxQuad | Filter::Quad, Quadrify::Rai) => Some(Lifting::LastFactor),
    }
}
