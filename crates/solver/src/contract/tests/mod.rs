//! No contractor loses a planted solution.

mod optima;

use fastrand::Rng;
use qmod_linear::lp::{DenseSimplex, LpSolver, Minilp, SparseSimplex};
use qmod_model::limits::Limits;
use qmod_testing::{for_seeds, pick};

use super::bernstein::BERNSTEIN;
use super::box_consistency::BOX;
use super::deflation::DEFLATION;
use super::hull::HULL;
use super::newton::NEWTON;
use super::quad::{AFFINE, QUAD, QUAD_AS_PUBLISHED};
use super::shaving::SHAVING;
use super::{Parts, Stage, Workspace};
use crate::eval::System;
use crate::relax::Relaxation;
use crate::relax::bernstein::Form;
use crate::testing::{self, Case, lowered};

fn builtin(relaxation: &Relaxation) -> Box<dyn LpSolver> {
    Box::new(DenseSimplex::new(relaxation.column_count(), relaxation.envelopes.clone()))
}

fn sparse(relaxation: &Relaxation) -> Box<dyn LpSolver> {
    Box::new(SparseSimplex::new(relaxation.envelopes.clone()))
}

fn minilp(relaxation: &Relaxation) -> Box<dyn LpSolver> {
    Box::new(Minilp::new(relaxation.column_count(), relaxation.envelopes.clone()))
}

/// Contracts several boxes, each a few times over, so that bounds close in on the solution.
fn assert_sound(case: &Case, stage: &Stage, parts: &Parts, random: &mut Rng) {
    let Some(mut contractor) = (stage.build)(parts) else { return };
    let mut workspace = Workspace::new(parts.system, parts.limits);
    for _ in 0..6 {
        let mut bounds = case.random_box(random);
        for _ in 0..3 {
            let outcome = (workspace.domains.load(&bounds))
                .and_then(|()| contractor.contract(&mut workspace))
                .and_then(|()| workspace.domains.propagate());
            case.assert_kept(&bounds, outcome.ok().map(|()| workspace.domains.bounds()));
            bounds.copy_from_slice(workspace.domains.bounds());
        }
    }
}

fn assert_keeps_solutions(
    count: u64,
    stages: &[&Stage],
    lp_solver: fn(&Relaxation) -> Box<dyn LpSolver>,
    limits: &Limits,
) {
    for_seeds(count, |random| {
        let case = Case::new(random);
        let (system, relaxation) = lowered(&case.model, random);
        let form = Form::new(&system);
        let (relaxation, bernstein) = (relaxation.as_ref(), form.as_ref());
        let parts = Parts {
            system: &system,
            relaxation,
            bernstein,
            dynamic_program: None,
            fit: None,
            lp_solver,
            limits,
        };
        assert_sound(&case, pick(random, stages), &parts, random);
    });
}

#[test]
fn propagation_keeps_the_solution() {
    assert_keeps_solutions(1000, &[&HULL], builtin, &Limits::default());
}

#[test]
fn propagation_keeps_the_solution_of_a_recentred_model() {
    for_seeds(300, |random| {
        let case = Case::new(random);
        let mut presolved = testing::presolved(&case.model);
        presolved.recentre(&qmod_interval::boxes::midpoint(&case.random_box(random)));
        let system: &System = &testing::system(&case.model, &presolved).0;
        let parts = Parts {
            system,
            relaxation: None,
            bernstein: None,
            dynamic_program: None,
            fit: None,
            lp_solver: builtin,
            limits: &Limits::default(),
        };
        assert_sound(&case, &HULL, &parts, random);
    });
}

#[test]
fn shaving_keeps_the_solution() {
    assert_keeps_solutions(500, &[&SHAVING], builtin, &Limits::default());
}

#[test]
fn the_bernstein_form_keeps_the_solution() {
    assert_keeps_solutions(3000, &[&BERNSTEIN], builtin, &Limits::default());
}

#[test]
fn box_consistency_keeps_the_solution() {
    assert_keeps_solutions(500, &[&BOX], builtin, &Limits::default());
}

#[test]
fn deflation_keeps_the_solution() {
    assert_keeps_solutions(1000, &[&DEFLATION], builtin, &Limits::default());
}

#[test]
fn quad_keeps_the_solution() {
    assert_keeps_solutions(
        1000,
        &[&QUAD, &AFFINE, &QUAD_AS_PUBLISHED],
        builtin,
        &Limits::default(),
    );
}

#[test]
fn quad_keeps_the_solution_with_the_sparse_simplex() {
    assert_keeps_solutions(1000, &[&QUAD, &AFFINE, &QUAD_AS_PUBLISHED], sparse, &Limits::default());
}

#[test]
fn quad_keeps_the_solution_with_minilp() {
    assert_keeps_solutions(30, &[&QUAD, &QUAD_AS_PUBLISHED], minilp, &Limits::default());
}

#[test]
fn a_contractor_that_is_stopped_keeps_the_solution() {
    assert_keeps_solutions(300, &[&NEWTON, &SHAVING, &BOX, &QUAD], builtin, &Limits::stopped());
}
