"""`np.array([x, y])` is a plain array, on which NumPy never asks qmod. Most functions then work by
Python's operators, and so are traced anyway. Those that do not are replaced during a trace."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

import numpy as np

from qmod._arrays import as_traced
from qmod._containers import as_objects
from qmod._expression import Traced

# One thread must not put back the originals while another traces.
_lock = threading.RLock()


def _tracing(original: Callable[..., Any]) -> Callable[..., Any]:
    """It differs from the original only on unknowns, so other threads may meet it."""

    @wraps(original)
    def replacement(*arguments: Any, **options: Any) -> Any:
        array = np.asarray(arguments[0] if arguments else 0)
        if array.dtype == object and any(isinstance(one, Traced) for one in array.flat):
            arguments = (as_traced(as_objects(arguments[0])), *arguments[1:])
        return original(*arguments, **options)

    return replacement


REPLACEMENTS = {id(original): _tracing(original) for original in (np.linalg.det, np.nan_to_num)}


@contextmanager
def patched_numpy(function: Callable[..., Any]) -> Iterator[None]:
    """The function's own module may have imported them by name."""
    own = getattr(function, "__globals__", {})
    places = [(vars(np.linalg), "det"), (vars(np), "nan_to_num")]
    places += [(own, name) for _, name in places if name in own]
    with _lock:
        originals = [(space, name, space[name]) for space, name in places]
        try:
            for space, name, original in originals:
                space[name] = REPLACEMENTS.get(id(original), original)
            yield
        finally:
            for space, name, original in originals:
                if id(original) in REPLACEMENTS:
                    space[name] = original
