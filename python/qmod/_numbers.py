"""Python's values as the language writes them."""

import os
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral, Rational, Real
from typing import Any


def number_text(value: Any) -> str | None:
    """A float is the shortest decimal that denotes it, and a fraction is `a/b`. None if the
    value is no real number."""
    if isinstance(value, float):
        return float.__repr__(value + 0.0).removesuffix(".0")
    if isinstance(value, int | Integral):
        return str(int(value))
    if isinstance(value, Rational):
        return f"{value.numerator}/{value.denominator}"
    # NumPy's shorter floats print their own shortest decimals.
    return str(value) if isinstance(value, Real | Decimal) else None


def input_text(name: str, value: Any) -> str:
    """What `-D` would be given. A string is taken as it is."""
    if isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if (number := number_text(value)) is not None:
        return number
    if getattr(value, "is_number", False):  # A constant of SymPy's, such as `pi/4`.
        return str(value)
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if getattr(getattr(value, "mask", None), "any", bool)():
        raise ValueError(f"{name!r} has masked values; leave them out, as with .compressed()")
    if getattr(value, "ndim", None) == 0:
        return input_text(name, value.item())
    if isinstance(value, Mapping | set | frozenset | bytes) or not hasattr(value, "__iter__"):
        kind = type(value).__name__
        raise TypeError(f"{name!r} takes a real number, an array of them or a string, not {kind}")
    return f"[{', '.join(input_text(name, element) for element in value)}]"
