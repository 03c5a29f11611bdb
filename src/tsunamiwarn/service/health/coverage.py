"""The source zones in which the working stations could not size an M 7 in time."""

from collections.abc import Iterable

import numpy as np
import shapely

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.region.sources import Outline
from tsunamiwarn.earth.relief import sea_depth_m
from tsunamiwarn.seismic.location.reach import Listener, reaction_time_s
from tsunamiwarn.service.health.settings import CoverageLimits

_POINTS_ACROSS = 10


class Coverage:
    def __init__(self, outlines: Iterable[Outline], limits: CoverageLimits) -> None:
        self._reaction_s = limits.reaction_s
        self._zones = [(each, _epicentres(each)) for each in outlines if each.id not in limits.distant_zones]
        self._listeners: tuple[Listener, ...] | None = None
        self._blind: list[Outline] = []

    def blind_zones(self, listeners: tuple[Listener, ...]) -> list[Outline]:
        if listeners != self._listeners:
            self._listeners = listeners
            self._blind = [
                outline
                for outline, points in self._zones
                if reaction_time_s(points[:, 1], points[:, 0], listeners).max() > self._reaction_s
            ]
        return self._blind


def _epicentres(outline: Outline) -> Floats:
    """Longitudes and latitudes spread over the zone's sea."""
    points = []
    for part in shapely.get_parts(outline.geometry):
        west, south, east, north = part.bounds
        x, y = np.meshgrid(np.linspace(west, east, _POINTS_ACROSS), np.linspace(south, north, _POINTS_ACROSS))
        inside = shapely.intersects_xy(part, x, y) & (sea_depth_m(y, x) > 0)
        points += [np.column_stack([x[inside], y[inside]]), shapely.get_coordinates(part.representative_point())]
    return np.concatenate(points)
