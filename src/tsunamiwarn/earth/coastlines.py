"""The world's land, from Natural Earth 1:50m (public domain), derived by `scripts/build_shores.py`."""

from pathlib import Path

import numpy as np

from tsunamiwarn.core.numerics import Floats

COASTLINES_FILE = Path(__file__).parent / "data" / "coastlines.npz"
STEPS_PER_DEG = 180


def coastlines() -> list[Floats]:
    """Closed outlines, each an array of (longitude, latitude) rows, split at 180 degrees."""
    with np.load(COASTLINES_FILE) as stored:
        return list(np.split(stored["points"] / STEPS_PER_DEG, stored["ends"][:-1]))
