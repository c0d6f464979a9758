//! The goal of enclosing a global optimum, by branch and bound.

mod agenda;
mod conclusion;
mod convergence;
mod gap;
mod judge;
mod methods;
mod unbounded;

use qmod_interval::Interval;
use qmod_model::Sense;
use qmod_model::answer::{DEFAULT_PRECISION, Status};
use qmod_model::limits::{Limits, Stop};

use self::agenda::BestFirst;
use self::gap::Gap;
use self::judge::BoundingJudge;
use crate::presolve::Presolved;
use crate::primal;
use crate::search::{Agenda, Conclusion, Goal, Incumbent, Judge, Plan, Quota, State};
use crate::settings::Settings;
use crate::system::Precision;
use crate::terms::Unit;

pub(super) struct Optimum {
    sense: Sense,
    gap: Gap,
    heuristics: &'static [primal::Build],
    /// For each variable, whether splitting it tightens the relaxation; empty if that is not known.
    is_nonlinear: Vec<bool>,
}

impl Optimum {
    pub fn unprepared(sense: Sense, settings: &Settings) -> Self {
        Self {
            sense,
            gap: Gap::new(settings, Unit::default()),
            heuristics: &[],
            is_nonlinear: Vec::new(),
        }
    }

    pub fn prepare<'m>(
        presolved: Presolved<'m>,
        sense: Sense,
        settings: &Settings,
        quota: Quota,
        limits: &Limits,
    ) -> Result<(Plan<'m>, Self), Stop> {
        let (system, relaxations) = methods::relax(presolved, settings)?;
        let mut gap = Gap::new(settings, system.scaling().objective);
        if settings.gap.is_none() && methods::is_plain_fit(&system, &relaxations) {
            gap = gap.for_fit();
        }
        let with_cuts = relaxations.linear.iter().filter(|linear| linear.cutting.is_some());
        let is_nonlinear =
            with_cuts.flat_map(|linear| linear.nonlinear_variables(&system.tape)).collect();
        let goal = Self {
            sense,
            gap,
            heuristics: methods::heuristics(&system, &relaxations),
            is_nonlinear,
        };

        let chosen = settings.chosen_precision();
        let default = if gap.keeps_all_optima {
            Precision::for_optimisers(gap.size)
        } else {
            DEFAULT_PRECISION
        };
        let plan = Plan {
            portfolio: methods::portfolio(settings.filter, &system, &relaxations),
            precision: Precision::new(&system, chosen.unwrap_or(default), chosen.is_none())
                .for_closing_gaps(),
            system,
            relaxations,
            quota,
            limits: limits.clone(),
            observers: Vec::new(),
        };
        Ok((plan, goal))
    }
}

impl Goal for Optimum {
    fn judge<'a>(&'a self, plan: &'a Plan<'a>) -> Box<dyn Judge<'a> + 'a> {
        Box::new(BoundingJudge::new(self, plan))
    }

    fn agenda<'a>(&'a self, plan: &'a Plan<'a>, _: &State) -> Box<dyn Agenda<'a> + 'a> {
        Box::new(BestFirst::new(self.gap, plan))
    }

    fn optimum(&self, lower_bound: f64, incumbent: Option<&Incumbent>) -> Option<Interval> {
        let minimum = self.gap.minimum(lower_bound, incumbent)?;
        Some(if self.sense == Sense::Maximize { -minimum } else { minimum })
    }

    fn conclude(
        &self,
        plan: Option<&Plan>,
        state: &mut State,
        status: Status,
        limits: &Limits,
    ) -> Conclusion {
        let conclusion = self.enclose(plan, state, status);
        self.report_optimisers(plan, state, conclusion.status, limits);
        conclusion
    }
}
