"""The depth and dip of subduction interfaces, from the Global CMT catalogue, by `scripts/build_interface.py`."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tsunamiwarn.core.numerics import Integers

INTERFACE_FILE = Path(__file__).parent / "interface.npz"
NODES_PER_DEG = 4


class Interface(NamedTuple):
    """The depth counts from sea level. Seaward of the trench the plane runs on, above the sea floor."""

    depth_km: float
    dip_deg: float


@cache
def _grids() -> tuple[Integers, Integers]:
    with np.load(INTERFACE_FILE) as stored:
        return stored["depth_km"], stored["dip_deg"]


def interface_at(latitude: float, longitude: float) -> Interface | None:
    """None where too few shallow-dipping thrusts are known."""
    depth_km, dip_deg = _grids()
    node = round((latitude + 90) * NODES_PER_DEG), round(longitude * NODES_PER_DEG) % (360 * NODES_PER_DEG)
    return Interface(float(depth_km[node]), float(dip_deg[node])) if dip_deg[node] else None
