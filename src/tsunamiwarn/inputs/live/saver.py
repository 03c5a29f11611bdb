"""The thread that writes the archive and the bookmarks, so that no other waits for their disk."""

import math
import threading
from collections.abc import Callable
from pathlib import Path
from time import monotonic

from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.inputs.live.archive import Archive
from tsunamiwarn.inputs.live.bookmarks import Bookmarks
from tsunamiwarn.inputs.live.clock import Clock
from tsunamiwarn.inputs.live.disks import Room, room_in
from tsunamiwarn.inputs.live.inbox import Inbox

HUNG_AFTER_S = 60.0
_LEAST_WAIT_S = 0.25


class Saver:
    """It saves once more when the inbox closes, and ends."""

    def __init__(
        self, archive: Archive | None, bookmarks: Bookmarks, every_s: float, inbox: Inbox, clock: Clock
    ) -> None:
        self._archive, self._bookmarks, self._every_s = archive, bookmarks, every_s
        self._inbox, self._clock = inbox, clock
        self._failing: set[Path] = set()
        self._busy_since = math.inf
        self.archive_room: Room | None = None
        self.thread = threading.Thread(target=self._run, name="archive", daemon=True)

    @property
    def is_working(self) -> bool:
        return not self._failing and monotonic() - self._busy_since < HUNG_AFTER_S

    def _run(self) -> None:
        is_last = False
        while not is_last:
            # By the data's clock, so that a killed drill has no more to fetch again than a real service.
            wait_s = max(self._every_s / (self._clock.drill_speed or 1.0), _LEAST_WAIT_S)
            is_last = self._inbox.closed.wait(min(wait_s, self._every_s))
            self._busy_since = monotonic()
            self._save()
            self._busy_since = math.inf

    def _save(self) -> None:
        """The bookmarks are taken first and written last, so they never point past what the archive was given."""
        snapshot = self._bookmarks.snapshot()
        if self._archive:
            self.archive_room = room_in(self._archive.root)
            self._attempt(self._archive.root, self._archive.flush)
        self._attempt(self._bookmarks.folder, lambda: self._bookmarks.save(snapshot))

    def _attempt(self, folder: Path, write: Callable[[], bool]) -> None:
        """One fault for each spell of failure. `write` says whether it had anything to write."""
        try:
            if write():
                self._failing.discard(folder)
        except Exception as error:  # Whatever goes wrong, the thread must live to try again.
            if folder not in self._failing:
                cause = (error.strerror or error) if isinstance(error, OSError) else repr(error)
                self._inbox.report(Fault(str(folder), f"cannot be written: {cause}"))
            self._failing.add(folder)
