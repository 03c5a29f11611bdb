"""Travel-time tables are for a sphere, so positions are taken at their geocentric latitude: up to 21 km apart."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.sphere import distance_deg, unit_vector

_SQUASH = (1 - 1 / 298.257) ** 2  # (1 - f)^2, with the Earth's flattening f: tan(geocentric) = this * tan(geographic).


def _geocentric(latitude: ArrayLike) -> Any:
    return np.degrees(np.arctan(_SQUASH * np.tan(np.radians(latitude))))


def arc_deg(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Any:
    """The distance to look travel times up by."""
    return distance_deg(_geocentric(lat1), lon1, _geocentric(lat2), lon2)


def local_axes(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Unit vectors up, north and east, along a new first axis."""
    centric = _geocentric(latitude)
    east = unit_vector(0 * centric, np.add(longitude, 90))
    return np.array([unit_vector(centric, longitude), unit_vector(centric + 90, longitude), east])


def to_geographic(position: Floats) -> tuple[Any, Any]:
    x, y, z = np.moveaxis(position, -1, 0)
    return np.degrees(np.arctan2(z, _SQUASH * np.hypot(x, y))), np.degrees(np.arctan2(y, x))
