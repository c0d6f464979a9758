"""The ways in which bounds may be given, as one list of unknowns."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from qmod._containers import MASKED, has_masked_values, is_pandas
from qmod._errors import warn

PAIRS = "bounds takes a pair (lo, hi) for each unknown, with None for no bound"


class Unknown(NamedTuple):
    # A name or a SymPy symbol.
    key: Any
    lo: Any
    hi: Any


def is_symbolic(value: Any) -> bool:
    return hasattr(value, "free_symbols")


def leaves(value: Any) -> list[Any]:
    """What nested lists, arrays and SymPy's matrices hold."""
    if has_masked_values(value):
        raise TypeError(MASKED)
    if isinstance(value, np.ndarray) or is_pandas(value, "DataFrame"):
        return [leaf for element in np.asarray(value).flat for leaf in leaves(element)]
    if getattr(value, "is_Matrix", False):
        return list(value.as_mutable())
    if hasattr(value, "__iter__") and not isinstance(value, str | Mapping):
        return [leaf for element in value for leaf in leaves(element)]
    return [value]


def is_pair(value: Any) -> bool:
    return _length(value) == 2 and all(_length(end) is None for end in value)


def _length(value: Any) -> int | None:
    is_sequence = isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
    return len(value) if is_sequence else None


def unknown(key: Any, pair: Any) -> Unknown:
    if pair is not None and not is_pair(pair):
        raise TypeError(f"{PAIRS}, but {key} has {pair!r}; qmod needs no starting point")
    lo, hi = (None, None) if pair is None else pair
    return Unknown(key, -math.inf if lo is None else lo, math.inf if hi is None else hi)


def _pairs(bounds: Any, count: int | None) -> list[Any]:
    if hasattr(bounds, "lb"):  # SciPy's Bounds
        shape = np.broadcast(bounds.lb, bounds.ub).shape if count is None else count
        return _zipped(bounds.lb, bounds.ub, shape)
    if _length(bounds) is None:
        raise TypeError(f"{PAIRS}, in a list or a dict, not {type(bounds).__name__}")
    return list(bounds)


def _zipped(lows: Any, highs: Any, shape: Any) -> list[Any]:
    return list(zip(np.broadcast_to(lows, shape), np.broadcast_to(highs, shape), strict=True))


def of_expressions(bounds: Any, expressions: list[Any]) -> list[Unknown]:
    symbols = sorted({symbol for one in expressions for symbol in one.free_symbols}, key=str)
    if isinstance(bounds, Mapping):
        # A name stands for its symbol, with all that is assumed of that.
        named = {str(symbol): symbol for symbol in symbols}
        return [unknown(named.get(key, key), pair) for key, pair in bounds.items()]
    if bounds is None or (is_pair(bounds) and len(symbols) == 1 and symbols[0] not in bounds):
        return [unknown(symbol, bounds) for symbol in symbols]
    if all(is_symbolic(key) and not key.is_number for key in leaves(bounds)):
        return [unknown(symbol, None) for symbol in leaves(bounds)]
    raise TypeError("with SymPy expressions, bounds is a dict such as {x: (0, 1), y: None}")


def of_function(bounds: Any, names: list[str]) -> tuple[list[Unknown], bool]:
    """Also says whether a function of one parameter takes a number, and not an array."""
    if isinstance(bounds, Mapping):
        return [unknown(key, pair) for key, pair in bounds.items()], len(bounds) == 1
    if bounds is None and len(names) > 1:
        return [unknown(name, None) for name in names], False
    if bounds is None:
        raise TypeError(f"{PAIRS}: (None, None) for a number, or a list of pairs for an array")
    if isinstance(bounds, tuple) and is_pair(bounds):
        return [unknown(name, bounds) for name in names or ["x"]], True
    if isinstance(bounds, tuple):
        _warn_if_ends(bounds)
    pairs = _pairs(bounds, len(names) if len(names) > 1 else None)
    if len(names) <= 1:
        names = [f"x[{index}]" for index in range(len(pairs))]
    return _matched(names, pairs), False


def of_fit(bounds: Any, required: list[str], optional: list[str]) -> list[Unknown]:
    """SciPy's `curve_fit` takes `(lows, highs)`, which is understood too. A parameter that has a
    default is `optional`: it is fitted if the bounds reach it."""
    names = required + optional
    if isinstance(bounds, Mapping):
        if set(map(str, bounds)) == set(names[: len(bounds)]):
            bounds = dict(sorted(bounds.items(), key=lambda item: names.index(str(item[0]))))
        return [unknown(key, pair) for key, pair in bounds.items()]
    if bounds is None or (isinstance(bounds, tuple) and is_pair(bounds)):
        if required and optional:
            warn(
                f"the default of {', '.join(optional)} is kept, though SciPy would fit it; give "
                "bounds for each parameter that is to be fitted, as a list or a dict"
            )
        pairs = [bounds] * len(required or optional)
    elif isinstance(bounds, tuple) and len(bounds) == 2 and not _must_be_pairs(bounds, names):
        pairs = _zipped(*bounds, max(np.broadcast(*bounds).size, len(required)))
    else:
        if len(required) <= 2 and not hasattr(bounds, "lb"):
            _warn_if_ends(bounds)
        count = np.broadcast(bounds.lb, bounds.ub).size if hasattr(bounds, "lb") else 0
        pairs = _pairs(bounds, max(count, len(required)))
    fitted = names[: max(len(pairs), len(required))]
    return _matched(fitted or [f"p[{index}]" for index in range(len(pairs))], pairs)


def _readings(bounds: Any) -> tuple[bool, bool]:
    """Whether four numbers make sense as two pairs, and as SciPy's lows and highs."""
    (a, b), (c, d) = bounds

    def is_below(lo: Any, hi: Any) -> bool:
        return not (isinstance(lo, Real) and isinstance(hi, Real)) or bool(lo < hi)

    return is_below(a, b) and is_below(c, d), is_below(a, c) and is_below(b, d)


def _reads_alike(bounds: Any) -> bool:
    (_, b), (c, _) = bounds
    return isinstance(b, Real) and isinstance(c, Real) and b == c


def _warn_if_ends(bounds: Any) -> None:
    """Two pairs are taken for pairs. Tuples that make sense as such are surely meant so."""
    if _length(bounds) != 2 or not all(map(is_pair, bounds)) or _reads_alike(bounds):
        return
    are_pairs, are_ends = _readings(bounds)
    if are_ends and not (are_pairs and all(isinstance(pair, tuple) for pair in bounds)):
        (a, b), (c, d) = bounds
        warn(
            f"the bounds are taken for the pairs ({a}, {b}) and ({c}, {d}); if they are SciPy's "
            f"lows and highs, write [({a}, {c}), ({b}, {d})]. A dict by name leaves no doubt"
        )


def _must_be_pairs(bounds: Any, names: list[str]) -> bool:
    """For two parameters the two forms look alike, but mostly only one makes sense."""
    if len(names) == 1 or not all(map(is_pair, bounds)):
        return False
    are_pairs, are_ends = _readings(bounds)
    if not all(isinstance(end, Real) for pair in bounds for end in pair):
        return are_pairs
    if are_pairs and are_ends and not _reads_alike(bounds):
        raise ValueError(
            f"the bounds {bounds} could be two pairs (lo, hi), or SciPy's (lows, highs); "
            "give a list of pairs, or a dict by the parameters' names"
        )
    return not are_ends


def _matched(names: list[str], pairs: list[Any]) -> list[Unknown]:
    if len(names) != len(pairs):
        raise ValueError(f"there are {len(pairs)} bounds for the unknowns {', '.join(names)}")
    return [unknown(name, pair) for name, pair in zip(names, pairs, strict=True)]
