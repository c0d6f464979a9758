"""SymPy's expressions as traced ones. Only those who use SymPy import this."""

import operator
from collections.abc import Callable, Mapping
from functools import partial, reduce
from typing import Any

import sympy

from qmod._expression import (
    NO_COMPLEX,
    NO_NEGATIVE_BASE,
    PI,
    Traced,
    as_condition,
    as_expression,
    call,
    doubt,
    select,
    total,
)
from qmod._functions import ELEMENTWISE

DOUBLE_BITS = 53

_SAME_NAMES = "exp log sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh sign floor"
_SPECIAL = "erf erfc gamma polygamma besselj bessely besseli besselk"
_RECIPROCALS = {"sec": "cos", "csc": "sin", "sech": "cosh", "csch": "sinh", "coth": "tanh"}


def _reciprocal(function: str, x: Any) -> Any:
    return 1 / call(function, x)


def _of_complex(name: str, function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def of_real(x: Any) -> Any:
        doubt(f"SymPy's {name} makes a real number of a complex one", x)
        return function(x)

    return of_real


# By the names of SymPy's classes. Each gets its translated arguments.
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: partial(call, name) for name in f"{_SAME_NAMES} {_SPECIAL}".split()},
    # SymPy's is complex where gamma is negative.
    "loggamma": lambda x: call("lgamma", x) + 0 * call("log", x),
    **{name: partial(_reciprocal, function) for name, function in _RECIPROCALS.items()},
    "Add": lambda *terms: total(list(terms)),
    "Mul": lambda *factors: reduce(operator.mul, factors),
    "Abs": _of_complex("Abs", partial(call, "abs")),
    "Min": partial(call, "min"),
    "Max": partial(call, "max"),
    "Mod": operator.mod,
    "ceiling": partial(call, "ceil"),
    "cot": lambda x: call("cos", x) / call("sin", x),
    "sinc": lambda x: select(x == 0, 1, call("sin", x) / x),
    "Heaviside": ELEMENTWISE["heaviside"],
    "re": _of_complex("re", lambda x: x),
    "im": _of_complex("im", lambda x: 0 * x),
    "conjugate": _of_complex("conjugate", lambda x: x),
    "Pi": lambda: PI,
    "Exp1": lambda: call("exp", 1),
    "GoldenRatio": lambda: (1 + call("sqrt", 5)) / 2,
    "Infinity": lambda: as_expression(float("inf")),
    "NegativeInfinity": lambda: as_expression(float("-inf")),
    "Equality": operator.eq,
    "Unequality": operator.ne,
    "StrictLessThan": operator.lt,
    "LessThan": operator.le,
    "StrictGreaterThan": operator.gt,
    "GreaterThan": operator.ge,
    "And": lambda *conditions: reduce(operator.and_, conditions),
    "Or": lambda *conditions: reduce(operator.or_, conditions),
    "Not": operator.invert,
    "Implies": lambda premise, conclusion: ~premise | conclusion,
    "BooleanTrue": lambda: as_condition(1),
    "BooleanFalse": lambda: as_condition(0),
}


def translate(root: Any, known: Mapping[Any, Any]) -> Traced:
    """`known` gives the unknowns, and whatever else is to be put in."""
    done = dict(known)

    def visit(node: Any) -> Any:
        if node not in done:
            done[node] = _translated(node, visit)
        return done[node]

    result: Traced = visit(root)
    return result


def _translated(node: Any, visit: Callable[[Any], Any]) -> Any:
    name = type(node).__name__
    if node.is_Rational:
        return as_expression(node)
    if node.is_Float:
        # One that came from a Python float is read as that float would be.
        is_double = node._prec == DOUBLE_BITS and sympy.Float(float(node)) == node
        return as_expression(float(node) if is_double else node)
    if node.is_Symbol or isinstance(node, sympy.Indexed):
        raise ValueError(
            f"{node} is not among the unknowns: add it to the bounds, or substitute it"
        )
    if node.is_Pow:
        base, exponent = visit(node.base), node.exp
        if node.base.is_number and node.base.is_negative and not exponent.is_number:
            raise TypeError(NO_NEGATIVE_BASE)
        if exponent.is_Rational and exponent < 0:
            return 1 / (base if exponent == -1 else _power(base, -exponent, visit))
        return _power(base, exponent, visit)
    if isinstance(node, sympy.Piecewise):
        value = 1 / as_expression(0)  # Undefined where no condition holds.
        for piece, condition in reversed(node.args):
            value = (
                visit(piece)
                if condition is sympy.true
                else select(visit(condition), visit(piece), value)
            )
        return value
    # A function of the user's may have the name of one of SymPy's.
    if name in FUNCTIONS and (type(node).__module__ or "").startswith("sympy."):
        return FUNCTIONS[name](*map(visit, node.args))
    if node is sympy.I:
        raise TypeError(NO_COMPLEX)
    if isinstance(node, sympy.Sum | sympy.Product | sympy.Derivative | sympy.Integral):
        worked_out = node.doit()
        if not worked_out.has(type(node)):
            return visit(worked_out)
    raise TypeError(
        f"qmod cannot express SymPy's {name}, in {node}; rewrite it with other functions"
    )


def _power(base: Any, exponent: Any, visit: Callable[[Any], Any]) -> Any:
    return (
        call("sqrt", base)
        if exponent is sympy.S.Half
        else base ** (exponent if exponent.is_Rational else visit(exponent))
    )


def _is_whole(x: Any) -> Any:
    return call("floor", x) == x


# The facts that can be imposed on an unknown, each before those that it implies.
ASSUMPTIONS: dict[str, Callable[[Any], Any]] = {
    "zero": lambda x: x == 0,
    "positive": lambda x: x > 0,
    "negative": lambda x: x < 0,
    "nonnegative": lambda x: x >= 0,
    "nonpositive": lambda x: x <= 0,
    "even": lambda x: _is_whole(x / 2),
    "odd": lambda x: _is_whole((x - 1) / 2),
    "integer": _is_whole,
    "nonzero": lambda x: x != 0,
}


def _consequences(facts: Mapping[str, bool]) -> dict[str, bool]:
    return dict(sympy.Dummy(**{**facts, "real": True}).assumptions0)


def assumptions(symbol: Any, unknown: Any, *, is_integer: bool) -> list[Any]:
    """SymPy has simplified by what is assumed of a symbol, so all of that must hold."""
    assumed = symbol.assumptions0
    try:
        wanted = {**_consequences(assumed), **assumed}
    except ValueError:
        wanted = {"real": False}
    imposed, conditions = {"integer": True} if is_integer and wanted.get("integer") else {}, []
    for fact, condition in ASSUMPTIONS.items():
        if wanted.get(fact) and not _consequences(imposed).get(fact):
            imposed[fact] = True
            conditions.append(condition(unknown))
    implied = _consequences(imposed)
    if unmet := [f"{fact}={value}" for fact, value in wanted.items() if implied.get(fact) != value]:
        raise TypeError(
            f"qmod cannot impose what SymPy assumes of {symbol}: {', '.join(sorted(unmet))}. "
            "A symbol may assume its sign, and that it is real, an integer, even or odd"
        )
    return conditions


def check_data(symbol: Any, values: Any) -> None:
    """The numbers that are put in for a symbol must be as it assumes, too."""
    if symbol.assumptions0.keys() <= _consequences({}).keys():
        return
    for value in values:
        if failing := sympy.failing_assumptions(sympy.Rational(str(value)), **symbol.assumptions0):
            fact = min(failing, key=len)
            raise ValueError(
                f"{symbol} assumes {fact}={symbol.assumptions0[fact]}, but its data hold {value}"
            )
