"""The vertical P displacement of one seismogram, second by second, and the noise that it must stand above."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import signal

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.seismic.magnitude.seismogram import Seismogram
from tsunamiwarn.seismic.station.filters import rms, unbroken
from tsunamiwarn.seismic.station.sensor import Sensor

# The most of P that is read. All the constants here are judgement.
LONGEST_S = 400
_NOISE_S = 300
_LEAST_NOISE_S = 8
_TRUSTED_NOISE_S = 60  # A shorter record shows too little of the drift, so its noise is scaled up.
_BASELINE_S = 10  # The mean displacement over this long before P is its zero.
_MOST_UPRIGHT = 12.0  # The vertical's swing against the larger horizontal's; more is a fault.
_LEAST_PERIOD_S = 50.0  # A sensor with a shorter corner loses the area of P.
_NOISE_WINDOWS_S = (2, 5, 12, 30, 60, 120)
_HIGH_PASS = signal.butter(1, 1 / 300, "highpass", fs=1.0)  # Against the drift of integration.


@dataclass(frozen=True, slots=True, eq=False)
class PWave:
    """Sample 0 is the second of the onset. `noise_m_s` is the area that noise alone would have gathered by each
    second. `is_open` while more of P is still to come; otherwise S, a clip, a gap or another earthquake ended it."""

    start: int
    displacement_m: Floats
    noise_m_s: Floats
    is_open: bool


def read_p_wave(seismogram: Seismogram) -> PWave | str | None:
    """A text says why the sensor cannot serve. None while P has not come.

    The displacement in m is the running sum of each second's mean velocity, less its drift before P, through a one-pole
    high-pass at 300 s. It ends at S, or at the first clip or gap.
    """
    sensor, start = seismogram.sensor, math.floor(seismogram.onset)
    last = min(math.floor(seismogram.p_ends), start + LONGEST_S)
    end = min(seismogram.until, last)
    if end - start < 2 or not sensor.has_vertical or sensor.is_gnss:
        return None
    if sensor.longest_period_s < _LEAST_PERIOD_S:
        return "short-period sensor"
    velocity, onset = unbroken(sensor.vertical_seconds(start - _NOISE_S, end), _NOISE_S)
    if onset < _LEAST_NOISE_S or len(velocity) - onset < 2:
        return "gap at the onset, or no record before it"
    clipped = np.flatnonzero(sensor.vertical_clipped(start, end))
    velocity = velocity[: onset + clipped.min(initial=LONGEST_S)]
    if len(velocity) - onset < 2:
        return "clipped"
    if _moves_alone(sensor, start, start + len(velocity) - onset):
        return "the vertical moves far more than the horizontals: a fault"
    displacement = signal.lfilter(*_HIGH_PASS, np.cumsum(velocity - _drift(velocity, onset, sensor.is_accelerometer)))
    before, after = displacement[:onset], displacement[onset:]
    is_open = start + len(after) == math.floor(sensor.horizon) < last
    noise_m_s = _noise_areas(before, len(after), growth=3 if sensor.is_accelerometer else 2)
    return PWave(start, after - before[-_BASELINE_S:].mean(), noise_m_s, is_open)


def _moves_alone(sensor: Sensor, start: int, end: int) -> bool:
    """Even the steepest P within Mwp's range moves the ground a fifth as much sideways."""
    if not sensor.has_three_components:
        return False
    up, *sideways = np.ptp(sensor.seconds(start - 1, end), axis=1)
    return bool(up > _MOST_UPRIGHT * max(sideways))


def _drift(velocity: Floats, onset: int, is_accelerometer: bool) -> Floats | float:
    """An accelerometer's velocity wanders, so its last trend is carried on."""
    if not is_accelerometer:
        return float(velocity[:onset].mean())
    seconds = np.arange(len(velocity))
    recent = slice(max(onset - 40, 0), onset)
    return np.polyval(np.polyfit(seconds[recent], velocity[recent], 1), seconds)


def _noise_areas(displacement: Floats, count: int, growth: int) -> Floats:
    """The same measure, started at every second of the noise. Past what the record shows it grows as time to the power
    `growth`, which is higher where the record was integrated once more."""
    total = np.concatenate([[0.0], np.cumsum(displacement)])
    lead = min(_BASELINE_S, len(displacement) // 3)
    windows_s = [window_s for window_s in _NOISE_WINDOWS_S if window_s <= (len(displacement) - lead) / 2]
    baseline = (total[lead:] - total[:-lead]) / lead
    areas = [rms(total[lead + span :] - total[lead:-span] - span * baseline[:-span]) + 1e-20 for span in windows_s]
    seconds, doubt = np.arange(1, count + 1), max(math.sqrt(_TRUSTED_NOISE_S / len(displacement)), 1.0)
    within = np.exp(np.interp(np.log(seconds), np.log(windows_s), np.log(np.maximum.accumulate(areas))))
    return np.asarray(doubt * within * np.maximum(seconds / windows_s[-1], 1.0) ** growth)
