//! A model in the whole language has the solutions that a plain evaluator gives it.

use std::path::Path;

use qmod::{Kind, Outcome, ResultBox, Settings, Status};
use qmod_testing::for_seeds;
use qmod_testing::structured::{Structured, grid};

use crate::harness::{holds, kinds, kinds_at, settings, solve};

/// The outcome, and the model's text for messages.
fn solve_with_module(model: &Structured, folder: &Path, settings: &Settings) -> (Outcome, String) {
    let path = folder.join("module.qmod");
    let [text, module] = model.texts(&path);
    std::fs::write(&path, &module).unwrap();
    let shown = format!("{module}{text}");
    let compiled = qmod::compile(&text).unwrap_or_else(|error| panic!("{error}\n{shown}"));
    (qmod::solve(&compiled, settings), shown)
}

fn proves_a_solution(kind: Kind) -> bool {
    matches!(kind, Kind::Unique | Kind::Exists | Kind::Inner)
}

fn proves_every_point(found: &ResultBox) -> bool {
    let is_point = found.bounds.iter().all(|bound| bound.lo() == bound.hi());
    found.kind == Kind::Inner || is_point && proves_a_solution(found.kind)
}

fn overlap(a: &ResultBox, b: &ResultBox) -> bool {
    a.bounds.iter().zip(&b.bounds).all(|(a, b)| a.lo() <= b.hi() && b.lo() <= a.hi())
}

#[test]
fn a_single_point_is_judged_as_the_plain_evaluator_judges_it() {
    let folder = tempfile::tempdir().unwrap();
    let (mut proved, mut refuted) = (0, 0);
    for_seeds(2000, |random| {
        let model = Structured::new(random).pinned();
        let (outcome, text) = solve_with_module(&model, folder.path(), &settings());
        let is_proved = kinds(&outcome).into_iter().any(proves_a_solution);
        if model.is_solution(&model.planted) {
            assert!(!outcome.boxes.is_empty(), "the solution is lost:\n{text}");
        } else {
            assert!(!is_proved, "a false solution is proved:\n{text}");
        }
        proved += usize::from(is_proved);
        refuted += usize::from(outcome.boxes.is_empty());
    });
    assert!(proved.min(refuted) > 300, "only {proved} are proved and {refuted} refuted");
}

#[test]
fn a_search_finds_the_solutions_of_the_model_written_out() {
    let (folder, grid) = (tempfile::tempdir().unwrap(), grid());
    let mut settings = settings();
    settings.max_boxes = Some(40);
    settings.precision = Some(1e-3);
    let mut roots_compared = 0;
    for_seeds(200, |random| {
        let model = Structured::new(random);
        let (outcome, text) = solve_with_module(&model, folder.path(), &settings);
        for point in &grid {
            if model.is_solution(point) {
                assert!(!kinds_at(&outcome, point).is_empty(), "{point:?} is lost:\n{text}");
            } else {
                let mut proved = outcome.boxes.iter().filter(|found| proves_every_point(found));
                assert!(!proved.any(|found| holds(found, point)), "{point:?} is proved:\n{text}");
            }
        }

        let plain = solve(&model.written_out(), &settings);
        for (one, other) in [(&outcome, &plain), (&plain, &outcome)] {
            for found in one.boxes.iter().filter(|found| proves_a_solution(found.kind)) {
                let is_shared = other.boxes.iter().any(|theirs| overlap(found, theirs));
                assert!(is_shared, "only one form has {found:?}:\n{text}{}", model.written_out());
            }
        }
        let is_settled = |outcome: &Outcome| {
            outcome.status == Status::Complete
                && kinds(outcome).iter().all(|&kind| kind == Kind::Unique)
        };
        if is_settled(&outcome) && is_settled(&plain) {
            assert_eq!(outcome.boxes.len(), plain.boxes.len(), "{text}");
            roots_compared += plain.boxes.len();
        }
    });
    assert!(roots_compared > 5, "only {roots_compared} roots are compared");
}
