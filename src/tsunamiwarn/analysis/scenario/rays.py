"""The path from one source to one station: distances, arrival times and directions of motion."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tsunamiwarn.analysis.scenario.model import Source
from tsunamiwarn.analysis.scenario.stations import Station
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.rupture import rupture_length_km, rupture_width_km
from tsunamiwarn.earth.sphere import KM_PER_DEG, azimuth_deg, distance_deg
from tsunamiwarn.earth.travel_times import slowness_s_deg, travel_time_s

UP = np.array([1.0, 0.0, 0.0])

_SURFACE_S_KM_S = 3.46
# Short waves feel only the slow, weathered top of the crust.
_WEATHERED_S_KM_S = 1.8
_MAX_INCIDENCE_DEG = 65.0
# The distance from which each later phase stands apart from P.
_LATER_PHASES_FROM_DEG = {"pP": 2.0, "sP": 2.0, "PP": 25.0, "PcP": 25.0, "ScP": 25.0}

# One standard deviation of what a layered Earth and an average mechanism leave out.
_P_RESIDUAL_S = 0.4
_S_RESIDUAL_S = 0.8
_DIRECTION_ERROR_DEG = 3.0
_LG_AMPLITUDE_ERROR = 0.12


@dataclass(frozen=True, slots=True)
class Ray:
    """`times_s` counts from the origin, for the phases that exist. Directions are unit vectors (up, north, east).

    The three `*_factor`s are this path's departures from the average amplitude. That of P carries its polarity.
    """

    source: Source
    distance_deg: float
    rupture_distance_km: float
    times_s: Mapping[str, float]
    radial: Floats
    transverse: Floats
    p_direction: Floats
    sv_direction: Floats
    s_direction: Floats
    p_factor: float
    shaking_factor: float
    surface_factor: float

    @property
    def hypocentral_km(self) -> float:
        return float(np.hypot(self.distance_deg * KM_PER_DEG, self.source.depth_km))


def trace_ray(source: Source, station: Station, scatter: float, rng: np.random.Generator) -> Ray:
    ends = (source.latitude, source.longitude, station.latitude, station.longitude)
    arc_deg = float(distance_deg(*ends))
    azimuth_error_deg, incidence_error_deg = rng.normal(0, scatter * _DIRECTION_ERROR_DEG, 2)
    onward = np.radians(azimuth_deg(*ends[2:], *ends[:2]) + 180 + azimuth_error_deg)
    radial = np.array([0.0, np.cos(onward), np.sin(onward)])
    transverse = np.array([0.0, -np.sin(onward), np.cos(onward)])
    incidence = np.radians(_apparent_incidence_deg(arc_deg, source) + incidence_error_deg)
    sv_direction = np.cos(incidence) * radial - np.sin(incidence) * UP
    s_angle = rng.uniform(0, 2 * np.pi)
    p_factor, shaking_factor, surface_factor = 10 ** rng.normal(0, scatter * _LG_AMPLITUDE_ERROR, 3)
    return Ray(
        source=source,
        distance_deg=arc_deg,
        rupture_distance_km=_rupture_distance_km(source, arc_deg, azimuth_deg(*ends)),
        times_s=_times_s(arc_deg, source.depth_km, scatter, rng),
        radial=radial,
        transverse=transverse,
        p_direction=np.cos(incidence) * UP + np.sin(incidence) * radial,
        sv_direction=sv_direction,
        s_direction=np.cos(s_angle) * sv_direction + np.sin(s_angle) * transverse,
        p_factor=p_factor * rng.choice((-1, 1)),
        shaking_factor=shaking_factor,
        surface_factor=surface_factor,
    )


def _apparent_incidence_deg(arc_deg: float, source: Source) -> float:
    """At a free surface P moves the ground at twice the angle of the S wave that it reflects (Wiechert)."""
    surface_km_s = _WEATHERED_S_KM_S if source.is_small else _SURFACE_S_KM_S
    sine = surface_km_s * slowness_s_deg("P", arc_deg, source.depth_km) / KM_PER_DEG
    return min(float(np.degrees(2 * np.arcsin(np.clip(sine, 0.0, 1.0)))), _MAX_INCIDENCE_DEG)


def _rupture_distance_km(source: Source, arc_deg: float, bearing_deg: float) -> float:
    """To a level rectangle at the source's depth."""
    angle = np.radians(bearing_deg - source.strike_deg)
    offsets_km = arc_deg * KM_PER_DEG * np.abs([np.cos(angle), np.sin(angle)])
    half_sides_km = np.array([rupture_length_km(source.mw), rupture_width_km(source.mw)]) / 2
    return float(np.linalg.norm([*np.maximum(offsets_km - half_sides_km, 0.0), source.depth_km]))


def _times_s(arc_deg: float, depth_km: float, scatter: float, rng: np.random.Generator) -> dict[str, float]:
    phases = ["P", "S", *(phase for phase, from_deg in _LATER_PHASES_FROM_DEG.items() if arc_deg >= from_deg)]
    times_s = {phase: float(travel_time_s(phase, arc_deg, depth_km)) for phase in phases}
    # A short path gathers little error, and S must stay behind P.
    share = scatter * min(times_s["P"] / 30, 1.0)
    p_residual_s, s_residual_s = share * rng.normal(0, (_P_RESIDUAL_S, _S_RESIDUAL_S))
    times_s["S"] += s_residual_s
    return {phase: time + p_residual_s for phase, time in times_s.items() if time >= times_s["P"]}
