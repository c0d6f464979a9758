"""A call means what NumPy, SciPy, pandas and SymPy make of it, or says that it does not."""

import re
import threading

import numpy as np
import pandas
import pytest
import sympy
from numpy.linalg import det
from scipy import sparse

import qmod

TIMES, READINGS = np.arange(5.0), np.array([1.1, 2.9, 5.2, 6.8, 9.1])
LINE = [[1.99, 1.04]]
SQUARE, SERIES = np.array([[1.0, 2], [3, 4]]), pandas.Series([1.0, 2, 3])
REVERSED = SERIES.set_axis([2, 1, 0])
MASKED = np.ma.masked_equal([1.0, -999, 3], -999)
x = sympy.Symbol("x")


def root(function, bounds=(-3, 3), **options):
    return lambda: qmod.roots(function, bounds, **options)


def fit(f, bounds=None, xdata=TIMES):
    return lambda: qmod.curve_fit(f, xdata, READINGS, bounds)


def of_symbol(function, bounds=(0, 9), **facts):
    return root(function(sympy.Symbol("n", **facts)), {"n": bounds})


def line(t, a, b=0):
    return a * t + b


def in_place(a):
    residuals = SERIES.copy()
    residuals -= a * SERIES
    residuals += 1
    return residuals.sum()


def least(constraints):
    bounds = {"a": (-5, 5), "b": (-5, 5)}
    return lambda: qmod.minimize(
        lambda a, b: (a - 3) ** 2 + (b - 2) ** 2, bounds, constraints=constraints
    )


@pytest.mark.parametrize(
    ("call", "points"),
    [
        (root(lambda x: np.linalg.det(np.array([[x, 1], [4, x]]))), [[-2], [2]]),
        (root(lambda x: det([[x, 1], [4, x]])), [[-2], [2]]),
        (root(lambda x: np.linalg.norm(x * SQUARE, 1, axis=(0, 1)) - 1, (0, 9)), [[1 / 6]]),
        (root(lambda x: (x * SERIES).std() - 1, (0, 9)), [[1]]),
        (root(lambda x: np.std(x * SERIES) - np.std(SERIES), (0, 9)), [[1]]),
        (root(lambda x: (x * REVERSED)[0] - 1), [[1 / 3]]),
        (root(lambda x: np.maximum(SERIES - x * SERIES, 0).mean() - 1), [[0.5]]),
        (root(lambda x: (x * pandas.DataFrame(SQUARE)).sum()[1] - 3), [[0.5]]),
        (root(lambda x: pandas.DataFrame(SQUARE) * x - SQUARE), [[1]]),
        (root(lambda v: pandas.DataFrame(SQUARE) @ v - [5, 11], [(0, 9)] * 2), [[1, 2]]),
        (root(in_place), [[1.5]]),
        (root(lambda x: np.sum(x * np.ma.array([1.0, 2])) - 3), [[1]]),
        (root(lambda x: (1 * (x < 0) + (x < 1)) * x + 1), [[-0.5]]),
        (root(lambda x: np.fmax(x, 0) + np.nan_to_num(x) - 2), [[1]]),
        (root(lambda x: np.fmax(np.sqrt(x**2 + 1), 0) - 2, (0, 9)), [[3**0.5]]),
        (root(lambda x: np.where(np.log(x) > 0, x, 1) - 2, (0, 9)), [[2]]),
        (root(lambda x: np.fmax(np.where(x > 0, np.sqrt(x), 0), 0) + x + 1), [[-1]]),
        (root(lambda x, y: [np.fmax(np.where(x > y, np.log(x - y), 0), 0) + x, y - 1]), [[0, 1]]),
        (root(lambda x, a: x - a, args=1.5), [[1.5]]),
        (root(lambda x, a: x - np.mean(a), args=np.array([1, 2])), [[1.5]]),
        (root(lambda x, a, b: a * x - b, args=[2, 3]), [[1.5]]),
        (least(lambda a: a[1] <= 1), [[3, 1]]),
        (least(lambda b, a: b <= 1), [[3, 1]]),
        (fit(line, [(0, 9), (0, 9)]), LINE),
        (fit(line, ([0, 0], [9, 9])), LINE),
        (fit(line, {"b": (0, 9), "a": (1, 9)}), LINE),
        (fit(line, [(0, 9)]), [[READINGS @ TIMES / 30]]),
        (fit(line, [(0, 9), (1, 20)]), LINE),
        (fit(line, ([0, 0], [qmod.pi, 9])), LINE),
        (fit(lambda t, a, b: a * t * t.var() / 2.5 + b, xdata=pandas.Series(TIMES)), LINE),
        (fit(lambda t, a, b: np.maximum(t * a, -99) + b, (0, 9), pandas.Series(TIMES)), LINE),
        (fit(lambda t, a, b: a * t * t[-1] / 4 + b, xdata=pandas.Series(TIMES)), LINE),
        (fit(lambda t, a, b: a * t * np.median(t) / 2 + b, xdata=pandas.Series(TIMES)), LINE),
        (fit(lambda d, a, b: a * d["t"] + b, xdata=pandas.DataFrame({"t": TIMES})), LINE),
        (of_symbol(lambda n: (n - 3) * (n - 4), even=True), [[4]]),
        (of_symbol(lambda n: (n - 3) * (n - 4), odd=True), [[3]]),
        (of_symbol(lambda n: (n - 3) * (n - 4.5), integer=True), [[3]]),
        (of_symbol(lambda n: n**3 - n, (-2, 2), zero=False), [[-1], [1]]),
        (of_symbol(lambda n: n**3 - n, (-2, 2), positive=False), [[-1], [0]]),
        (of_symbol(lambda n: n**3 - n, (-2, 2), extended_positive=True), [[1]]),
    ],
)
def test_it_is_read_as_python_computes_it(call, points):
    np.testing.assert_allclose(call().midpoints(), points, atol=2e-3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (root(lambda x: np.sum(x - MASKED)), "masked"),
        (root(lambda x: MASKED * x), "masked"),
        (lambda: qmod.curve_fit(line, [1, 2, 3], MASKED), "masked"),
        (lambda: qmod.solve("Input: real a; Body: minimize a[2];", {"a": MASKED}), "masked"),
        (root(lambda x: x * SQUARE.view(np.matrix)), "np.matrix"),
        (root(lambda v: np.dot(sparse.csr_array(SQUARE), v), [(0, 1)] * 2), "csr_array"),
        (root(lambda x: x * np.array([1], "timedelta64[ns]")), "timedelta64"),
        (root(lambda x: x * SERIES - REVERSED), "labels"),
        (root(lambda x: REVERSED - x * SERIES), "labels"),
        (root(lambda v: (v < 0) + (v < 1), [(0, 1)]), r"`a \| b`"),
        (root(lambda v: (v < 0) * (v < 2) + (v < 1), [(0, 1)]), r"`a \| b`"),
        (root(lambda v: np.diff(v > 0), [(0, 1)] * 2), "subtract conditions"),
        (root(lambda v: (v > 0) @ (v > 1), [(0, 1)]), "`matmul` cannot be traced on conditions"),
        (root(lambda v: v & 1, [(0, 5)], integrality=True), "bits"),
        (root(lambda v: v.sum(dtype=int), [(0, 5)]), "dtype=int"),
        (root(lambda x: np.linalg.norm(x * SQUARE, 2, axis=(0, 1))), "ord=2"),
        (root(lambda x: np.linalg.inv(np.array([[x, 1], [4, x]]))), "`inv`"),
        (root(lambda v: np.gradient(v), [(0, 1)] * 2), "`gradient`"),
        (of_symbol(lambda n: n - 4, prime=True), "prime=True"),
        (of_symbol(lambda n: n**2 - 2, rational=True), "rational=True"),
        (of_symbol(lambda n: n - 4, integer=False), "integer=False"),
        (of_symbol(lambda n: n**2 + 4, imaginary=True), "real=False"),
        (root(type("sin", (sympy.Function,), {"__module__": __name__})(x)), "SymPy's sin"),
        (fit(x * sympy.Symbol("t", positive=True), {x: None}), "its data hold 0"),
    ],
)
def test_what_would_mean_something_else_is_refused_by_name(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (fit(line), "default of b"),
        (fit(line, (0, 9)), "default of b"),
        (fit(line, [[0, 0], [10, 10]]), r"write \[\(0, 10\), \(0, 10\)\]"),
        (fit(line, np.array([[0, 1], [5, 10]])), "lows and highs"),
        (root(lambda v: v - 1, ([0, 1], [5, 10])), "lows and highs"),
        (fit(lambda t, a, b=0, c=0: a * t + b + c, {"a": None, "c": None}), "b gets the unknown c"),
        (least(lambda b: b <= 1), "b is the name of one"),
        (least(lambda b, c: b <= 1), "parameter b gets the unknown a"),
        (root(lambda x, a, b=0: x - np.sum(a), args=[1, 2]), "args is taken for 2"),
        (root(lambda x: ((x < 0) + (x < 1)) * x + 1), "conditions are counted"),
        (root(lambda x: np.fmax(np.sqrt(x), 0) + x + 1), "np.fmax"),
        (root(lambda x: np.nan_to_num(x * np.log(x)), (0, 2)), "np.nan_to_num"),
        (root(lambda x: np.nan_to_num(np.array([x**0.5])) + x + 1), "np.nan_to_num"),
        (root(lambda x, y: [np.fmin(np.log(np.sqrt(x * y) - 1), 0), y], (0, 9)), "np.fmin"),
        (root(lambda x, y: [np.nan_to_num(y / (x - 1)), x + y - 2]), "np.nan_to_num"),
        (root(lambda x: np.where(np.arcsin(x) > 0, 1, x + 2)), "comparison with NaN"),
        (root(lambda x: x + 2, constraints=lambda x: (np.log(x) > 0) | (x < 0)), "with NaN"),
        (root(lambda x: np.sqrt(SERIES - x).sum() - 1), "pandas passes over NaN"),
        (root(lambda x, k: [x**k + 8, k - 3], (-9, 9), integrality=["k"]), "negative number"),
        (root(sympy.im(sympy.acos(x)) - 1), "SymPy's im"),
        (root(sympy.Abs(sympy.log(x)) - 4), "SymPy's Abs"),
    ],
)
def test_a_reading_that_may_not_be_meant_is_warned_of(call, words):
    with pytest.warns(qmod.ModelWarning) as caught:
        call()
    assert any(re.search(words, str(one.message)) for one in caught)
    assert {one.filename for one in caught} == {__file__}


def test_midpoints_that_are_not_proved_are_warned_of():
    result = qmod.roots(lambda x: x * np.exp(-x) - 0.2, (None, None))
    with pytest.warns(qmod.ModelWarning, match="1 of 3 that may be no solution"):
        assert len(result.midpoints()) == 3
    assert [len(result.midpoints(proved=proved)) for proved in (True, False)] == [2, 3]


def test_numpy_is_left_as_it_was_and_serves_other_threads_meanwhile():
    originals, found = (np.linalg.det, det, np.nan_to_num), []

    def function(x):
        other = threading.Thread(target=lambda: found.append(np.linalg.det(SQUARE)))
        other.start()
        other.join()
        raise KeyError

    with pytest.raises(KeyError):
        qmod.roots(function, (0, 1))
    assert (np.linalg.det, det, np.nan_to_num) == originals and found == pytest.approx([-2])
