//! The first sentence of a report is true.

use crate::harness::Folder;

#[test]
fn an_infeasible_model_is_blamed_on_the_right_cause() {
    for (body, cause) in [
        ("minimize log(x);", "the objective is undefined all over the domain"),
        (
            "minimize log(x - x^2 + x^2 + 1) subject to x < 0;",
            "no point at which the objective is defined",
        ),
        (
            "minimize log(x + 1.5) subject to x <= -1.6;",
            "no point at which the objective is defined",
        ),
        ("minimize log(-x) subject to x > 0;", "no point satisfies its constraints"),
    ] {
        let folder = Folder::with_model(&format!("Variable: x in [-2..-1.2]; Body: {body}"));
        folder.run("m.qmod").exits(0).prints(cause);
    }
}

#[test]
fn a_feasible_point_is_not_both_claimed_and_denied() {
    let folder = Folder::with_model("Variable: x in [800..1000]; Body: minimize exp(x);");
    let run = folder.run("m.qmod --gap 2").prints("no feasible point is proved");
    assert!(!run.stdout.contains("proved to hold"), "{run:?}");
}

#[test]
fn a_solution_beyond_the_doubles_is_not_denied() {
    let folder = Folder::with_model("Variable: x; Body: solve system all log(x) = 1000;");
    folder.run("m.qmod").exits(0).prints("There is no solution smaller than 1e").prints("--domain");
}
