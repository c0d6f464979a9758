"""A result as a matplotlib figure."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from qmod._result import Result

# The strongest verdicts come last, and so lie on top.
COLOURS = {
    "pending": "#bbbbbb",
    "unknown": "#e69f00",
    "boundary": "#cc79a7",
    "inner": "#56b4e9",
    "exists": "#0072b2",
    "unique": "#009e73",
}
# A box below this share of the picture is also marked by a dot.
SMALLEST_VISIBLE = 0.003
# Beyond this, a box was given up far out, and would dwarf the others.
FARTHEST = 1e300


def plot(result: Result, x: object, y: object, axes: Axes | None) -> Axes:
    labels = result.variables + result.displayed
    named = [str(name) for name in (x, y) if name is not None] or list(labels[:2])
    for name in named:
        if name not in labels:
            raise ValueError(f"cannot plot {name!r}: there are {', '.join(labels[:20])}")
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.gca()

    # For each box, its interval along each axis. One quantity is drawn along a line.
    sides = np.zeros((len(result.boxes), 2, 2))
    for axis, column in enumerate(map(labels.index, named)):
        for row, box in enumerate(result.boxes):
            sides[row, axis] = (box.bounds + box.display)[column] or np.nan
    is_drawn = (np.abs(sides) < FARTHEST).all(axis=(1, 2))
    kinds, sides = (
        np.array([box.kind for box in result.boxes], dtype=str)[is_drawn],
        sides[is_drawn],
    )

    for kind, colour in COLOURS.items():
        if not len(own := sides[kinds == kind]):
            continue
        corners = np.stack([own[:, 0, [0, 1, 1, 0]], own[:, 1, [0, 0, 1, 1]]], axis=-1)
        axes.add_collection(PolyCollection(list(corners), color=colour, linewidth=0.3, label=kind))
        extent = np.ptp(sides, axis=(0, 2))
        is_tiny = (np.ptp(own, axis=2) <= SMALLEST_VISIBLE * extent).all(axis=1) | (len(sides) == 1)
        dots = own[is_tiny].mean(axis=2)
        axes.scatter(dots[:, 0], dots[:, 1], color=colour, s=24 if len(own) < 200 else 2)
    axes.autoscale_view()
    axes.set_xlabel(named[0], parse_math=False)
    if len(named) == 2:
        axes.set_ylabel(named[1], parse_math=False)
    if len(sides):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return axes
