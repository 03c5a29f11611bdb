"""A module that throws is journalled, and the rest goes on."""

import logging
import math
from collections.abc import Callable
from typing import ParamSpec, Protocol, TypeVar

from tsunamiwarn.core.datamodel.notes import FaultNote
from tsunamiwarn.core.datamodel.waveforms import Fault

_REPEAT_AFTER_S = 3600.0
_MOST_REMEMBERED = 20_000

_log = logging.getLogger(__name__)
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class FaultLog(Protocol):
    def append(self, *records: object) -> None: ...


class Guard:
    def __init__(self, journal: FaultLog) -> None:
        self.clock = -math.inf
        self._journal = journal
        self._noted: dict[tuple[str, str], float] = {}

    def run(
        self,
        subject: str,
        module: Callable[_Arguments, _Result],
        /,
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> _Result | None:
        """None if the module failed."""
        try:
            return module(*args, **kwargs)
        except Exception as error:
            failure = f"module {getattr(module, '__name__', module)} failed: {type(error).__name__}"
            if self.note(Fault(subject, f"{failure}: {error}"), kind=failure):
                _log.exception("%s: %s", subject, failure)
            return None

    def note(self, fault: Fault, kind: str | None = None) -> bool:
        """A fault that goes on is journalled once an hour. Returns whether this one was."""
        key = (fault.subject, kind or fault.cause)
        if key in self._noted and not self.clock - self._noted[key] >= _REPEAT_AFTER_S:
            return False
        if len(self._noted) >= _MOST_REMEMBERED:
            self._noted.clear()
        self._noted[key] = self.clock
        self._journal.append(FaultNote(self.clock, fault.subject, fault.cause))
        return True
