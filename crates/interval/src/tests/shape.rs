//! Regularity, derivatives and curvature against chords drawn between sample points.

use super::samples::Sampler;
use super::{BINARY, for_samples, is_well_formed, unary_functions};
use crate::{Binary, Curvature, Interval, Regularity, Unary};

/// Encloses the difference quotient of the chord from `p` to `q`, if both are in the domain and they differ.
fn chord(function: impl Fn(Interval) -> Interval, p: f64, q: f64) -> Option<Interval> {
    let (p, q) = (Interval::point(p), Interval::point(q));
    (function(q).non_empty()? - function(p).non_empty()?).div(q - p).non_empty()
}

fn check_derivatives(
    sampler: &mut Sampler,
    label: &dyn std::fmt::Debug,
    function: impl Fn(Interval) -> Interval,
    x: Interval,
    (regularity, derivatives): (Regularity, Interval),
) {
    assert!(
        is_well_formed(derivatives) && !derivatives.is_empty(),
        "{label:?} on {x:?}: {derivatives:?}"
    );
    let (p, q) = (sampler.point_in(x), sampler.point_in(x));
    if regularity >= Regularity::Defined {
        assert!(!function(Interval::point(p)).is_empty(), "{label:?} is undefined at {p:e}");
    }
    if regularity == Regularity::Lipschitz
        && let Some(chord) = chord(function, p, q)
    {
        assert!(
            chord.overlaps(derivatives),
            "{label:?} on {x:?}: {derivatives:?}, from {p:e} to {q:e}"
        );
    }
}

#[test]
fn unary_derivatives_enclose_every_chord() {
    for function in unary_functions() {
        for_samples(|sampler| {
            let x = sampler.interval();
            let claim = (function.regularity(x), function.derivative(x, function.image(x)));
            check_derivatives(sampler, &function, |x| function.image(x), x, claim);
        });
    }
}

#[test]
fn binary_derivatives_enclose_every_chord() {
    for function in BINARY {
        for_samples(|sampler| {
            let (a, b) = (sampler.interval(), sampler.interval());
            let regularity = function.regularity(a, b);
            let (by_a, by_b) = function.derivatives(a, b, function.image(a, b));
            let (p, q) =
                (Interval::point(sampler.point_in(a)), Interval::point(sampler.point_in(b)));
            let label = (function, a, b);
            check_derivatives(sampler, &label, |a| function.image(a, q), a, (regularity, by_a));
            check_derivatives(sampler, &label, |b| function.image(p, b), b, (regularity, by_b));
        });
    }
}

#[test]
fn only_total_functions_are_defined_on_the_whole_line() {
    let line = Interval::ENTIRE;
    for function in unary_functions() {
        let is_defined = function.regularity(line) >= Regularity::Defined;
        assert_eq!(function.is_total(), is_defined, "{}", function.name());
    }
    for function in BINARY {
        let is_defined = function.regularity(line, line) >= Regularity::Defined;
        assert_eq!(function.is_total(), is_defined, "{}", function.name());
    }
}

#[test]
fn chords_steepen_as_the_curvature_says() {
    for function in unary_functions() {
        for_samples(|sampler| {
            let x = sampler.interval();
            let Some(y) = function.image(x).non_empty() else {
                return;
            };
            let mut points = [(); 3].map(|()| sampler.point_in(x));
            points.sort_by(f64::total_cmp);
            let quotient =
                |from: usize| chord(|x| function.image(x), points[from], points[from + 1]);
            let (Some(left), Some(right)) = (quotient(0), quotient(1)) else {
                return;
            };
            match function.curvature(x, y) {
                Curvature::Convex => assert!(left.lo <= right.hi, "{function:?} at {points:?}"),
                Curvature::Concave => assert!(left.hi >= right.lo, "{function:?} at {points:?}"),
                Curvature::Mixed => {}
            }
        });
    }
}

fn assert_close(label: &dyn std::fmt::Debug, enclosure: Interval, estimate: f64) {
    let tolerance = Interval::around(estimate, 1e-6 * (1.0 + estimate.abs()));
    assert!(estimate.is_finite() && !enclosure.is_empty(), "{label:?}: {estimate}");
    assert!(enclosure.is_subset_of(tolerance), "{label:?}: {estimate} is not {enclosure:?}");
}

/// Away from every kink, jump and pole.
const SMOOTH_POINTS: [f64; 6] = [-2.3, -0.6, 0.2, 0.7, 1.3, 4.1];

#[test]
fn unary_approximations_match_the_enclosures() {
    for (function, at) in unary_functions().flat_map(|f| SMOOTH_POINTS.map(|at| (f, at))) {
        let (x, label) = (Interval::point(at), (function, at));
        let (value, derivative) = function.approximate(at);
        let Some(y) = function.image(x).non_empty() else {
            assert!(value.is_nan() && derivative.is_nan(), "{label:?}");
            continue;
        };
        assert_eq!(function.regularity(x), Regularity::Lipschitz, "{label:?}");
        assert_close(&label, y, value);
        assert_close(&label, function.derivative(x, y), derivative);
        let derivative = |x| function.derivative(x, function.image(x));
        let bend = chord(derivative, at - 1e-5, at + 1e-5).unwrap();
        if !bend.contains(0.0) {
            let expected = if bend.lo > 0.0 { Curvature::Convex } else { Curvature::Concave };
            assert_eq!(function.curvature(x, y), expected, "{label:?}");
        }
    }
}

#[test]
fn binary_approximations_match_the_enclosures() {
    for (function, p) in BINARY.into_iter().flat_map(|f| SMOOTH_POINTS.map(|at| (f, at))) {
        for q in [-1.7, 0.4, 2.5] {
            let (a, b, label) = (Interval::point(p), Interval::point(q), (function, p, q));
            let (value, by_a, by_b) = function.approximate(p, q);
            let Some(y) = function.image(a, b).non_empty() else {
                assert!(value.is_nan() && by_a.is_nan() && by_b.is_nan(), "{label:?}");
                continue;
            };
            let derivatives = function.derivatives(a, b, y);
            assert_close(&label, y, value);
            assert_close(&label, derivatives.0, by_a);
            assert_close(&label, derivatives.1, by_b);
        }
    }
}

#[test]
fn edges_jumps_and_poles_lower_the_regularity() {
    use Regularity::{Defined, Lipschitz, Partial};
    for (function, lo, hi, expected) in [
        (Unary::Sqrt, -1e-300, 1.0, Partial),
        (Unary::Sqrt, 0.0, 1.0, Defined),
        (Unary::Sqrt, 0.0, 0.0, Lipschitz),
        (Unary::Log, 0.0, 1.0, Partial),
        (Unary::Tan, 1.0, 2.0, Partial),
        (Unary::Tan, 1.0, 5.0, Partial),
        (Unary::Tan, 2.0, 4.0, Lipschitz),
        (Unary::Asin, 0.0, 1.0, Defined),
        (Unary::Acos, -1.0, 0.0, Defined),
        (Unary::Acosh, 1.0, 2.0, Defined),
        (Unary::Atanh, 0.0, 1.0, Partial),
        (Unary::Abs, -1.0, 1.0, Lipschitz),
        (Unary::Sign, 0.0, 1.0, Defined),
        (Unary::Floor, 0.0, 0.5, Lipschitz),
        (Unary::Ceil, 0.0, 0.5, Defined),
    ] {
        assert_eq!(function.regularity(Interval::new(lo, hi)), expected, "{function:?}");
    }
    let from_zero = Interval::new(0.0, 1.0);
    for (function, a, b, expected) in [
        (Binary::Pow, from_zero, from_zero, Partial),
        (Binary::Pow, from_zero, Interval::point(0.5), Defined),
        (Binary::Pow, from_zero, Interval::point(1.5), Lipschitz),
        (Binary::Pow, Interval::ZERO, Interval::point(0.5), Lipschitz),
        (Binary::Atan2, from_zero, from_zero, Partial),
        (Binary::Atan2, -from_zero, -Interval::ONE, Defined),
        (Binary::Atan2, from_zero, -Interval::ONE, Lipschitz),
    ] {
        assert_eq!(function.regularity(a, b), expected, "{function:?} on {a:?}, {b:?}");
    }
}

#[test]
fn a_kink_on_the_edge_has_both_derivatives() {
    let x = Interval::new(0.0, 1.0);
    assert_eq!(Unary::Abs.derivative(x, x), Interval::UNIT);
    assert_eq!(Binary::Max.derivatives(x, Interval::ZERO, x), (x, x));
}
