"""How far each stretch of coast is by sea from everywhere, how long a wave takes, and how much land is in the way.

Shelter is the length of the best route, each kilometre weighted by the square of the share of land round it. Open
water adds nothing, a chain of islands a little, and a narrow strait much.

    shelter[km] = (the least integral of (1 + 30 land^2) along a route - the shortest distance by sea) / 30

The measure is this project's own, and its constants are judgement.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy import ndimage

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.relief import RELIEF_FILE
from tsunamiwarn.earth.sphere import KM_PER_DEG, wrap_deg
from tsunamiwarn.ocean.paths.cache import cached_array
from tsunamiwarn.ocean.paths.grid import SeaGrid
from tsunamiwarn.ocean.paths.nested_grids import Sea, sea_around

NO_ROUTE_KM = 60_000.0  # Stands for infinity, and fits the table's 16-bit floats.
_LAND_BLUR_KM = 50.0  # The standard deviation of the Gaussian over which the share of land is taken.
# A route goes this many kilometres out of its way to avoid one of shelter.
_DETOUR = 30.0


class Passage(NamedTuple):
    """The coasts go along the last axis. `minutes` is infinite where no wave comes."""

    distance_km: Floats
    shelter_km: Floats
    minutes: Floats


@dataclass(frozen=True, slots=True)
class Routes:
    """`table` goes by [node of the sea, field of a Passage, coast]."""

    sea: Sea
    table: Floats

    def passage(self, latitude: ArrayLike, longitude: ArrayLike) -> Passage:
        """From the sea nearest to each place."""
        found = self.table[self.sea.node(latitude, longitude)].astype(np.float32)
        return Passage(found[..., 0, :], found[..., 1, :], found[..., 2, :])


def load_routes(coasts: Sequence[shapely.Geometry]) -> Routes:
    """The table takes some seconds to build, so it is kept on disk under the coasts, the relief and this code."""
    corners = shapely.get_coordinates(coasts)
    sea = sea_around(corners[:, 1], corners[:, 0])
    sources = [path.read_bytes() for path in (RELIEF_FILE, *sorted(Path(__file__).parent.glob("*.py")))]
    return Routes(sea, cached_array("routes", [*shapely.to_wkb(coasts), *sources], lambda: _table(sea, coasts)))


def shore_of(area: shapely.Geometry, grid: SeaGrid) -> tuple[Floats, Floats]:
    """The sea nodes next to land within a polygon; for one that holds none, the sea nearest to it."""
    latitude, longitude = grid.places(grid.sea & ndimage.binary_dilation(~grid.sea))
    within = shapely.intersects_xy(area, wrap_deg(longitude), latitude)
    if within.any():
        return latitude[within], longitude[within]
    middle = area.representative_point()
    return np.array([middle.y]), np.array([middle.x])


def _table(sea: Sea, coasts: Sequence[shapely.Geometry]) -> Floats:
    hindered = {grid.wraps: 1 + _DETOUR * _land_nearby(grid) ** 2 for grid in (sea.near, sea.world)}
    table = np.empty((sea.near.pace_s_km.size + sea.world.pace_s_km.size, 3, len(coasts)), np.float16)
    for index, coast in enumerate(coasts):
        shore = shore_of(coast, sea.near)
        distance_km = np.minimum(sea.spread(*shore, lambda _: np.ones(1)), NO_ROUTE_KM)
        hindered_km = np.minimum(sea.spread(*shore, lambda grid: hindered[grid.wraps]), 2 * NO_ROUTE_KM)
        table[:, 0, index], table[:, 1, index] = distance_km, (hindered_km - distance_km) / _DETOUR
        table[:, 2, index] = sea.travel_time_s(*shore) / 60
    return table


def _land_nearby(grid: SeaGrid) -> Floats:
    rows = _LAND_BLUR_KM / (KM_PER_DEG * grid.step_deg)
    columns = rows / np.cos(np.radians(grid.latitudes.mean()))
    blurred: Floats = ndimage.gaussian_filter(grid.land_share, (rows, columns), mode="nearest")
    return blurred
