"""Roots, optima and fits, called much as SciPy's are."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from qmod import _bounds
from qmod._bounds import is_symbolic, leaves
from qmod._calling import further_arguments, parameter_names, positional_names, warn_of_displaced
from qmod._containers import MASKED, has_masked_values, is_pandas
from qmod._expression import PI, Condition, Expression, as_expression, total
from qmod._model import Model, is_function
from qmod._result import Result
from qmod._search import Settings, run

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray
    from typing_extensions import Unpack

pi: Any = PI
"""The exact π, for bounds and traced functions. `np.pi` is the decimal 3.141592653589793."""


def roots(
    fun: Any,
    bounds: Any = None,
    args: Any = (),
    *,
    constraints: Any = (),
    integrality: Any = None,
    **settings: Unpack[Settings],
) -> Result:
    """Finds every point within the bounds at which `fun` is zero.

    `fun` is a function written with NumPy, or SymPy expressions or equations. A function takes
    one array, or one parameter for each unknown, and then `args`. It is called once, with stand-ins
    for the unknowns. A float means its shortest decimal: 0.1 is one tenth.

    `bounds` is a list of pairs `(lo, hi)`, or a dict of them by name or symbol. None is no bound.
    `constraints` are comparisons, functions that return them, or SciPy's forms. `integrality` has
    a flag for each unknown, or lists those that are whole. For the other keywords, see `Settings`.
    """
    model, args = _model(fun, bounds, args, constraints, integrality)
    model.equate(model.evaluate(fun, args))
    model.constrain(constraints)
    return run(model.job(), settings)


def minimize(
    fun: Any,
    bounds: Any = None,
    args: Any = (),
    *,
    constraints: Any = (),
    integrality: Any = None,
    **settings: Unpack[Settings],
) -> Result:
    """Encloses the global minimum of `fun`, and proves a point that comes within the gap of it.

    The arguments are those of `roots`.
    """
    model, args = _model(fun, bounds, args, constraints, integrality)
    model.builder.minimize(_objective(model, fun, args).node)
    model.constrain(constraints)
    return run(model.job(), settings)


def maximize(
    fun: Any,
    bounds: Any = None,
    args: Any = (),
    *,
    constraints: Any = (),
    integrality: Any = None,
    **settings: Unpack[Settings],
) -> Result:
    """As `minimize`, for the global maximum."""
    model, args = _model(fun, bounds, args, constraints, integrality)
    model.builder.maximize(_objective(model, fun, args).node)
    model.constrain(constraints)
    return run(model.job(), settings)


def curve_fit(
    f: Any,
    xdata: ArrayLike | Mapping[Any, ArrayLike],
    ydata: ArrayLike,
    bounds: Any = None,
    *,
    sigma: ArrayLike | None = None,
    constraints: Any = (),
    integrality: Any = None,
    **settings: Unpack[Settings],
) -> Result:
    """Finds the parameters with the least sum of `((f(xdata, *parameters) - ydata)/sigma)**2`.

    `f` may also be a SymPy expression. Its one symbol that has no bounds then stands for `xdata`;
    for several, `xdata` is a dict by symbol. The other arguments are those of `roots`.
    """
    observed = _data("ydata", ydata).ravel()
    if is_function(f):
        model, predicted = _traced_fit(f, xdata, bounds, integrality)
    else:
        model, predicted = _symbolic_fit(f, xdata, bounds, integrality)
    if len(predicted) not in (1, len(observed)):
        raise ValueError(f"f gives {len(predicted)} values for {len(observed)} in ydata")
    predicted *= len(observed) // len(predicted)
    residuals = [as_expression(value) - y for value, y in zip(predicted, observed, strict=True)]
    if sigma is not None:
        scales = _data("sigma", sigma)
        if scales.shape not in ((), observed.shape) or not (scales > 0).all():
            raise ValueError("sigma takes a positive number, or one for each value in ydata")
        pairs = zip(residuals, np.broadcast_to(scales, observed.shape), strict=True)
        residuals = [residual / scale for residual, scale in pairs]
    model.builder.minimize(total([residual**2 for residual in residuals]).node)
    model.constrain(constraints)
    return run(model.job(), settings)


def _model(
    fun: Any, bounds: Any, args: Any, constraints: Any, integrality: Any
) -> tuple[Model, Sequence[Any]]:
    """Also gives the arguments that follow the unknowns."""
    if isinstance(fun, str):
        raise TypeError("expected a function or SymPy expressions; qmod.solve takes a model's text")
    if functions := list(filter(is_function, [fun] if is_function(fun) else leaves(fun))):
        args = further_arguments(functions[0], args)
        unknowns, is_scalar = _bounds.of_function(bounds, parameter_names(functions[0], len(args)))
        return Model(unknowns, integrality, is_scalar=is_scalar), args
    expressions = list(filter(is_symbolic, leaves([fun, constraints])))
    return Model(_bounds.of_expressions(bounds, expressions), integrality, is_scalar=True), ()


def _objective(model: Model, fun: Any, args: Sequence[Any]) -> Expression:
    values = model.evaluate(fun, args)
    if len(values) != 1 or isinstance(values[0], Condition):
        found = "a condition" if len(values) == 1 else f"{len(values)} values"
        raise TypeError(f"an objective is one number, but this gives {found}")
    return as_expression(values[0])


def _data(name: str, values: Any) -> NDArray[Any]:
    if has_masked_values(values):
        raise TypeError(f"in {name}, {MASKED}")
    data = np.asarray(values)
    if data.dtype.kind == "c":
        raise TypeError(f"{name} is complex; fit its real and imaginary parts as one real array")
    if data.dtype.kind != "f":
        data = data.astype(float)
    if not data.size:
        raise ValueError(f"{name} is empty")
    if len(faulty := np.flatnonzero(~np.isfinite(data))):
        raise ValueError(f"{name} holds {data.flat[faulty[0]]} at position {faulty[0]}")
    return data


def _traced_fit(f: Any, xdata: Any, bounds: Any, integrality: Any) -> tuple[Model, list[Any]]:
    required, names = parameter_names(f)[1:], positional_names(f, with_defaults=True)[1:]
    unknowns = _bounds.of_fit(bounds, required, names[len(required) :])
    model = Model(unknowns, integrality, is_scalar=False)
    warn_of_displaced(names, model.names)
    data = _data("xdata", xdata)
    if is_pandas(xdata, "Series", "DataFrame"):
        from qmod._pandas import TracedSeries

        # SciPy passes these as they are. A function may also be written for their plain array.
        labelled = TracedSeries(data, xdata.index) if data.ndim == 1 else xdata
        try:
            return model, model.trace(f, [labelled, *model.unknowns])
        except Exception:
            if model.record.refusals and data.ndim == 1:
                raise
            model = Model(unknowns, integrality, is_scalar=False)
    return model, model.trace(f, [data, *model.unknowns])


def _symbolic_fit(f: Any, xdata: Any, bounds: Any, integrality: Any) -> tuple[Model, list[Any]]:
    if not is_symbolic(f):
        raise TypeError(f"f must be a function or a SymPy expression, not {type(f).__name__}")
    from qmod._sympy import check_data

    unknowns = _bounds.of_expressions(bounds, [f])
    if not isinstance(xdata, Mapping):
        names = {str(unknown.key) for unknown in unknowns}
        others = [symbol for symbol in f.free_symbols if str(symbol) not in names]
        if len(others) != 1:
            raise ValueError(
                "one symbol must be left out of the bounds, or xdata be {symbol: data}"
            )
        xdata = {others[0]: xdata}
    unknowns = [unknown for unknown in unknowns if unknown.key not in xdata]
    model = Model(unknowns, integrality, is_scalar=False)
    columns = [_data("xdata", column).ravel() for column in xdata.values()]
    for symbol, column in zip(xdata, columns, strict=True):
        check_data(symbol, column)
    rows = (zip(xdata, map(as_expression, row), strict=True) for row in zip(*columns, strict=True))
    return model, [model.translate(f, dict(row)) for row in rows]
