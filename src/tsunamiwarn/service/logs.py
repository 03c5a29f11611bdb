"""The log: one line a record on standard error. A reader that stops reading loses lines, and holds up nothing."""

import json
import logging
import os
import queue
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.commands import DropStation, EnterEarthquake, MovePick, SetLevels
from tsunamiwarn.core.datamodel.deliveries import Hold, Release
from tsunamiwarn.core.datamodel.notes import FaultNote, StageChange
from tsunamiwarn.core.times import to_iso
from tsunamiwarn.service.health.board import ENDED
from tsunamiwarn.service.settings import LogSettings

LOGGED_KINDS = (FaultNote, StageChange, Bulletin, Release, Hold, SetLevels, DropStation, MovePick, EnterEarthquake)
_MOST_WAITING = 5000
_STANDARD_ERROR = 2
_FLUSH_S = 1.0

_log = logging.getLogger("tsunamiwarn.service")


def log(level: int, message: str, **facts: object) -> None:
    _log.log(level, message, extra={"facts": facts})


def log_record(record: object) -> None:
    """Tell of a new record in the journal."""
    match record:
        case FaultNote():
            level = logging.INFO if record.cause.startswith(ENDED) else logging.WARNING
            log(level, "fault", subject=record.subject, cause=record.cause)
        case StageChange():
            log(logging.INFO, "stage", event=record.event, stage=record.stage, cause=record.cause)
        case Bulletin():
            facts = {"event": record.event, "number": record.number, "id": record.id, "kind": record.kind}
            log(logging.WARNING if record.levels else logging.INFO, "bulletin", **facts, levels=dict(record.levels))
        case Release() | Hold():
            message = "released" if isinstance(record, Release) else "held"
            log(logging.INFO, message, event=record.event, number=record.number, officer=record.officer)
        case SetLevels() | DropStation() | MovePick():
            log(logging.INFO, "order", event=record.event, order=type(record).__name__, officer=record.officer)
        case EnterEarthquake():
            facts = {"id": record.id, "agency": record.agency, "magnitude": record.magnitude}
            log(logging.INFO, "report", **facts, officer=record.officer)


class _Lines(logging.Handler):
    def __init__(self, is_json: bool, exercise: bool) -> None:
        super().__init__()
        self._is_json, self._exercise = is_json, exercise
        self._lines: queue.Queue[bytes | None] = queue.Queue(_MOST_WAITING)
        self._writer = threading.Thread(target=self._write, name="log", daemon=True)
        self._writer.start()

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(Exception):  # A full queue, or a library's message that cannot be formatted.
            self._lines.put_nowait(self.format(record).encode(errors="backslashreplace") + b"\n")

    def format(self, record: logging.LogRecord) -> str:
        time, level, facts = to_iso(record.created), record.levelname.lower(), dict(getattr(record, "facts", {}))
        if record.exc_info:
            facts["traceback"] = logging.Formatter().formatException(record.exc_info)
        if self._is_json:
            head = {"time": time, "level": level, "logger": record.name, "message": record.getMessage()}
            return json.dumps({**head, "exercise": self._exercise, **facts}, ensure_ascii=False, default=str)
        told = (f"{key}={json.dumps(value, ensure_ascii=False, default=str)}" for key, value in facts.items())
        message = "".join(letter if letter.isprintable() else " " for letter in record.getMessage())
        return " ".join([time, level, *(["EXERCISE"] if self._exercise else []), message, *told])

    def finish(self) -> None:
        with suppress(queue.Full):
            self._lines.put_nowait(None)
        self._writer.join(_FLUSH_S)

    def _write(self) -> None:
        """Not through `sys.stderr`, whose lock a blocked write would keep, and so hang the exit."""
        while line := self._lines.get():
            with suppress(OSError):
                while line:
                    line = line[os.write(_STANDARD_ERROR, line) :]


@contextmanager
def logging_to_stderr(settings: LogSettings, exercise: bool) -> Iterator[None]:
    """Libraries are heard only from warnings up: below that they quote addresses, which may hold a token."""
    handler, root = _Lines(settings.format == "json", exercise), logging.getLogger()
    handler.setLevel(settings.level.upper())
    root.addHandler(handler)
    logging.getLogger("tsunamiwarn").setLevel(settings.level.upper())
    logging.captureWarnings(True)
    try:
        yield
    finally:
        logging.captureWarnings(False)
        root.removeHandler(handler)
        handler.finish()
