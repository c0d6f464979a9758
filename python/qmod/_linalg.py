"""Norms and determinants of expressions."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from qmod._containers import as_objects
from qmod._expression import Expression, total
from qmod._functions import ELEMENTWISE
from qmod._record import refuse

# A determinant is expanded by minors, of which there are two to this power.
LARGEST_DETERMINANT = 12


def norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    axes = tuple(range(np.ndim(x))) if axis is None else tuple(np.atleast_1d(axis).tolist())
    if ord is None or ord == (2 if len(axes) == 1 else "fro"):
        return np.sqrt(np.sum(x**2, axis=axis, keepdims=keepdims))
    if ord not in (1, np.inf) or len(axes) not in (1, 2):
        refuse(
            f"the norm with ord={ord!r} cannot be traced; only 1 and inf can, and 2 of a vector "
            "or 'fro' of a matrix. Write another with np.sum and np.abs"
        )
    if len(axes) == 1:
        reduction: Callable[..., Any] = np.sum if ord == 1 else np.max
        return reduction(np.abs(x), axis=axis, keepdims=keepdims)
    sums = np.sum(np.abs(x), axis=axes[0 if ord == 1 else 1], keepdims=True)
    return np.max(sums, axis=axes, keepdims=keepdims)


def determinant(matrix: Any) -> Expression:
    rows = as_objects(matrix)
    if rows.shape != (len(rows), len(rows)) or len(rows) > LARGEST_DETERMINANT:
        refuse(
            f"np.linalg.det can be traced on a square matrix of up to {LARGEST_DETERMINANT} rows"
        )

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        row = rows[-len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        products = (
            ELEMENTWISE["multiply"](row[column], minor(columns[:place] + columns[place + 1 :]))
            for place, column in enumerate(columns)
        )
        return total([-term if place % 2 else term for place, term in enumerate(products)])

    return total([minor(tuple(range(len(rows))))])
