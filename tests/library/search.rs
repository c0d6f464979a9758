//! A search that its caller steps, watches and interrupts.

use std::num::NonZeroUsize;
use std::time::Duration;

use qmod::{Kind, Model, Outcome, Search, Settings, Status};

const ROOTS: usize = 3000;

fn model() -> Model {
    let text = format!("Variable: x in [0.5..{ROOTS}.5]; Body: solve system all sin(pi*x) = 0;");
    qmod::compile(&text).unwrap()
}

fn on_one_thread() -> Settings {
    let mut settings = Settings::default();
    settings.threads = NonZeroUsize::new(1);
    settings
}

fn holds_every_root(outcome: &Outcome) -> bool {
    (1..=ROOTS).map(|root| root as f64).all(|root| {
        outcome
            .boxes
            .iter()
            .any(|found| (found.bounds[0].lo()..=found.bounds[0].hi()).contains(&root))
    })
}

#[test]
fn steps_and_snapshots_change_nothing() {
    let (model, settings) = (model(), on_one_thread());
    let mut search = Search::new(&model, &settings);
    let (mut steps, mut proved) = (0, 0);
    while search.step(Duration::ZERO).is_none() {
        assert!(search.progress().proved >= proved);
        (steps, proved) = (steps + 1, search.progress().proved);
        if steps < 4 {
            let snapshot = search.snapshot();
            assert!(snapshot.status == Status::Interrupted && holds_every_root(&snapshot));
        }
    }
    let (stepped, whole) = (search.finish(), qmod::solve(&model, &settings));
    assert!(steps > 1 && whole.boxes.len() == ROOTS);
    assert_eq!((stepped.boxes, stepped.stats.splits), (whole.boxes, whole.stats.splits));
}

#[test]
fn another_thread_can_interrupt() {
    let model = model();
    let mut search = Search::new(&model, &on_one_thread());
    assert_eq!(search.step(Duration::ZERO), None);
    let interrupt = search.interrupt();
    std::thread::spawn(move || interrupt.raise()).join().unwrap();
    let outcome = search.run();
    assert_eq!(outcome.status, Status::Interrupted);
    assert!(outcome.boxes.iter().any(|found| found.kind == Kind::Pending));
    assert!(holds_every_root(&outcome));
}
