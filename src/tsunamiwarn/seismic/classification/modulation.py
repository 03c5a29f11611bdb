"""Spectral modulation. A ripple-fired blast repeats itself, which scallops its spectrum alike at every station
(Baumgardt & Ziegler 1988); a site's own resonances differ between stations, and average out."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage, signal

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.seismic.magnitude.seismogram import Seismogram

# The constants below are judgement, and have met synthetic blasts only.
_STEP_HZ, _LOWEST_HZ, _HIGHEST_HZ = 0.25, 2.0, 35.0
_LEAST_RATE_HZ = 40.0
_SEGMENT_S, _WINDOW_S = 2.0, 10.0
_TREND_HZ = 10.0  # The width of the running mean that is taken off the spectrum.
_SPACINGS_HZ = (2.0, 16.0)  # Between scallops: the inverse of the delay between shots.
_LEAST_STATIONS, _MOST_STATIONS = 2, 8
# The rms of the logarithm of power that the scallops must have, or they are the estimate's own scatter.
_LEAST_DEPTH = 0.5


def measure_modulation(seismograms: Sequence[Seismogram]) -> float | None:
    """How well the stations' mean spectrum repeats itself: 1 for regular scallops. None while it cannot be told.

    Each station gives ln(power) of 10 s of vertical acceleration, at 2-35 Hz, less its trend. The result is the highest
    peak of the autocorrelation of their mean at lags of 2-16 Hz, over the variance (at least 0.25).
    """
    picked = [each for each in seismograms if each.is_picked and each.sensor.rate_hz >= _LEAST_RATE_HZ]
    ripples = {each.sensor.station: _ripple(each) for each in sorted(picked, key=_distance)[:_MOST_STATIONS]}
    found = [each for each in ripples.values() if each is not None]
    if len(found) < _LEAST_STATIONS:
        return None
    shared = np.mean([each[: min(map(len, found))] for each in found], axis=0)
    echo = np.correlate(shared, shared, "full")[len(shared) - 1 :] / (len(shared) * max(shared.var(), _LEAST_DEPTH**2))
    lags = signal.find_peaks(echo)[0]
    return float(echo[lags[(lags * _STEP_HZ >= _SPACINGS_HZ[0]) & (lags * _STEP_HZ <= _SPACINGS_HZ[1])]].max(initial=0))


def _distance(seismogram: Seismogram) -> float:
    return seismogram.distance_deg


def _ripple(seismogram: Seismogram) -> Floats | None:
    sensor = seismogram.sensor
    record = sensor.vertical_acceleration(seismogram.onset - 1, seismogram.onset + _WINDOW_S)
    if np.isnan(record).any() or not record.any():
        return None
    frequencies_hz, power = signal.welch(record, sensor.rate_hz, nperseg=round(_SEGMENT_S * sensor.rate_hz))
    grid_hz = np.arange(_LOWEST_HZ, min(_HIGHEST_HZ, 0.4 * sensor.rate_hz), _STEP_HZ)
    level = np.interp(grid_hz, frequencies_hz, np.log(power + 1e-40))
    return np.asarray(level - ndimage.uniform_filter1d(level, round(_TREND_HZ / _STEP_HZ), mode="nearest"))
