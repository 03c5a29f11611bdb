"""Puts together what all sources say of a channel, epoch by epoch."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import pairwise
from typing import TypeVar

from tsunamiwarn.core.datamodel.waveforms import Channel, Fault, Motion, Packet
from tsunamiwarn.inputs.waveforms.contents import Description, Run, Window
from tsunamiwarn.inputs.waveforms.responses import Reduction, Shape, reduce_response

_AZIMUTHS_DEG = {"Z": 0.0, "N": 0.0, "E": 90.0}
_DIPS_DEG = {"Z": -90.0, "N": 0.0, "E": 0.0, "1": 0.0, "2": 0.0}
# SEED instrument letters: tilt, creep, calibration, pressure, test points, magnetism, weather, mass position...
_OTHER_INSTRUMENTS = "ABCDEFIJKMOQRSTUVW"
_SHORT_PERIOD_BANDS = ("S", "E", "D", "G")
_USUAL_SHORT_PERIOD_S = 1.0
_MISFIT_TOLERANCE = 0.25
_EPOCH_SLACK_S = 1.0  # An epoch that ends at 23:59:59 runs on to midnight.
# By SEED instrument letter, for a channel with no gain: its motion, and counts per unit of the usual order.
_SEISMOMETER, _ACCELEROMETER, _RECEIVER = (Motion.VELOCITY, 1e9), (Motion.ACCELERATION, 4e5), (Motion.DISPLACEMENT, 1e6)
_USUAL_SENSORS = {"N": _ACCELEROMETER, "G": _ACCELEROMETER, "Y": _RECEIVER}
_COMPONENTS = "ZNE123"
_UNTELLING_UNIT = re.compile(r"\s*(counts?|v(olts?)?|none|unknown)?\s*($|- )", re.IGNORECASE)

_Fact = TypeVar("_Fact")


def is_seismic(channel_id: str) -> bool:
    code = channel_id.rsplit(".", 1)[-1]
    return len(code) != 3 or code[1] not in _OTHER_INSTRUMENTS


class Metadata:
    def __init__(self, descriptions: Iterable[Description]) -> None:
        self.by_station: dict[str, list[Description]] = defaultdict(list)
        for description in sorted(descriptions, key=_precedence, reverse=True):
            self.by_station[description.id.split(".")[1]].append(description)

    def attach(self, runs: Sequence[Run]) -> tuple[list[Packet], list[Fault]]:
        """The runs of one channel as segments, cut where its metadata change, less what has none."""
        subject = runs[0].id
        known = self.known(subject)
        segments: list[Packet] = []
        causes: list[str] = []
        for run in runs:
            spans: list[tuple[Channel, int, int]] = []
            for first, stop in pairwise(_epoch_edges(run, known)):
                time = run.start + (first + 0.001) / run.rate_hz
                try:
                    channel = self._channel(subject, _covering(known, time), time, causes)
                except ValueError as error:
                    causes.append(f"left out: {error}")
                    continue
                goes_on = spans and spans[-1][0] == channel and spans[-1][2] == first
                spans.append((channel, spans.pop()[1] if goes_on else first, stop))
            segments += [Packet(c, run.start + a / run.rate_hz, run.rate_hz, run.counts[a:b]) for c, a, b in spans]
        return segments, [Fault(subject, cause) for cause in dict.fromkeys(causes)]

    def epoch(self, channel_id: str, time: float) -> tuple[Channel | None, Window, list[Fault]]:
        """The channel at this time, if it can be used, and the window over which that answer holds."""
        known = self.known(channel_id)
        edges = [-math.inf, math.inf, *_edges(known)]
        window = Window(max(edge for edge in edges if edge <= time), min(edge for edge in edges if edge > time))
        causes: list[str] = []
        try:
            channel = self._channel(channel_id, _covering(known, time), time, causes)
        except ValueError as error:
            return None, window, [Fault(channel_id, f"left out: {error}")]
        return channel, window, [Fault(channel_id, cause) for cause in causes]

    def covering(self, channel_id: str, time: float) -> list[Description]:
        """What is said of the channel at this time, the best source first. Raises ValueError if nothing is."""
        return _covering(self.known(channel_id), time)

    def mentions(self, channel_id: str) -> bool:
        return bool(self.known(channel_id))

    def known(self, channel_id: str) -> list[Description]:
        return [other for other in self.by_station.get(channel_id.split(".")[1], ()) if _matches(channel_id, other.id)]

    def _channel(self, channel_id: str, sources: Sequence[Description], time: float, doubts: list[str]) -> Channel:
        """Raises ValueError with what is missing; adds to `doubts` what had to be assumed."""
        position = _first(source.position for source in sources)
        if position is None:
            raise ValueError("no position; give it in a station table")
        azimuth_deg, dip_deg = _orientation(channel_id[-1], sources, doubts)
        code, has_gain = channel_id.rsplit(".", 1)[-1], True
        try:
            sensor = _sensor(code, sources, doubts)
        except ValueError as error:
            # Beside a component with a true gain, a guessed one would turn the azimuths.
            if _states_a_gain(sources) or self._has_gain_on_any_component(channel_id, time):
                raise
            sensor, has_gain = _usual_sensor(code), False
            doubts.append(f"{error}: it is used to locate, and no size can be given from it")
        return Channel(
            channel_id,
            position.latitude,
            position.longitude,
            position.elevation_m,
            azimuth_deg,
            dip_deg,
            sensor.motion,
            sensor.gain,
            sensor.corner_period_s,
            sensor.damping,
            _first(source.full_scale_counts for source in sources),
            has_gain,
        )

    def _has_gain_on_any_component(self, channel_id: str, time: float) -> bool:
        for name in (channel_id[:-1] + letter for letter in _COMPONENTS):
            with suppress(ValueError):
                _sensor(name.rsplit(".", 1)[-1], self.covering(name, time), [])
                return True
        return False


def _precedence(description: Description) -> tuple[int, int, float]:
    """The better source, then the more exact name, then the later epoch."""
    return description.authority, sum(letter not in "*?" for letter in description.id), description.start


def _matches(channel_id: str, pattern: str) -> bool:
    """A record with no network code takes its station's."""
    if channel_id.startswith("."):
        pattern = pattern[pattern.index(".") :]
    return channel_id == pattern or fnmatchcase(channel_id, pattern)


def _edges(known: Sequence[Description]) -> list[float]:
    return [time for other in known for time in (other.start, other.end + _EPOCH_SLACK_S)]


def _epoch_edges(run: Run, known: Sequence[Description]) -> list[int]:
    times = _edges(known)
    inside = {math.ceil((time - run.start) * run.rate_hz - 0.001) for time in times if run.start < time < run.end}
    return sorted(inside | {0, len(run.counts)})


def _covering(known: Sequence[Description], time: float) -> list[Description]:
    if not known:
        raise ValueError("no metadata")
    covering = [other for other in known if other.start <= time < other.end + _EPOCH_SLACK_S]
    if not covering:
        raise ValueError("the data that no epoch of its metadata covers")
    return covering


def _first(facts: Iterable[_Fact | None]) -> _Fact | None:
    return next((fact for fact in facts if fact is not None), None)


def _orientation(letter: str, sources: Sequence[Description], doubts: list[str]) -> tuple[float, float]:
    azimuth_deg = _first([*(source.azimuth_deg for source in sources), _AZIMUTHS_DEG.get(letter)])
    dip_deg = _first([*(source.dip_deg for source in sources), _DIPS_DEG.get(letter)])
    if letter == "Z" and dip_deg == 0 and azimuth_deg == 0:
        doubts.append("its azimuth and dip are both 0, which is taken for an upright vertical")
        dip_deg = -90.0
    if dip_deg is None or not abs(dip_deg) <= 90:
        raise ValueError("no dip")
    if azimuth_deg is None and abs(dip_deg) == 90:
        azimuth_deg = 0.0
    if azimuth_deg is None or not math.isfinite(azimuth_deg):
        raise ValueError("no azimuth")
    return azimuth_deg % 360, dip_deg


def _is_for_another_sensor(code: str, pattern: str, motion: Motion) -> bool:
    """A gain given for a whole station cannot be right for both its seismometer and its accelerometer."""
    names_instrument = pattern.rsplit(".", 1)[-1][1:2].isalpha()
    return not names_instrument and (code[1:2], motion) in (("N", Motion.VELOCITY), ("H", Motion.ACCELERATION))


def _sensor(code: str, sources: Sequence[Description], doubts: list[str]) -> Reduction:
    """From the best source whose response can be used."""
    refusals = []
    for pattern, response in ((source.id, source.response) for source in sources if source.response):
        try:
            sensor = reduce_response(response)
        except ValueError as error:
            refusals.append(str(error))
            continue
        if _is_for_another_sensor(code, pattern, sensor.motion):
            refusals.append(f"the station's gain is in {sensor.motion}; give this sensor a row of its own")
            continue
        if response.doubt:
            doubts.append(response.doubt)
        if sensor.misfit > _MISFIT_TOLERANCE:
            doubts.append(f"its response differs by up to {sensor.misfit:.0%} from that of a simple sensor")
        is_short_period = len(code) == 3 and code.startswith(_SHORT_PERIOD_BANDS) and sensor.motion is Motion.VELOCITY
        if is_short_period and response.shape == Shape():
            # Taken for flat, it would give long-period magnitudes that are far too low.
            doubts.append(f"a short-period sensor with only a gain; a corner of {_USUAL_SHORT_PERIOD_S:g} s is assumed")
            return replace(sensor, corner_period_s=_USUAL_SHORT_PERIOD_S)
        return sensor
    raise ValueError(refusals[0] if refusals else "no response or gain")


def _states_a_gain(sources: Sequence[Description]) -> bool:
    """A gain of zero, or one with no unit but counts or volts, only holds the place."""
    responses = (source.response for source in sources if source.response)
    return any(0 < abs(each.constant) < math.inf and not _UNTELLING_UNIT.match(each.unit) for each in responses)


def _usual_sensor(code: str) -> Reduction:
    motion, gain = _USUAL_SENSORS.get(code[1:2], _SEISMOMETER) if len(code) == 3 else _SEISMOMETER
    is_short_period = len(code) == 3 and code.startswith(_SHORT_PERIOD_BANDS) and motion is Motion.VELOCITY
    return Reduction(motion, gain, _USUAL_SHORT_PERIOD_S if is_short_period else None, math.sqrt(0.5), 0.0)
