"""What a watched folder and an event feed have in common: a thread that looks, rests, and looks again."""

import logging
import threading
from abc import ABC, abstractmethod

from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.inputs.live.inbox import Inbox

_log = logging.getLogger(__name__)


class PolledFeed(ABC):
    """`failure` says why the last look failed."""

    def __init__(self, name: str, poll_s: float, inbox: Inbox) -> None:
        self.name, self._poll_s, self._inbox = name, poll_s, inbox
        self.failure: str | None = None
        self.thread = threading.Thread(target=self._run, name=f"feed {name}", daemon=True)

    @abstractmethod
    def look(self) -> None:
        """Put what is new into the inbox, and set `failure`."""

    def _run(self) -> None:
        while not self._inbox.closed.is_set():
            try:
                self.look()
            except Exception as error:  # Whatever goes wrong, the feed must live to look again.
                if (cause := f"failed: {type(error).__name__}") != self.failure:
                    _log.exception("the feed %s failed", self.name)
                    self._inbox.report(Fault(self.name, cause))
                self.failure = cause
            self._inbox.closed.wait(self._poll_s)
