"""Files of the Baikal-5, -7 and -8 recorders: a main header, a header for each channel, then interleaved integers.

The layout is that on which the open readers Datamonitor, CodaNorm and SeisCore agree. It has not met a real file.
"""

import math
import re
import struct
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.core.times import from_iso, to_iso
from tsunamiwarn.inputs.waveforms.contents import Contents, Track, known_position

MAX_CHANNELS = 32
_MAIN_BYTES, _CHANNEL_BYTES = 120, 72
_TICKS_A_SECOND, _TICK_EPOCH = 256_000_000, from_iso("1980-01-01")
_EARLIEST, _LATEST = from_iso("1990-01-01"), from_iso("2100-01-01")
_FASTEST_HZ = 20_000
_WHOLE_RATE_TOLERANCE = 1e-3
_NOTED_CORRECTION_S = 0.05
_COMPONENTS = {"N": "N|NS|SN|NORTH|СЮ|ЮС", "E": "E|EW|WE|EAST|ВЗ|ЗВ", "Z": "Z|UD|V|VERT|ВЕРТ", "1": "X", "2": "Y"}
# A closing G marks the coarse set, which at a Baikal station is the accelerometer.
_NAME = re.compile(
    "(?:[SEBHCD](?P<instrument>[HLN]))?(?:{})(?P<coarse>[GГ])?".format(
        "|".join(f"(?P<c{letter}>{names})" for letter, names in _COMPONENTS.items())
    )
)
_ACCELEROMETER = re.compile("ACC|АКСЕЛ|OSP|ОСП")


class _Timing(NamedTuple):
    start: float
    rate_hz: float
    sample_bytes: int = 4


def is_baikal(head: bytes) -> bool:
    """There is no magic number, so the count of channels, the time and the rate must all make sense."""
    if len(head) < _MAIN_BYTES or not 1 <= int.from_bytes(head[:2], "little") <= MAX_CHANNELS:
        return False
    return bool(_by_calendar(head) or _by_ticks(head))


def read_baikal(source: str, raw: bytes) -> Contents:
    """The tracks of bytes that pass `is_baikal`. `source` names them in faults."""
    count, timing = int.from_bytes(raw[:2], "little"), _by_calendar(raw) or _by_ticks(raw)
    assert timing is not None
    first = _MAIN_BYTES + count * _CHANNEL_BYTES
    frames, spare = divmod(len(raw) - first, count * timing.sample_bytes)
    if frames < 1:
        return Contents(faults=[Fault(source, "a Baikal file that ends before its first sample")])
    samples = np.frombuffer(raw, f"<i{timing.sample_bytes}", frames * count, first).reshape(frames, count)
    latitude, longitude = struct.unpack_from("<2d", raw, 72)
    station = re.fullmatch(r"([A-Z0-9]{1,8})(?:[._]ST.*|\..*)?", _text(raw[32:48]))
    tracks = [
        Track(
            source,
            station[1] if station else "",
            known_position(latitude, longitude, None),
            index + 1,
            *_sensor(raw[offset : offset + _CHANNEL_BYTES]),
            timing.start,
            timing.rate_hz,
            samples[:, index].astype(np.float64),
        )
        for index, offset in enumerate(range(_MAIN_BYTES, first, _CHANNEL_BYTES))
    ]
    causes = _doubts(raw) + (["truncated: its last, incomplete frame is dropped"] if spare else [])
    return Contents(tracks=tracks, faults=[Fault(source, cause) for cause in causes])


def _by_calendar(head: bytes) -> _Timing | None:
    day, month, year, bits = struct.unpack_from("<3H6xH", head, 6)
    interval_s, after_midnight_s = struct.unpack_from("<2d", head, 48)
    try:
        start = datetime(year + 2000 * (year < 1900), month, day, tzinfo=UTC).timestamp() + after_midnight_s
    except ValueError:
        return None
    if not (_EARLIEST < start < _LATEST and abs(after_midnight_s) < 2 * 86400 and 1 / _FASTEST_HZ <= interval_s <= 100):
        return None
    rate_hz = 1 / interval_s
    is_whole = math.isclose(rate_hz, round(rate_hz), rel_tol=_WHOLE_RATE_TOLERANCE)
    return _Timing(start, float(round(rate_hz)) if is_whole else rate_hz, 2 if bits == 16 else 4)


def _by_ticks(head: bytes) -> _Timing | None:
    rate_hz, latitude, longitude, ticks = struct.unpack_from("<22xH48x2d16xQ", head)
    start = _TICK_EPOCH + ticks / _TICKS_A_SECOND
    # Text and samples, read as doubles, are nearly always huge or next to zero.
    is_place = all(value == 0 or 1e-6 < abs(value) <= 360 for value in (latitude, longitude))
    is_sound = is_place and _EARLIEST < start < _LATEST and 1 <= rate_hz <= _FASTEST_HZ
    return _Timing(start, float(rate_hz)) if is_sound else None


def _doubts(head: bytes) -> list[str]:
    calendar, ticks, doubts = _by_calendar(head), _by_ticks(head), []
    if calendar and ticks and abs(calendar.start - ticks.start) > 1:
        doubts.append(f"its date gives {to_iso(calendar.start)}, which is used, but its ticks {to_iso(ticks.start)}")
    (correction,) = struct.unpack_from("<d", head, 64)
    if calendar and abs(correction) > _NOTED_CORRECTION_S:
        doubts.append(f"its clock correction of {correction:g} is not applied")
    return doubts


def _sensor(header: bytes) -> tuple[str | None, bool]:
    """The component, if the channel's name tells it, and whether it is an accelerometer's."""
    name = _NAME.fullmatch(re.sub(r"[\W_]", "", _text(header[8:32])))
    is_accelerometer = bool(_ACCELEROMETER.search(_text(header[32:56])))
    if name is None:
        return None, is_accelerometer
    component = next(letter for letter in _COMPONENTS if name[f"c{letter}"])
    return component, is_accelerometer or bool(name["coarse"]) or name["instrument"] == "N"


def _text(field: bytes) -> str:
    """Up to the first control character: recorders leave junk after it."""
    return re.split(rb"[\x00-\x1f]", field)[0].decode("cp1251", "replace").strip().upper()
