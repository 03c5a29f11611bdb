"""The long-period part of P and S: the source's moment rate, seen as ground displacement."""

import numpy as np

from tsunamiwarn.analysis.scenario.model import Source
from tsunamiwarn.analysis.scenario.rays import Ray
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth import rupture

S_OVER_P = 4.0

_MWP_CONSTANT = 2.1065e16 / 0.5  # 4 pi rho alpha^3 over the mean radiation term (Tsuboi et al. 1995).
_SLOW_STRETCH = 3.5
_SHADOW_FROM_DEG = 100.0
_SHADOW_FACTOR = 0.15
_DEPTH_PHASE_WEIGHT = 0.4


def rupture_duration_s(source: Source) -> float:
    """Twice the Global CMT half duration. Deep ruptures are up to twice as quick."""
    ordinary_s = rupture.rupture_duration_s(source.mw)
    return float(ordinary_s * np.interp(source.depth_km, (70, 400), (1.0, 0.5)) * (_SLOW_STRETCH if source.slow else 1))


def moment_released(source: Source, elapsed_s: Floats) -> Floats:
    """The share of the moment, 0 to 1. Its rate grows as time squared and peaks at two fifths of the duration."""
    x = np.clip(elapsed_s / rupture_duration_s(source), 0.0, 1.0)
    return np.asarray(x * x * x * (20 + x * (-45 + x * (36 - 10 * x))))


def p_area_m_s(ray: Ray, mw: float) -> float:
    """The time integral of vertical P displacement that the plain Mwp formula reads as `mw`.

    It is raised by the regional excess of shallow sources (Bernardi et al. 2015), and lowered in the core's shadow.
    """
    arc_deg = min(ray.distance_deg, _SHADOW_FROM_DEG)
    excess = np.polyval((-1.32e-6, 2.40e-4, -0.0146, 0.314), arc_deg) if ray.source.depth_km <= 100 else 0.0
    shadow = np.interp(ray.distance_deg, (_SHADOW_FROM_DEG, _SHADOW_FROM_DEG + 10), (1.0, _SHADOW_FACTOR))
    # A great rupture is never a point at the hypocentre.
    range_km = max(ray.hypocentral_km, rupture_duration_s(ray.source), 5.0)
    return float(shadow * ray.p_factor * rupture.seismic_moment_n_m(mw + excess) / (_MWP_CONSTANT * range_km * 1000))


def p_displacement_m(ray: Ray, elapsed_s: Floats) -> Floats:
    """Up, north and east, at evenly spaced times after the origin."""
    weights = {"P": 1.0}
    if "pP" in ray.times_s and "sP" in ray.times_s:
        weights |= {"pP": -_DEPTH_PHASE_WEIGHT, "sP": _DEPTH_PHASE_WEIGHT}
    shape = sum(weight * _moment_rate(ray, phase, elapsed_s) for phase, weight in weights.items())
    return np.outer(ray.p_direction / ray.p_direction[0], _pulse_area_m_s(ray) * shape)


def s_displacement_m(ray: Ray, elapsed_s: Floats) -> Floats:
    return np.outer(ray.s_direction, S_OVER_P * _pulse_area_m_s(ray) * _moment_rate(ray, "S", elapsed_s))


def _pulse_area_m_s(ray: Ray) -> float:
    """Real P pulses fall short of the moment above Mw 6.6 (Whitmore et al. 2002), so these do too."""
    return p_area_m_s(ray, min(ray.source.mw, 0.843 * ray.source.mw + 1.03))


def _moment_rate(ray: Ray, phase: str, elapsed_s: Floats) -> Floats:
    released = moment_released(ray.source, elapsed_s - ray.times_s[phase])
    return np.asarray(np.diff(released, prepend=released[0]) / (elapsed_s[1] - elapsed_s[0]))
