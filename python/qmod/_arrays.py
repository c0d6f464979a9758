"""Arrays of expressions, on which NumPy's functions build further expressions."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qmod._expression import NO_VALUE, PI, Expression, call, refuse, select, total
from qmod._functions import ELEMENTWISE

# A determinant is expanded by minors, of which there are two to this power.
LARGEST_DETERMINANT = 12
# What a reduction of no elements gives.
IDENTITIES = {"add": 0, "multiply": 1, "logical_and": True, "logical_or": False}
STATE_EQUATIONS = "make its result further unknowns y, and state A @ y - b = 0"
REFUSED = {
    "solve": STATE_EQUATIONS,
    "inv": STATE_EQUATIONS,
    "interp": "write the pieces with np.where",
    "piecewise": "write the pieces with np.where",
}


class TracedArray(np.ndarray[Any, np.dtype[np.object_]]):
    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(
        self, function: Callable[..., Any], types: object, arguments: Any, options: Any
    ) -> Any:
        return apply_function(function, arguments, options)


def as_objects(value: Any) -> NDArray[np.object_]:
    """A plain array. Short floats stay short, and so keep their short decimals."""
    dtype = getattr(value, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind == "f" and dtype != np.float64:
        return np.fromiter(np.asarray(value).flat, dtype=object).reshape(np.shape(value))
    return np.asarray(value, dtype=object)


def as_traced(value: Any) -> Any:
    if not isinstance(value, np.ndarray) or value.dtype != object:
        return value
    return value.view(TracedArray) if value.ndim else value.item()


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: Any, options: dict[str, Any]) -> Any:
    name = ufunc.__name__
    if name == "matmul":
        elementwise = ufunc
    elif name in ELEMENTWISE and method in ("__call__", "reduce", "accumulate", "outer"):
        elementwise = _vectorised(name, ufunc.nin)
    else:
        refuse(
            f"`{name}` cannot be traced; write it with arithmetic, np.where and NumPy's functions"
        )
    if options.pop("where", True) is not True:
        refuse(f"`{name}` cannot be traced with where=; write np.where(condition, a, b)")
    options.pop("dtype", None)
    (out,) = options.pop("out", [None])
    if out is not None and out.dtype != object:
        refuse(NO_VALUE)
    result = as_traced(getattr(elementwise, method)(*map(as_objects, inputs), **options))
    if out is None:
        return result
    out[...] = result
    return out


@cache
def _vectorised(name: str, operands: int) -> np.ufunc:
    ufunc: np.ufunc = np.frompyfunc(ELEMENTWISE[name], operands, 1, identity=IDENTITIES.get(name))
    return ufunc


def apply_function(function: Callable[..., Any], arguments: Any, options: Any) -> Any:
    name = function.__name__
    if name in REFUSED:
        refuse(f"np's `{name}` cannot be traced; {REFUSED[name]}")
    if function in OWN_FUNCTIONS:
        return as_traced(OWN_FUNCTIONS[function](*arguments, **options))
    # NumPy's own code serves the rest, since it only moves elements and applies ufuncs.
    return as_traced(np.empty(0).__array_function__(function, (np.ndarray,), arguments, options))


def _where(condition: Any, *branches: Any) -> Any:
    if len(branches) != 2:
        refuse("np.where can be traced only with both branches: np.where(condition, a, b)")
    return np.frompyfunc(select, 3, 1)(*map(as_objects, (condition, *branches)))


def _sinc(x: Any) -> Any:
    angle = PI * x
    return _where(x == 0, 1, np.sin(angle) / angle)


def _norm(x: Any, ord: Any = None, axis: int | None = None, keepdims: bool = False) -> Any:
    x = as_traced(as_objects(x))
    if ord is not None and ord != "fro" and axis is None and np.ndim(x) > 1:
        refuse("of a matrix, only the Frobenius norm can be traced")
    if ord in (None, 2, "fro"):
        return np.sqrt(np.sum(x**2, axis=axis, keepdims=keepdims))
    reductions: dict[Any, Callable[..., Any]] = {1: np.sum, np.inf: np.max}
    if ord not in reductions:
        refuse("only the norms 1, 2 and inf can be traced; write another with np.sum and np.abs")
    return reductions[ord](np.abs(x), axis=axis, keepdims=keepdims)


def _determinant(matrix: Any) -> Expression:
    rows = as_objects(matrix)
    if rows.shape != (len(rows), len(rows)) or len(rows) > LARGEST_DETERMINANT:
        refuse(
            f"np.linalg.det can be traced on a square matrix of up to {LARGEST_DETERMINANT} rows"
        )

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        row = rows[-len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        products = (
            ELEMENTWISE["multiply"](row[column], minor(columns[:place] + columns[place + 1 :]))
            for place, column in enumerate(columns)
        )
        return total([-term if place % 2 else term for place, term in enumerate(products)])

    return total([minor(tuple(range(len(rows))))])


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for function, bounds in (("max", (a_min, min)), ("min", (a_max, max))):
        for bound in bounds:
            if bound is not None:
                a = np.frompyfunc(_bounded, 3, 1)(function, as_objects(a), as_objects(bound))
    return a


def _bounded(function: str, value: Any, bound: Any) -> Any:
    is_open = isinstance(bound, float) and bound == (np.inf if function == "min" else -np.inf)
    return value if is_open else call(function, value, bound)


OWN_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.where: _where,
    np.clip: _clip,
    np.sinc: _sinc,
    np.linalg.norm: _norm,
    np.linalg.det: _determinant,
}
