"""Dispersed Rayleigh and Love waves, scaled to the regional magnitudes Ms(20R), Ms(40) and Ms(80).

The calibrations (Chubarova & Gusev 2017; Gusev & Chubarova 2016) are recalled, not verified against the papers.
They are kept apart from the engine's own on purpose: editing the rules must not change the Earth.
"""

from functools import cache

import numpy as np
from scipy import fft, signal
from scipy.interpolate import CubicSpline

from tsunamiwarn.analysis.scenario.pulses import rupture_duration_s, s_displacement_m
from tsunamiwarn.analysis.scenario.rays import UP, Ray
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.sphere import KM_PER_DEG

_PERIODS_S = np.array([20.0, 40.0, 80.0])
_SATURATION = np.array([8.3, 8.7, 9.1])
_SLOW_DEFICIT = np.array([0.6, 0.1, 0.0])
# Magnitude minus lg of the amplitude in micrometres, by distance: one row a period.
_CALIBRATION_DEG = np.array([0.7, 2, 5, 7, 10, 20, 27, 30, 40, 180])
_CALIBRATION = np.array(
    [
        [3.212, 3.509, 3.767, 3.863, 3.998, 4.260, 4.374, 4.451, 4.658, 5.743],
        [3.610, 3.890, 4.190, 4.263, 4.340, 4.580, 4.728, 4.780, 4.950, 5.840],
        [3.585, 4.085, 4.655, 4.742, 4.835, 4.865, 5.050, 5.115, 5.285, 6.175],
    ]
)
_DISPERSION_HZ = 1 / np.array([160.0, 80.0, 40.0, 20.0, 10.0])
_RAYLEIGH_GROUP_KM_S = np.array([3.7, 3.85, 3.65, 3.15, 2.9])
_LOVE_GROUP_KM_S = np.array([4.3, 4.2, 3.9, 3.5, 3.2])
_ELLIPTICITY = 0.7
_FADE_IN_S = 15.0
_TAIL_S = 500.0
_FITTING_ROUNDS = 8


def surface_velocity_m_s(ray: Ray, elapsed_s: Floats) -> Floats:
    """Up, north and east at rising times after the origin. Nothing precedes S."""
    last_s = ray.distance_deg * KM_PER_DEG / _RAYLEIGH_GROUP_KM_S.min() + rupture_duration_s(ray.source)
    seconds = np.arange(ray.times_s["S"], max(last_s, ray.times_s["S"]) + _TAIL_S)
    trains = _wave_trains(ray, seconds)
    displacement_m = np.tensordot(_fit_scales(ray, trains, s_displacement_m(ray, seconds)), trains, 1)
    velocity = np.zeros((3, len(elapsed_s)))
    span = slice(*np.searchsorted(elapsed_s, (seconds[0], seconds[-1])))
    velocity[:, span] = CubicSpline(seconds, displacement_m, axis=1, bc_type="clamped")(elapsed_s[span], 1)
    return velocity


def _target_amplitudes_m(ray: Ray) -> Floats:
    source = ray.source
    # Below Mw 6.2 the whole band lies under the corner frequency, and amplitude follows the moment.
    magnitudes = min(source.mw, 1.5 * source.mw - 3.1) - _SLOW_DEFICIT * source.slow
    magnitudes = -0.25 * np.logaddexp(-magnitudes / 0.25, -_SATURATION / 0.25)
    lg_distance = np.log10(max(ray.distance_deg, _CALIBRATION_DEG[0]))
    calibration = [np.interp(lg_distance, np.log10(_CALIBRATION_DEG), row) for row in _CALIBRATION]
    # A source excites little below about half a wavelength.
    excitation = np.exp(-max(source.depth_km - 50, 0.0) / (2.0 * _PERIODS_S))
    return np.asarray(1e-6 * 10 ** (magnitudes - calibration) * excitation * ray.surface_factor)


def _wave_trains(ray: Ray, seconds: Floats) -> Floats:
    """Displacement by [period, component, second]: three overlapping bands of one dispersed train."""
    size = fft.next_fast_len(2 * len(seconds), real=True)
    frequency_hz = np.maximum(fft.rfftfreq(size), 1e-6)
    centroid_s = 0.43 * rupture_duration_s(ray.source) + _FADE_IN_S

    def delayed(group_km_s: Floats) -> Floats:
        travel_s = ray.distance_deg * KM_PER_DEG / np.interp(frequency_hz, _DISPERSION_HZ, group_km_s)
        delay_s = np.maximum(travel_s - seconds[0], 0.0) + centroid_s
        return np.asarray(np.exp(-2j * np.pi * np.cumsum(delay_s) / size))

    retrograde = UP + 1j * _ELLIPTICITY * ray.radial
    spectrum = np.outer(retrograde, delayed(_RAYLEIGH_GROUP_KM_S)) + np.outer(ray.transverse, delayed(_LOVE_GROUP_KM_S))
    octaves = np.clip(np.log2(np.outer(_PERIODS_S, frequency_hz)), -1, 1)
    trains = fft.irfft(np.cos(np.pi / 2 * octaves)[:, None] ** 2 * spectrum, size)[..., : len(seconds)]
    fade = np.minimum((seconds - seconds[0]) / _FADE_IN_S, (seconds[-1] - seconds) / (_TAIL_S / 2))
    return np.asarray(trains * np.sin(np.pi / 2 * np.minimum(fade, 1.0)) ** 2)


def _fit_scales(ray: Ray, trains: Floats, s_wave_m: Floats) -> Floats:
    """Scale each band until it reads its magnitude, together with its neighbours and S, which the scales include."""
    targets_m = _target_amplitudes_m(ray)
    passed = np.array([signal.sosfilt(band, np.concatenate([trains, [s_wave_m]])) for band in _magnitude_filters()])
    scales = targets_m / _amplitude(passed[range(3), range(3)])
    for _ in range(_FITTING_ROUNDS):
        scales *= targets_m / _amplitude(np.einsum("t,ftcs->fcs", [*scales, 1.0], passed))
    return np.asarray(scales)


def _amplitude(displacement: Floats) -> Floats:
    """The rms of the three components' peaks."""
    return np.asarray(np.sqrt(np.mean(np.abs(displacement).max(axis=-1) ** 2, axis=-1)))


@cache
def _magnitude_filters() -> list[Floats]:
    return [signal.butter(2, (0.8 / period, 1.25 / period), "bandpass", fs=1, output="sos") for period in _PERIODS_S]
