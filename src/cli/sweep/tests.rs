//! What a sweep keeps of each point, and what it spends on those that it does not reach.

use super::*;

const FIT: &str = "Input: real c; int rows = 200; real top = 9;
Variable: a in [-top..top];
Body: minimize Sum(i in 1..rows) (a*i/rows + c - 1/i)^2;
Display: total = Sum(i in 1..rows) exp(a/i);";

/// The outline of the first point, and every answer.
fn answers(sweeps: &[&str], is_stopped: bool) -> (Arc<Model>, Vec<Answer>) {
    let sweeps: Vec<_> = sweeps.iter().map(|text| Sweep::parse(text).unwrap()).collect();
    let (run, mut sources) = (&RunOptions::default(), Sources::default());
    let mut plan = Plan {
        names: sweeps.iter().map(|sweep| sweep.name.as_str()).collect(),
        run,
        file: sources.add("m.qmod", None, FIT),
        sources,
        compiler: check::Options::default(),
        limits: Limits::default(),
    };
    let Ok(points) = grid(&sweeps, run) else { panic!("the sweeps should be valid") };
    let Ok((sample, _)) = plan.try_out(&points) else { panic!("the model should compile") };
    if is_stopped {
        plan.limits.interrupt().raise();
    }
    let outline = Arc::new(sample.model.outline());
    let answers = plan.solve_all(&points, &outline, sample).ok().unwrap();
    (outline, answers)
}

#[test]
fn a_point_keeps_no_expression_and_shares_what_is_the_same() {
    let (usual, answers) = answers(&["top=9,5", "c=0..1:3"], false);
    let kept = answers.iter().map(|answer| {
        let Answer::Searched(searched) = answer else { panic!("nothing stops this sweep") };
        let outline = &searched.outline;
        (Arc::ptr_eq(outline, &usual), outline.graph.len(), outline.outer_box()[0].hi)
    });
    assert_eq!(Vec::from_iter(kept), [[(true, 3, 9.0); 3], [(false, 3, 5.0); 3]].concat());
}

#[test]
fn a_stopped_sweep_prepares_no_further_search() {
    let (_, answers) = answers(&["c=0..1:100000"], true);
    let unsearched = answers.iter().filter(|answer| matches!(answer, Answer::Unsearched));
    assert_eq!(unsearched.count(), MOST_VALUES);
}
