"""First arrivals in a model of level layers: the direct wave, or a head wave along a faster layer below."""

import math
from collections.abc import Sequence

import numpy as np

from tsunamiwarn.core.numerics import Floats, compiled
from tsunamiwarn.earth.sphere import KM_PER_DEG, RADIUS_KM
from tsunamiwarn.earth.travel_times import DEPTH_STEPS, DISTANCE_STEPS, MAX_DEPTH_KM, tables

# Past its reach the model fades into ak135, and is gone at this multiple of the reach. Judgement.
_FADED_AT = 1.5


class Crust:
    """`layers` are rows of the top's depth below sea level in km, and the P and S velocities in km/s.
    The first layer reaches up to the stations. `reach_km` is the hypocentral distance to which the model holds."""

    def __init__(self, layers: Sequence[tuple[float, float, float]], reach_km: float) -> None:
        self.reach_km = reach_km
        self._tops_km, p_km_s, s_km_s = np.array(layers, dtype=np.float64).T.copy()
        # A ray along a deep layer has a shorter way round the Earth than its distance at the surface.
        curvature = RADIUS_KM / (RADIUS_KM - self._tops_km)
        self._speeds_km_s = {"P": p_km_s * curvature, "S": s_km_s * curvature}

    def ray(self, phase: str, distance_km: float, depth_km: float, height_km: float) -> tuple[float, float, float]:
        """The travel time in s, and its slopes by distance and by depth in s/km."""
        speeds_km_s = self._speeds_km_s[phase]
        return _first_arrival(self._tops_km, speeds_km_s, float(distance_km), float(depth_km), float(height_km))

    def weight(self, range_km: float) -> float:
        """The model's share in a travel time, against that of ak135."""
        return min(max((_FADED_AT - range_km / self.reach_km) / (_FADED_AT - 1), 0.0), 1.0)

    def table(self, phase: str) -> Floats:
        """The table of `travel_times.tables`, with this model near the source."""
        table = tables()[phase].copy()
        for row, depth_km in enumerate(MAX_DEPTH_KM * np.linspace(0, 1, DEPTH_STEPS + 1) ** 2):
            for column, distance_km in enumerate(180 * KM_PER_DEG * np.linspace(0, 1, DISTANCE_STEPS + 1) ** 2):
                if not (weight := self.weight(math.hypot(distance_km, depth_km))):
                    break
                table[row, column] += weight * (self.ray(phase, distance_km, depth_km, 0.0)[0] - table[row, column])
        return table


@compiled
def _crossed_km(tops_km: Floats, upper_km: float, lower_km: float) -> Floats:
    """How much of each layer lies between two depths."""
    crossed = np.zeros(len(tops_km))
    for k in range(len(tops_km)):
        top = max(tops_km[k], upper_km) if k else upper_km
        bottom = min(tops_km[k + 1], lower_km) if k + 1 < len(tops_km) else lower_km
        crossed[k] = max(bottom - top, 0.0)
    return crossed


@compiled
def _climb(crossed_km: Floats, speeds: Floats, slowness: float) -> tuple[float, float]:
    """The distance that a ray of this slowness covers, and its intercept time. Infinite if it cannot pass."""
    distance_km = intercept_s = 0.0
    for k in range(len(speeds)):
        if crossed_km[k] > 0:
            vertical = math.sqrt(max(speeds[k] ** -2 - slowness**2, 0.0))
            distance_km += crossed_km[k] * slowness / vertical
            intercept_s += crossed_km[k] * vertical
    return distance_km, intercept_s


@compiled
def _first_arrival(
    tops_km: Floats, speeds: Floats, distance_km: float, depth_km: float, height_km: float
) -> tuple[float, float, float]:
    """The earliest of the direct ray and the head waves: its time in s, and dT/dx and dT/dz in s/km.

        T = p x + sum(h_k sqrt(1 / v_k^2 - p^2))

    x is the distance and h_k the thickness crossed of layer k, in km; v_k is its velocity in km/s. The direct ray's
    slowness p is found by bisection. A head wave has p = 1 / v of its refractor, and exists beyond its critical
    distance. This is plain ray theory for level layers.
    """
    # A sensor in a borehole or on the sea floor may lie below the source.
    upper_km = min(depth_km, -height_km)
    crossed_km = _crossed_km(tops_km, upper_km, max(depth_km, -height_km, upper_km + 1e-3))
    at_source = speeds[max(int(np.searchsorted(tops_km, depth_km)) - 1, 0)]
    low, high = 0.0, 1 / speeds[crossed_km > 0].max()
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if _climb(crossed_km, speeds, middle)[0] < distance_km else (low, middle)
    slowness, sign = low, 1.0 if depth_km > -height_km else -1.0
    time_s = slowness * distance_km + _climb(crossed_km, speeds, slowness)[1]
    for k in range(1, len(tops_km)):
        if tops_km[k] >= max(depth_km, -height_km):
            legs_km = _crossed_km(tops_km, depth_km, tops_km[k]) + _crossed_km(tops_km, -height_km, tops_km[k])
            critical_km, intercept_s = _climb(legs_km, speeds, 1 / speeds[k])
            if critical_km <= distance_km and distance_km / speeds[k] + intercept_s < time_s:
                time_s, slowness, sign = distance_km / speeds[k] + intercept_s, 1 / speeds[k], -1.0
    return time_s, slowness, sign * math.sqrt(max(at_source**-2 - slowness**2, 0.0))
