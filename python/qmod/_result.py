"""What a search has found."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any, NamedTuple

from qmod._errors import warn

if TYPE_CHECKING:
    import numpy as np
    import pandas
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

    from qmod._native import Solved

Interval = tuple[float, float]


class Box(NamedTuple):
    """A box, and what is proved about it.

    `kind` is `unique`, `exists`, `inner`, `boundary`, `unknown` or `pending`. `bounds` has an
    interval for each variable, and `display` one for each displayed expression, or None where that
    is undefined. `reason` says why no more was proved.
    """

    kind: str
    bounds: tuple[Interval, ...]
    display: tuple[Interval | None, ...]
    reason: str | None

    @property
    def is_proved(self) -> bool:
        """Whether the box is proved to hold a solution."""
        return self.kind in ("unique", "exists", "inner")


class Stats(NamedTuple):
    """What a search cost."""

    splits: int
    lp_solves: int
    work: int
    seconds: float


def midpoint(interval: Interval) -> float:
    """The centre, or else the point that is nearest to zero."""
    lo, hi = interval
    centre = lo / 2 + hi / 2
    return min(max(centre if math.isfinite(centre) else 0.0, lo), hi)


def _distinct(names: list[str]) -> list[str]:
    """A name that has come before gets a number, as in `kind_2`."""
    taken, seen, distinct = set(names), set(), []
    for name in names:
        numbered = (f"{name}_{number}" for number in count(2))
        distinct.append(next(one for one in numbered if one not in taken) if name in seen else name)
        seen.add(name)
        taken.add(distinct[-1])
    return distinct


class Result:
    """Every solution lies in one of the `boxes`, however the search ended. It prints as on the
    command line."""

    __module__ = "qmod"

    status: str
    """`complete`, `first-solution`, `undecided`, `unbounded`, `time-limit`, `box-limit` or
    `interrupted`."""
    variables: tuple[str, ...]
    """The names, in the order of each box's `bounds`."""
    displayed: tuple[str, ...]
    """The labels of the model's `Display` section, in the order of each box's `display`."""
    objective: Interval | None
    """Encloses the global optimum. None without an objective, or if the model is infeasible."""
    stats: Stats

    def __init__(self, solved: Solved) -> None:
        self._solved = solved
        self.status = solved.status()
        self.variables = tuple(solved.variables())
        self.displayed = tuple(solved.displayed())
        self.objective = solved.objective()
        self.stats = Stats(*solved.stats())

    @cached_property
    def boxes(self) -> tuple[Box, ...]:
        """Sorted by their bounds. When optimising, they concern optimisers."""
        return tuple(
            Box(kind, tuple(bounds), tuple(display), reason)
            for kind, bounds, display, reason in self._solved.boxes()
        )

    @cached_property
    def model(self) -> str:
        """The `.qmod` text that was solved."""
        return self._solved.model()

    @cached_property
    def headline(self) -> str:
        """What was proved, in one sentence."""
        return self._solved.headline()

    @cached_property
    def _text(self) -> str:
        return self._solved.text().rstrip("\n")

    @cached_property
    def _json(self) -> str:
        return self._solved.json()

    def midpoints(self, *, proved: bool | None = None) -> NDArray[np.float64]:
        """A row for each box. With `proved=True`, only for those that are proved to hold a
        solution. Rows that are not proved cause a `ModelWarning`, unless `proved=False`."""
        import numpy as np

        boxes = [box for box in self.boxes if box.is_proved or not proved]
        unproved = [box.kind for box in boxes if not box.is_proved]
        if unproved and proved is None:
            warn(
                f"the midpoints include {len(unproved)} of {len(boxes)} that may be no solution, "
                f"from boxes that are {' or '.join(sorted(set(unproved)))}; "
                "midpoints(proved=True) leaves those out, and proved=False keeps them in silence"
            )
        rows = [[midpoint(side) for side in box.bounds] for box in boxes]
        return np.array(rows, dtype=float).reshape(len(rows), len(self.variables))

    def to_json(self) -> str:
        """As `qmod solve --format json` writes it."""
        return self._json

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each box: `kind`, each quantity's midpoint, its `_lo` and `_hi`, and `reason`."""
        import pandas

        labels = self.variables + self.displayed
        ends = [f"{label}_{end}" for label in labels for end in ("lo", "hi")]
        rows = []
        for box in self.boxes:
            sides = [side or (math.nan, math.nan) for side in box.bounds + box.display]
            middles = [math.nan if math.isnan(side[0]) else midpoint(side) for side in sides]
            rows.append([box.kind, *middles, *(end for side in sides for end in side), box.reason])
        kind, reason, *quantities = _distinct(["kind", "reason", *labels, *ends])
        return pandas.DataFrame(rows, columns=[kind, *quantities, reason])

    def plot(self, x: object = None, y: object = None, *, ax: Axes | None = None) -> Axes:
        """Draws the boxes with matplotlib, coloured by kind. `x` and `y` name variables or
        displayed expressions; by default, the first two."""
        from qmod._plot import plot

        return plot(self, x, y, ax)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        from qmod._html import table

        return table(self)

    def __getstate__(self) -> dict[str, Any]:
        """The native part cannot be pickled, so all that it would give is."""
        lazy = [name for name, part in vars(Result).items() if isinstance(part, cached_property)]
        state = vars(self) | {name: getattr(self, name) for name in lazy}
        state.pop("_solved", None)
        return state
