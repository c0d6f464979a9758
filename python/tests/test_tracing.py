import functools
import math

import numpy as np
import pytest
import scipy.special

import qmod

POINT = np.array([0.3, 0.7, 1.9])
MATRIX = np.array([[1, 2, 3], [0.5, -1, 4]])


def in_place(v):
    out = np.zeros_like(v)
    out[1:] = v[:-1] ** 2
    out += v
    v[0] = 5
    return out @ v


FUNCTIONS = {
    "operators": lambda v: -v[0] + 2 ** v[1] / (3 - v[2]) ** -2 - 7 % v[2] + v[2] // 0.5,
    "circular": lambda v: np.sum(np.sin(v) * np.cos(v) + np.tan(v) + np.arctan2(v, -1)),
    "inverse": lambda v: np.arcsin(v[0]) + np.arccos(v[1]) * np.arccosh(v[2]) - np.arctanh(v[0]),
    "logarithms": lambda v: (np.log2(v) * np.log1p(v) + np.expm1(v) - np.logaddexp(v, 1)).mean(),
    "angles": lambda v: np.degrees(v[0]) + np.deg2rad(v).sum() + np.sinc(v).prod(),
    "extremes": lambda v: v.max() - np.min(v) * np.maximum(v, 0.5).sum() + max(1, 2),
    "clip": lambda v: np.clip(v, 0.5, 1).sum() + np.clip(v[2], None, 1) + v.clip(0.4, 2)[0],
    "where": lambda v: np.where((v > 0.5) & ~(v >= 1), v, -v).sum() + np.where(v[0] < 1, 1, 2),
    "masks": lambda v: np.sum((v > 0.5) * v) + np.all(v > 0) + 2 * np.any(v > 5),
    "steps": lambda v: np.sum(np.floor(3 * v) + np.sign(v - 1) + np.trunc(-v) + np.heaviside(v, 0)),
    "matrices": lambda v: (MATRIX @ v) @ np.dot(MATRIX, v) + np.outer(v, v).T.sum(axis=0)[1],
    "norms": lambda v: np.linalg.norm(v) + np.linalg.norm(v - 1, 1) * np.linalg.norm(v, np.inf),
    "determinant": lambda v: np.linalg.det(np.vstack([MATRIX, v])),
    "moving": lambda v: np.diff(np.concatenate([np.roll(v, 1), [1.5]])) @ np.cumsum(v),
    "cross": lambda v: np.cross(v, MATRIX[0]) @ v[::-1] + np.var(v),
    "polynomial": lambda v: np.polyval([1, -2, 3], v[0]) + np.polyval(v, 2.5),
    "poly1d": lambda v: np.polyval(np.poly1d([1, 2]), v[0]) + np.poly1d([3, 4])(v[1]),
    "plain arrays": lambda v: np.exp(np.array([v[0], v[1]])).sum() + np.sqrt(np.asarray(v))[2],
    "scalar and array": lambda v: (v[0] * MATRIX - np.float64(2) * v[1]).sum(),
    "stacked scalars": lambda v: np.abs(np.hstack([v[0], 1, -v[1]])).sum() + np.hypot(*v[:2]),
    "special": lambda v: sum(
        getattr(scipy.special, name)(v) @ v
        for name in [
            "erf",
            "erfc",
            "gamma",
            "gammaln",
            "psi",
            "ndtr",
            "cbrt",
            "j0",
            "y1",
            "i1",
            "k0",
        ]
    ),
    "orders": lambda v: scipy.special.jv([1, 2, -3], v) @ scipy.special.kn(2, v),
    "in place": in_place,
    "scipy": lambda v: scipy.special.expit(v).sum() + scipy.special.logit(v[0]),
}


@pytest.mark.filterwarnings("ignore::qmod.ModelWarning")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_traced_function_has_numpys_value(name):
    lo, hi = qmod.minimize(FUNCTIONS[name], [(x, x) for x in POINT], gap=1e-10).objective
    assert [lo, hi] == pytest.approx([FUNCTIONS[name](POINT.copy())] * 2, rel=1e-9)


def into_floats(v):
    out = np.zeros(2)
    out[0] = v[0]
    return out


def added_to_floats(v):
    out = np.zeros(2)
    out += v
    return out


def penalised(v):
    try:
        return math.log(v[0])
    except (TypeError, ValueError):
        return 1e9


@pytest.mark.parametrize(
    ("function", "advice"),
    [
        (lambda v: v[0] if v[0] > 0 else 1, "np.where"),
        (lambda v: 1 if v[0] == 0 else v[0], "np.where"),
        (lambda v: 0 < v[0] < 1, "`&`"),
        (lambda v: max(v[0], 0), "np.maximum"),
        (lambda v: np.sort(v), "np.minimum"),
        (lambda v: math.sin(v[0]), "np.sin"),
        (lambda v: np.asarray(v, dtype=float), "dtype=float"),
        (into_floats, "zeros_like"),
        (added_to_floats, "zeros_like"),
        (penalised, "np.sin"),
        (lambda v: v[v > 0], "index"),
        (lambda v: POINT[v[0]], "index"),
        (lambda v: v[0] in {0, 1}, "key"),
        (lambda v: functools.cache(abs)(v[0]), "cache"),
        (lambda v: v[0] ^ 2, r"`\*\*`"),
        (lambda v: (-1) ** v, "negative base"),
        (lambda v: 1j * v[0], "imaginary part"),
        (lambda v: np.isnan(v), "`isnan` cannot"),
        (lambda v: scipy.special.airy(v[0]), "`airy` cannot"),
        (lambda v: np.linalg.solve(np.eye(2), v), "further unknowns"),
        (lambda v: None, "return"),
    ],
)
def test_what_cannot_be_traced_says_what_to_write(function, advice):
    with pytest.raises(TypeError, match=advice):
        qmod.roots(function, [(-1, 1)] * 2)


def test_a_function_is_called_once():
    calls = []
    qmod.roots(lambda x: calls.append(x) or np.sin(x), (1, 20))
    assert len(calls) == 1


@pytest.mark.parametrize("tenth", [0.1, np.float32(0.1), np.array([0.1], np.float32)], ids=repr)
def test_a_float_is_its_shortest_decimal(tenth):
    assert qmod.roots(lambda x: x - 1e20 * ((x - x + tenth) * 10 - 1), (-1, 1)).midpoints() == 0


def test_only_the_branch_that_is_taken_need_be_defined():
    result = qmod.roots(lambda x: np.where(x > 1, np.log(x) - 1, x + 2), (-9, 9))
    np.testing.assert_allclose(result.midpoints(proved=True), [[-2], [math.e]])


def test_pi_can_be_exact():
    result = qmod.maximize(lambda x: x / qmod.pi, (0, qmod.pi))
    assert "[0..pi]" in result.model and result.objective[1] >= 1


def test_an_unknown_of_another_model_is_refused():
    kept = []
    qmod.roots(lambda x: kept.append(x) or x, (-1, 1))
    with pytest.raises(qmod.ModelError, match="another model"):
        qmod.roots(lambda x: x - kept[0], (-1, 1))
