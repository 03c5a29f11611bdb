"""Two causal predictions of the tide: a Kalman filter to measure waves against, and Mofjeld's to detect them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from statistics import fmean, median

import numpy as np

_PERIODS_H = np.array([12.4206, 12.0, 23.9345, 25.8193, 6.2103])  # M2, S2, K1, O1, M4
# The filter's figures are this project's judgement. First, the standard deviations of the mean and of each
# constituent's cosine and sine; then their random walks, written in m for an hour.
_PRIOR_M = np.array([3.0, *np.tile([1.0, 0.4, 0.4, 0.3, 0.03], 2)])
_DRIFT_M2_PER_S = np.array([0.005, *np.tile([0.002, 0.002, 0.002, 0.002, 0.001], 2)]) ** 2 / 3600
_NOISE_M = 0.01  # Of the level about the tide,
_INDEPENDENT_S = 900.0  # for samples this far apart; denser ones count for less.
_MEMORY_S = 3600.0  # Of the unrest: the mean square of the residual beyond twice the prediction's error.
_WAVE_DISTRUST = 20.0  # The unrest is added to the noise's variance this many times over.
# Mofjeld's, as in NOAA's DART buoys: means of 10 minutes, an hour apart.
_MEAN_S = 600.0
_SPACING_S = 3600.0
HISTORY_S = 3 * _SPACING_S + _MEAN_S


class TideFilter:
    """A drifting mean and five constituents. It trusts the samples less while a wave is passing, and so coasts.

        level[m] = mean + sum(a_k cos(2 pi t / T_k) + b_k sin(2 pi t / T_k))

    The mean, a_k and b_k are the state of a Kalman filter, and each is a random walk. The design is this project's own.
    """

    def __init__(self, time: float, level_m: float) -> None:
        self._start = self._time = time
        self._state = np.array([level_m, *np.zeros(2 * len(_PERIODS_H))])
        self._covariance = np.diag(_PRIOR_M**2)
        self._unrest_m2 = 0.0

    def residual_m(self, time: float, level_m: float) -> float:
        """The level less the tide that the earlier samples predict. Times must rise."""
        step_s, self._time = max(time - self._time, 1.0), time
        phases = 2 * np.pi * (time - self._start) / (3600 * _PERIODS_H)
        basis = np.concatenate([[1.0], np.cos(phases), np.sin(phases)])
        self._covariance += np.diag(_DRIFT_M2_PER_S * step_s)
        spread = self._covariance @ basis
        residual_m, doubt_m2 = float(level_m - basis @ self._state), float(basis @ spread)
        unexplained_m2 = max(residual_m**2 - 4 * doubt_m2, 0.0)
        self._unrest_m2 += (unexplained_m2 - self._unrest_m2) * min(step_s / _MEMORY_S, 1.0)
        noise_m2 = (_NOISE_M**2 + _WAVE_DISTRUST * self._unrest_m2) * max(_INDEPENDENT_S / step_s, 1.0)
        self._state += spread * residual_m / (doubt_m2 + noise_m2)
        self._covariance -= np.outer(spread, spread) / (doubt_m2 + noise_m2)
        return residual_m


def cubic_weights(lead: float) -> tuple[float, float, float, float]:
    """Newest first, to extrapolate four evenly spaced values by `lead` spacings.

    They are Lagrange's. A lead of 5.25 minutes in 60 gives DART's 1.168, -0.282, 0.147 and -0.033.
    """
    a, b, c, d = lead, lead + 1, lead + 2, lead + 3
    return b * c * d / 6, -a * c * d / 2, a * b * d / 2, -a * b * c / 6


def mofjeld_prediction_m(times: Sequence[float], levels_m: Sequence[float], time: float) -> float | None:
    """The cubic through four 10-minute means an hour apart (Mofjeld, NOAA PMEL); None if the history has holes.

    Where samples are sparser than the means are long, the level between two of them stands for the mean.
    """
    if not times or time - times[-1] > _SPACING_S / 2:
        return None
    newest = fmean(times[bisect_left(times, times[-1] - _MEAN_S) :])
    prediction_m = 0.0
    for back, weight in enumerate(cubic_weights((time - newest) / _SPACING_S)):
        centre = newest - back * _SPACING_S
        first, last = bisect_left(times, centre - _MEAN_S / 2), bisect_right(times, centre + _MEAN_S / 2)
        if last > first and abs(median(times[first:last]) - centre) <= 30:
            prediction_m += weight * fmean(levels_m[first:last])
            continue
        after = min(bisect_left(times, centre), len(times) - 1)
        if after == 0 or times[after] - times[after - 1] > _SPACING_S:
            return None
        prediction_m += weight * float(np.interp(centre, times[after - 1 : after + 1], levels_m[after - 1 : after + 1]))
    return prediction_m
