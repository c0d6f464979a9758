//! The goal of finding every solution.

mod agenda;
mod algebra;
mod coarsening;
mod conclusion;
mod distinct;
mod far;
mod judge;
mod leaf;
mod pipelines;
mod recentring;
#[cfg(test)]
mod tests;
mod witness;

pub(super) use judge::RootJudge;
use qmod_model::answer::{DEFAULT_PRECISION, Status};
use qmod_model::limits::{Limits, Stop};

use self::agenda::RootAgenda;
use self::far::Horizons;
use crate::contract::Relaxations;
use crate::presolve::Presolved;
use crate::primal::{self, descent, multistart};
use crate::relax;
use crate::relax::bernstein::BernsteinForm;
use crate::search::{Agenda, Conclusion, Goal, Judge, Plan, Quota, State};
use crate::settings::{Filter, Settings};
use crate::system::Precision;
use crate::tuning::goal::solutions::*;

static HEURISTICS: &[primal::Build] = &[descent::build, multistart::build];

#[derive(Default)]
pub(super) struct AllSolutions {
    horizons: Horizons,
    uses_algebra: bool,
    /// Whether undecided boxes may be left wider than the precision; see `coarsening.rs`.
    may_coarsen: bool,
    /// It sets how closely the heuristics converge.
    gap: f64,
}

impl AllSolutions {
    pub fn prepare<'m>(
        presolved: Presolved<'m>,
        settings: &Settings,
        quota: Quota,
        limits: &Limits,
    ) -> Result<(Plan<'m>, Self), Stop> {
        let (lenient, is_auto) = (&presolved.limits.clone(), settings.filter == Filter::Auto);
        let (system, linear) = relax::lower(presolved, settings.scope(), settings.lifting())?;
        let linear =
            linear.filter(|linear| !is_auto || linear.expected_work() < MAX_RELAXATION_WORK);
        let bernstein = is_auto.then(|| BernsteinForm::new(&system)).flatten();
        let relaxations = Relaxations { bernstein, ..Relaxations::new(linear, settings.lp) };

        let chosen = settings.chosen_precision();
        let general = chosen.unwrap_or_else(|| match system.is_underdetermined() {
            true => Precision::for_drawing(&system, lenient),
            false => DEFAULT_PRECISION,
        });
        let goal = Self {
            horizons: Horizons::new(&system, lenient),
            uses_algebra: is_auto,
            may_coarsen: chosen.is_none()
                && system.model().variables.iter().all(|variable| variable.precision.is_none())
                && !system.is_underdetermined(),
            gap: settings.gap_size(),
        };
        let plan = Plan {
            portfolio: pipelines::portfolio(settings.filter, &system, &relaxations),
            precision: Precision::new(&system, general, chosen.is_none()),
            system,
            relaxations,
            quota,
            limits: limits.clone(),
            observers: Vec::new(),
        };
        Ok((plan, goal))
    }
}

impl Goal for AllSolutions {
    fn judge<'a>(&'a self, plan: &'a Plan<'a>) -> Box<dyn Judge<'a> + 'a> {
        Box::new(RootJudge::new(self, plan))
    }

    fn agenda<'a>(&'a self, plan: &'a Plan<'a>, state: &State) -> Box<dyn Agenda<'a> + 'a> {
        Box::new(RootAgenda::new(self, plan, state))
    }

    fn conclude(
        &self,
        plan: Option<&Plan>,
        state: &mut State,
        status: Status,
        limits: &Limits,
    ) -> Conclusion {
        state.findings = self.merge(plan, std::mem::take(&mut state.findings), status, limits);
        if let Some(plan) = plan {
            witness::add(plan, &mut state.findings, limits);
        }
        Conclusion { status, objective: None }
    }
}
