"""Sea depth and distance from the shore, every 5 arc-minutes, derived by `scripts/build_shores.py`.

The depths are ETOPO5 (NOAA) inside Natural Earth's shores. Row 0 is the South Pole and column 0 is Greenwich.
A node holds a rounded square root, which keeps detail in shallow water and near the shore.
"""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tsunamiwarn.core.numerics import Floats, Integers

RELIEF_FILE = Path(__file__).parent / "data" / "relief.npz"
SHORE_FILE = Path(__file__).parent / "data" / "shore_distance.npz"
CELLS_PER_DEG = 12
ROWS, COLUMNS = 180 * CELLS_PER_DEG + 1, 360 * CELLS_PER_DEG


@cache
def _roots(path: Path) -> Integers:
    """The file holds each node's step from its western neighbour, which compresses well."""
    with np.load(path) as stored:
        return np.cumsum(stored["steps"], axis=1, dtype=np.int8)


def _root_at(path: Path, latitude: ArrayLike, longitude: ArrayLike) -> Any:
    row = np.rint(np.add(latitude, 90.0) * CELLS_PER_DEG).astype(np.intp)
    column = np.rint(np.multiply(longitude, CELLS_PER_DEG)).astype(np.intp) % COLUMNS
    return _roots(path)[row, column].astype(float)


def depth_grid_m() -> Floats:
    """Depth by [row, column]; zero on land and in lakes."""
    return np.square(_roots(RELIEF_FILE), dtype=np.float32)


def sea_depth_m(latitude: ArrayLike, longitude: ArrayLike) -> Any:
    return _root_at(RELIEF_FILE, latitude, longitude) ** 2


def offshore_km(latitude: ArrayLike, longitude: ArrayLike) -> Any:
    """Distance from the nearest sea shore, up to about 1,000 km: negative on land."""
    root = _root_at(SHORE_FILE, latitude, longitude)
    return root * np.abs(root)
