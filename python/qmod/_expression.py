"""What stands in for an unknown while a function is traced. It has no value, so a function cannot
be evaluated at a point by mistake."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial, reduce
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from qmod import _gaps, _native
from qmod._containers import as_objects, is_array
from qmod._gaps import Doubt, Gaps, Kind, joined
from qmod._numbers import number_text
from qmod._record import record, refuse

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
SUM_OF_CONDITIONS = (
    "NumPy's `+` between two conditions is `or`, and Python's counts them; "
    "write `a | b` for the one, and `1*a + b` for the other"
)
NO_BITS = "`&`, `|` and `~` can be traced on conditions, and not on the bits of a number"
COMPARISON_OF_NAN = "in NumPy a comparison with NaN is false, and the function goes on"


def _operator(
    combine: Callable[[Any, Any], Traced], ufunc: np.ufunc, *, reflected: bool = False
) -> Callable[[Traced, Any], Any]:
    def method(self: Traced, other: Any) -> Any:
        left, right = (other, self) if reflected else (self, other)
        if is_array(other):
            return self.__array_ufunc__(ufunc, "__call__", left, right)
        return combine(left, right)

    return method


def _arithmetic(sign: str) -> Callable[[Any, Any], Expression]:
    def combine(left: Any, right: Any) -> Expression:
        a, b = as_expression(left), as_expression(right)
        poles = [_gaps.pole(b.node)] if sign == "/" and isinstance(right, Traced) else []
        result = Expression(a.node.apply(sign, b.node), joined([a.gaps, b.gaps], poles))
        if a.is_boolean and b.is_boolean:
            result.is_boolean = sign == "*"
            if sign == "+":
                record().cautions.append(f"conditions are counted here: {SUM_OF_CONDITIONS}")
        return result

    return combine


def _comparison(sign: str) -> Callable[[Any, Any], Condition]:
    def compare(left: Any, right: Any) -> Condition:
        a, b = as_expression(left), as_expression(right)
        if sign == "!=":
            doubt("in NumPy, NaN differs from every number", a, b)
        return Condition(a.node.compare(sign, b.node), joined([a.gaps, b.gaps]))

    return compare


def power(base: Any, exponent: Any) -> Expression:
    # The language would find it undefined everywhere, and so prove that there is no solution.
    if isinstance(exponent, Traced) and isinstance(base, Real) and base < 0:
        refuse(NO_NEGATIVE_BASE)
    result = _arithmetic("^")(base, exponent)
    if not isinstance(base, Traced):
        return result
    node, is_constant = as_expression(base).node, not isinstance(exponent, Traced)
    gaps = [] if is_constant and exponent % 1 == 0 else [_gaps.negative(node)]
    if not is_constant or exponent < 0:
        gaps.append(_gaps.pole(node))
    if not is_constant:
        gaps.append(_gaps.negative(node, "whole power"))
    result.gaps = joined([result.gaps], gaps)
    return result


def _floor_quotient(left: Any, right: Any) -> Expression:
    return call("floor", left / right)


def _remainder(left: Any, right: Any) -> Expression:
    return as_expression(left - right * _floor_quotient(left, right))


class Traced:
    """An expression or a condition. In arithmetic a condition is 0 or 1, as a `bool` is."""

    __slots__ = ("gaps",)
    gaps: Gaps | None

    @property
    def __pandas_priority__(self) -> int:
        """pandas asks for this before it computes with the object, and otherwise leaves no sign."""
        record().has_met_pandas = True
        return 0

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
        return Expression(as_expression(self).node.negate(), self.gaps)

    def __pos__(self) -> Expression:
        return as_expression(self)

    def __abs__(self) -> Expression:
        return as_expression(self) if is_boolean(self) else call("abs", self)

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
    __slots__ = ("is_boolean", "node")

    def __init__(self, node: _native.Expr, gaps: Gaps | None = None) -> None:
        self.node, self.gaps = node, gaps
        # NumPy would hold it as a `bool`, as it does the product of two conditions.
        self.is_boolean = False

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

    def __init__(self, node: _native.Condition, gaps: Gaps | None) -> None:
        self.node, self.gaps = node, gaps

    def __repr__(self) -> str:
        return "<qmod condition>"

    def __and__(self, other: Any) -> Any:
        if is_array(other):
            return self.__array_ufunc__(np.bitwise_and, "__call__", self, other)
        other = as_bit(other)
        return Condition(self.node.both(other.node), joined([self.gaps, other.gaps]))

    def __or__(self, other: Any) -> Any:
        if is_array(other):
            return self.__array_ufunc__(np.bitwise_or, "__call__", self, other)
        other = as_bit(other)
        doubt(COMPARISON_OF_NAN, self, other)
        return Condition(self.node.either(other.node), joined([self.gaps, other.gaps]))

    __rand__, __ror__ = __and__, __or__

    def __invert__(self) -> Condition:
        doubt(COMPARISON_OF_NAN, self)
        return Condition(self.node.negate(), self.gaps)


PI = Expression(_native.Expr.pi())


def as_expression(value: Any) -> Expression:
    if isinstance(value, Expression):
        return value
    if isinstance(value, Condition):
        return select(value, True, False)
    if isinstance(value, np.timedelta64):
        as_objects(value)  # It passes for an integer, but is refused there.
    if (text := number_text(value)) is not None:
        numerator, _, denominator = text.partition("/")
        node = _native.Expr.number(numerator)
        if denominator not in ("", "1"):
            node = node.apply("/", _native.Expr.number(denominator))
        constant = Expression(node)
        constant.is_boolean = isinstance(value, bool)
        return constant
    if isinstance(value, np.bool_) or (isinstance(value, np.ndarray) and value.ndim == 0):
        return as_expression(as_objects(value).item())
    if isinstance(value, complex | np.complexfloating):
        refuse(NO_COMPLEX)
    if getattr(value, "is_number", False):
        from qmod._sympy import translate

        return as_expression(translate(value, {}))
    refuse(f"expected a real number or an expression, not {type(value).__name__}")


def as_condition(value: Any) -> Condition:
    """A number counts as true unless it is zero."""
    return value if isinstance(value, Condition) else as_expression(value) != 0


def is_boolean(value: Any) -> bool:
    is_marked = isinstance(value, Expression) and value.is_boolean
    return is_marked or isinstance(value, Condition | bool | np.bool_)


def as_number(value: Any) -> Expression:
    """No longer a `bool` to NumPy."""
    expression = as_expression(value)
    return Expression(expression.node, expression.gaps)


def as_bit(value: Any) -> Condition:
    """An operand of `&`, `|` or `~`."""
    if not is_boolean(value) and (isinstance(value, Traced) or value not in (0, 1)):
        refuse(NO_BITS)
    return as_condition(value)


def doubt(cause: str, *operands: Any, kinds: tuple[Kind, ...] = ("nan",)) -> None:
    """Notes an operation that, in Python, has a value even where its operands have none."""
    if gaps := joined(one.gaps for one in operands if isinstance(one, Traced)):
        message = (
            f"{cause}, but qmod leaves out each point at which a part of the expression is "
            "undefined, and the bounds may hold such points; narrow the bounds, or guard that "
            "part, as in np.where(x >= 0, np.sqrt(x), 0)"
        )
        record().doubts.append(Doubt(gaps, kinds, message))


def call(function: str, *arguments: Any) -> Expression:
    """A built-in function of the language."""
    operands = [as_expression(one) for one in arguments]
    node = _native.Expr.call(function, [one.node for one in operands])
    own = (
        _gaps.of_function(function, operands[-1].node) if isinstance(arguments[-1], Traced) else []
    )
    result = Expression(node, joined([one.gaps for one in operands], own))
    result.is_boolean = function in ("min", "max") and all(one.is_boolean for one in operands)
    return result


def select(condition: Any, if_true: Any, if_false: Any) -> Expression:
    """Only the branch that is taken need be defined."""
    if isinstance(condition, bool | np.bool_):
        return as_expression(if_true if condition else if_false)
    test, first, second = as_condition(condition), as_expression(if_true), as_expression(if_false)
    doubt(COMPARISON_OF_NAN, test)
    branches = ((first.gaps, test.node), (second.gaps, test.node.negate()))
    guarded = [Gaps([gaps], [], is_taken) for gaps, is_taken in branches if gaps]
    result = Expression(test.node.select(first.node, second.node), joined([test.gaps, *guarded]))
    result.is_boolean = first.is_boolean and second.is_boolean
    return result


def total(terms: list[Any]) -> Expression:
    return reduce(operator.add, map(as_number, terms))
