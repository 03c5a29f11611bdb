"""Rupture duration T0, from the envelope of short-period P (Lomax & Michelini 2009, as in Early-est).

Reflections and other later phases lose these periods, so the envelope falls when the rupture stops.
"""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tsunamiwarn.seismic.magnitude.p_wave import PWave
from tsunamiwarn.seismic.magnitude.seismogram import Seismogram

# This project's judgement, all four.
_SMOOTHING_S = 10
_NOISE_S = 20
_LEAST_RISE = 4.0  # Of the peak power over the noise's.
_LEAST_CALM_S = 15  # The rupture is over after this long under 20% of the peak, or 0.3 of its length if more.


@dataclass(frozen=True, slots=True)
class Duration:
    """Until it `is_over`, `seconds` is a lower bound."""

    seconds: float
    is_over: bool


def measure_duration(seismogram: Seismogram, wave: PWave) -> Duration | None:
    """None where the sensor has no short periods, or they do not rise above its noise.

    The envelope is the power of vertical velocity in the detector's band nearest 2 Hz (1-3 Hz as shipped; Early-est
    uses 1-5 Hz), smoothed over 10 s, less the noise. With tN the last time after P, in s, that it is at N% of its peak:

        T0 = (1 - w) t90 + w t20,  w = ((t80 + t50) / 2 - 20) / 40, within 0..1
    """
    count = len(wave.displacement_m)
    power = seismogram.instrument.follower.detector.envelope.read(wave.start - _NOISE_S - 1, wave.start + count)
    noise, power = power[:_NOISE_S], power[_NOISE_S + 1 :]
    noise = noise[np.isfinite(noise)]
    if not len(noise) or not np.isfinite(power).all():
        return None
    smooth = np.convolve(power, np.ones(_SMOOTHING_S) / _SMOOTHING_S)[_SMOOTHING_S // 2 :][:count]
    if smooth.max() < _LEAST_RISE * np.median(noise):
        return None
    smooth -= np.median(noise)
    peak = int(np.argmax(smooth))
    seconds = np.arange(1, count + 1)
    last_loud = np.maximum.accumulate(seconds * (smooth >= 0.2 * smooth[peak]))
    calm = np.flatnonzero((seconds > peak) & (seconds - last_loud >= np.maximum(0.3 * last_loud, _LEAST_CALM_S)))
    smooth = smooth[: calm.min(initial=count)]
    t90, t80, t50, t20 = (np.flatnonzero(smooth >= share * smooth[peak])[-1] + 1 for share in (0.9, 0.8, 0.5, 0.2))
    length = np.clip(((t80 + t50) / 2 - 20) / 40, 0, 1)
    return Duration(float((1 - length) * t90 + length * t20), is_over=len(calm) > 0)


def network_duration(durations: Sequence[Duration]) -> Duration | None:
    """As for magnitudes: the median of those that are over, and of the unfinished ones that pass it."""
    if not durations:
        return None
    over = [each.seconds for each in durations if each.is_over]
    least_s = statistics.median(over) if over else 0.6 * max(each.seconds for each in durations)
    counted = [each.seconds for each in durations if each.is_over or each.seconds > least_s]
    return Duration(statistics.median(counted), is_over=2 * len(over) >= len(counted))
