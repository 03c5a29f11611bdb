"""The part of the ocean on which a wave is computed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.relief import CELLS_PER_DEG, sea_depth_m
from tsunamiwarn.earth.sphere import azimuth_deg, destination, distance_deg, wrap_deg
from tsunamiwarn.ocean.forecast.settings import ModelRules

LAST_LATITUDE = 82.0  # Nearer the poles the cells narrow, and the time step with them. Judgement.
_FASTEST_DEG_PER_HOUR = 8.0  # sqrt(g h) for about 6,200 m of water.
_SHALLOWEST_M = 10.0  # Shallower sea is deepened to this. Judgement.


class Box(NamedTuple):
    """`east` is above `west`, past 180 if need be."""

    south: float
    north: float
    west: float
    east: float


@dataclass(frozen=True, slots=True, eq=False)
class Basin:
    """`depth_m` goes by [row, column] from the south-west corner, and is zero on land. Longitudes rise past 180."""

    latitudes: Floats
    longitudes: Floats
    depth_m: Floats

    @property
    def step_deg(self) -> float:
        return float(self.latitudes[1] - self.latitudes[0])

    def unwrapped(self, longitude: ArrayLike) -> Any:
        middle = (self.longitudes[0] + self.longitudes[-1]) / 2
        return middle + wrap_deg(np.subtract(longitude, middle))


@dataclass(frozen=True, slots=True)
class Bathymetry:
    """`depth_m` takes the latitudes of rows and the longitudes of columns, and gives zero on land."""

    step_deg: float
    depth_m: Callable[[Floats, Floats], Floats]


def _shipped_depth_m(latitudes: Floats, longitudes: Floats) -> Floats:
    return np.asarray(sea_depth_m(latitudes[:, None], longitudes))


SHIPPED = Bathymetry(1 / CELLS_PER_DEG, _shipped_depth_m)


def box_around(source: Floats, places: Floats, hours: float, margin_deg: float) -> Box:
    """Holds the source, and the way to each place as far as the wave can go. Both are rows of latitude, longitude."""
    start = source[0]
    bearing = azimuth_deg(*start, *places.T)
    arc = np.minimum(distance_deg(*start, *places.T), _FASTEST_DEG_PER_HOUR * hours + margin_deg)
    latitudes, longitudes = destination(start[0], start[1], bearing, np.outer(np.linspace(0, 1, 20), arc))
    latitudes = np.append(latitudes, source[:, 0])
    east_of_start = wrap_deg(np.append(longitudes, source[:, 1]) - start[1])
    return Box(
        max(latitudes.min() - margin_deg, -LAST_LATITUDE),
        min(latitudes.max() + margin_deg, LAST_LATITUDE),
        start[1] + max(east_of_start.min() - margin_deg, -180),
        start[1] + min(east_of_start.max() + margin_deg, 180),
    )


def cut_basin(bathymetry: Bathymetry, box: Box, member_hours: float, rules: ModelRules) -> Basin:
    """At the bathymetry's own step, or the least multiple of it that the limits on memory and work allow."""
    fine = bathymetry.step_deg
    nodes = (box.north - box.south) * (box.east - box.west) / fine**2
    work = nodes * member_hours * SHIPPED.step_deg / fine
    stride = int(np.ceil(max(np.sqrt(nodes / rules.max_nodes), np.cbrt(work / rules.max_node_hours))))
    step = fine * stride
    latitudes = step * np.arange(np.ceil(box.south / step), np.floor(box.north / step) + 1)
    longitudes = step * np.arange(np.ceil(box.west / step), np.floor(box.east / step) + 1)
    depth_m = bathymetry.depth_m(latitudes, longitudes)
    return Basin(latitudes, longitudes, np.where(depth_m > 0, np.maximum(depth_m, _SHALLOWEST_M), 0).astype(np.float32))
