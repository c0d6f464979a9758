//! No contractor loses a planted solution.

use fastrand::Rng;

use super::{BoxConsistency, Contractor, Effort, Quad, Relaxation, Shaving};
use crate::eval::{Domains, Pruned, System};
use crate::limits::Limits;
use crate::presolve::Lifting;
use crate::testing::{self, Case, for_seeds, pick};

/// The model as one of the filters would see it.
pub(super) fn lowered<'a>(case: &'a Case, random: &mut Rng) -> (System<'a>, Option<Relaxation>) {
    use Lifting::{LastFactor, Lean, Middle, NamesOnly, Rich};
    let lifting = pick(random, &[Rich, Rich, Lean, Middle, LastFactor, NamesOnly]);
    let is_auto = matches!(lifting, Rich | Lean);
    let mut presolved = testing::presolved(&case.model);
    presolved.deduce(is_auto, Some(lifting)).unwrap();
    let (system, slots) = testing::system(&case.model, &presolved);
    let lifted = presolved.lifted.as_ref().expect("a small model is lifted");
    let relaxation =
        Relaxation::new(lifted, &slots, case.solution.len(), system.tape.cost, !is_auto);
    (system, relaxation)
}

/// Contracts several boxes, each a few times over, so that bounds close in on the solution.
fn assert_sound(
    case: &Case,
    system: &System,
    random: &mut Rng,
    mut contract: impl FnMut(&mut Domains) -> Pruned,
) {
    let mut domains = Domains::new(&system.tape, &Limits::default());
    for _ in 0..6 {
        let mut bounds = case.random_box(random);
        for _ in 0..3 {
            let outcome = domains.load(&bounds).and_then(|()| contract(&mut domains));
            case.assert_kept(&bounds, outcome.ok().map(|()| domains.bounds()));
            bounds.copy_from_slice(domains.bounds());
        }
    }
}

#[test]
fn propagation_keeps_the_solution() {
    for_seeds(1000, |random| {
        let case = Case::new(random);
        assert_sound(&case, &lowered(&case, random).0, random, |domains| domains.propagate());
    });
}

#[test]
fn propagation_keeps_the_solution_of_a_recentred_model() {
    for_seeds(300, |random| {
        let case = Case::new(random);
        let centre: Vec<_> = case.random_box(random).iter().map(|bound| bound.midpoint()).collect();
        let mut presolved = testing::presolved(&case.model);
        presolved.recentre(&centre);
        assert_sound(&case, &testing::system(&case.model, &presolved).0, random, |domains| {
            domains.propagate()
        });
    });
}

#[test]
fn shaving_keeps_the_solution() {
    for_seeds(500, |random| {
        let case = Case::new(random);
        let mut shaving = Shaving::default();
        assert_sound(&case, &lowered(&case, random).0, random, |domains| shaving.contract(domains));
    });
}

#[test]
fn box_consistency_keeps_the_solution() {
    for_seeds(500, |random| {
        let case = Case::new(random);
        let (system, _) = lowered(&case, random);
        let mut consistency = BoxConsistency::new(&system.tape, &Limits::default());
        assert_sound(&case, &system, random, |domains| consistency.contract(domains));
    });
}

fn assert_quad_sound(random: &mut Rng, use_minilp: bool) {
    let case = Case::new(random);
    if let (system, Some(relaxation)) = lowered(&case, random) {
        let mut quad = Quad::new(&relaxation, use_minilp);
        quad.effort =
            [Effort::AsPublished, Effort::Thrifty, Effort::WithoutEnvelopes][random.usize(..3)];
        assert_sound(&case, &system, random, |domains| quad.contract(domains));
    }
}

#[test]
fn quad_keeps_the_solution() {
    for_seeds(1000, |random| assert_quad_sound(random, false));
}

#[test]
fn quad_keeps_the_solution_with_minilp() {
    for_seeds(30, |random| assert_quad_sound(random, true));
}
