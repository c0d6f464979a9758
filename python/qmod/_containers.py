"""The kinds of array whose elements can be taken for what they are."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qmod._record import refuse

PLAIN_ARRAYS = (np.ndarray, np.memmap, np.recarray)
MASKED = (
    "a masked array cannot be used, since its mask would be lost; leave the masked values out, "
    "as with .compressed()"
)


def is_pandas(value: Any, *kinds: str) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, tuple(getattr(pandas, kind) for kind in kinds))


def has_masked_values(value: Any) -> bool:
    return isinstance(value, np.ndarray) and hasattr(value, "mask") and bool(np.ma.is_masked(value))


def is_array(value: Any) -> bool:
    """NumPy's scalars are not, though they can act as arrays."""
    is_like_one = hasattr(type(value), "__array__") and not isinstance(value, np.generic)
    return is_like_one or isinstance(value, list | tuple)


def as_objects(value: Any) -> NDArray[np.object_]:
    """A plain array. Short floats stay short, and so keep their short decimals."""
    check_array(value)
    dtype = getattr(value, "dtype", None)
    if getattr(dtype, "kind", None) in ("m", "M"):
        refuse(
            f"{dtype} is no number; divide a duration by its unit, such as np.timedelta64(1, 's')"
        )
    if isinstance(dtype, np.dtype) and dtype.kind == "f" and dtype != np.float64:
        return np.fromiter(np.asarray(value).flat, dtype=object).reshape(np.shape(value))
    return np.asarray(value, dtype=object)


def check_array(array: Any) -> None:
    """A subclass of NumPy's array, or another library's, may compute in its own way."""
    if not is_array(array):
        return
    kind = type(array)
    if isinstance(array, list | tuple):
        for element in array:
            check_array(element)
    elif has_masked_values(array):
        refuse(MASKED)
    elif isinstance(array, np.matrix):
        refuse("np.matrix cannot be traced, since its `*` is another; use np.asarray, and `@`")
    elif not (
        kind in PLAIN_ARRAYS
        or kind.__module__.partition(".")[0] in ("qmod", "pandas")
        or kind is np.ma.MaskedArray
    ):
        refuse(f"a {kind.__name__} cannot be traced; pass its numbers, as with np.asarray")
