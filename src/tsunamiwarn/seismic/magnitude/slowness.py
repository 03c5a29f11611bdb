"""The signs of a slow "tsunami earthquake", which shakes little for the wave that it makes."""

import math
from functools import cache

import numpy as np
from scipy import fft, signal

from tsunamiwarn.earth.rupture import rupture_duration_s, seismic_moment_n_m
from tsunamiwarn.earth.sphere import KM_PER_DEG, RADIUS_KM
from tsunamiwarn.earth.travel_times import travel_time_s
from tsunamiwarn.seismic.magnitude.p_wave import PWave
from tsunamiwarn.seismic.magnitude.seismogram import Seismogram
from tsunamiwarn.seismic.magnitude.settings import SlowSettings
from tsunamiwarn.seismic.station.conditioning import WORK_RATE_HZ

PERIOD_WINDOW_S = 55  # Of P, as in Early-est.
ENERGY_WINDOW_S = 70  # Of P, as in Earlybird; here it is the least, and a longer rupture is read whole.
ENERGY_DISTANCE_DEG = (15.0, 95.0)  # Judgement. Earlybird uses 30-90.
PERIOD_DISTANCE_DEG = (5.0, 95.0)  # Nearer, S enters the window. Early-est stops at 40 for Td and 90 for T50Ex.
_ENERGY_BAND_HZ = (0.014, 2.0)  # Newman & Okal's; unverified.
_LEAD_IN_S = 20
_DENSITY_KG_M3, _P_KM_S = 3000.0, 7.0  # Round values for the lower crust.
_FREE_SURFACE = 1.8  # Its gain for the vertical of a steep P; a round value, under the 2 of normal incidence.
_S_TO_P_ENERGY = 15.6  # As in Earlybird.


def period_times_exceedance_s(seismogram: Seismogram, wave: PWave) -> float | None:
    """Td x T50Ex (Lomax & Michelini 2011): the longest dominant period of P, times how much of its short periods
    is left after 50 s.

        Td[s] = the largest 2 pi sqrt(sum(v^2) / sum((dv/dt)^2)) over windows of 5 s, in the first 55 s
        T50Ex = rms over 45-55 s after P / rms over 0-25 s

    v is vertical velocity, high-passed at 0.075 Hz. The rms is that of the detector's band nearest 2 Hz. The windows
    follow Early-est, where a product of 8 s or more suggests a tsunami.
    """
    start, rate = wave.start, int(WORK_RATE_HZ)
    power = seismogram.instrument.follower.detector.envelope.read(start, start + PERIOD_WINDOW_S)
    velocity = seismogram.sensor.vertical(start - _LEAD_IN_S, start + PERIOD_WINDOW_S)
    if not (np.isfinite(power).all() and np.isfinite(velocity).all()):
        return None
    high_pass = signal.butter(2, 0.075, "highpass", fs=rate, output="sos")
    velocity = signal.sosfilt(high_pass, velocity - velocity[0])[_LEAD_IN_S * rate :]
    squares = signal.lfilter(np.ones(5 * rate), 1, np.square([velocity, np.gradient(velocity) * rate]))[:, 5 * rate :]
    period_s = 2 * math.pi * math.sqrt((squares[0] / (squares[1] + 1e-40)).max())
    return period_s * math.sqrt(power[45:].mean() / (power[:25].mean() + 1e-40))


def energy_flux_j_m2(seismogram: Seismogram, wave: PWave, window_s: float) -> float | None:
    """That of P at the station, with the attenuation undone (Newman & Okal 1998).

        flux[J/m2] = 2 rho alpha * integral over 0.014-2 Hz of |V(f) / 1.8|^2 exp(2 pi f t*) df

    V is the spectrum of vertical velocity, in m. t* is Earlybird's: 1.1, 1.0, 0.5 and 0.4 s at 0.01, 0.1, 1 and 10 Hz,
    and linear in lg f between.
    """
    velocity = seismogram.sensor.vertical(wave.start, wave.start + window_s)
    if not np.isfinite(velocity).all():
        return None
    frequency_hz = fft.rfftfreq(len(velocity), 1 / WORK_RATE_HZ)
    in_band = (frequency_hz >= _ENERGY_BAND_HZ[0]) & (frequency_hz <= _ENERGY_BAND_HZ[1])
    spectrum = np.abs(fft.rfft(velocity * signal.windows.tukey(len(velocity), 0.05))[in_band]) / WORK_RATE_HZ
    t_star_s = np.interp(np.log10(frequency_hz[in_band]), (-2, -1, 0, 1), (1.1, 1.0, 0.5, 0.4))
    power = np.square(spectrum / _FREE_SURFACE) * np.exp(2 * math.pi * frequency_hz[in_band] * t_star_s)
    return float(2 * _DENSITY_KG_M3 * 1000 * _P_KM_S * power.sum() * frequency_hz[1])


def theta(flux_j_m2: float, distance_deg: float, mw: float) -> float:
    """Theta = lg(energy / moment), in J and N m (Newman & Okal 1998).

        E = (1 + 15.6) * (4/15) / F^2 * 4 pi a^2 / g^2 * flux,  F^2 = 1.171 - 7.271e-3 D + 6.009e-5 D^2

    a is the Earth's radius in m, g^2 is `_spreading`, and D is in degrees. 4/15 is the mean square of P's radiation
    pattern, and F^2 stands for that toward the station when the mechanism is unknown. Unverified: the coefficients of
    F^2, and that ordinary earthquakes give about -4.9 and tsunami earthquakes about -6.
    """
    radiation = 1.171 - 7.271e-3 * distance_deg + 6.009e-5 * distance_deg**2
    sphere_m2 = 4 * math.pi * (1000 * RADIUS_KM) ** 2 / _spreading(round(distance_deg))
    energy_j = (1 + _S_TO_P_ENERGY) * 4 / 15 * sphere_m2 / radiation * flux_j_m2
    return math.log10(max(energy_j, 1.0) / seismic_moment_n_m(mw))


@cache
def _spreading(distance_deg: int) -> float:
    """The square of the geometrical spreading. Long P waves see the travel-time curve smoothed over some degrees.

        g^2 = tan(i) |di/dD| / sin(D)

    The take-off angle i comes from ak135's slowness over 6 degrees on each side, for a source at 15 km.
    """
    times_s = travel_time_s("P", min(distance_deg, 85) + np.array([-6.0, 0.0, 6.0]), 15.0)
    take_off = np.arcsin(np.diff(times_s) / (6 * KM_PER_DEG) * _P_KM_S)
    return float(
        np.tan(take_off.mean()) * abs(np.diff(take_off)[0]) / math.radians(6) / math.sin(math.radians(distance_deg))
    )


def is_slow(
    mw: float,
    duration_s: float,
    td_t50ex_s: float | None,
    energy_to_moment: float | None,
    ms20: float | None,
    settings: SlowSettings,
) -> bool:
    """For a rupture that is over. A great earthquake also passes on Td x T50Ex and saturates Ms(20R), so it is slow
    only if it is both too long and too weak for its size.

    The vote is this project's own. Its limits, under `slow` in `rules/magnitudes.yaml`, rest on one real slow
    earthquake: El Salvador 2012.
    """
    is_long = duration_s >= settings.duration_ratio * float(rupture_duration_s(mw))
    is_weak = energy_to_moment is not None and energy_to_moment <= settings.theta
    if mw >= settings.great_magnitude:
        return is_long and is_weak
    has_long_periods = td_t50ex_s is not None and td_t50ex_s >= settings.td_t50ex_s
    lacks_20_s = ms20 is not None and mw - ms20 >= settings.ms20_deficit
    return (
        mw >= settings.from_magnitude and sum((is_long, is_weak, has_long_periods, lacks_20_s)) >= settings.least_signs
    )
