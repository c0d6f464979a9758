"""What is noted while a function is traced, to be raised or warned of afterwards. The function
itself might catch an exception, and go on as it would at a bad point."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NoReturn

from qmod._errors import warn

if TYPE_CHECKING:
    from qmod._gaps import Doubt


@dataclass
class Record:
    refusals: list[TypeError] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    has_met_pandas: bool = False

    @contextmanager
    def kept(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)
        if self.refusals:
            raise self.refusals[0]
        cautions, self.cautions = self.cautions, []
        for message in dict.fromkeys(cautions):
            warn(message)


_current: ContextVar[Record] = ContextVar("record")


def record() -> Record:
    return _current.get(None) or Record()


def refuse(message: str) -> NoReturn:
    error = TypeError(message)
    record().refusals.append(error)
    raise error
