"""Seismic travel times in ak135 (Kennett, Engdahl & Buland 1995), tabulated by `scripts/build_travel_times.py`.

Both axes of a table are spaced as squares, so that they are fine near the source and cheap to index.
"""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tsunamiwarn.core.numerics import Floats

MAX_DEPTH_KM = 700.0
DEPTH_STEPS = 50
DISTANCE_STEPS = 500
TABLE_FILE = Path(__file__).parent / "data" / "travel_times.npz"


@cache
def tables() -> dict[str, Floats]:
    """Seconds by [depth, distance] for each phase; nan where it does not exist.

    `P` and `S` are the first arrivals of their kind, by whatever path.
    """
    with np.load(TABLE_FILE) as stored:
        return {phase: np.where(stored[phase] < 0, np.nan, stored[phase] / 100.0) for phase in stored.files}


def travel_time_s(phase: str, distance_deg: ArrayLike, depth_km: ArrayLike) -> Any:
    """Interpolated bilinearly in the square roots of distance and depth; nan where the phase does not exist."""
    return _interpolate(tables()[phase], distance_deg, depth_km)


def phase_times_s(distance_deg: float, depth_km: float) -> dict[str, float]:
    """Every tabulated phase at one place."""
    return dict(zip(tables(), _interpolate(_stacked(), distance_deg, depth_km).tolist(), strict=True))


@cache
def _stacked() -> Floats:
    return np.stack(list(tables().values()), axis=-1)


def _interpolate(table: Floats, distance_deg: ArrayLike, depth_km: ArrayLike) -> Any:
    row = np.minimum(np.sqrt(np.maximum(depth_km, 0.0) / MAX_DEPTH_KM), 1 - 1e-9) * DEPTH_STEPS
    column = np.minimum(np.sqrt(np.maximum(distance_deg, 0.0) / 180.0), 1 - 1e-9) * DISTANCE_STEPS
    i, j = row.astype(int), column.astype(int)
    down, along = row - i, column - j
    upper = table[i, j] * (1 - along) + table[i, j + 1] * along
    lower = table[i + 1, j] * (1 - along) + table[i + 1, j + 1] * along
    return upper * (1 - down) + lower * down


def slowness_s_deg(phase: str, distance_deg: ArrayLike, depth_km: ArrayLike) -> Any:
    """The ray parameter dT/dD, by a central difference over 0.1 degree."""
    near, far = np.maximum(np.subtract(distance_deg, 0.05), 0.0), np.add(distance_deg, 0.05)
    return (travel_time_s(phase, far, depth_km) - travel_time_s(phase, near, depth_km)) / (far - near)
