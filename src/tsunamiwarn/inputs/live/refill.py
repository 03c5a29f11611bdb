"""The last minutes of an archive, read from the ends of its files."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from tsunamiwarn.core.datamodel.sea_level import GaugeSamples
from tsunamiwarn.core.datamodel.waveforms import Fault, Packet
from tsunamiwarn.core.times import to_datetime
from tsunamiwarn.inputs.waveforms.contents import Contents, Window
from tsunamiwarn.inputs.waveforms.metadata import Metadata
from tsunamiwarn.inputs.waveforms.miniseed import read_miniseed, split_records
from tsunamiwarn.inputs.waveforms.recording import Recording, assemble
from tsunamiwarn.inputs.waveforms.sds import DAY_S

_STEP_BYTES = 32 * 1024
_PROBE_BYTES = 8 * 1024 + 64
_LONGEST_BACKLOG_BYTES = 2 * 1024**2
_LONGEST_RECORD_S = 3600.0


def read_recent(
    root: Path, metadata: Metadata, start: float, end: float, is_wanted: Callable[[str], bool] = bool
) -> Recording:
    """Never raises. It may have no segments, and its faults are only the files that could not be read."""
    window, faults = Window(start, end), []
    segments: list[Packet] = []
    gauges: list[GaugeSamples] = []
    by_channel: dict[str, list[Path]] = {}
    try:
        for day in range(int((start - _LONGEST_RECORD_S) // DAY_S), int(end // DAY_S) + 1):
            for path in sorted(root.glob(to_datetime(day * DAY_S).strftime("%Y/*/*/*.D/*.D.%Y.%j"))):
                by_channel.setdefault(path.name.rsplit(".", 3)[0], []).append(path)
    except OSError as error:
        faults.append(Fault(str(root), f"cannot be read: {error.strerror}"))
    for paths in (paths for name, paths in by_channel.items() if is_wanted(name)):
        contents = Contents()
        for path in paths:
            try:
                with path.open("rb") as file:
                    file.seek(_offset_before(file, start))
                    contents.runs += read_miniseed(str(path), file.read(), window=window).runs
            except OSError as error:
                faults.append(Fault(str(path), f"cannot be read: {error.strerror}"))
        recording = assemble(contents, metadata, window)
        segments += map(_compact, recording.segments)
        gauges += recording.gauges
    return Recording(tuple(segments), tuple(faults), tuple(gauges))


def _compact(segment: Packet) -> Packet:
    """In half the room where that loses nothing, since a large network's refill is hundreds of megabytes."""
    with np.errstate(over="ignore"):
        counts: Any = segment.counts.astype(np.float32)
    return replace(segment, counts=counts) if np.array_equal(counts, segment.counts) else segment


def _offset_before(file: BinaryIO, start: float) -> int:
    """Records lie in order of arrival, so the search goes on past old ones: they may be a late fragment."""
    probe = file.seek(0, os.SEEK_END)
    offset = probe - _STEP_BYTES - _PROBE_BYTES
    while probe > max(offset - _LONGEST_BACKLOG_BYTES, 0):
        probe = file.seek(max(probe - _STEP_BYTES, 0))
        run = next((run for _, _, run in split_records(file.read(_PROBE_BYTES)) if run), None)
        if run and run.end > start:
            offset = probe - _STEP_BYTES
    return max(offset, 0)
