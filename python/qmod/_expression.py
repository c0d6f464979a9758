"""What stands in for an unknown while a function is traced. It has no value, so a function cannot
be evaluated at a point by mistake."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial, reduce
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from qmod import _native
from qmod._numbers import number_text

# What has been refused during this trace, in case the function catches the exception.
refusals: ContextVar[list[TypeError]] = ContextVar("refusals")

NO_TRUTH = (
    "a condition on an unknown is neither true nor false, so `if`, `and`, `or`, `not`, `min`, "
    "`max` and `a < x < b` cannot be traced; write np.where(condition, a, b), `&`, `|`, `~`, "
    "np.minimum or np.maximum"
)
NO_VALUE = (
    "an unknown has no value to turn into a number; write np.sin for math.sin, leave out float() "
    "and dtype=float, and collect results in a list or np.zeros_like(x), not in np.zeros(n)"
)
NO_INDEX = (
    "an unknown cannot be an index, a key or a count; choose with np.where(condition, a, b), "
    "and remove any cache from the function"
)
NO_NEGATIVE_BASE = "a negative base needs a constant exponent; for (-1)**k write cos(pi*k)"
NO_COMPLEX = "qmod works with real numbers: write the real and the imaginary part separately"


def refuse(message: str) -> NoReturn:
    error = TypeError(message)
    refusals.get([]).append(error)
    raise error


def _operator(
    combine: Callable[[Any, Any], Traced], ufunc: np.ufunc, *, reflected: bool = False
) -> Callable[[Traced, Any], Any]:
    def method(self: Traced, other: Any) -> Any:
        left, right = (other, self) if reflected else (self, other)
        if isinstance(other, np.ndarray | list | tuple) or hasattr(other, "to_numpy"):
            return self.__array_ufunc__(ufunc, "__call__", left, right)
        return combine(left, right)

    return method


def _arithmetic(sign: str) -> Callable[[Any, Any], Expression]:
    return lambda a, b: Expression(as_expression(a).node.apply(sign, as_expression(b).node))


def _comparison(sign: str) -> Callable[[Any, Any], Condition]:
    return lambda a, b: Condition(as_expression(a).node.compare(sign, as_expression(b).node))


def power(base: Any, exponent: Any) -> Expression:
    # The language would find it undefined everywhere, and so prove that there is no solution.
    if isinstance(exponent, Traced) and isinstance(base, Real) and base < 0:
        refuse(NO_NEGATIVE_BASE)
    return _arithmetic("^")(base, exponent)


def _floor_quotient(left: Any, right: Any) -> Expression:
    return call("floor", left / right)


def _remainder(left: Any, right: Any) -> Expression:
    return as_expression(left - right * _floor_quotient(left, right))


class Traced:
    """An expression or a condition. In arithmetic a condition is 0 or 1, as a `bool` is."""

    __slots__ = ()

    __add__ = _operator(_arithmetic("+"), np.add)
    __radd__ = _operator(_arithmetic("+"), np.add, reflected=True)
    __sub__ = _operator(_arithmetic("-"), np.subtract)
    __rsub__ = _operator(_arithmetic("-"), np.subtract, reflected=True)
    __mul__ = _operator(_arithmetic("*"), np.multiply)
    __rmul__ = _operator(_arithmetic("*"), np.multiply, reflected=True)
    __truediv__ = _operator(_arithmetic("/"), np.divide)
    __rtruediv__ = _operator(_arithmetic("/"), np.divide, reflected=True)
    __pow__ = _operator(power, np.power)
    __rpow__ = _operator(power, np.power, reflected=True)
    __floordiv__ = _operator(_floor_quotient, np.floor_divide)
    __rfloordiv__ = _operator(_floor_quotient, np.floor_divide, reflected=True)
    __mod__ = _operator(_remainder, np.remainder)
    __rmod__ = _operator(_remainder, np.remainder, reflected=True)
    __eq__ = _operator(_comparison("=="), np.equal)
    __ne__ = _operator(_comparison("!="), np.not_equal)
    __lt__ = _operator(_comparison("<"), np.less)
    __le__ = _operator(_comparison("<="), np.less_equal)
    __gt__ = _operator(_comparison(">"), np.greater)
    __ge__ = _operator(_comparison(">="), np.greater_equal)

    def __neg__(self) -> Expression:
        return Expression(as_expression(self).node.negate())

    def __pos__(self) -> Expression:
        return as_expression(self)

    def __abs__(self) -> Expression:
        return call("abs", self)

    def __floor__(self) -> Expression:
        return call("floor", self)

    def __ceil__(self) -> Expression:
        return call("ceil", self)

    def __xor__(self, other: object) -> NoReturn:
        refuse("a power is `**` in Python, not `^`")

    def __round__(self, digits: int = 0) -> NoReturn:
        refuse("round() cannot be traced; write np.floor(x + 0.5), or make the unknown an integer")

    def __bool__(self) -> bool:
        return refuse(NO_TRUTH)

    def __float__(self) -> NoReturn:
        refuse(NO_VALUE)

    __int__ = __complex__ = __trunc__ = __float__
    __rxor__ = __xor__

    # Libraries try these two on any object and go on, so they do not count as refusals.
    def __index__(self) -> NoReturn:
        raise TypeError(NO_INDEX)

    __hash__ = __index__

    def __deepcopy__(self, memo: object) -> Traced:
        return self

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        from qmod._arrays import apply_ufunc

        return apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(
        self, function: Callable[..., Any], types: object, arguments: Any, options: Any
    ) -> Any:
        from qmod._arrays import apply_function

        return apply_function(function, arguments, options)


class Expression(Traced):
    __slots__ = ("node",)

    def __init__(self, node: _native.Expr) -> None:
        self.node = node

    def __repr__(self) -> str:
        return "<qmod expression>"

    def __getattr__(self, name: str) -> Callable[..., Any]:
        """On a plain array of objects, `np.sin` calls each element's method `sin`."""
        from qmod._functions import ELEMENTWISE

        if name not in ELEMENTWISE:
            raise AttributeError(f"an unknown has no attribute {name!r}")
        return partial(ELEMENTWISE[name], self)


class Condition(Traced):
    __slots__ = ("node",)

    def __init__(self, node: _native.Condition) -> None:
        self.node = node

    def __repr__(self) -> str:
        return "<qmod condition>"

    def __and__(self, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        return Condition(self.node.both(as_condition(other).node))

    def __or__(self, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        return Condition(self.node.either(as_condition(other).node))

    __rand__, __ror__ = __and__, __or__

    def __invert__(self) -> Condition:
        return Condition(self.node.negate())


PI = Expression(_native.Expr.pi())


def as_expression(value: Any) -> Expression:
    if isinstance(value, Expression):
        return value
    if isinstance(value, Condition):
        return select(value, 1, 0)
    if (text := number_text(value)) is not None:
        numerator, _, denominator = text.partition("/")
        node = _native.Expr.number(numerator)
        if denominator not in ("", "1"):
            node = node.apply("/", _native.Expr.number(denominator))
        return Expression(node)
    if isinstance(value, np.bool_) or (isinstance(value, np.ndarray) and value.ndim == 0):
        return as_expression(value.item())
    if isinstance(value, complex | np.complexfloating):
        refuse(NO_COMPLEX)
    if getattr(value, "is_number", False):
        from qmod._sympy import translate

        return as_expression(translate(value, {}))
    refuse(f"expected a real number or an expression, not {type(value).__name__}")


def as_condition(value: Any) -> Condition:
    """A number counts as true unless it is zero."""
    return value if isinstance(value, Condition) else as_expression(value) != 0


def call(function: str, *arguments: Any) -> Expression:
    """A built-in function of the language."""
    return Expression(_native.Expr.call(function, [as_expression(one).node for one in arguments]))


def select(condition: Any, if_true: Any, if_false: Any) -> Expression:
    """Only the branch that is taken need be defined."""
    if isinstance(condition, bool | np.bool_):
        return as_expression(if_true if condition else if_false)
    branches = as_expression(if_true).node, as_expression(if_false).node
    return Expression(as_condition(condition).node.select(*branches))


def total(terms: list[Any]) -> Expression:
    return reduce(operator.add, map(as_expression, terms))
