"""Which channels can give a W phase, and the stretch of each that holds it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tsunamiwarn.core.datamodel.solutions import Hypocentre
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.travel_times import travel_time_s
from tsunamiwarn.seismic.location.geocentric import arc_deg
from tsunamiwarn.seismic.tensor.library import Band, window_s
from tsunamiwarn.seismic.tensor.settings import StationRules, TensorSettings

if TYPE_CHECKING:  # It brings in the compiler, which the inverting process does without.
    from tsunamiwarn.seismic.tensor.history import LongPeriodHistory, Seconds

LEAD_S = 300.0
"""Of noise before P, where the record has as much."""
LAST_WINDOW_END_S = 2200.0

# All judgement.
_LEAST_LEAD_S, _SHORTEST_WINDOW_S = 15, 180
_BRIDGED_GAP_S = 2
_ENDED_AFTER_S = 60  # A record this far behind the clock is no longer waited for.
_LONGEST_CORNER_S = 1000.0  # No seismometer has a longer one: a response that reduces to it is of another shape.
_FULL_SCALES = (2.0**23, 2.0**25)  # Digitisers of 24 and 26 bits, where the metadata name none.
_LINEAR_SHARE = 0.8
_FLAT_TOP_SECONDS, _FLAT_TOP_COUNTS = 3, 1e4


@dataclass(frozen=True, slots=True, eq=False)
class Window:
    """Unbroken counts, one a second, from before P to the window's end. Times count from the origin."""

    channel: Channel
    distance_deg: float
    first_s: float
    p_s: float
    counts: Floats
    is_complete: bool

    @property
    def end_s(self) -> float:
        return self.first_s + len(self.counts) - 0.5


@dataclass(frozen=True, slots=True, eq=False)
class Request:
    """All that an inversion needs, so that it can run in another process."""

    event: str
    hypocentre: Hypocentre
    band_hz: Band
    windows: tuple[Window, ...]
    left_out: tuple[tuple[str, str], ...]
    dropped_stations: tuple[str, ...]


class _UnusableError(Exception):
    """With the cause."""


def gather(
    event: str,
    source: Hypocentre,
    magnitude: float,
    history: "LongPeriodHistory",
    clock: float,
    settings: TensorSettings,
    dropped_stations: tuple[str, ...] = (),
) -> Request:
    """The windows that have closed by `clock`."""
    rules, windows, left_out = settings.stations, [], {}
    for channel, distance_deg, p_s in _in_reach(history.channels, source, clock - source.origin_time, rules):
        p_time = source.origin_time + p_s
        end = min(clock, p_time + float(window_s(distance_deg)) + _ENDED_AFTER_S + 2)
        try:
            if channel.station in dropped_stations:
                raise _UnusableError("left out by the officer")
            _check_response(channel, rules)
            if window := _cut(history.read(channel.id, p_time - LEAD_S, end), source.origin_time, distance_deg, p_s):
                windows.append(window)
        except _UnusableError as cause:
            left_out[channel.id] = str(cause)
    chosen = _spread(_best_placed(_one_sensor_each(windows), magnitude, rules), rules.most_channels)
    left_out |= {each.channel.id: "better records are in" for each in windows if each not in chosen}
    causes = tuple(sorted(left_out.items()))
    return Request(event, source, settings.band_hz(magnitude), tuple(chosen), causes, dropped_stations)


def _in_reach(
    channels: Sequence[Channel], source: Hypocentre, age_s: float, rules: StationRules
) -> Iterator[tuple[Channel, float, float]]:
    """With its distance and P's time, each that is in range and has had time for the shortest window."""
    places = np.array([(each.latitude, each.longitude) for each in channels]).reshape(-1, 2).T
    distances_deg = arc_deg(source.latitude, source.longitude, *places)
    p_times_s = travel_time_s("P", distances_deg, source.depth_km)
    for channel, distance_deg, p_s in zip(channels, distances_deg.tolist(), p_times_s.tolist(), strict=True):
        if rules.nearest_magnitude_deg <= distance_deg <= rules.farthest_deg and p_s + _SHORTEST_WINDOW_S <= age_s:
            yield channel, distance_deg, p_s


def _cut(seconds: "Seconds", origin_time: float, distance_deg: float, p_s: float) -> Window | None:
    """None while the window is still open, and for a channel that has sent nothing."""
    channel, elapsed_s = seconds.channel, seconds.start + 0.5 - origin_time
    present = np.flatnonzero(np.isfinite(seconds.mean))
    if not len(present):
        return None
    onset, end = round(p_s - elapsed_s), math.floor(p_s + window_s(distance_deg) - elapsed_s)
    if present[-1] < end and present[-1] + _ENDED_AFTER_S > len(seconds.mean):
        return None
    stretches = np.split(present, np.flatnonzero(np.diff(present) > _BRIDGED_GAP_S + 1) + 1)
    stretch = next((each for each in stretches if each[0] <= onset - _LEAST_LEAD_S and onset < each[-1]), None)
    if stretch is None:
        raise _UnusableError("no unbroken record from before P")
    first, last = max(int(stretch[0]), onset - int(LEAD_S)), min(int(stretch[-1]), end)
    if last < min(end, onset + _SHORTEST_WINDOW_S):
        raise _UnusableError("the record ends or breaks too soon")
    counts = np.interp(np.arange(first, last + 1), stretch, seconds.mean[stretch])
    if np.ptp(counts[onset - first :]) == 0:
        raise _UnusableError("dead")
    if _is_clipped(seconds.peak[first : last + 1], channel):
        raise _UnusableError("clipped")
    return Window(channel, distance_deg, elapsed_s + first, p_s, counts, last == end)


def _check_response(channel: Channel, rules: StationRules) -> None:
    """Only an accelerometer is flat down to zero frequency. Displacement with only a gain has been through somebody's
    high-pass, or is GNSS, which feels neither the tilt nor the gravity that the library holds."""
    is_unknown = channel.corner_period_s is None and channel.motion is not Motion.ACCELERATION
    if is_unknown or (channel.corner_period_s or 0.0) > _LONGEST_CORNER_S:
        raise _UnusableError("its response at long periods is not known")
    if (channel.corner_period_s or math.inf) < rules.shortest_corner_s:
        raise _UnusableError("a short-period sensor")


def _is_clipped(peaks: Floats, channel: Channel) -> bool:
    """Near the end of its range, or with a flat top: the same great extreme in several seconds."""
    highest = float(np.nanmax(peaks))
    full_scale = channel.full_scale_counts or next((each for each in _FULL_SCALES if highest < 1.1 * each), math.inf)
    has_flat_top = np.sum(peaks == highest) >= _FLAT_TOP_SECONDS and highest - np.nanmin(peaks) > _FLAT_TOP_COUNTS
    return bool(highest >= _LINEAR_SHARE * full_scale or has_flat_top)


def _one_sensor_each(windows: Sequence[Window]) -> list[Window]:
    """For a station's vertical, and for its horizontals: the longest-period seismometer, or else an accelerometer."""

    def part(window: Window) -> tuple[str, bool]:
        return window.channel.station, abs(window.channel.dip_deg) > 45

    def merit(window: Window) -> tuple[bool, float]:
        is_seismometer = window.channel.motion is not Motion.ACCELERATION
        return window.is_complete, is_seismometer * (window.channel.corner_period_s or 0.0)

    best = {part(each): each.channel.sensor for each in sorted(windows, key=merit)}
    return [each for each in windows if each.channel.sensor == best[part(each)]]


def _best_placed(windows: Sequence[Window], magnitude: float, rules: StationRules) -> list[Window]:
    """Complete windows at the proper distances, and worse ones only as far as needed for enough stations."""
    choices = [(rules.nearest_deg, True), (rules.nearest_deg, False), (rules.nearest_mechanism_deg, False)]
    for nearest_deg, wants_complete in choices:
        chosen = [w for w in windows if w.distance_deg >= nearest_deg and (w.is_complete or not wants_complete)]
        if count_stations(chosen) >= rules.enough:
            return chosen
    return list(windows) if magnitude <= rules.near_up_to_magnitude else chosen


def _spread(windows: Sequence[Window], most: int) -> list[Window]:
    """Thin a dense network: each next channel comes from the five-degree square that has given fewest."""
    given: dict[tuple[float, float], int] = {}
    turns = {}
    for window in sorted(windows, key=lambda each: -abs(each.channel.dip_deg)):
        square = window.channel.latitude // 5, window.channel.longitude // 5
        turns[window] = given[square] = given.get(square, 0) + 1
    return sorted(sorted(windows, key=turns.__getitem__)[:most], key=lambda each: (each.distance_deg, each.channel.id))


def count_stations(windows: Iterable[Window]) -> int:
    return len({each.channel.station for each in windows})
