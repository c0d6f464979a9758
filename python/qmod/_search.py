"""Running a search, and `solve`."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from qmod import _native
from qmod._errors import Diagnostic, warn
from qmod._numbers import input_text
from qmod._progress import Progress, ProgressLine, is_watched
from qmod._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

MODEL_ENDINGS = (".qmod", ".nl", ".bch", ".mbx", ".rp")


class Settings(TypedDict, total=False):
    """The keywords that every solver takes: the command line's search flags, and `progress`.
    They win over a model's pragmas. None leaves a setting as it is."""

    precision: float | None
    gap: float | None
    all_optima: bool | None
    first: bool | None
    time_limit: float | None
    max_boxes: int | None
    threads: int | None
    filter: Literal["auto", "hull", "box", "box+simplex", "box+quad", "quad"] | None
    quadrify: Literal["mid", "rai"] | None
    lp: Literal["builtin", "sparse", "minilp"] | None
    progress: bool | Callable[[Progress], object] | None


def solve(
    model: str | os.PathLike[str],
    inputs: Mapping[str, Any] | None = None,
    *,
    domain: tuple[Any, Any] | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Solves a model in the qmod language, or a file that the `qmod` command reads.

    `inputs` gives the model's inputs numbers, arrays, or strings such as `"pi/4"`. `domain` bounds
    every variable that has no bounds. The other keywords are those of `Settings`.
    """
    values = [(name, input_text(name, value)) for name, value in (inputs or {}).items()]
    ends = None
    if domain is not None:
        lo, hi = (input_text("domain", end) for end in domain)
        ends = (lo, hi)
    if isinstance(model, os.PathLike) or (isinstance(model, str) and _names_a_file(model)):
        return run(_native.Job.of_file(model, values, ends), settings)
    if not isinstance(model, str):
        raise TypeError(
            f"qmod.solve takes a model's text or a Path, not {type(model).__name__}; "
            "for a function or SymPy expressions, use qmod.roots or qmod.minimize"
        )
    return run(_native.Job.of_text(model, values, ends), settings)


def _names_a_file(text: str) -> bool:
    return text.lower().endswith(MODEL_ENDINGS) and "\n" not in text and ";" not in text


def run(job: _native.Job, settings: Settings) -> Result:
    chosen = [(name, str(value)) for name, value in settings.items() if value is not None]
    chosen = [(name, value) for name, value in chosen if name != "progress"]
    line, progress = ProgressLine(), settings.get("progress")

    def watch(*fields: Any) -> None:
        if callable(progress):
            progress(Progress(*fields))
        elif progress or (progress is None and is_watched()):
            line(Progress(*fields))

    try:
        solved, exception = _native.search(job, chosen, watch)
    finally:
        line.erase()
    result = Result(solved)
    if exception is not None:
        exception.result = result  # type: ignore[attr-defined]
        raise exception
    for fields in solved.warnings():
        warn(Diagnostic(*fields).rendered.rstrip())
    return result
