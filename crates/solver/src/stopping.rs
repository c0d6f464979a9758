//! No phase of a search does much work between two looks at its limits. The work is counted where it is
//! done, by `qmod_interval::audit`, and each model is large enough for one unheeding pass to be too much.

use std::num::NonZeroUsize;
use std::time::Duration;

use qmod_interval::audit::longest_stretch;

use crate::testing::compiled;
use crate::{Filter, Search, Settings};

/// About five milliseconds, and the algebra's longest time slice with room for its last step.
const MOST_WORK: u64 = 5_000_000;
const MOST_WORK_WITH_ALGEBRA: u64 = 20_000_000;

/// One value takes about 50 microseconds.
const DEAR: &str = "Function: f(v) = Sum(i in 1..120) besselj(1000, v + i/100);";
/// Elimination makes its fractions long.
const DENSE: &str = "Function: a(i, j) = (((i*j*7 + i*i*j*j) mod 1009) - 504)/(i + j);";

#[track_caller]
fn assert_heeds(text: &str, filter: Filter, steps: usize, most: u64) {
    let model = compiled(text);
    let settings = Settings { threads: NonZeroUsize::new(1), filter, ..Settings::default() };
    let mut work = 0;
    let longest = longest_stretch(|| {
        let mut search = Search::new(&model, &settings);
        (0..steps).find_map(|_| search.step(Duration::ZERO));
        work = search.finish().stats.work;
    });
    assert!(work > most, "{text}\nis too easy to tell: {work}");
    assert!(longest <= most, "{text}\ndid {longest} without a look");
}

#[test]
fn dear_functions_are_heeded_under_every_goal() {
    for body in [
        "solve system all f(x) = 0.1; y = 1;",
        "solve system f(x) = y - 1;",
        "solve system all f(x) <= y - 1; Display: f(x + 1);",
        "solve system all f(x) = f(1000*y); x + 1000*y = 2001; x < 1000*y;",
        "minimize f(x) + y;",
        "minimize (x - 1000.5)^2 + y subject to f(x) = y^2;",
        "minimize Sum(i in 1..120) (y*besselj(1000, x + i/100) - i/1e4)^2;",
        "minimize y + f(x + k);",
    ] {
        let integer = if body.contains("+ k") { "int k in [0..3];" } else { "" };
        let text =
            format!("Variable: x in [1000..1001]; y in [0..9]; {integer} {DEAR} Body: {body}");
        assert_heeds(&text, Filter::Auto, 1, MOST_WORK);
    }
}

#[test]
fn dear_functions_are_heeded_by_the_published_filters() {
    let text = format!("Variable: x in [1000..1020]; {DEAR} Body: solve system all f(x) = 0.1;");
    assert_heeds(&text, Filter::BoxQuad, 1, MOST_WORK);
}

#[test]
fn exact_elimination_is_heeded() {
    let text = format!(
        "Variable: x : array[1..50] in [-10..10]; {DENSE} Body: minimize sum(x*x) subject to
         [i in 1..25]: Sum(j in 1..50) a(i, j)*x[j] = 1;"
    );
    assert_heeds(&text, Filter::Auto, 2, MOST_WORK);
}

#[test]
fn dense_newton_steps_are_heeded() {
    let text = "Variable: x : array[1..600] in [0.99..1.01]; Function: s = sum(x*x)/600;
                Body: solve system all [i in 1..600]: x[i]^3 + s + x[37*i mod 600 + 1]/9 = 2.11;";
    assert_heeds(text, Filter::Hull, 1, MOST_WORK);
}

#[test]
fn the_algebra_is_heeded() {
    let text = format!(
        "Variable: x : array[1..6]; {DENSE} Body: solve system all
         [i in 1..6]: Sum(j in 1..6) a(i, j)*x[j]*x[i*j mod 6 + 1] + x[i]^2 + x[7 - i] = 1;"
    );
    assert_heeds(&text, Filter::Auto, 100, MOST_WORK_WITH_ALGEBRA);
}
