"""P and S as ground velocity: their long-period pulses, and stochastic high frequencies with a coda.

The stochastic part follows Boore (1983): white noise under an envelope, filtered to an omega-squared spectrum.
The filters are causal, so nothing precedes an onset.
"""

from collections.abc import Mapping

import numpy as np
from scipy import signal

from tsunamiwarn.analysis.scenario.model import Source
from tsunamiwarn.analysis.scenario.pulses import (
    S_OVER_P,
    moment_released,
    p_area_m_s,
    p_displacement_m,
    rupture_duration_s,
    s_displacement_m,
)
from tsunamiwarn.analysis.scenario.rays import Ray
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.ground_motion import kanno_pga_m_s2, kanno_pgv_m_s
from tsunamiwarn.earth.rupture import seismic_moment_n_m

_STRESS_DROP_PA = 5e6
_SOURCE_S_M_S = 3700.0
_KAPPA_S = 0.04
_LOW_CORNERS_HZ = np.geomspace(0.13, 2.5, 12)
_MAX_PGA_M_S2 = 20.0
_NEAR_P_OVER_S = 0.2
_SLOW_MAGNITUDE_DEFICIT = 1.0
_SLOW_FACTOR = 0.2
_P_ENERGIES = {"P": 1.0, "pP": 0.5, "sP": 0.4, "PP": 0.15, "PcP": 0.05, "ScP": 0.02}
_ONSET_POWER = 0.1
_LATE_CODA_S, _SMALL_LATE_CODA_S = 70.0, 8.0
# Kanno had no smaller earthquakes. Below this, peaks fall tenfold a unit, as the local magnitude has it.
_KANNO_FROM_MW = 5.0
_STRONG_TAIL_S = 30.0


def body_velocity_m_s(ray: Ray, vs30_m_s: float, elapsed_s: Floats, rng: np.random.Generator) -> Floats:
    """Up, north and east at evenly spaced times after the origin, which must reach `strong_motion_end_s`."""
    rate_hz = round(1 / (elapsed_s[1] - elapsed_s[0]))
    p_loss_s, s_loss_s = _t_star_s(ray)
    pga_m_s2, pgv_m_s = _peaks(ray, vs30_m_s)
    corner_hz = _brune_corner_hz(ray.source)
    low_hz = max(_low_corner_hz(pgv_m_s / pga_m_s2, s_loss_s, rate_hz), min(corner_hz, _LOW_CORNERS_HZ[-1]))

    p_rng, s_rng = rng.spawn(2)
    p_noise = _scattered_noise(ray, _P_ENERGIES, np.array([ray.p_direction]), elapsed_s, p_rng)
    s_noise = _scattered_noise(ray, {"S": 1.0}, np.array([ray.sv_direction, ray.transverse]), elapsed_s, s_rng)
    p_wave = signal.sosfilt(_velocity_filter(low_hz, p_loss_s, rate_hz), p_noise)
    s_wave = signal.sosfilt(_velocity_filter(low_hz, s_loss_s, rate_hz), s_noise)

    # Near the source Kanno's peak sets the level. Farther off it decays too fast, and the source spectrum does.
    strong = slice(np.searchsorted(elapsed_s, strong_motion_end_s(ray)))
    level_m_s = abs(p_area_m_s(ray, ray.source.mw)) * (2 * np.pi * corner_hz) ** 2
    level_m_s *= _SLOW_FACTOR if ray.source.slow else 1.0
    # The regional excess of `p_area_m_s` belongs to long periods; far off, the receiver's crust amplifies.
    level_m_s *= np.interp(ray.hypocentral_km, (300, 1500), (0.3, 1.5))
    s_peak = np.hypot(*np.diff(s_wave[1:, strong])).max() * rate_hz
    p_peak = np.linalg.norm(np.diff(p_wave[:, strong]), axis=0).max() * rate_hz
    p_wave *= max(level_m_s, _NEAR_P_OVER_S * pga_m_s2 / p_peak)
    s_wave *= max(S_OVER_P * level_m_s, pga_m_s2 / s_peak)

    for wave, pulse, loss_s in ((p_wave, p_displacement_m, p_loss_s), (s_wave, s_displacement_m, s_loss_s)):
        velocity = np.diff(pulse(ray, elapsed_s), prepend=0.0) * rate_hz
        # Filtering the zeros after the pulse would end in denormal numbers, which are very slow.
        end = len(np.trim_zeros(velocity[0], "b")) + round(20 * loss_s * rate_hz) + 1
        wave[:, :end] += signal.sosfilt(_attenuation(loss_s, rate_hz), velocity[:, :end])
    return np.asarray(p_wave + s_wave)


def strong_motion_end_s(ray: Ray) -> float:
    return ray.times_s["S"] + rupture_duration_s(ray.source) + _STRONG_TAIL_S


def _peaks(ray: Ray, vs30_m_s: float) -> tuple[float, float]:
    mw = ray.source.mw - _SLOW_MAGNITUDE_DEFICIT * ray.source.slow
    site = (max(mw, _KANNO_FROM_MW), ray.rupture_distance_km, ray.source.depth_km, vs30_m_s)
    factor = min(ray.shaking_factor, _MAX_PGA_M_S2 / kanno_pga_m_s2(*site))
    factor *= 10 ** min(mw - _KANNO_FROM_MW, 0.0)
    return factor * kanno_pga_m_s2(*site), factor * kanno_pgv_m_s(*site)


def _brune_corner_hz(source: Source) -> float:
    return float(0.49 * _SOURCE_S_M_S * (_STRESS_DROP_PA / seismic_moment_n_m(source.mw)) ** (1 / 3))


def _t_star_s(ray: Ray) -> tuple[float, float]:
    """Attenuation of P and S. It levels off once rays dive under the asthenosphere, which deep ones cross once."""
    path_s = np.interp(ray.hypocentral_km, (0, 1000, 3000), (0.0, 0.25, 0.8))
    path_s *= np.interp(ray.source.depth_km, (70, 400), (1.0, 0.5))
    s_over_p = np.interp(ray.hypocentral_km, (300, 3000), (1.5, 4.0))
    return float(_KAPPA_S + path_s), float(_KAPPA_S + s_over_p * path_s)


def _attenuation_corner_hz(t_star_s: float, rate_hz: float) -> float:
    """Two poles here stay close to exp(-pi f t*) down to a twentieth."""
    return min(0.24 / t_star_s, 0.25 * rate_hz)


def _attenuation(t_star_s: float, rate_hz: float) -> Floats:
    pole = signal.butter(1, _attenuation_corner_hz(t_star_s, rate_hz), fs=rate_hz, output="sos")
    return np.vstack([pole, pole])


def _velocity_filter(low_hz: float, t_star_s: float, rate_hz: float) -> Floats:
    """From white acceleration. Below `low_hz` the pulse takes over."""
    zeros, poles, gain = signal.butter(4, low_hz, "highpass", fs=rate_hz, output="zpk")
    # Dropping one zero at zero frequency integrates.
    return np.vstack([signal.zpk2sos(zeros[1:], poles, gain / rate_hz), _attenuation(t_star_s, rate_hz)])


def _low_corner_hz(pgv_over_pga_s: float, t_star_s: float, rate_hz: float) -> float:
    """The low edge of the spectrum that gives this ratio of the peaks, as nearly as one can."""
    frequency_hz = np.geomspace(0.03, rate_hz / 2, 100)
    power = frequency_hz / (1 + (frequency_hz / _attenuation_corner_hz(t_star_s, rate_hz)) ** 2) ** 2
    power = power / (1 + (_LOW_CORNERS_HZ[:, None] / frequency_hz) ** 8)
    # Velocity has fewer cycles than acceleration, so its peak stands lower above its rms.
    ratios_s = 0.8 * np.sqrt((power / (2 * np.pi * frequency_hz) ** 2).sum(axis=1) / power.sum(axis=1))
    return float(np.interp(-pgv_over_pga_s, -ratios_s, _LOW_CORNERS_HZ))


def _scattered_noise(
    ray: Ray, energies: Mapping[str, float], directions: Floats, elapsed_s: Floats, rng: np.random.Generator
) -> Floats:
    """White noise of about unit spectral level: along `directions` at first, then in a coda with no direction."""
    step_s = elapsed_s[1] - elapsed_s[0]
    direct = np.zeros(len(elapsed_s))
    power = _source_power(ray.source, step_s)
    for phase in [phase for phase in energies if phase in ray.times_s]:
        span = direct[np.searchsorted(elapsed_s, ray.times_s[phase]) :][: len(power)]
        span += energies[phase] * power[: len(span)]
    spread_s = min(0.5 + 0.3 * ray.distance_deg, 3.0)
    direct = 0.5 * direct + 0.5 * _decay(direct, spread_s / step_s)
    late_s = _SMALL_LATE_CODA_S if ray.source.is_small else _LATE_CODA_S
    coda = 0.7 * _decay(direct, 5 * spread_s / step_s) + 0.1 * _decay(direct, late_s / step_s)
    white = rng.standard_normal((len(elapsed_s), 3 + len(directions)), dtype=np.float32).T
    polarised = np.einsum("dc,dt->ct", directions, white[3:] * np.sqrt(direct / len(directions)))
    return np.asarray((polarised + white[:3] * np.sqrt(coda / 3)) / step_s)


def _source_power(source: Source, step_s: float) -> Floats:
    """Each sample's share of the radiated energy. It follows the moment rate, but starts abruptly."""
    samples = int(rupture_duration_s(source) / step_s) + 1
    rate = np.diff(moment_released(source, np.arange(samples + 1) * step_s))
    power = rate + _ONSET_POWER * rate.max() * np.linspace(1, 0, samples)
    return np.asarray(power / power.sum())


def _decay(power: Floats, samples: float) -> Floats:
    """The same energy, spread into an exponential tail. The tiny floor keeps denormal numbers out."""
    return np.asarray(signal.lfilter([1 / samples], [1, 1 / samples - 1], power + 1e-60))
