"""The direction of the P ray, from the largest eigenvector of the covariance matrix.

The scheme is that of BLITS (Kamchatka Branch, Geophysical Survey RAS). The error model is this project's own.
"""

import math

import numpy as np

from tsunamiwarn.core.datamodel.readings import Pick, Polarisation
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.seismic.station.conditioning import WORK_RATE_HZ
from tsunamiwarn.seismic.station.detector import SHORT_PERIOD_FROM_HZ
from tsunamiwarn.seismic.station.filters import band_pass, fits, unbroken
from tsunamiwarn.seismic.station.sensor import Sensor
from tsunamiwarn.seismic.station.settings import PolarisationBand, PolarisationSettings

_NOISE_S = 60.0
_LEAST_NOISE_S, _LEAST_LONG_PERIOD_NOISE_S = 4.0, 9.0  # Judgement.
_FLATTEST_P_DEG = 72.0  # From the vertical; flatter motion is not taken for P. Judgement.
_LEAST_SNR = 2.0  # Of the vertical's rms. Judgement.
# Near a large rupture the short periods come from all over the fault, and the site scatters them. From this peak
# velocity of P their error is doubled. Judgement.
_STRONG_P_M_S = 1e-3


def measure_polarisation(
    sensor: Sensor, pick: Pick, window_s: float, settings: PolarisationSettings
) -> Polarisation | None:
    """The band with the smallest error, in one window after the onset."""
    if not sensor.has_three_components or sensor.clipped(pick.time - 1, pick.time + window_s - 1).any():
        return None
    record = sensor.velocity(pick.time - _NOISE_S, pick.time + window_s)
    record, onset = unbroken(record, int(_NOISE_S * WORK_RATE_HZ))
    if record.shape[1] - onset < window_s * WORK_RATE_HZ - 1 or onset < _LEAST_NOISE_S * WORK_RATE_HZ:
        return None
    noise_s = onset / WORK_RATE_HZ
    trials = [
        _polarisation(band_pass(record, band.band_hz), onset, band, _doubt(pick, band))
        for band in settings.bands
        if fits(band.band_hz, sensor.rate_hz)
        and window_s * band.band_hz[1] >= 0.7
        and noise_s >= min(1 / band.band_hz[0], _LEAST_LONG_PERIOD_NOISE_S)
    ]
    usable = [trial for trial in trials if trial and trial.error_deg <= settings.max_error_deg]
    return min(usable, key=lambda trial: trial.error_deg, default=None)


def _doubt(pick: Pick, band: PolarisationBand) -> float:
    return 2.0 if pick.peak_m_s >= _STRONG_P_M_S and band.band_hz[0] >= SHORT_PERIOD_FROM_HZ else 1.0


def _polarisation(record: Floats, onset: int, band: PolarisationBand, doubt: float) -> Polarisation | None:
    """Back-azimuth and apparent incidence in degrees, from rows Z, N, E of band-passed velocity.

    With l1 >= l2 >= l3 the eigenvalues of the covariance after the onset, and (z, n, e) the upward eigenvector of l1:

        back-azimuth = atan2(-e, -n),  incidence = acos(z),  degree = 1 - (l2 + l3) / (2 l1)
        scatter[rad] = sqrt(transverse power / radial power * (0.1 + 1 / N)),  N = 2 * window * bandwidth
        error = doubt * hypot(the band's least error, scatter) / degree^2

    The transverse power is at least that of the horizontal noise.
    """
    signal, noise = record[:, onset:], record[:, onset // 3 : onset]
    covariance = signal @ signal.T / signal.shape[1]
    noise_power = np.mean(np.square(noise), axis=1)
    values, vectors = np.linalg.eigh(covariance)
    up, north, east = vectors[:, 2] * math.copysign(1, vectors[0, 2])
    incidence_deg = math.degrees(math.acos(min(up, 1.0)))
    # A dead horizontal gives a perfect line along the live one.
    lopsided = all(power.min() <= 1e-4 * power.max() for power in (noise_power[1:], np.diag(covariance)[1:]))
    if incidence_deg > _FLATTEST_P_DEG or covariance[0, 0] <= _LEAST_SNR**2 * noise_power[0] or lopsided:
        return None

    window_s = signal.shape[1] / WORK_RATE_HZ
    independent = max(2 * window_s * (band.band_hz[1] - band.band_hz[0]), 1.0)
    across = np.array([0.0, -east, north]) / max(math.hypot(north, east), 1e-9)
    across_power = max(float(across @ covariance @ across), float(noise_power[1:].mean()))
    radial_power = max(values[2] * (1 - up**2), 1e-40)
    # Scattered waves are partly coherent with P, so a longer window averages them out only so far.
    scatter_deg = math.degrees(math.sqrt(across_power / radial_power * (0.1 + 1 / independent)))
    degree = 1 - (values[0] + values[1]) / (2 * values[2])
    return Polarisation(
        # P moves the ground up and away from the source, or down and toward it.
        back_azimuth_deg=math.degrees(math.atan2(-east, -north)) % 360,
        error_deg=doubt * math.hypot(band.least_error_deg, scatter_deg) / degree**2,
        incidence_deg=incidence_deg,
        degree=float(degree),
        window_s=window_s,
    )
