//! No contractor loses a planted solution. Each test also counts the boxes that its contractor narrowed,
//! so that it cannot pass by doing nothing.

mod optima;

use fastrand::Rng;
use qmod_interval::{Infeasible, boxes};
use qmod_linear::lp::{DenseSimplex, LpSolver};
use qmod_model::limits::Limits;
use qmod_testing::planted::Planted;
use qmod_testing::{for_seeds, pick};

use super::bernstein::BERNSTEIN;
use super::box_consistency::BOX;
use super::deflation::DEFLATION;
use super::hull::HULL;
use super::newton::NEWTON;
use super::quad::{AFFINE, QUAD, QUAD_AS_PUBLISHED};
use super::shaving::{SHAVING, SUM_SHAVING};
use super::{Parts, Relaxations, Stage, Workspace};
use crate::presolve::Presolved;
use crate::relax::Relaxation;
use crate::relax::bernstein::BernsteinForm;
use crate::settings::LpBackend;
use crate::testing::{self, Case, lowered};

/// The dense simplex, whatever the size.
fn dense(relaxation: &Relaxation) -> Box<dyn LpSolver> {
    Box::new(DenseSimplex::new(relaxation.column_count(), relaxation.envelopes.clone()))
}

fn with_lp(linear: Option<Relaxation>, backend: LpBackend) -> Relaxations {
    match backend {
        LpBackend::Builtin => Relaxations { lp_solver: dense, ..Relaxations::new(linear, backend) },
        _ => Relaxations::new(linear, backend),
    }
}

#[derive(Debug, Default)]
struct Tally {
    calls: usize,
    /// By the contractor itself, and by the propagation that follows it.
    narrowings: usize,
    propagations: usize,
}

impl Tally {
    /// Contracts several boxes, each a few times over, so that bounds close in on the solution.
    fn check(&mut self, case: &Case, stage: &Stage, parts: &Parts, random: &mut Rng) {
        let Some(mut contractor) = (stage.build)(parts) else { return };
        let mut workspace = Workspace::new(parts.system, parts.limits);
        for _ in 0..6 {
            let mut bounds = case.random_box(random);
            for _ in 0..3 {
                let mut contract = || {
                    workspace.domains.load(&bounds)?;
                    if random.bool() {
                        workspace.domains.propagate()?;
                    }
                    let before = workspace.domains.bounds().to_vec();
                    contractor.contract(&mut workspace)?;
                    let contracted = workspace.domains.bounds().to_vec();
                    workspace.domains.propagate()?;
                    self.calls += 1;
                    self.narrowings += usize::from(contracted != before);
                    self.propagations += usize::from(workspace.domains.bounds() != contracted);
                    Ok::<_, Infeasible>(workspace.domains.bounds().to_vec())
                };
                let after = contract().ok();
                case.assert_kept(&bounds, after.as_deref());
                bounds = after.unwrap();
            }
        }
    }
}

struct Trial<'a> {
    stages: &'a [&'a Stage],
    new_case: fn(&mut Rng) -> Case,
    backend: LpBackend,
    limits: Limits,
}

impl<'a> Trial<'a> {
    fn of(stages: &'a [&'a Stage]) -> Self {
        Self { stages, new_case: Case::new, backend: LpBackend::Builtin, limits: Limits::default() }
    }

    fn assert_keeps_solutions(self, count: u64) -> Tally {
        let mut tally = Tally::default();
        for_seeds(count, |random| {
            let case = (self.new_case)(random);
            let (system, linear) = lowered(&case.model, random);
            let relaxations = Relaxations {
                bernstein: BernsteinForm::new(&system),
                ..with_lp(linear, self.backend)
            };
            let parts = Parts { system: &system, relaxations: &relaxations, limits: &self.limits };
            tally.check(&case, pick(random, self.stages), &parts, random);
        });
        tally
    }

    #[track_caller]
    fn assert_narrows_soundly(self, count: u64, least: usize) {
        let tally = self.assert_keeps_solutions(count);
        assert!(tally.narrowings > least, "{tally:?}");
    }
}

#[test]
fn propagation_keeps_the_solution() {
    let tally = Trial::of(&[&HULL]).assert_keeps_solutions(1000);
    assert!(tally.propagations > 1000, "{tally:?}");
}

#[test]
fn propagation_keeps_the_solution_of_a_recentred_model() {
    let (mut tally, limits) = (Tally::default(), &Limits::default());
    for_seeds(300, |random| {
        let case = Case::new(random);
        let (problem, centre) = (
            testing::presolved(&case.model).problem().clone(),
            boxes::midpoint(&case.random_box(random)),
        );
        if let Some((recentred, _)) = Presolved::recentred(&problem, &centre, limits) {
            let (system, relaxations) =
                (&testing::system(&recentred), &with_lp(None, LpBackend::Builtin));
            tally.check(&case, &HULL, &Parts { system, relaxations, limits }, random);
        }
    });
    assert!(tally.propagations > 300, "{tally:?}");
}

#[test]
fn shaving_keeps_the_solution() {
    Trial::of(&[&SHAVING]).assert_narrows_soundly(500, 1000);
}

#[test]
fn shaving_a_shared_sum_keeps_the_solution() {
    let new_case = |random: &mut Rng| Case::of(Planted::with_shared_sum(random));
    Trial { new_case, ..Trial::of(&[&SUM_SHAVING]) }.assert_narrows_soundly(100, 100);
}

#[test]
fn the_bernstein_form_keeps_the_solution() {
    Trial::of(&[&BERNSTEIN]).assert_narrows_soundly(3000, 300);
}

#[test]
fn box_consistency_keeps_the_solution() {
    Trial::of(&[&BOX]).assert_narrows_soundly(500, 300);
}

#[test]
fn interval_newton_keeps_the_solution() {
    Trial::of(&[&NEWTON]).assert_narrows_soundly(1000, 100);
}

/// It excludes a box or leaves it alone.
#[test]
fn deflation_keeps_the_solution() {
    let tally = Trial::of(&[&DEFLATION]).assert_keeps_solutions(1000);
    assert!(tally.calls > 3000, "{tally:?}");
}

#[test]
fn quad_keeps_the_solution_with_each_simplex() {
    for (backend, count, least) in [
        (LpBackend::Builtin, 1000, 1000),
        (LpBackend::Sparse, 1000, 1000),
        (LpBackend::Minilp, 30, 10),
    ] {
        Trial { backend, ..Trial::of(&[&QUAD, &AFFINE, &QUAD_AS_PUBLISHED]) }
            .assert_narrows_soundly(count, least);
    }
}

#[test]
fn a_contractor_that_is_stopped_keeps_the_solution() {
    let stages = [&NEWTON, &SHAVING, &BOX, &QUAD];
    let trial = Trial { limits: Limits::stopped(), ..Trial::of(&stages) };
    let tally = trial.assert_keeps_solutions(300);
    assert!(tally.calls > 3000, "{tally:?}");
}
