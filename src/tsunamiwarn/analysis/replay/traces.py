"""`traces.sqlite`: each station's vertical velocity, saved by a replay so that its console needs no source data.

A row is one station's block of time, as half-precision floats in units of `unit_m_s`. A block is at the work rate if
an event was open in it or just after it, and at 1 Hz otherwise.
"""

import math
import sqlite3
import threading
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Self

import numpy as np

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.seismic.station.conditioning import WORK_RATE_HZ
from tsunamiwarn.seismic.station.instruments import Instrument, Instruments

FILE_NAME = "traces.sqlite"
FORMAT_VERSION = 1
# Together these must stay within the stations' history at the work rate.
_BLOCK_S, _LAG_S = 240, 180
# The peak goes near the top of the half-precision range, which leaves three digits for motion 10^8 times smaller.
_PEAK = 2.0**15
_SCHEMA = f"""
    CREATE TABLE blocks (station TEXT, start REAL, end REAL, rate_hz REAL, unit_m_s REAL, samples BLOB);
    CREATE INDEX blocks_by_station ON blocks (station, start);
    PRAGMA user_version = {FORMAT_VERSION};
    PRAGMA synchronous = OFF;
"""


class TraceWriter:
    """Raises OSError where the disk refuses."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        self._saved_until = self._busy_at = -math.inf

    def follow(self, instruments: Instruments, clock: float, is_busy: bool, is_last: bool) -> None:
        """Call it after each tick. `is_busy` says that an event is open."""
        self._busy_at = clock if is_busy else self._busy_at
        if clock - self._saved_until > 2 * _BLOCK_S + _LAG_S:  # The start, or a leap over a silence.
            self._saved_until = clock - 1
        while self._saved_until + (1 if is_last else _BLOCK_S + _LAG_S) <= clock:
            start, self._saved_until = self._saved_until, min(self._saved_until + _BLOCK_S, clock)
            rate_hz = WORK_RATE_HZ if self._busy_at >= start else 1.0
            rows = [
                (station, start, self._saved_until, rate_hz, *_packed(values))
                for station, sensors in instruments.by_station.items()
                if (values := _vertical(sensors, start, self._saved_until, rate_hz)) is not None
            ]
            self._save(rows)

    def _save(self, rows: Sequence[tuple[object, ...]]) -> None:
        is_new = not self._path.exists()
        try:
            with closing(sqlite3.connect(self._path)) as database, database:
                database.executescript(_SCHEMA if is_new else "")
                database.executemany("INSERT INTO blocks VALUES (?, ?, ?, ?, ?, ?)", rows)
        except sqlite3.Error as error:
            raise OSError(f"{FILE_NAME} could not be written: {error}") from error


class SavedTraces:
    """Safe to share between threads. A folder without the file has no traces. Raises InputError for a damaged one."""

    def __init__(self, folder: Path) -> None:
        path, self._lock = folder / FILE_NAME, threading.Lock()
        self._database: sqlite3.Connection | None = None
        self.end: float | None = None
        if not path.exists():
            return
        try:
            self._database = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, check_same_thread=False)
            if (version := self._database.execute("PRAGMA user_version").fetchone()[0]) != FORMAT_VERSION:
                raise sqlite3.DataError(f"they have format version {version}; this release reads {FORMAT_VERSION}")
            self.end = self._database.execute("SELECT max(end) FROM blocks").fetchone()[0]
        except sqlite3.Error as error:
            self.__exit__()
            raise InputError(f"{path}: cannot read the saved waveforms: {error}") from error

    def read(self, station: str, start: float, end: float) -> tuple[float, float, Floats] | None:
        """The time of the first sample, the rate, and velocity in m/s with nan in gaps. Whole blocks are returned."""
        query = "SELECT start, end, rate_hz, unit_m_s, samples FROM blocks WHERE station = ? AND start < ? AND end > ?"
        with self._lock:
            rows = self._database.execute(query, (station, end, start)).fetchall() if self._database else []
        if not rows:
            return None
        first, last, rate_hz = min(r[0] for r in rows), max(r[1] for r in rows), max(r[2] for r in rows)
        joined = np.full(round((last - first) * rate_hz), np.nan)
        for block_start, _, block_rate_hz, unit_m_s, samples in rows:
            values = np.repeat(np.frombuffer(samples, "<f2").astype(float) * unit_m_s, round(rate_hz / block_rate_hz))
            offset = round((block_start - first) * rate_hz)
            joined[offset : offset + len(values)] = values
        return first, rate_hz, joined

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._database:
            self._database.close()


def _vertical(instruments: Sequence[Instrument], start: float, end: float, rate_hz: float) -> Floats | None:
    """From the most sensitive sensor that has data."""
    sensors = (each.sensor for each in instruments if each.sensor.has_vertical)
    for sensor in sorted(sensors, key=lambda each: (each.is_gnss, each.is_accelerometer, -each.rate_hz)):
        values = (sensor.vertical if rate_hz > 1 else sensor.vertical_seconds)(start, end)
        if np.isfinite(values).any():
            return values
    return None


def _packed(values: Floats) -> tuple[float, bytes]:
    unit_m_s = float(np.abs(values[np.isfinite(values)]).max()) / _PEAK or 1.0
    return unit_m_s, (values / unit_m_s).astype("<f2").tobytes()
