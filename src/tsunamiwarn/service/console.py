"""Keeps the console up, on a thread of its own, so that its failure stops nothing else."""

import logging
import threading
from typing import TYPE_CHECKING, Self

from tsunamiwarn.console.link import ServiceLink
from tsunamiwarn.core.datamodel.notes import FaultNote
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.service.logs import log
from tsunamiwarn.service.settings import Configuration

if TYPE_CHECKING:
    from tsunamiwarn.console.server import ConsoleServer

_LOOK_EVERY_S = 0.2
_RETRY_S = 3.0
_STOP_WAIT_S = 5.0


class ConsoleKeeper:
    """`server` is set while it runs, and `failure` while it cannot."""

    def __init__(self, configuration: Configuration, journal: Journal, link: ServiceLink) -> None:
        self.server: ConsoleServer | None = None
        self.failure: str | None = None
        self._configuration, self._journal, self._link = configuration, journal, link
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._keep, name="console keeper", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._thread.join(_STOP_WAIT_S)

    def _keep(self) -> None:
        configuration = self._configuration
        while (settings := configuration.settings.console) and not self._stopping.is_set():
            try:
                from tsunamiwarn.console.server import ConsoleServer

                with ConsoleServer(
                    settings, self._journal, configuration.rules, self._link, configuration.folder
                ) as up:
                    self.server, self.failure = up, None
                    log(logging.INFO, "console", url=up.url)
                    self._watch(up)
            except Exception as error:
                self.server, self.failure = None, str(error) or type(error).__name__
            self._stopping.wait(_RETRY_S)

    def _watch(self, server: "ConsoleServer") -> None:
        """Its death is journalled here, since it may be back before the next round of health checks."""
        while not self._stopping.wait(_LOOK_EVERY_S):
            if server.failure:
                self.server, self.failure = None, server.failure
                self._journal.append(FaultNote(self._link.now(), "console", f"{server.failure}; it is started again"))
                return
