"""Tries all of NumPy's functions and methods, with many arguments, on unknowns and on plain numbers.
Each call must give the same both ways, or be refused, or be warned of."""

import warnings

import numpy as np
import pandas
import pytest
import scipy.special

import qmod
from qmod import _allowed
from qmod._arrays import OWN_FUNCTIONS

POINT = np.random.default_rng(8).uniform(0.2, 1.8, 9).round(3) * [1, -1, 1, 1, -1, 1, 1, 1, -1]
ROW, SQUARE = np.array([0.5, -1.25, 2]), np.array([[2, 1, 0], [-1, 3, 1], [0.5, 0, 4]])
LABELLED = pandas.Series(ROW, index=[2, 0, 1])

# What a function is given first.
SUBJECTS = {
    "number": lambda v: v[0],
    "vector": lambda v: v[:3],
    "matrix": lambda v: v.reshape(3, 3),
    "cube": lambda v: v[:8].reshape(2, 2, 2),
    "conditions": lambda v: v[:3] > 0,
    "undefined": lambda v: np.sqrt(v[:3]),
    "plain vector": lambda v: np.array([v[0], v[1], 1.5]),
    "plain matrix": lambda v: np.array([[v[0], 1, v[1]], [2, v[2], 0], [v[3], v[4], 3]]),
    "series": lambda v: v[0] * LABELLED,
    "series by pandas": lambda v: LABELLED * v[0],
}
CALLS = {
    "f(a)": lambda f, a: f(a),
    "f(a, a)": lambda f, a: f(a, a),
    "f([a, a])": lambda f, a: f([a, a]),
    "f(a, 1)": lambda f, a: f(a, 1),
    "f(a, 3)": lambda f, a: f(a, 3),
    "f(2, a)": lambda f, a: f(2.0, a),
    "f(a, 1, 0)": lambda f, a: f(a, 1, 0),
    "f(a, (3, 3))": lambda f, a: f(a, (3, 3)),
    "f(a, [0, 2])": lambda f, a: f(a, [0, 2]),
    "f(a, [1])": lambda f, a: f(a, [1]),
    "f(a, indices, 0)": lambda f, a: f(a, np.array([2, 0, 1]), 0),
    "f(a, row)": lambda f, a: f(a, ROW.copy()),
    "f(square, a)": lambda f, a: f(SQUARE.copy(), a),
    "f(flags, a)": lambda f, a: f([True, False, True], a),
    "f(a, other labels)": lambda f, a: f(a, pandas.Series(ROW)),
    "f(a > 0, a, 2)": lambda f, a: f(a > 0, a, 2),
    "f('i,i', a, a)": lambda f, a: f("i,i", a, a),
    "f(np.sum, 0, a)": lambda f, a: f(np.sum, 0, a),
}
KEYWORDS = [
    {"axis": 0},
    {"axis": -1, "keepdims": True},
    {"axis": (1, 0)},
    {"dtype": int},
    {"dtype": bool},
    {"dtype": float},
    {"ddof": 1},
    {"initial": 1.5},
    {"where": np.array([True, False, True])},
    {"weights": ROW},
    {"order": "F"},
    {"n": 2},
    {"k": 1},
    {"prepend": 1.0},
    {"dx": 0.5},
    *({"ord": ord} for ord in (0, 1, 2, -1, np.inf, "fro", "nuc")),
    *({"ord": ord, "axis": (1, 0)} for ord in (1, 2, np.inf)),
    *({"mode": mode} for mode in ("same", "edge", "wrap", "mean", "reflect", "linear_ramp")),
]
# These give memory as they find it, or tell of an array's storage and not of its numbers.
NOT_OF_VALUES = """empty_like shares_memory may_share_memory can_cast min_scalar_type nbytes
    itemsize strides view getfield setfield byteswap memory_usage dump tofile base sample fill resize setflags"""
HAS_EFFECTS = ("save", "to_", "plot", "hist", "info", "load", "from", "gen", "set", "test", "show")


def is_tried(name):
    return not name.startswith(("_", *HAS_EFFECTS)) and name not in NOT_OF_VALUES.split()


def functions_of(module):
    members = ((name, getattr(module, name)) for name in dir(module) if is_tried(name))
    is_dispatched = lambda one: isinstance(one, np.ufunc) or hasattr(one, "_implementation")
    return {f"{module.__name__}.{name}": one for name, one in members if is_dispatched(one)}


def by_name(path):
    """Looked up at each call, as a user's function would."""
    module, _, name = path.rpartition(".")
    owner = {"numpy": np, "numpy.linalg": np.linalg, "scipy.special": scipy.special}[module]
    return lambda *arguments, **options: getattr(owner, name)(*arguments, **options)


def method(name):
    def call(subject, *arguments, **options):
        member = getattr(subject, name)
        return member(*arguments, **options) if callable(member) else member

    return call


def summary(result, subject):
    """One number that depends on each element of the result and on its place. A function that
    returns nothing has changed its subject."""
    parts = result if isinstance(result, list | tuple) else [subject if result is None else result]
    if isinstance(result, pandas.Series):
        parts = [result.sort_index()]
    values = [value for part in parts for value in np.asarray(part, dtype=object).flat]
    return sum(value * (1 + place / 8) for place, value in enumerate(values)) + len(values)


def outcome(use, subject, tolerance=1e-7):
    """Whether the use was traced; it fails if that gave another value in silence."""

    def function(v):
        given = subject(v)
        return summary(use(given), given)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            with np.errstate(divide="raise"):
                plain = float(function(POINT.copy()))
            if not np.isfinite(plain):
                return False
            result = qmod.minimize(function, [(x, x) for x in POINT], gap=1e-9, threads=1)
        except Exception:  # noqa: BLE001
            return False
    if any(
        "qmod leaves out" in str(one.message) or "counted" in str(one.message) for one in caught
    ):
        return False
    assert result.objective, f"{plain}, but undefined"
    (lo, hi), slack = result.objective, tolerance * (1 + abs(plain))
    # The enclosure is wide at a jump, as in `a // a`.
    assert lo - slack <= plain <= hi + slack, f"{plain}, but {lo}"
    return hi - lo < slack


def uses_of(function):
    for text, call in CALLS.items():
        yield text, lambda a, call=call: call(function, a)
    for options in KEYWORDS:
        yield f"f(a, {options})", lambda a, options=options: function(a, **options)
        if "mode" in options:
            yield f"f(a, 2, {options})", lambda a, options=options: function(a, 2, **options)


def compare(function, subjects=SUBJECTS):
    """The subjects on which some use was traced."""
    traced, misread = set(), []
    for kind in subjects:
        for text, use in uses_of(function):
            # NumPy computes the functions of a `bool` in half precision.
            tolerance = 1e-2 if "conditions" in kind or "flags" in text else 1e-7
            try:
                traced |= {kind} if outcome(use, SUBJECTS[kind], tolerance) else set()
            except AssertionError as fault:
                misread.append(f"{text} on {kind}: {str(fault).splitlines()[0]}")
    assert not misread, "; ".join(misread)
    return traced


FUNCTIONS = functions_of(np) | functions_of(np.linalg)
# The differences that the manual names.
EXEMPT = {
    # `0**0` with an unknown exponent, and `arctan2(0, 0)`, are undefined.
    **dict.fromkeys([np.power, np.float_power, np.arctan2], ("conditions",)),
    # NumPy makes a plain array of these operands, and computes as on Python's objects.
    **dict.fromkeys([np.logical_and, np.logical_or], ("plain vector", "plain matrix")),
    np.diff: ("conditions",),
}


@pytest.mark.parametrize("path", FUNCTIONS)
def test_numpys_functions(path):
    exempt = EXEMPT.get(FUNCTIONS[path], ())
    traced = compare(by_name(path), [kind for kind in SUBJECTS if kind not in exempt])
    if FUNCTIONS[path] in {*_allowed.FUNCTIONS, *OWN_FUNCTIONS} - {np.result_type}:
        assert traced, "it is allowed, but no call of it is compared"


@pytest.mark.parametrize("path", functions_of(scipy.special))
def test_scipys_special_functions(path):
    function = by_name(path)
    for kind in ("number", "vector"):
        for call in ("f(a)", "f(2, a)", "f(a, 3)"):
            outcome(lambda a, call=call: CALLS[call](function, a), SUBJECTS[kind])


@pytest.mark.parametrize("ufunc", [np.add, np.subtract, np.multiply, np.maximum, np.logical_or])
@pytest.mark.parametrize("name", ["reduce", "accumulate", "outer", "reduceat", "at"])
def test_the_methods_of_ufuncs(ufunc, name):
    subjects = [kind for kind in SUBJECTS if kind not in EXEMPT.get(ufunc, ())]
    assert compare(getattr(ufunc, name), subjects) or name in ("reduceat", "at")


@pytest.mark.parametrize("name", list(filter(is_tried, dir(np.ndarray))))
def test_the_methods_of_arrays(name):
    compare(method(name), [kind for kind in SUBJECTS if "series" not in kind])


@pytest.mark.parametrize("name", list(filter(is_tried, dir(pandas.Series))))
def test_the_methods_of_series(name):
    compare(method(name), ["series", "series by pandas"])
