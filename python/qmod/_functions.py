"""NumPy's and SciPy's elementwise functions, by their names, on single expressions."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from qmod._expression import (
    PI,
    SUM_OF_CONDITIONS,
    as_bit,
    as_condition,
    as_expression,
    call,
    doubt,
    is_boolean,
    power,
    select,
)
from qmod._record import refuse

_SAME_NAMES = "sqrt exp log log10 sin cos tan sinh cosh tanh sign floor ceil cbrt"
_INVERSES = "sin cos tan sinh cosh tanh tan2"


def _exactly(function: Callable[..., Any]) -> Callable[..., Any]:
    """Plain numbers among the unknowns are not rounded either."""
    return lambda *arguments: function(*map(as_expression, arguments))


def _of_numbers(function: Callable[..., Any], advice: str) -> Callable[..., Any]:
    def checked(left: Any, right: Any) -> Any:
        if is_boolean(left) and is_boolean(right):
            refuse(advice)
        return _exactly(function)(left, right)

    return checked


def _passing_over_nan(function: str, left: Any, right: Any) -> Any:
    doubt(f"np.f{function} passes over NaN", left, right, kinds=("nan", "pole"))
    return call(function, left, right)


ELEMENTWISE: dict[str, Callable[..., Any]] = {
    **{name: partial(call, name) for name in _SAME_NAMES.split()},
    **{f"arc{name}": partial(call, f"a{name}") for name in _INVERSES.split()},
    "absolute": _exactly(abs),
    "fabs": partial(call, "abs"),
    **{f"{name}imum": partial(call, name) for name in ("min", "max")},
    **{f"f{name}": partial(_passing_over_nan, name) for name in ("min", "max")},
    **dict.fromkeys(["positive", "conjugate"], as_expression),
    **dict.fromkeys(["divide", "true_divide"], _exactly(operator.truediv)),
    **dict.fromkeys(["power", "float_power"], power),
    **dict.fromkeys(["radians", "deg2rad"], lambda x: x * PI / 180),
    **dict.fromkeys(["degrees", "rad2deg"], lambda x: x / PI * 180),
    "add": _of_numbers(operator.add, SUM_OF_CONDITIONS),
    "subtract": _of_numbers(operator.sub, "NumPy does not subtract conditions; write `1*a - b`"),
    "multiply": _exactly(operator.mul),
    "floor_divide": _exactly(operator.floordiv),
    "remainder": _exactly(operator.mod),
    "negative": _exactly(operator.neg),
    "reciprocal": _exactly(lambda x: 1 / x),
    "square": _exactly(lambda x: x**2),
    "exp2": lambda x: power(2, x),
    "expm1": lambda x: call("exp", x) - 1,
    "log2": lambda x: call("log", x) / call("log", 2),
    "log1p": _exactly(lambda x: call("log", 1 + x)),
    "logaddexp": lambda x, y: call("log", call("exp", x) + call("exp", y)),
    "hypot": _exactly(lambda x, y: call("sqrt", x**2 + y**2)),
    "trunc": lambda x: call("sign", x) * call("floor", call("abs", x)),
    "heaviside": _exactly(lambda x, at_zero: select(x < 0, 0, select(x > 0, 1, at_zero))),
    "clip": lambda x, lo, hi: call("min", call("max", x, lo), hi),
    "equal": operator.eq,
    "not_equal": operator.ne,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "logical_and": lambda a, b: as_condition(a) & as_condition(b),
    "logical_or": lambda a, b: as_condition(a) | as_condition(b),
    "logical_not": lambda a: ~as_condition(a),
    "bitwise_and": lambda a, b: as_bit(a) & b,
    "bitwise_or": lambda a, b: as_bit(a) | b,
    "invert": lambda a: ~as_bit(a),
    # From scipy.special.
    **{name: partial(call, name) for name in ("erf", "erfc", "gamma")},
    **{f"{kind}v": partial(call, f"bessel{kind}") for kind in "jyik"},
    **{f"{kind}n": partial(call, f"bessel{kind}") for kind in "yk"},
    **{f"{kind}{n}": partial(call, f"bessel{kind}", n) for kind in "jyik" for n in (0, 1)},
    "gammaln": partial(call, "lgamma"),
    "psi": partial(call, "digamma"),
    "ndtr": _exactly(lambda x: call("erfc", -x / call("sqrt", 2)) / 2),
    "expit": _exactly(lambda x: 1 / (1 + call("exp", -x))),
    "logit": _exactly(lambda p: call("log", p / (1 - p))),
}
