"""How the shallow faults of a place usually break, from the Global CMT catalogue, by `scripts/build_slab.py`."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tsunamiwarn.core.numerics import Integers

SLAB_FILE = Path(__file__).parent / "data" / "slab.npz"
NODES_PER_DEG = 2
NO_STRIKE = -1


class Faulting(NamedTuple):
    """`strike_deg` is that of the local thrusts, which dip to its right; nan where they are few or disagree.

    `dip_slip_share` is the mean share of the moment that moves the ground up or down.
    """

    strike_deg: Any
    dip_slip_share: Any


@cache
def _grids() -> tuple[Integers, Integers]:
    with np.load(SLAB_FILE) as stored:
        return stored["strike_deg"], stored["dip_slip_percent"]


def usual_faulting(latitude: ArrayLike, longitude: ArrayLike) -> Faulting:
    strike_deg, dip_slip_percent = _grids()
    row = np.rint(np.add(latitude, 90.0) * NODES_PER_DEG).astype(np.intp)
    column = np.rint(np.multiply(longitude, NODES_PER_DEG)).astype(np.intp) % (360 * NODES_PER_DEG)
    strike = strike_deg[row, column]
    return Faulting(np.where(strike == NO_STRIKE, np.nan, strike), dip_slip_percent[row, column] / 100)
