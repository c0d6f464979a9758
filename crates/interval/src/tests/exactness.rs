//! Results that must be exact, or empty, because a verdict hangs on them.

use std::f64::consts::FRAC_PI_2;

use crate::{Binary, Interval, Unary};

#[test]
fn landmark_values_are_exact() {
    use Unary::*;
    let zero_at_zero = [Sqrt, Sin, Tan, Asin, Atan, Sinh, Tanh, Asinh, Atanh, Abs, Sign];
    let others = [
        (Sqrt, 6.25, 2.5),
        (Exp, 0.0, 1.0),
        (Log, 1.0, 0.0),
        (Log10, 1000.0, 3.0),
        (Cos, 0.0, 1.0),
        (Cosh, 0.0, 1.0),
        (Acos, 1.0, 0.0),
        (Acosh, 1.0, 0.0),
    ];
    for (function, x, y) in zero_at_zero.map(|f| (f, 0.0, 0.0)).into_iter().chain(others) {
        assert_eq!(function.image(Interval::point(x)), Interval::point(y), "{function:?}");
    }
    assert_eq!(Interval::ONE - Interval::ONE, Interval::ZERO);
    assert_eq!(Interval::ZERO * Interval::ENTIRE, Interval::ZERO);
    assert_eq!(Interval::ZERO.powi(0), Interval::ONE);
    assert_eq!(Binary::Atan2.image(Interval::ZERO, Interval::ONE), Interval::ZERO);
    assert_eq!(Binary::Atan2.image(-Interval::ZERO, -Interval::ONE), Interval::PI);
}

#[test]
fn a_root_at_zero_is_found_exactly() {
    for x in [Interval::UNIT, Interval::new(-1e-200, 1e-200)] {
        for k in 1..40 {
            assert_eq!(x.abs().powi(k).lo, 0.0, "x^{k}");
            assert_eq!(x.narrow_base(k, Interval::ZERO), Interval::ZERO, "x^{k}");
        }
        for function in [Unary::Sqrt, Unary::Sin, Unary::Tan, Unary::Atan, Unary::Sinh] {
            assert_eq!(function.preimage(x, Interval::ZERO), Interval::ZERO, "{function:?}");
        }
        for function in [Unary::Exp, Unary::Cos, Unary::Cosh] {
            assert_eq!(function.preimage(x, Interval::ONE), Interval::ZERO, "{function:?}");
        }
    }
}

#[test]
fn a_tiny_box_around_a_pole_holds_no_bounded_value() {
    let bounded = Interval::new(-1e6, 1e6);
    for turns in [1.0, -1.0, 3.0, 1001.0, -600_001.0] {
        let x = Interval::point(turns) * Interval::new(FRAC_PI_2, FRAC_PI_2.next_up());
        assert_eq!(Unary::Tan.image(x), Interval::ENTIRE);
        assert_eq!(Unary::Tan.preimage(x, bounded), Interval::EMPTY, "{turns}");
    }
    let tightest = Interval::new(FRAC_PI_2, FRAC_PI_2.next_up());
    assert_eq!(Unary::Tan.preimage(tightest, Interval::new(-5e15, 5e15)), Interval::EMPTY);
    for k in -9..0 {
        for x in [Interval::new(-1e-9, 1e-9), Interval::new(0.0, 1e-300), Interval::ZERO] {
            assert_eq!(x.narrow_base(k, bounded), Interval::EMPTY, "{x:?}^{k}");
        }
        assert_eq!(Interval::ZERO.powi(k), Interval::EMPTY);
        assert_eq!(Interval::ZERO.narrow_base(k, Interval::ENTIRE), Interval::EMPTY);
    }
}

#[test]
fn a_limit_is_not_a_value() {
    let line = Interval::ENTIRE;
    assert_eq!(Unary::Exp.preimage(line, Interval::NON_POSITIVE), Interval::EMPTY);
    assert_eq!(Unary::Tanh.preimage(line, Interval::ONE), Interval::EMPTY);
    assert_eq!(Unary::Log.preimage(Interval::NON_POSITIVE, line), Interval::EMPTY);
    assert_eq!(Unary::Atanh.preimage(Interval::new(1.0, 2.0), line), Interval::EMPTY);
    assert_eq!(Unary::Floor.preimage(Interval::new(1.0, 2.0), Interval::ZERO), Interval::EMPTY);
    assert_eq!(line.narrow_base(-2, Interval::ZERO), Interval::EMPTY);
    for function in [Binary::Pow, Binary::Atan2] {
        assert_eq!(function.image(Interval::ZERO, Interval::ZERO), Interval::EMPTY);
        assert_eq!(function.preimage(Interval::ZERO, Interval::ZERO, line), Interval::EMPTY_PAIR);
    }
}
