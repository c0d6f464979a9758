"""Arrays of expressions, on which NumPy's functions build further expressions."""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from qmod import _allowed, _linalg
from qmod._containers import as_objects, check_array, is_array, is_pandas
from qmod._expression import (
    NO_VALUE,
    PI,
    Traced,
    as_condition,
    as_number,
    call,
    doubt,
    is_boolean,
    select,
)
from qmod._functions import ELEMENTWISE
from qmod._record import refuse

# What a reduction of no elements gives.
IDENTITIES = {"add": 0, "multiply": 1, "logical_and": True, "logical_or": False}
WRITE_OTHERWISE = "write it with arithmetic, np.where and NumPy's elementwise functions"


class TracedArray(np.ndarray[Any, np.dtype[np.object_]]):
    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(
        self, function: Callable[..., Any], types: object, arguments: Any, options: Any
    ) -> Any:
        return apply_function(function, arguments, options)

    def clip(self, *bounds: Any, **options: Any) -> Any:
        return _clip(self, *bounds, **options)

    def dot(self, *arguments: Any, **options: Any) -> Any:
        return np.dot(self, *arguments, **options)


def as_traced(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(as_traced, value))
    if not isinstance(value, np.ndarray) or value.dtype != object:
        return value
    return value.view(TracedArray) if value.ndim else value.item()


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: Any, options: dict[str, Any]) -> Any:
    if any(is_pandas(one, "Series", "DataFrame") for one in inputs):
        from qmod._pandas import apply_labelled

        return apply_labelled(ufunc, method, inputs, options)
    name = ufunc.__name__
    elementwise = _traced_ufunc(ufunc)
    if method not in _allowed.UFUNC_METHODS:
        refuse(f"`{name}.{method}` cannot be traced; {WRITE_OTHERWISE}")
    (out,) = options.pop("out", [None])
    if out is not None and out.dtype != object:
        refuse(NO_VALUE)
    _check_keywords(name, options, _allowed.UFUNC_KEYWORDS)
    _check_operands(ufunc, inputs)
    operands = [as_objects(one) for one in inputs]
    if method in ("reduce", "accumulate"):
        operands = [_for_reduction(name, operands[0], options)]
    kept = {key: value for key, value in options.items() if key in _allowed.UFUNC_KEYWORDS}
    result = as_traced(getattr(elementwise, method)(*operands, **kept))
    if out is None:
        return result
    out[...] = result
    return out


def _for_reduction(name: str, values: Any, options: dict[str, Any]) -> Any:
    """A sum counts conditions, though `+` joins them; and even one number becomes a condition."""
    if isinstance(options.get("initial"), float) and all(map(is_boolean, values.flat)):
        refuse("NumPy would round initial= to a whole number for conditions; leave it out")
    if name not in ("add", "logical_and", "logical_or"):
        return values
    convert = np.frompyfunc(as_number if name == "add" else as_condition, 1, 1)
    return np.asarray(convert(values), dtype=object)


def _traced_ufunc(ufunc: np.ufunc) -> np.ufunc:
    name = ufunc.__name__
    # Anyone can give a ufunc one of these names.
    is_known = any(
        getattr(one, name, None) is ufunc for one in (np, sys.modules.get("scipy.special"))
    )
    if ufunc in _allowed.MATRIX_UFUNCS:
        return ufunc
    if not is_known or name not in ELEMENTWISE:
        refuse(f"`{name}` cannot be traced; {_allowed.ADVICE.get(name, WRITE_OTHERWISE)}")
    return _vectorised(name, ufunc.nin)


@cache
def _vectorised(name: str, operands: int) -> np.ufunc:
    ufunc: np.ufunc = np.frompyfunc(ELEMENTWISE[name], operands, 1, identity=IDENTITIES.get(name))
    return ufunc


def _check_keywords(name: str, options: dict[str, Any], allowed: set[str]) -> None:
    for keyword, value in options.items():
        if keyword == "where":
            if value is not True and value is not np._NoValue:
                refuse(f"`{name}` cannot be traced with where=; write np.where(condition, a, b)")
        elif keyword == "dtype":
            kinds = "fOb" if name.startswith("logical") else "fO"
            if value is not None and np.dtype(value).kind not in kinds and "_like" not in name:
                refuse(f"`{name}` cannot be traced with dtype={np.dtype(value)}; leave that out")
        elif keyword not in allowed:
            refuse(f"`{name}` cannot be traced with {keyword}=; leave that out")


def _check_operands(function: Callable[..., Any], operands: Any) -> None:
    if function is np.polyval:
        # It alone takes a polynomial for its coefficients.
        operands = [one.coeffs if isinstance(one, np.poly1d) else one for one in operands]
    check_array(operands)
    if function in _allowed.NOT_ON_CONDITIONS:
        deciding = operands[:1] if function is np.full_like else operands
        arrays = (one for one in deciding if is_array(one) or isinstance(one, Traced))
        if all(is_boolean(value) for array in arrays for value in as_objects(array).flat):
            refuse(f"np's `{function.__name__}` cannot be traced on conditions; multiply them by 1")


def apply_function(function: Callable[..., Any], arguments: Any, options: Any) -> Any:
    name = function.__name__
    if function in OWN_FUNCTIONS:
        return as_traced(OWN_FUNCTIONS[function](*arguments, **options))
    if function not in _allowed.FUNCTIONS:
        refuse(f"np's `{name}` cannot be traced; {_allowed.ADVICE.get(name, WRITE_OTHERWISE)}")
    _check_keywords(name, options, _allowed.KEYWORDS)
    _check_operands(function, [*arguments, *options.values()])
    return as_traced(np.empty(0).__array_function__(function, (np.ndarray,), arguments, options))


def _where(condition: Any, *branches: Any) -> Any:
    if len(branches) != 2:
        refuse("np.where can be traced only with both branches: np.where(condition, a, b)")
    return np.frompyfunc(select, 3, 1)(*map(as_objects, (condition, *branches)))


def _sinc(x: Any) -> Any:
    angle = PI * x
    return _where(x == 0, 1, np.sin(angle) / angle)


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for function, bounds in (("max", (a_min, min)), ("min", (a_max, max))):
        for bound in bounds:
            if bound is not None:
                a = np.frompyfunc(_bounded, 3, 1)(function, as_objects(a), as_objects(bound))
    return as_traced(a)


def _bounded(function: str, value: Any, bound: Any) -> Any:
    is_open = isinstance(bound, float) and bound == (np.inf if function == "min" else -np.inf)
    return value if is_open else call(function, value, bound)


def _nan_to_num(x: Any, *_replacements: Any, **_options: Any) -> Any:
    values = as_objects(x)
    for value in values.flat:
        doubt("np.nan_to_num makes a number of NaN and infinity", value, kinds=("nan", "pole"))
    return values.copy()


OWN_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.where: _where,
    np.clip: _clip,
    np.sinc: _sinc,
    np.nan_to_num: _nan_to_num,
    np.linalg.norm: _linalg.norm,
    np.linalg.det: _linalg.determinant,
}
