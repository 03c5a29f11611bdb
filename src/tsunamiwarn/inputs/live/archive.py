"""The SDS archive of raw records."""

import contextlib
import math
import os
import threading
from collections import defaultdict
from pathlib import Path

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.live.disks import room_in
from tsunamiwarn.inputs.waveforms.miniseed import split_records
from tsunamiwarn.inputs.waveforms.sds import DAY_S, day_file, day_start

MAX_PENDING_BYTES = 64 * 1024**2
_LEFT_FREE_MB = 100  # The journal and the centres' folders may be on the same disk, and matter more.
_EXERCISE_MARK = ".exercise"
_TAIL_BYTES = 32 * 1024

_Key = tuple[str, int]  # A channel, and a day since 1970.


class Archive:
    """`add` only buffers, so that a slow disk holds up nothing; another thread calls `flush`."""

    def __init__(self, root: Path, keep_days: int, exercise: bool) -> None:
        """Raises InputError if drills and real data would be mixed, since a restart reads the archive back."""
        self.root, self._keep_days, self._exercise = root, keep_days, exercise
        self._lock = threading.Lock()
        self._pending: defaultdict[_Key, bytearray] = defaultdict(bytearray)
        self._pending_bytes = self._overflow = 0
        self._whole_files: dict[_Key, str] = {}
        self._pruned_day = -math.inf
        with contextlib.suppress(OSError):
            is_marked = (root / _EXERCISE_MARK).exists()
            if is_marked != exercise and (is_marked or any(root.glob("[12][0-9][0-9][0-9]"))):
                holds, wanted = ("an exercise", "real data") if is_marked else ("real data", "an exercise")
                raise InputError(f"{root}: this archive holds {holds}; give another folder for {wanted}")

    def add(self, channel_id: str, start: float, raw: bytes) -> None:
        with self._lock:
            if self._pending_bytes > MAX_PENDING_BYTES:
                self._overflow += 1
            else:
                self._pending[channel_id, int(start // DAY_S)] += raw
                self._pending_bytes += len(raw)

    def flush(self) -> bool:
        """Whether there was anything to write. Writes all that it can, and raises OSError if it dropped the rest."""
        with self._lock:
            pending, self._pending, self._pending_bytes = self._pending, defaultdict(bytearray), 0
            overflow, self._overflow = self._overflow, 0
        failure = OSError(f"the disk is too slow; {overflow} records were dropped") if overflow else None
        if not pending:
            return False
        if self._exercise and not self._whole_files:
            self.root.mkdir(parents=True, exist_ok=True)
            (self.root / _EXERCISE_MARK).touch()
        try:
            self._prune(max(day for _, day in pending))
        except OSError as error:
            failure = error
        if (room := room_in(self.root)) and room.free_mb < _LEFT_FREE_MB:
            raise OSError(f"the last {_LEFT_FREE_MB} MB of the disk are kept for the journal and the bulletins")
        for key, raw in pending.items():
            try:
                self._append(key, raw)
            except OSError as error:
                self._whole_files.pop(key, None)
                failure = error
        if failure:
            raise failure
        return True

    def _append(self, key: _Key, raw: bytearray) -> None:
        if key not in self._whole_files or not os.path.exists(self._whole_files[key]):  # noqa: PTH110
            path = day_file(self.root, key[0], key[1] * DAY_S)
            path.parent.mkdir(parents=True, exist_ok=True)
            _cut_torn_end(path)
            self._whole_files[key] = str(path)
        with open(self._whole_files[key], "ab") as file:  # noqa: PTH123
            file.write(raw)

    def _prune(self, newest_day: int) -> None:
        """Age is reckoned from the data, so a computer clock that jumps ahead cannot empty the archive."""
        if newest_day <= self._pruned_day:
            return
        self._pruned_day = newest_day
        self._whole_files.clear()
        for path in list(self.root.glob("[12][0-9][0-9][0-9]/*/*/*.D/*")):
            day = day_start(path.name)
            if day is not None and day < (newest_day - self._keep_days) * DAY_S:
                path.unlink()
                with contextlib.suppress(OSError):
                    for folder in path.parents[:4]:
                        folder.rmdir()


def _cut_torn_end(path: Path) -> None:
    """A kill or a full disk can leave half a record, after which other programs would misread the file."""
    with path.open("a+b") as file:
        size = file.seek(0, os.SEEK_END)
        offset = file.seek(max(size - _TAIL_BYTES, 0))
        ends = [offset + end for _, end, run in split_records(file.read(_TAIL_BYTES)) if run]
        if (ends or not offset) and max(ends, default=0) < size:
            file.truncate(max(ends, default=0))
