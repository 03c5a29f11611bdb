"""miniSEED 2 and 3, record by record, so that damage costs only the record that it is in."""

import math
import re
import struct
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import pymseed
from pymseed.clib import clibmseed, ffi
from pymseed.logging import ensure_thread_logging

from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.inputs.waveforms.contents import ALL_TIME, Contents, Run, Window, channel_id, mask_missing

RECORD_BYTES = 512
"""Of the records that are written."""
_STEIM2_LIMIT = 2**28
_HEADER = re.compile(
    rb"[0-9 \0]{6}[DRQM][ \0][ -~\0]{12}.{4}[\0-\x17][\0-\x3b][\0-\x3c]|MS\x03.{9}[\0-\x17][\0-\x3b][\0-\x3c]",
    re.DOTALL,
)
_PADDING = re.compile(rb"[0-9 \0\r\n]*")
_MAX_RECORD_BYTES = 10 * 1024**2
_MAX_VERSION_2_BYTES = 128 * 1024
# An old record with no blockette 1000 ends at the next header, or where the bytes end.
_FLAGS = clibmseed.MSF_UNPACKDATA | clibmseed.MSF_VALIDATECRC | clibmseed.MSF_ATENDOFFILE
_SAMPLE_TYPES: dict[bytes, np.dtype[Any]] = {b"i": np.dtype("i4"), b"f": np.dtype("f4"), b"d": np.dtype("f8")}
_NO_SAMPLES = np.empty(0)
# In a miniSEED 2 header: the offsets of the year with the day, and of the fraction of a second.
_DATE_AT, _FRACTION_AT = 20, 28
_TICKS_A_SECOND = 10_000


class Decoder:
    """Calls libmseed directly on one reused record, which `MS3Record` makes several times dearer. Not thread-safe."""

    def __init__(self) -> None:
        self._record = ffi.gc(ffi.new("MS3Record **"), clibmseed.msr3_free)
        self._message = ffi.new("char[]", 256)
        self.gave_floats = self.may_hold_nan = False  # Of the last record's samples.

    def decode(self, raw: bytes | memoryview) -> tuple[Run, int] | None:
        """The record that `raw` begins with and its length, or None if it is damaged. A log record has no samples."""
        carried_s = 0
        if not self._parse(raw):
            raw, carried_s = _carry_seconds(raw)
            if not (carried_s and self._parse(raw)):
                return None
        record = self._record[0]
        name = _channel_id(ffi.string(record.sid))
        if name is None:
            return None
        rate_hz, count, kind = record.samprate, record.numsamples, _SAMPLE_TYPES.get(record.sampletype)
        self.gave_floats = record.sampletype != b"i"
        if rate_hz < 0:  # A period in seconds.
            rate_hz = -1 / rate_hz
        if kind is None or count <= 0 or not 0 < rate_hz < math.inf:
            counts = _NO_SAMPLES
            rate_hz = 1.0
        elif not self.gave_floats:
            counts = np.frombuffer(ffi.buffer(record.datasamples, 4 * count), kind).astype(np.float64)
        else:
            with np.errstate(invalid="ignore"):
                counts = np.frombuffer(ffi.buffer(record.datasamples, kind.itemsize * count), kind).astype(np.float64)
        self.may_hold_nan = mask_missing(counts) or self.gave_floats
        return Run(name, record.starttime / 1_000_000_000 + carried_s, rate_hz, counts), record.reclen

    def _parse(self, raw: bytes | memoryview) -> bool:
        ensure_thread_logging()
        status = clibmseed.msr3_parse(ffi.from_buffer(raw), len(raw), self._record, _FLAGS, 0)
        # libmseed only warns when Steim data fail their own check, and hands over wrong samples.
        while clibmseed.ms_rlog_pop(ffi.NULL, self._message, 256, 0) > 0:
            status = status or b"integrity" in ffi.string(self._message)
        return not status


def _carry_seconds(raw: bytes | memoryview) -> tuple[bytes | memoryview, int]:
    """The record less the whole seconds in its field of fractions, and those seconds.

    A writer that rounds 0.99995 s up leaves 10000 there. ObsPy carries it over, but libmseed 3 refuses the record.
    """
    if raw[:2] == b"MS" or len(raw) < _FRACTION_AT + 2:
        return raw, 0
    year, day = struct.unpack_from(">HH", raw, _DATE_AT)
    field = ">H" if 1900 <= year <= 2100 and 1 <= day <= 366 else "<H"
    seconds, ticks = divmod(struct.unpack_from(field, raw, _FRACTION_AT)[0], _TICKS_A_SECOND)
    if not seconds:
        return raw, 0
    body = raw[_FRACTION_AT + 2 : _MAX_VERSION_2_BYTES]
    return b"".join((raw[:_FRACTION_AT], struct.pack(field, ticks), body)), seconds


def first_record(raw: bytes) -> int | None:
    """The offset of the first thing that looks like a data record."""
    header = _HEADER.search(raw)
    return header.start() if header else None


def read_miniseed(source: str, raw: bytes, offset: int = 0, window: Window = ALL_TIME) -> Contents:
    """A run for each sound record from `offset` on that reaches into the window. `source` names the bytes in faults."""
    contents, damaged = Contents(), []
    for first, _, run in split_records(raw, offset):
        if run is None:
            damaged.append(first)
        elif len(run.counts) and window.meets(run.start, run.end):
            contents.runs.append(run)
    if damaged:
        contents.faults.append(damage_fault(source, damaged))
    return contents


def damage_fault(source: str, offsets: list[int]) -> Fault:
    return Fault(source, f"{len(offsets)} damaged or truncated record(s) skipped, the first at byte {offsets[0]}")


def split_records(raw: bytes, offset: int = 0) -> Iterator[tuple[int, int, Run | None]]:
    """The span of bytes and the samples of each record; None for each stretch of damage."""
    view, decoder = memoryview(raw), Decoder()
    while offset < len(raw):
        run, length = decoder.decode(view[offset : offset + _MAX_RECORD_BYTES]) or (None, 0)
        end = following = offset + length
        if not (run and (end == len(raw) or _HEADER.match(raw, end))):
            header = _HEADER.search(raw, offset + 1)
            following = header.start() if header else len(raw)
        if run and end <= following:
            yield offset, end, run
            offset = end
            continue
        # Unreadable, or cut short so that the next record begins inside it.
        if not _PADDING.fullmatch(raw, offset, following):
            yield offset, following, None
        offset = following


def fits_miniseed2(name: str) -> bool:
    network, station, location, channel = name.split(".")
    return len(network) <= 2 and len(station) <= 5 and len(location) <= 2 and len(channel) == 3


def to_records(run: Run) -> Iterator[bytes]:
    """Without loss. Codes too long for miniSEED 2 go in miniSEED 3."""
    counts, encodings = run.counts, pymseed.DataEncoding
    if np.abs(counts).max() < _STEIM2_LIMIT and (counts.astype(np.int32) == counts).all():
        encoding, kind = encodings.STEIM2, "i"
    else:
        encoding, kind = encodings.FLOAT64, "d"
    record = pymseed.MS3Record(reclen=RECORD_BYTES, encoding=encoding)
    record.formatversion = 2 if fits_miniseed2(run.id) else 3
    record.sourceid = pymseed.nslc2sourceid(*run.id.split("."))
    record.samprate, record.starttime_seconds = run.rate_hz, run.start
    yield from record.generate(np.ascontiguousarray(counts, dtype=kind), kind)


@lru_cache(maxsize=32_768)
def _channel_id(source_id: bytes) -> str | None:
    if not (source_id.isascii() and source_id and source_id.decode().isprintable()):
        return None
    try:
        return channel_id(*pymseed.sourceid2nslc(source_id.decode()))
    except ValueError:
        return channel_id("", source_id.decode(), "", "")
