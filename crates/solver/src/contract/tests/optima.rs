//! No bound on the objective passes its value at a planted point, and no cut or split loses that point.

use fastrand::Rng;
use qmod_interval::{Interval, Pruned};
use qmod_model::enclose;
use qmod_model::limits::Limits;
use qmod_testing::{for_seeds, pick, planted_optima};

use super::with_lp;
use crate::contract::cutting_planes::CUTTING_PLANES;
use crate::contract::dual_bounds::DUAL_BOUNDS;
use crate::contract::dynamic_programming::DYNAMIC_PROGRAMMING;
use crate::contract::exact_integers::EXACT_INTEGERS;
use crate::contract::lattice::LATTICE;
use crate::contract::least_squares::LEAST_SQUARES;
use crate::contract::monotonicity::MONOTONICITY;
use crate::contract::recession::RECESSION;
use crate::contract::removable_poles::REMOVABLE_POLES;
use crate::contract::{Contractor, Parts, Relaxations, Stage, WarmStart, Workspace};
use crate::eval::Domains;
use crate::presolve::Scope;
use crate::relax::dynamic_programming::DynamicProgram;
use crate::relax::fit::Fit;
use crate::relax::{Lifting, lower};
use crate::settings::LpBackend;
use crate::testing::{self, Case, holds};

/// What the walks have met, so that a test can tell that it has tried something.
#[derive(Debug, Default)]
struct Met {
    narrowings: usize,
    cuts: usize,
    advice: usize,
}

fn contract(
    contractor: &mut dyn Contractor,
    workspace: &mut Workspace,
    cutoff: f64,
) -> Result<bool, ()> {
    let objective = workspace.domains.tape.objective.unwrap();
    let propagate = |domains: &mut Domains| -> Pruned {
        domains.narrow(objective, Interval::new(f64::NEG_INFINITY, cutoff))?;
        domains.propagate()
    };
    propagate(&mut workspace.domains).map_err(drop)?;
    let state = |domains: &Domains| (domains.bounds().to_vec(), domains.value(objective));
    let before = state(&workspace.domains);
    contractor
        .contract(workspace)
        .and_then(|()| propagate(&mut workspace.domains))
        .map_err(drop)?;
    Ok(state(&workspace.domains) != before)
}

/// Follows the point down a few levels of a search.
fn walk(case: &Case, stage: &Stage, parts: &Parts, random: &mut Rng, met: &mut Met) {
    let Some(mut contractor) = (stage.build)(parts) else { return };
    let (system, point): (_, Vec<_>) = (parts.system, case.solution.iter().map(enclose).collect());
    let (mut workspace, mut at_point) =
        (Workspace::new(system, parts.limits), Domains::new(&system.tape, &Limits::default()));
    at_point.load(&point).expect(&case.text);
    for _ in 0..3 {
        let mut bounds = if random.bool() { system.outer.clone() } else { case.random_box(random) };
        let cutoff = pick(random, &[0.0, 0.0, 1e-6, 1.0, f64::INFINITY]);
        workspace.warm_start = WarmStart::of_root();
        for _ in 0..5 {
            if random.bool() {
                contractor.hear_of(&point);
            }
            workspace.domains.load(&bounds).expect(&case.text);
            let outcome = contract(&mut *contractor, &mut workspace, cutoff);
            case.assert_kept(&bounds, outcome.ok().map(|_| workspace.domains.bounds()));
            met.narrowings += usize::from(outcome == Ok(true));
            assert!(
                workspace.domains.value(system.tape.objective.unwrap()).contains(0.0),
                "{}\nin {bounds:?}",
                case.text
            );
            for named in workspace.warm_start.binding.iter().chain(&*workspace.warm_start.pool) {
                let columns =
                    &parts.relaxations.linear.as_ref().unwrap().cutting.as_ref().unwrap().columns;
                assert!(
                    named.cut.may_hold(columns, &at_point),
                    "{:?} of\n{}\nin {bounds:?}",
                    named.cut,
                    case.text
                );
                met.cuts += 1;
            }
            bounds.copy_from_slice(workspace.domains.bounds());
            if let Some(advice) = contractor.advise(&mut workspace) {
                let Interval { lo, hi } = bounds[advice.variable];
                let halves = [Interval::new(lo, advice.point), Interval::new(advice.point, hi)];
                let side = usize::from(!holds(halves[0], &case.solution[advice.variable]));
                assert!(advice.lower_bounds[side] <= 0.0, "{}\nin {bounds:?}", case.text);
                bounds[advice.variable] = halves[side];
                met.advice += 1;
            }
            workspace.warm_start = std::mem::take(&mut workspace.warm_start).for_parts();
        }
    }
}

fn assert_keeps_the_point(
    count: u64,
    stage: &Stage,
    new_case: fn(&mut Rng) -> Case,
    limits: &Limits,
) -> Met {
    let mut met = Met::default();
    for_seeds(count, |random| {
        let case = new_case(random);
        let presolved = testing::presolved(&case.model);
        let (system, linear) = lower(presolved, Scope::Full, Some(Lifting::Rich)).unwrap();
        let relaxations = &Relaxations {
            dynamic_program: DynamicProgram::new(&system, limits),
            fit: Fit::new(&system, &Limits::default()),
            ..with_lp(
                linear,
                pick(random, &[LpBackend::Builtin, LpBackend::Sparse, LpBackend::Sparse]),
            )
        };
        let parts = Parts { system: &system, relaxations, limits };
        walk(&case, stage, &parts, random, &mut met);
    });
    met
}

#[test]
fn cuts_probing_and_strong_branching_keep_the_point() {
    let met = assert_keeps_the_point(1500, &CUTTING_PLANES, Case::with_shapes, &Limits::default());
    assert!(met.cuts > 3000 && met.advice > 100, "{met:?}");
}

#[test]
fn cuts_keep_the_point_of_a_badly_scaled_model() {
    let met =
        assert_keeps_the_point(500, &CUTTING_PLANES, Case::with_objective, &Limits::default());
    assert!(met.cuts > 100, "{met:?}");
}

#[test]
fn bounds_from_the_rows_together_keep_the_point() {
    let met = assert_keeps_the_point(2000, &RECESSION, Case::with_shapes, &Limits::default());
    assert!(met.narrowings > 10, "{met:?}");
}

#[test]
fn the_lattice_dynamic_programming_and_exact_values_keep_the_point() {
    for stage in [&LATTICE, &DYNAMIC_PROGRAMMING, &REMOVABLE_POLES, &EXACT_INTEGERS] {
        let met = assert_keeps_the_point(1000, stage, Case::with_shapes, &Limits::default());
        assert!(met.narrowings > 5, "{}: {met:?}", stage.name);
    }
}

/// These two keep only the optimisers, so the planted point must be one.
#[test]
fn the_monotonicity_test_and_dual_bounds_keep_the_optimiser() {
    for stage in [&MONOTONICITY, &DUAL_BOUNDS] {
        let new_case = |random: &mut Rng| Case::of(planted_optima::with_known_optimiser(random));
        let met = assert_keeps_the_point(600, stage, new_case, &Limits::default());
        assert!(met.narrowings > 100, "{}: {met:?}", stage.name);
    }
}

#[test]
fn the_bound_on_a_sum_of_squares_keeps_the_point() {
    let met = assert_keeps_the_point(300, &LEAST_SQUARES, Case::of_fit, &Limits::default());
    assert!(met.narrowings > 300 && met.advice > 100, "{met:?}");
}

#[test]
fn a_bound_that_is_stopped_keeps_the_point() {
    for stage in [&CUTTING_PLANES, &RECESSION, &DYNAMIC_PROGRAMMING] {
        assert_keeps_the_point(100, stage, Case::with_shapes, &Limits::stopped());
    }
}
