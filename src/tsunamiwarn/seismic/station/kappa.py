"""Kappa: the decay exp(-pi kappa f) of P's acceleration spectrum (after Anderson & Hough 1984).

It grows with distance, and only a near source leaves these frequencies above the noise at all.
"""

import numpy as np
from scipy import signal

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.seismic.station.sensor import Sensor

WINDOW_S = 3.0  # Of P. Judgement.
_BAND_HZ = (5.0, 25.0)  # That in which the Far East warning service relates kappa to distance.
# The usual practice, unverified: at least 8 Hz of the band, at three times the noise's amplitude.
_LEAST_WIDTH_HZ = 8.0
_LEAST_SNR = 3.0


def measure_kappa(sensor: Sensor, pick: Pick) -> float | None:
    """From the three components together. None where less than 8 Hz of the band is above the noise.

        kappa[s] = -(d ln A / df) / pi

    The slope is a least-squares line through A(f), the root of the summed Welch spectra of acceleration. It runs from 5
    Hz up to the first frequency that is lost in the noise.
    """
    top_hz = min(_BAND_HZ[1], 0.38 * sensor.rate_hz)
    if not sensor.has_three_components or top_hz < _BAND_HZ[0] + _LEAST_WIDTH_HZ:
        return None
    noise = sensor.acceleration(pick.time - 1 - 2 * WINDOW_S, pick.time - 1)
    p_wave = sensor.acceleration(pick.time, pick.time + WINDOW_S)
    if np.isnan(noise).any() or np.isnan(p_wave).any() or sensor.clipped(pick.time - 1, pick.time + 2).any():
        return None
    frequency_hz, noise_power = signal.welch(noise, sensor.rate_hz, nperseg=round(sensor.rate_hz))
    power = signal.welch(p_wave, sensor.rate_hz, nperseg=round(sensor.rate_hz))[1].sum(axis=0)
    in_band = (frequency_hz >= _BAND_HZ[0]) & (frequency_hz <= top_hz)
    is_clear = np.logical_and.accumulate(power[in_band] > _LEAST_SNR**2 * noise_power.sum(axis=0)[in_band])
    frequency_hz, power = frequency_hz[in_band][is_clear], power[in_band][is_clear]
    if not is_clear.any() or np.ptp(frequency_hz) < _LEAST_WIDTH_HZ:
        return None
    if not sensor.is_accelerometer:  # Undo the droop of differencing.
        power = power / np.sinc(frequency_hz / sensor.rate_hz) ** 2
    return float(-np.polyfit(frequency_hz, np.log(power) / 2, 1)[0] / np.pi)
