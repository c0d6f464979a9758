"""Which of a function's parameters gets which unknown."""

import inspect
from collections.abc import Sequence
from typing import Any

from qmod._arrays import TracedArray
from qmod._errors import warn


class Vector(TracedArray):
    """All the unknowns as one argument. It notes whether it is taken apart, as a number cannot be."""

    is_indexed = False

    def __getitem__(self, key: Any) -> Any:
        self.is_indexed = True
        return self.view(TracedArray)[key]


def _parameters(function: Any) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return []


def positional_names(function: Any, *, with_defaults: bool) -> list[str]:
    return [
        one.name
        for one in _parameters(function)
        if one.kind in (one.POSITIONAL_ONLY, one.POSITIONAL_OR_KEYWORD)
        and (with_defaults or one.default is one.empty)
    ]


def parameter_names(function: Any, given: int = 0) -> list[str]:
    """Those without a default, but for the last few, which are `given`."""
    names = positional_names(function, with_defaults=False)
    return names[: max(len(names) - given, 0)]


def further_arguments(function: Any, args: Any) -> tuple[Any, ...]:
    """As in SciPy, anything but a tuple is one argument. A list or an array is still unpacked for
    a function that has room for its elements."""
    if isinstance(args, tuple):
        return args
    if not isinstance(args, list | range) and not getattr(args, "ndim", 0):
        return (args,)
    takes_any_number = any(one.kind is one.VAR_POSITIONAL for one in _parameters(function))
    if len(positional_names(function, with_defaults=True)) <= len(args) and not takes_any_number:
        return (args,) if len(args) else ()
    if len(args) > 1 and len(parameter_names(function)) != len(args) + 1:
        warn(
            f"args is taken for {len(args)} arguments, though SciPy would pass it as one; "
            "write args=(a, b) for several, or args=([a, b],) for one"
        )
    return tuple(args)


def warn_of_displaced(parameters: Sequence[str], unknowns: Sequence[str]) -> None:
    """The unknowns are passed in order, since the names do not all match."""
    for parameter, unknown in zip(parameters, unknowns, strict=False):
        if parameter != unknown and (parameter in unknowns or unknown in parameters):
            warn(
                f"the parameter {parameter} gets the unknown {unknown}, by its position; "
                f"name the parameters {', '.join(unknowns)}"
            )
            return
