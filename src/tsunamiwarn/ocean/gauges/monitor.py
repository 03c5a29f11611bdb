"""Follow one gauge, sample by sample."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from statistics import fmean, median

import numpy as np

from tsunamiwarn.core.datamodel.sea_level import GaugeTrace
from tsunamiwarn.ocean.forecast.settings import MAX_HOURS, DetectorRules
from tsunamiwarn.ocean.gauges.tide import HISTORY_S, TideFilter, mofjeld_prediction_m

_MINUTE_S = 60.0
_NOISE_MEMORY_S = 6 * 3600.0  # Of the running mean square that gives the gauge's noise. Judgement.
_KEPT_S = (MAX_HOURS + 6) * 3600.0


class GaugeMonitor:
    """Any chunking gives the same trace. A sample that is missing, repeated or out of order is dropped.

    A minute is measured when a sample of a later minute comes.
    """

    def __init__(self, gauge: str, rules: DetectorRules) -> None:
        self._gauge, self._rules = gauge, rules
        self._open: list[tuple[float, float]] = []
        self._times: list[float] = []
        self._levels_m: list[float] = []
        self._measures: list[tuple[float, float, bool]] = []
        self._tide: TideFilter | None = None
        self._ready_at = math.inf
        self._noise_m2 = self._noise_weight = 0.0

    def push(self, times: Iterable[float], levels_m: Iterable[float]) -> None:
        for time, level_m in zip(map(float, times), map(float, levels_m), strict=True):
            if not math.isfinite(time + level_m) or (self._open and time <= self._open[-1][0]):
                continue
            if self._open and time // _MINUTE_S > self._open[0][0] // _MINUTE_S:
                self._measure(fmean(at for at, _ in self._open), _minute_level_m([level for _, level in self._open]))
                self._open.clear()
            self._open.append((time, level_m))

    def trace(self, since: float = -math.inf) -> GaugeTrace:
        """The wave is nan until the gauge has three hours of history."""
        first = bisect_left(self._times, since)
        wave_m, threshold_m, triggered = np.array(self._measures[first:], float).reshape(-1, 3).T
        times, level_m = np.array(self._times[first:]), np.array(self._levels_m[first:])
        return GaugeTrace(self._gauge, times, level_m, wave_m, threshold_m, triggered > 0)

    def _measure(self, time: float, level_m: float) -> None:
        """Take one minute's level, in m. The wave is that level less the Kalman filter's tide.

        The detector fires when |level - Mofjeld's prediction| > max(threshold_m, noise_factor * noise), where the noise
        is the running rms of that departure. With holes in the history, the wave stands for the departure. The 3 cm of
        `rules/forecast.yaml` is Mofjeld's; the term for noise is this project's own.
        """
        if self._tide is None or time - self._times[-1] > HISTORY_S:
            self._tide, self._ready_at = TideFilter(time, level_m), time + HISTORY_S
        wave_m = self._tide.residual_m(time, level_m)
        noise_m = math.sqrt(self._noise_m2 / self._noise_weight) if self._noise_weight else 0.0
        threshold_m = max(self._rules.threshold_m, self._rules.noise_factor * noise_m)
        predicted_m = mofjeld_prediction_m(self._times, self._levels_m, time)
        departure_m = abs(wave_m if predicted_m is None else level_m - predicted_m)
        ready = time >= self._ready_at
        if self._times and time >= self._ready_at - HISTORY_S / 3:
            # Clipped once the gauge is ready, so that a wave or a spike does not pass for its noise.
            clipped_m = min(departure_m, threshold_m / 2) if ready else departure_m
            share = min((time - self._times[-1]) / _NOISE_MEMORY_S, 1.0)
            self._noise_m2 += share * (clipped_m**2 - self._noise_m2)
            self._noise_weight += share * (1 - self._noise_weight)
        self._times.append(time)
        self._levels_m.append(level_m)
        self._measures.append((wave_m if ready else math.nan, threshold_m, ready and departure_m > threshold_m))
        stale = bisect_left(self._times, time - _KEPT_S)
        del self._times[:stale], self._levels_m[:stale], self._measures[:stale]


def _minute_level_m(levels_m: list[float]) -> float:
    """The mean, less any sample that lies far from the rest."""
    middle = median(levels_m)
    limit_m = 6 * median(abs(level - middle) for level in levels_m)
    return fmean(level for level in levels_m if abs(level - middle) <= limit_m)
