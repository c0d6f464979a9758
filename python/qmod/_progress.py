"""Showing a long search at work."""

import sys
import time
from typing import NamedTuple

DELAY_SECONDS = 1


class Progress(NamedTuple):
    """How far a search has come. `fraction_done` is only a rough guide."""

    splits: int
    proved: int
    found: int
    pending: int
    fraction_done: float
    objective: tuple[float, float] | None


def is_watched() -> bool:
    """Whether standard error is a terminal or a notebook."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class ProgressLine:
    """One line on standard error, which is rewritten in place."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._width = 0

    def __call__(self, progress: Progress) -> None:
        seconds = time.monotonic() - self._start
        if seconds < DELAY_SECONDS:
            return
        if progress.objective is None:
            state = (
                f"{int(1000 * progress.fraction_done) / 10}% searched, {progress.proved:,} proved"
            )
        else:
            state = "optimum from about {:.6g} to {:.6g}".format(*progress.objective)
        self._show(f"{seconds:.0f} s: {state}, {progress.pending:,} pending")

    def erase(self) -> None:
        if self._width:
            self._show("", end="\r")

    def _show(self, line: str, end: str = "") -> None:
        print(f"\r{line:{self._width or 1}}", end=end, file=sys.stderr, flush=True)
        self._width = len(line)
