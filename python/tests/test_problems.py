import math

import numpy as np
import pytest
import sympy
from scipy import optimize

import qmod

x, y, t = sympy.symbols("x y t")
TIMES = np.linspace(0, 4, 25)
READINGS = 3 * np.exp(-0.5 * TIMES) + 0.02 * np.cos(17 * TIMES)


def assert_points(result, points):
    assert result.status == "complete"
    np.testing.assert_allclose(result.midpoints(), points, rtol=1e-5, atol=1e-6)


def circle(x, y):
    return [x**2 + y**2 - 25, y - x - 1]


@pytest.mark.parametrize(
    ("fun", "bounds", "names"),
    [
        (lambda v: circle(*v), [(-9, 9), (None, np.inf)], ("x[0]", "x[1]")),
        (lambda v: circle(*v), optimize.Bounds([-9, -9], 9), ("x[0]", "x[1]")),
        (lambda v: circle(*v), {"a": (-9, 9), "b": None}, ("a", "b")),
        (circle, np.array([[-9, 9], [-9, 9]]), ("x", "y")),
        (circle, (-9, 9), ("x", "y")),
        (circle, None, ("x", "y")),
        (lambda y, x: circle(x, y), {"x": None, "y": None}, ("x", "y")),
        ([lambda x, y: x**2 + y**2 == 25, lambda x, y: y - x - 1], None, ("x", "y")),
        (circle(x, y), None, ("x", "y")),
        (sympy.Matrix(circle(x, y)), [x, y], ("x", "y")),
        (circle(x, y), {"x": (-3 * sympy.pi, sympy.oo), y: None}, ("x", "y")),
    ],
)
def test_the_ways_to_state_a_system(fun, bounds, names):
    result = qmod.roots(fun, bounds)
    assert_points(result, [[-4, -3], [3, 4]])
    assert result.variables == names


def test_args_follow_the_unknowns():
    assert_points(qmod.roots(lambda v, a, b: v - [a, b], [(0, 9)] * 2, args=(1, 2)), [[1, 2]])


@pytest.mark.parametrize(
    "constraints",
    [
        lambda v: v[0] + 2 * v[1] >= 5,
        [lambda v: [v[0] + 2 * v[1] == 5, v >= 0]],
        {"type": "ineq", "fun": lambda v, c: v[0] + 2 * v[1] - c, "args": (5,)},
        [{"type": "eq", "fun": lambda v: v[0] + 2 * v[1] - 5}],
        optimize.LinearConstraint([[1, 2], [1, 0]], [5, -np.inf], [np.inf, 7]),
        optimize.NonlinearConstraint(lambda v: v[0] + 2 * v[1], 5, 5),
    ],
)
def test_the_ways_to_state_a_constraint(constraints):
    result = qmod.minimize(lambda v: v @ v, [(-9, 9)] * 2, constraints=constraints, gap=1e-12)
    assert_points(result, [[1, 2]])


@pytest.mark.parametrize("integrality", [[True, False], np.array([1, 0]), ["k"]], ids=repr)
def test_integers(integrality):
    result = qmod.maximize(
        lambda k, x: k + x,
        (0, 9),
        constraints=lambda k, x: [2 * k <= 7, x <= 0.5],
        integrality=integrality,
    )
    assert_points(result, [[3, 0.5]])


def test_sympys_assumptions_hold():
    positive, whole = sympy.Symbol("p", positive=True), sympy.Symbol("n", integer=True)
    assert_points(qmod.roots(positive**3 - 4 * positive), [[2]])
    assert_points(qmod.minimize((whole - 2.4) ** 2, {whole: (0, 9)}), [[2]])


@pytest.mark.filterwarnings("ignore::qmod.ModelWarning")
@pytest.mark.parametrize(
    "expression",
    [
        sympy.sec(x) * sympy.cot(y) - sympy.coth(x) / sympy.sqrt(y) + x ** sympy.Rational(-2, 3),
        sympy.Max(x, y, 0.5) + sympy.Abs(x - y) * sympy.ceiling(y) + sympy.Mod(y, x) + sympy.E**x,
        sympy.Piecewise((1, (x > 1) | sympy.Eq(y, 2)), (x, (y > 0) & (x <= y))),
        sympy.Sum(x**t, (t, 1, 4)) + sympy.Derivative(sympy.log(x * y, 2), x) + sympy.sinc(y),
        sympy.besselj(2, x) * sympy.erf(y) + sympy.loggamma(x) + sympy.digamma(y),
        sympy.Heaviside(y - x) + sympy.atan2(x, -y) * sympy.pi + sympy.Float("0.1", 30) / y**2,
    ],
    ids=str,
)
def test_an_expression_has_sympys_value(expression):
    objective = qmod.minimize(expression, {x: (0.3, 0.3), y: (0.7, 0.7)}, gap=1e-10).objective
    value = expression.doit().subs({x: 0.3, y: 0.7})
    assert objective == pytest.approx([float(value)] * 2, rel=1e-9)


def test_sympys_floats_are_decimals():
    assert "0.1*x" in qmod.roots(0.1 * x - 1).model


def decay(t, a, k):
    return a * np.exp(-k * t)


@pytest.mark.parametrize(
    ("f", "xdata", "bounds"),
    [
        (decay, TIMES, [(0, 9), (0, 2)]),
        (decay, list(TIMES), ([0, 0], [9, 2])),
        (decay, TIMES, ((1, 9), (0, 2))),
        (decay, TIMES, (0, 9)),
        (decay, TIMES, {"k": (0, 2), "a": (1, 9)}),
        (lambda t, *p: decay(t[0] + t[1], *p), [TIMES / 2] * 2, [(0, 9), (0, 2)]),
        (x * sympy.exp(-y * t), TIMES, {x: (0, 9), y: (0, 2)}),
        (x * sympy.exp(-y * t), {t: TIMES}, {x: (0, 9), y: (0, 2)}),
    ],
)
def test_a_fit_agrees_with_scipy(f, xdata, bounds):
    sigma = 1 + TIMES
    best, _ = optimize.curve_fit(decay, TIMES, READINGS, [3, 0.5], sigma=sigma)
    assert_points(qmod.curve_fit(f, xdata, READINGS, bounds, sigma=sigma), [best])


@pytest.mark.parametrize(
    ("attempt", "kind", "words"),
    [
        (lambda: qmod.roots(circle, [1.0, 1.0]), TypeError, "no starting point"),
        (lambda: qmod.roots(circle, [(0, 1)] * 3), ValueError, "3 bounds for the unknowns x, y"),
        (lambda: qmod.roots(lambda v: v, [(1, 0)]), qmod.ModelError, "domain is empty"),
        (lambda: qmod.roots(lambda x: x - math.nan, (0, 1)), qmod.ModelError, "nan"),
        (lambda: qmod.roots([x**2 == 2], {x: None}), TypeError, "sympy.Eq"),
        (lambda: qmod.roots(x - y, {x: None}), ValueError, "y is not among the unknowns"),
        (lambda: qmod.roots(circle(x, y), [(0, 1)] * 2), TypeError, "is a dict"),
        (lambda: qmod.roots(sympy.zeta(x)), TypeError, "SymPy's zeta"),
        (lambda: qmod.roots(sympy.Function("sin")(x)), TypeError, "SymPy's sin"),
        (lambda: qmod.roots(x + sympy.I), TypeError, "imaginary part"),
        (lambda: qmod.roots((-1) ** x), TypeError, "negative base"),
        (lambda: qmod.minimize(circle), TypeError, "gives 2 values"),
        (lambda: qmod.minimize(x, constraints=x - 1), TypeError, "is a comparison"),
        (lambda: qmod.roots(circle, integrality=["z"]), ValueError, "names z"),
        (lambda: qmod.curve_fit(decay, [1, 2], [1, math.nan]), ValueError, "nan at position 1"),
        (lambda: qmod.curve_fit(decay, [1, 2], [1, 2, 3]), ValueError, "2 values for 3"),
        (lambda: qmod.curve_fit(decay, [1], [1], ((0, 2), (1, 3))), ValueError, "could be two"),
        (lambda: qmod.solve(circle), TypeError, "qmod.roots"),
    ],
)
def test_a_slip_is_named(attempt, kind, words):
    with pytest.raises(kind, match=words):
        attempt()
