"""Where an expression is undefined.

The language drops such a point. NumPy goes on with a NaN, which mostly comes to the same. But some
operations make a number of it again, and then a solution could be missed. Such an operation leaves
a doubt, which becomes a warning unless the bounds exclude the gap.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from functools import reduce
from typing import Literal, NamedTuple

from qmod import _native
from qmod._errors import ModelError, warn

# For all the doubts of one model. What is not settled by then is warned of.
SECONDS_FOR_DOUBTS = 2.0
# Along the very edge of a guard, such as `x > 0` for `x < 0`, boxes stay unknown without end.
MOST_BOXES = 100

ZERO, ONE = _native.Expr.number("0"), _native.Expr.number("1")

# A pole is a single point. NumPy's power has a value for a negative base, if the exponent is whole.
Kind = Literal["nan", "pole", "whole power"]


class Gap(NamedTuple):
    kind: Kind
    # It is built only if there is a doubt.
    condition: Callable[[], _native.Condition]


class Gaps:
    """Those of an expression, and of its operands. It shares parts as the expression does."""

    __slots__ = ("depth", "operands", "own", "within")

    def __init__(
        self, operands: list[Gaps], own: list[Gap], within: _native.Condition | None = None
    ) -> None:
        self.operands, self.own = operands, own
        # The gaps of a branch count only where it is taken.
        self.within = within
        self.depth: int = max((one.depth for one in operands), default=0) + bool(own)


class Doubt(NamedTuple):
    gaps: Gaps
    kinds: tuple[Kind, ...]
    message: str


def joined(operands: Iterable[Gaps | None], own: Iterable[Gap] = ()) -> Gaps | None:
    inner, own = [gaps for gaps in operands if gaps], list(own)
    if own or len(inner) > 1:
        return Gaps(inner, own)
    return inner[0] if inner else None


def pole(at: _native.Expr) -> Gap:
    return Gap("pole", lambda: at.compare("==", ZERO))


def negative(value: _native.Expr, kind: Kind = "nan") -> Gap:
    return Gap(kind, lambda: value.compare("<", ZERO))


def of_function(name: str, x: _native.Expr) -> list[Gap]:
    """`x` is the last argument of this function of the language."""
    if name == "sqrt":
        return [negative(x)]
    if name in ("log", "log10", "bessely", "besselk"):
        return [negative(x), pole(x)]
    if name in ("asin", "acos", "atanh"):
        margin = ONE.apply("-", _native.Expr.call("abs", [x]))
        return [negative(margin), pole(margin)] if name == "atanh" else [negative(margin)]
    if name == "acosh":
        return [negative(x.apply("-", ONE))]
    if name in ("gamma", "lgamma", "digamma"):
        return [Gap("pole", lambda: x.compare("<=", ZERO))]
    return []


def warn_of(doubts: list[Doubt], domain: _native.Builder) -> None:
    """`domain` has the unknowns, with their bounds."""
    deadline = time.monotonic() + SECONDS_FOR_DOUBTS
    for message in dict.fromkeys(doubt.message for doubt in doubts):
        alike = [doubt for doubt in doubts if doubt.message == message]
        layers = _layers([doubt.gaps for doubt in alike], alike[0].kinds)
        if any(_may_hold(conditions, domain, deadline) for conditions in layers):
            warn(message)


def _layers(roots: list[Gaps], kinds: tuple[Kind, ...]) -> Iterable[list[_native.Condition]]:
    """The gaps' conditions. None in a layer is built on another, and so undefined where that holds."""
    layers: dict[tuple[int, int], list[_native.Condition]] = {}
    stack: list[tuple[Gaps, tuple[_native.Condition, ...]]] = [(gaps, ()) for gaps in roots]
    seen = set(stack)
    while stack:
        gaps, branches = stack.pop()
        if gaps.within:
            branches = (gaps.within, *branches)
        for gap in gaps.own:
            if gap.kind in kinds:
                condition = gap.condition()
                for is_taken in branches:
                    holds = is_taken.select(condition.select(ONE, ZERO), ZERO)
                    condition = holds.compare(">", ZERO)
                layers.setdefault((gaps.depth, len(branches)), []).append(condition)
        fresh = [(inner, branches) for inner in gaps.operands if (inner, branches) not in seen]
        seen.update(fresh)
        stack += fresh
    return layers.values()


def _may_hold(
    conditions: list[_native.Condition], domain: _native.Builder, deadline: float
) -> bool:
    """Whether any does. One search mostly settles them all, but a pole is proved only by itself."""
    count = reduce(lambda sum, one: sum.apply("+", one.select(ONE, ZERO)), conditions, ZERO)
    kinds = _kinds_of_boxes(count.compare(">", ZERO), domain, deadline)
    if kinds == {"unknown"}:
        return any(_kinds_of_boxes(one, domain, deadline) - {"unknown"} for one in conditions)
    return bool(kinds)


def _kinds_of_boxes(
    condition: _native.Condition, domain: _native.Builder, deadline: float
) -> set[str]:
    builder = domain.copy()
    builder.constrain(condition)
    seconds = max(deadline - time.monotonic(), 0)
    settings = {
        "first": True,
        "threads": 1,
        "max_boxes": MOST_BOXES,
        "time_limit": f"{seconds:.3f}",
    }
    chosen = [(name, str(value)) for name, value in settings.items()]
    try:
        solved, exception = _native.search(_native.Job.of_builder(builder), chosen, lambda *_: None)
    except ModelError:
        return set()  # The model itself has this fault, and reports it better.
    if exception is not None:
        raise exception
    kinds = {kind for kind, *_ in solved.boxes()}
    return kinds - {"pending"} | {"unknown"} if solved.status() == "box-limit" else kinds
