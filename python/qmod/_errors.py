"""Faults in a model, and warnings about one."""

import inspect
import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple


class Diagnostic(NamedTuple):
    """An error or a warning. Lines and columns count from 1."""

    severity: str
    code: str
    message: str
    help: str | None
    file: str
    line: int
    column: int
    rendered: str


class ModelError(ValueError):
    """A model does not compile. It prints as on the command line, and its place is that of the
    first of its `diagnostics`."""

    __module__ = "qmod"

    def __init__(self, diagnostics: Iterable[Iterable[Any]]) -> None:
        self.diagnostics = tuple(Diagnostic(*fields) for fields in diagnostics)
        super().__init__(self.diagnostics)
        first = self.diagnostics[0]
        self.code, self.message = first.code, first.message
        self.file, self.line, self.column = first.file, first.line, first.column

    def __str__(self) -> str:
        return "".join(diagnostic.rendered for diagnostic in self.diagnostics).rstrip()


class ModelWarning(UserWarning):
    """A model can be solved, but may not say what was meant; or a result may be taken for more
    than is proved."""

    __module__ = "qmod"


def warn(message: str) -> None:
    """The warning is traced to the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("qmod.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)
