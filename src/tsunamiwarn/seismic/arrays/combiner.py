"""An array acts as one station: its sensors' picks go in, and one pick with a beam comes out."""

import statistics
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from tsunamiwarn.core.datamodel.detections import Detection
from tsunamiwarn.core.datamodel.readings import Beam, ListeningSpan, Pick, SOnset
from tsunamiwarn.core.datamodel.solutions import Classification, SignalKind
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.earth.sphere import wrap_deg
from tsunamiwarn.seismic.arrays.beam import LEAST_SENSORS, SLOWEST_SEISMIC_KM_S, form_beam, offsets_km
from tsunamiwarn.seismic.arrays.grouping import group_stations
from tsunamiwarn.seismic.arrays.signal_kind import classify_beam
from tsunamiwarn.seismic.classification.settings import ClassificationSettings
from tsunamiwarn.seismic.station.instruments import Instruments
from tsunamiwarn.seismic.station.sensor import Sensor
from tsunamiwarn.seismic.station.settings import ArraySettings

_SOUND_KM_S = 0.3
_LONGEST_CROSSING_S = 10.0
_LAPSED_AFTER_S = 15.0
_REMEMBERED_S = 900.0
_SLOWEST_P_KM_S = 5.0
_S_WITHIN_S, _S_WITHIN_DEG, _S_ERROR_S = 150.0, 25.0, 1.0


@dataclass(slots=True)
class _Array:
    """`waiting` are the picks of the arrival in hand, and `opened_at` the clock when its first came.
    `spoken` are the picks that went on to the network, each with what the array added to it."""

    name: str
    stations: list[str]
    waiting: dict[str, Pick] = field(default_factory=dict)
    opened_at: float = 0.0
    done_until: float = -np.inf
    spoken: dict[str, Pick] = field(default_factory=dict)


class ArrayCombiner:
    def __init__(
        self, instruments: Instruments, settings: ArraySettings, kinds: ClassificationSettings, guard: Guard
    ) -> None:
        self._instruments = instruments
        self._settings = settings
        self._kinds = kinds
        self._guard = guard
        self._arrays: dict[str, _Array] = {}
        self._of_station: dict[str, _Array] = {}
        self._sensors_grouped = 0

    def combine(self, picks: Mapping[str, Pick], clock: float) -> tuple[dict[str, Pick], list[Detection]]:
        """The picks for the network, and what the arrays made of the arrivals that are now complete."""
        if picks and self._sensors_grouped != len(self._instruments.by_sensor):
            self._regroup()
        passed, detections = {}, []
        for name, pick in picks.items():
            array = self._of_station.get(pick.station)
            if array and pick.is_local and pick.phase == "S":
                continue
            if array is None or pick.phase != "P" or len(self._working(array, pick.time)) < LEAST_SENSORS:
                passed[name] = pick
            elif old := array.spoken.get(name):
                passed[name] = array.spoken[name] = replace(pick, beam=old.beam, s_onset=pick.s_onset or old.s_onset)
            elif pick.time > array.done_until:
                array.opened_at = array.opened_at if array.waiting else clock
                array.waiting[name] = pick
        for array in self._arrays.values():
            if array.waiting and (arrival := self._complete_arrival(array, clock)):
                spoken, detection = self._judge(array, arrival, clock)
                array.spoken = {name: p for name, p in array.spoken.items() if p.time > clock - _REMEMBERED_S} | spoken
                passed |= spoken
                detections += [detection] if detection else []
        return passed, detections

    def heeded(self, watches: Mapping[str, ListeningSpan]) -> dict[str, ListeningSpan]:
        """An array's sensors are silent because another speaks for them."""
        return {station: watch for station, watch in watches.items() if station not in self._of_station}

    def _regroup(self) -> None:
        self._sensors_grouped = len(self._instruments.by_sensor)
        sensors = [each.sensor for each in self._instruments.by_sensor.values() if not each.sensor.is_gnss]
        groups = group_stations([each.channel for each in sensors], self._settings)
        self._arrays = {
            name: replace(self._arrays.get(name) or _Array(name, []), stations=stations)
            for name, stations in groups.items()
        }
        self._of_station = {station: array for array in self._arrays.values() for station in array.stations}

    def _working(self, array: _Array, time: float) -> list[Sensor]:
        """One sensor of each station that had data just before this time; a seismometer if there is one."""
        found = []
        for station in array.stations:
            own = [each.sensor for each in self._instruments.by_station[station] if not each.sensor.is_gnss]
            live = [each for each in own if each.has_vertical and each.horizon > time - _LAPSED_AFTER_S]
            found += sorted((each for each in live if _is_alive(each, time)), key=lambda e: e.is_accelerometer)[:1]
        return found

    def _complete_arrival(self, array: _Array, clock: float) -> list[Pick]:
        """Its picks, once the wave has had time to cross the array, and the beam's window has come in."""
        first = min(pick.time for pick in array.waiting.values())
        sensors = self._working(array, first)
        aperture_km = float(np.linalg.norm(np.ptp(offsets_km(sensors), axis=0))) if sensors else 0.0
        crossing_s = min(aperture_km / _SOUND_KM_S + 2, _LONGEST_CROSSING_S)
        arrival = [pick for pick in array.waiting.values() if pick.time <= first + crossing_s]
        most_have_it = 4 * len({pick.station for pick in arrival}) >= 3 * len(sensors)
        needed = (max(pick.time for pick in arrival) if most_have_it else first + crossing_s) + self._settings.window_s
        is_overdue = clock > array.opened_at + crossing_s + self._settings.window_s + 2
        if not is_overdue and any(each.horizon < needed for each in sensors):
            return []
        array.waiting = {name: pick for name, pick in array.waiting.items() if pick.time > first + crossing_s}
        array.opened_at, array.done_until = clock, max(pick.time for pick in arrival) + 1
        return sorted(arrival, key=lambda pick: (pick.time, pick.id))

    def _judge(self, array: _Array, arrival: list[Pick], clock: float) -> tuple[dict[str, Pick], Detection | None]:
        sensors = self._working(array, arrival[0].time)
        firsts = {pick.station: pick for pick in sorted(arrival, key=lambda pick: (pick.short_period, -pick.time))}
        firsts = {each.station: firsts[each.station] for each in sensors if each.station in firsts}
        if len(firsts) < LEAST_SENSORS:  # Something stirred beside one sensor.
            return {}, None
        speaker = _speaker(sensors, firsts)
        sensors.sort(key=lambda each: each.station != speaker.station)
        onsets = {station: pick.time for station, pick in firsts.items()}
        beam = self._guard.run(array.name, form_beam, sensors, onsets, self._settings)
        # A few sensors agree by chance for some direction or other.
        if beam and beam.coherence < max(self._settings.least_coherence, 1.5 / beam.sensors):
            beam = None
        detection = Detection(clock, array.name, speaker.station, speaker.time, classify_beam(beam, self._kinds), beam)
        if beam is None and 2 * len(firsts) >= len(sensors):
            # A source too near for a plane wave, or a beam that failed: the sensors speak for themselves.
            return {pick.id: pick for pick in firsts.values()}, None
        if beam is None or detection.classification.kind is SignalKind.ACOUSTIC:
            return {}, detection
        if _follows_distant_p(array, beam, speaker.time, self._kinds.distant_from_km_s):
            later = Classification(SignalKind.DISTANT, ("a later phase, from the direction of a distant P",))
            detection = replace(detection, classification=later)
        if beam.velocity_km_s >= _SLOWEST_P_KM_S:
            return {speaker.id: replace(speaker, beam=beam)}, detection
        return _with_s(array, beam, speaker.time) or {speaker.id: speaker}, detection


def _is_alive(sensor: Sensor, time: float) -> bool:
    until = min(time, sensor.horizon)
    return not np.isnan(sensor.vertical(until - 1, until)).any()


def _speaker(sensors: list[Sensor], firsts: Mapping[str, Pick]) -> Pick:
    """The pick of a three-component sensor if there is one, with an ordinary onset time, and near the centre."""
    places_km = offsets_km(sensors)
    off_centre_km = np.linalg.norm(places_km - places_km.mean(axis=0), axis=1).tolist()
    usual = statistics.median(pick.time for pick in firsts.values())
    ranks = {
        each.station: (abs(firsts[each.station].time - usual) > 0.5 + km / 6, not each.has_three_components, km)
        for each, km in zip(sensors, off_centre_km, strict=True)
        if each.station in firsts
    }
    return firsts[min(ranks, key=ranks.__getitem__)]


def _follows_distant_p(array: _Array, beam: Beam, time: float, distant_from_km_s: float) -> bool:
    """A distant earthquake's S crosses an array as slowly as a near one's P."""
    return any(
        pick.beam
        and pick.beam.velocity_km_s >= distant_from_km_s
        and abs(wrap_deg(pick.beam.back_azimuth_deg - beam.back_azimuth_deg)) < 2 * pick.beam.error_deg
        for pick in array.spoken.values()
        if time - pick.time < _REMEMBERED_S
    )


def _with_s(array: _Array, beam: Beam, time: float) -> dict[str, Pick]:
    """A slow beam is the S of the last P from that direction."""
    for pick in sorted(array.spoken.values(), key=lambda pick: -pick.time):
        is_aligned = pick.beam and abs(wrap_deg(pick.beam.back_azimuth_deg - beam.back_azimuth_deg)) < _S_WITHIN_DEG
        if is_aligned and 0 < time - pick.time < _S_WITHIN_S and beam.velocity_km_s >= SLOWEST_SEISMIC_KM_S:
            return {pick.id: replace(pick, s_onset=pick.s_onset or SOnset(time, _S_ERROR_S, beam.coherence))}
    return {}
