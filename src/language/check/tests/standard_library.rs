//! Every function of the standard library, on values that were worked out by hand.

use super::*;
use crate::language::check::{Builder, STANDARD_MODULES};

/// Each identity holds exactly, or to within rounding where it has irrational values.
const IDENTITIES: &[&str] = &[
    "logarithm([-1, 1]) = [log(2)/2, 3*pi/4]",
    "[square_root([-3, -4]), square_root([-4, 0]), square_root([0, 0])] = [[1, -2], [0, 2], [0, 0]]",
    "nth_root([-2, 2], 3) = [1, 1]",
    "sine([pi/6, log(2)]) = [5/8, sqrt(3)*3/8]",
    "cosine([pi/6, log(2)]) = [sqrt(3)*5/8, -3/8]",
    "tangent([1, 2]) = quotient(sine([1, 2]), cosine([1, 2]))",
    "hyperbolic_sine([1, 2]) = (exponential([1, 2]) - exponential([-1, -2]))/2",
    "hyperbolic_cosine([1, 2]) = (exponential([1, 2]) + exponential([-1, -2]))/2",
    "hyperbolic_tangent([1, 2]) = quotient(hyperbolic_sine([1, 2]), hyperbolic_cosine([1, 2]))",
    "[holds(has_pose([[1, 0, 0, 1], [0, k, 0, 2], [0, 0, k, z], [0, 0, 0, 1]],
        [[1, 0.01, 0, 1], [0.01, 1.1, 0, 2], [0, 0, 0.9, 3], [0, 0, 0, 1]])) for k in {-1, 1}, z in 3..4] = [0, 0, 1, 0]",
    "dot([1, 2, 3], from_zero) = 32",
    "cross([1, 2, 3], from_zero) = [-3, 6, -3]",
    "norm_squared(from_zero) = 77",
    "norm([3, -4]) = 5",
    "matvec([[1, 2, 3], [0, 1, 0]], from_zero) = [32, 5]",
    "transpose([from_zero, [1, 2, 3]]) = [[4, 1], [5, 2], [6, 3]]",
    "matmul([[1, 2], [3, 4]], [[5, 6, 7], [8, 9, 0]]) = [[21, 24, 7], [47, 54, 21]]",
    "trace([[1, 2], [3, 4]]) = 5",
    "det([[7]]) = 7",
    "det([[2, 0, 1], [1, 3, 2], from_zero]) = 9",
    "det([[1/(i + j - 1) for j in 1..4] for i in 1..4]) = 1/6048000",
    "det([[min(i, j) for j in 1..12] for i in 1..12]) = 1",
    "identity(2) = [[1, 0], [0, 1]]",
    "distance_squared([1, 1], [4, 5]) = 25",
    "distance([1, 1], [4, 5]) = 5",
    "midpoint([1, 1], [4, 5]) = [2.5, 3]",
    "angle_between([2, 0], [-3, 3]) = 3*pi/4",
    "from_polar(2, pi/6) = [sqrt(3), 1]",
    "[holds(on_circle([4, y], [1, 1], 5)) for y in 4..6] = [0, 1, 0]",
    "[holds(on_sphere([2, 3, z], [1, 1, 1], 3)) for z in 2..4] = [0, 1, 0]",
    "[holds(in_ball([4, y], [1, 1], 5)) for y in 4..6] = [1, 1, 0]",
    "signed_area([1, 1], [1, 4], [5, 1]) = -6",
    "line_point([1, 1], [3, 5], 1/4) = [1.5, 2]",
    "[holds(on_line([2, y], [1, 1], [3, 5])) for y in 2..4] = [0, 1, 0]",
    "line_distance([9, 3, 5], [0, 0, 1], [2, 0, 1]) = 5",
    "plane_normal([1, 0, 0], [0, 1, 0], [0, 0, 1]) = [1, 1, 1]",
    "[holds(on_plane([2, 0, z], [1, 0, 0], [1, 1, 1])) for z in -2..0] = [0, 1, 0]",
    "plane_distance([0, 0, 0], [3, 0, 0], [1, 2, 2]) = -1",
    "matvec(rotation_2d(pi/2), [1, 2]) = [-2, 1]",
    "matvec(rotation_x(pi/2), [1, 2, 3]) = [1, -3, 2]",
    "matvec(rotation_y(pi/2), [1, 2, 3]) = [3, 2, -1]",
    "matvec(rotation_z(pi/2), [1, 2, 3]) = [-2, 1, 3]",
    "matvec(rotation_rpy(pi/2, pi/2, pi), [1, 2, 3]) = [-2, 3, -1]",
    "quaternion([0, 0.6, 0.8], pi/3) = [sqrt(3)/2, 0, 0.3, 0.4]",
    "quaternion_product([1, 2, 3, 4], [5, 6, 7, 8]) = [-60, 12, 30, 24]",
    "quaternion_conjugate([1, 2, 3, 4]) = [1, -2, -3, -4]",
    "quaternion_matrix([1, 2, 3, 4]) = [[-20, 4, 22], [20, -10, 20], [10, 28, 4]]",
    "quaternion_rotate(quaternion([0, 1, 0], 1), from_zero) = matvec(rotation_y(1), from_zero)",
    "transform_rotation(dh_link(1, 2, 3, 4)) = matmul(rotation_z(1), rotation_x(4))",
    "transform_position(dh_link(pi/2, 2, 3, 4)) = [0, 3, 2]",
    "transform_point(matmul(dh_link(pi/2, 0, 2, 0), dh_link(pi/2, 1, 3, 0)), [1, 0, 0]) = [-4, 2, 1]",
    "leg_vector([0, 0, 5], rotation_z(pi/2), [3, 0, 0], [1, 0, 0]) = [-3, 1, 5]",
    "leg_length_squared([0, 0, 5], rotation_z(pi/2), [3, 0, 0], [1, 0, 0]) = 35",
    "[re([3, 4]), im([3, 4])] = [3, 4]",
    "conjugate([3, 4]) = [3, -4]",
    "[modulus_squared([3, 4]), modulus([3, 4])] = [25, 5]",
    "argument([-1, -1]) = -3*pi/4",
    "product([1, 2], [3, 4]) = [-5, 10]",
    "quotient([-5, 10], [3, 4]) = [1, 2]",
    "[power([1, 2], n) for n in {-1, 0, 1, 6}] = [[0.2, -0.4], [1, 0], [1, 2], [117, 44]]",
    "exponential([log(2), pi/2]) = [0, 2]",
    "horner(from_zero, 10) = 654",
    "from_roots(from_zero, 1) = -60",
    "[chebyshev(n, cos(1)) for n in 0..5] = [cos(n) for n in 0..5]",
    "[chebyshev_second(n, cos(1)) for n in 0..5] = [sin(n + 1)/sin(1) for n in 0..5]",
    "[legendre(n, 2) for n in 0..4] = [1, 2, 11/2, 17, 443/8]",
];

fn all_modules() -> String {
    STANDARD_MODULES.map(|(name, _)| format!("use {name};")).concat()
}

#[test]
fn the_identities_hold() {
    for identity in IDENTITIES {
        let (left, right) = identity.split_once(" = ").unwrap();
        let declarations = format!(
            "{} Function: from_zero[i in 0..2] = i + 4; holds(c) = if c then 1 else 0; Display: ({left}) - ({right});",
            all_modules()
        );
        let model = model(&over_x_and_y(&declarations, ""));
        assert!(!model.displays.is_empty());
        for display in &model.displays {
            let difference = model.graph.as_number(display.value).unwrap().enclosure();
            assert!(
                difference.contains(0.0) && difference.hi - difference.lo < 1e-11,
                "{identity}"
            );
        }
    }
}

#[test]
fn every_function_is_documented_and_has_an_identity() {
    let (mut builder, mut sources) = (Builder::default(), Sources::default());
    let built_in = builder.names();
    let file = sources.add("", None, &all_modules());
    builder.load(&mut sources, file).unwrap();
    let reference = include_str!("../../../../lang/reference.md");
    for name in builder.names() {
        assert!(builder.describe(&sources, &name).unwrap().lines().count() > 1, "{name}");
        if !built_in.contains(&name) {
            let call = format!("{name}(");
            assert!(IDENTITIES.iter().any(|identity| identity.contains(&call)), "{name}");
            assert!(reference.contains(&format!("`{call}")), "{name}");
        }
    }
}

#[test]
fn arguments_of_the_wrong_size_are_errors_at_the_call() {
    for call in [
        "dot([x], [1, 2])",
        "cross([x, 1, 2, 3], [1, 2, 3])",
        "det([[x, 1, 2], [1, 2, 3]])",
        "trace([[x, 1]])",
        "matmul([[x, 1]], [[1, 2]])",
        "transpose([[x], [1, 2]])",
        "re([x, 1, 2])",
        "signed_area([x, 0, 0], [1, 0, 0], [0, 1, 0])",
        "transform_position(x*identity(3))",
    ] {
        let errors = errors(&over_x_and_y(&all_modules(), &format!("\n{call} = 0")));
        assert!(errors.starts_with("m.qmod:2:1: error[E305]"), "{call}: {errors}");
    }
}

#[test]
fn functions_and_arrays_leave_no_trace() {
    let flat = "(x - 1)^2 + (y - 2)^2 = 9; cos(x) + -sin(x)*y = 1; sin(x) + cos(x)*y = 2";
    let structured = "on_circle([x, y], [1, 2], 3); matvec(rotation_2d(x), [1, y]) = [1, 2]";
    assert_eq!(lowered(&all_modules(), structured), lowered("", flat));
}
