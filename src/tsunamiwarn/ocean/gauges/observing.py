"""What a gauge has seen of one earthquake's wave. Shaking, spikes and jumps of the datum are not a wave.

The tests are this project's own, and their constants are judgement.
"""

import numpy as np

from tsunamiwarn.core.datamodel.sea_level import EnsembleForecast, GaugeState, GaugeTrace, Observation, PlaceForecast
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.ocean.forecast.settings import DetectorRules
from tsunamiwarn.ocean.gauges.weights import quantile

_SILENT_AFTER_S = 1900.0  # A resting DART buoy samples every 15 minutes, and the newest sample is not yet measured.
_NEIGHBOUR_S = 960.0  # Samples this close bear each other out: just over a resting buoy's 15 minutes.
_ABOVE_NEIGHBOUR = 1.6  # A sample counts for at most this many times its larger neighbour.
_JUMP_RATIO = 8.0  # A jump of the datum against the two changes on each side of it.
_STUCK_S = 1800.0  # A level unchanged for this long is a stuck gauge.


def timing_error_s(travel_s: float, rules: DetectorRules) -> float:
    return rules.timing_error_s + rules.timing_error_share * travel_s


def gate_s(forecast: EnsembleForecast, gauge: PlaceForecast, rules: DetectorRules) -> float:
    """The earliest time at which motion can be the wave: the shaking is over, and the fastest member is due."""
    away_km = distance_km(forecast.latitude, forecast.longitude, gauge.place.latitude, gauge.place.longitude)
    earliest_s = float(gauge.arrival_s.min())
    due_s = earliest_s - timing_error_s(earliest_s, rules) if np.isfinite(earliest_s) else np.inf
    return max(due_s, float(away_km / rules.shaking_speed_km_s + rules.shaking_s))


def observe(
    forecast: EnsembleForecast, gauge: PlaceForecast, trace: GaugeTrace, at: float, rules: DetectorRules
) -> Observation:
    known = (trace.times <= at) & np.isfinite(trace.wave_m)
    times, level_m, name = trace.times[known], trace.level_m[known], gauge.place.name
    gate = forecast.origin_time + gate_s(forecast, gauge, rules)
    seen = times >= gate
    if not seen.any():
        is_alive = len(times) and at - times[-1] <= _SILENT_AFTER_S
        return Observation(name, at, GaugeState.WAITING if is_alive else GaugeState.SILENT)

    threshold_m = float(trace.threshold_m[known][seen][0])
    wave_m = _without_jumps(times, trace.wave_m[known], forecast.origin_time, threshold_m, rules)
    times, level_m, triggered = times[seen], level_m[seen], trace.triggered[known][seen]
    amplitude_m = _supported_m(times, wave_m[seen])
    peak = int(amplitude_m.argmax())
    watched_until = _watched_until(times, level_m, _due_time(forecast, gauge, gate), rules)
    # Two samples running must be beyond the threshold, on one side, and Mofjeld's detector must have fired.
    beyond = np.sign(wave_m[seen]) * (amplitude_m > threshold_m)
    detected = (beyond[:-1] * beyond[1:] > 0) & (triggered[:-1] | triggered[1:])
    largest_m = float(amplitude_m[peak])
    if detected.any():
        arrival, peak_time = float(times[detected.argmax()]), float(times[peak])
        return Observation(name, at, GaugeState.WAVE, largest_m, threshold_m, arrival, peak_time, watched_until)
    if at - times[-1] > _SILENT_AFTER_S or _is_stuck(times, level_m):
        return Observation(name, at, GaugeState.SILENT)
    return Observation(name, at, GaugeState.QUIET, largest_m, threshold_m, watched_until=watched_until)


def _due_time(forecast: EnsembleForecast, gauge: PlaceForecast, gate: float) -> float:
    """The watch must begin by now. For a gauge so near that the shaking hides its crest, it never can."""
    crests_s = forecast.times_s[np.abs(gauge.series_m).argmax(axis=1)]
    return gate if forecast.origin_time + quantile(crests_s, forecast.weights, 0.25) >= gate else -np.inf


def _watched_until(times: Floats, level_m: Floats, start: float, rules: DetectorRules) -> float | None:
    broken = np.diff(times, prepend=start) > rules.longest_gap_s
    changed = np.maximum.accumulate(np.where(np.diff(level_m, prepend=np.nan) != 0, times, -np.inf))
    if (stuck := times - changed >= _STUCK_S).any():
        broken |= times > changed[stuck.argmax()]
    count = int(broken.argmax()) if broken.any() else len(times)
    return float(times[count - 1]) if count else None


def _is_stuck(times: Floats, level_m: Floats) -> bool:
    return bool(times[-1] - times[0] >= _STUCK_S and np.ptp(level_m[times >= times[-1] - _STUCK_S]) == 0)


def _supported_m(times: Floats, wave_m: Floats) -> Floats:
    """Each sample's size, as far as a neighbour on the same side bears it out. A lone spike has no support."""
    together = (wave_m[:-1] * wave_m[1:] > 0) & (np.diff(times) <= _NEIGHBOUR_S)
    size_m = np.abs(wave_m)
    support_m = np.maximum(np.append(0, size_m[:-1] * together), np.append(size_m[1:] * together, 0))
    return np.asarray(np.minimum(size_m, _ABOVE_NEIGHBOUR * support_m))


def _without_jumps(times: Floats, wave_m: Floats, since: float, threshold_m: float, rules: DetectorRules) -> Floats:
    """Take out each step that the level makes in one sample, with calm on both sides."""
    change_m = np.diff(wave_m, prepend=wave_m[0])
    size_m = np.abs(change_m)
    around_m = np.max([np.pad(size_m, 2)[k : k + len(size_m)] for k in (0, 1, 3, 4)], axis=0)
    is_dense = np.diff(times, prepend=-np.inf) <= rules.longest_gap_s
    is_jump = (size_m > threshold_m) & (size_m > _JUMP_RATIO * around_m) & is_dense & (times > since)
    return np.asarray(wave_m - np.cumsum(change_m * is_jump))
