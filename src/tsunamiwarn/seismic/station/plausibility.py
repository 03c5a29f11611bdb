"""Whether a sensor's record can be the motion of the ground."""

import math

import numpy as np

from tsunamiwarn.seismic.station.filters import band_pass, unbroken
from tsunamiwarn.seismic.station.sensor import Sensor

LEAST_RATE_HZ = 19.0
"""A slower sensor misses too much of the shaking."""

_MICROSEISM_HZ = (0.1, 0.4)
# The rms velocity in that band, outside which the gain is doubted. Judgement, as are the constants below.
_LEAST_M_S, _MOST_M_S = 1e-9, 4e-5
_BLOCK_S = 10
_LEAST_PERIOD_S = 20.0  # A sensor with a shorter corner is not judged.
# Far under what any seismometer clips at.
_CALM_M_S2 = 0.02
_DISAGREEMENT_FACTOR = 10.0


def has_suspect_gain(sensor: Sensor, before: float) -> bool:
    """The microseism reaches every seismometer on Earth, within known limits. Judged on the record up to `before`.

    Loud noise may be an earlier earthquake, so the whole hour must be loud.
    """
    if (
        sensor.is_accelerometer
        or sensor.is_gnss
        or not sensor.has_vertical
        or sensor.longest_period_s < _LEAST_PERIOD_S
    ):
        return False
    for history_s in (120, 3600):
        end = math.floor(before) - 2
        velocity, _ = unbroken(sensor.vertical_seconds(end - history_s, end), history_s - 1)
        if len(velocity) < 2 * _BLOCK_S:
            return False
        blocks = band_pass(velocity, _MICROSEISM_HZ, 1.0)[len(velocity) % _BLOCK_S :].reshape(-1, _BLOCK_S)
        levels_m_s = np.sort(np.sqrt(np.square(blocks).mean(axis=1)))
        if levels_m_s[-1] < _LEAST_M_S:
            return True
        if levels_m_s[len(levels_m_s) // 4] < _MOST_M_S:
            return False
    return True


def disagrees_with_seismometer(accelerometer: Sensor, seismometer: Sensor, since: float) -> bool:
    """Whether the accelerometer has shaken far more than a calm seismometer beside it, whose gain is not suspect."""
    if seismometer.rate_hz < LEAST_RATE_HZ or seismometer.is_gnss:
        return False
    start, end = math.floor(since), math.floor(min(accelerometer.joint_horizon, seismometer.joint_horizon))
    if end <= start or seismometer.clipped(start, end).any():
        return False
    loud, calm = (each.peak_accelerations(start, end) for each in (accelerometer, seismometer))
    loud_m_s2, calm_m_s2 = (np.fmax.reduce(each[calm > 0], initial=0.0) for each in (loud, calm))
    return bool(calm_m_s2 < _CALM_M_S2 and loud_m_s2 > max(_DISAGREEMENT_FACTOR * calm_m_s2, _CALM_M_S2))
