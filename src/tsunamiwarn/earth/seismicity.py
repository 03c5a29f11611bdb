"""Where earthquakes have been: a density derived from the Global CMT catalogue by `scripts/build_seismicity.py`.

The layers are equal steps of the square root of depth, like the rows of the travel-time tables. A cell holds the
share of earthquakes in its layer for a share of the Earth's surface, and is nowhere zero.
"""

from functools import cache
from pathlib import Path

import numpy as np

from tsunamiwarn.core.numerics import Floats

SEISMICITY_FILE = Path(__file__).parent / "data" / "seismicity.npz"
CELLS_PER_DEG = 4
LAYERS = 12
STEPS_PER_E = 3
_BLOCKS = (1, 3, 10, 30)


@cache
def _pyramid() -> list[Floats]:
    with np.load(SEISMICITY_FILE) as stored:
        steps = stored["steps"]
    grids = [np.exp(steps / np.float32(STEPS_PER_E))]
    for block in _BLOCKS[1:]:
        rows = grids[0].reshape(LAYERS, -1, block, steps.shape[2]).mean(axis=2)
        grids.append(rows.reshape(LAYERS, rows.shape[1], -1, block).mean(axis=3))
    return grids


def seismicity(latitude: Floats, longitude: Floats, layer: Floats, width_deg: Floats) -> Floats:
    """The density, averaged over about `width_deg` round each point."""
    density = np.empty(len(latitude))
    levels = np.searchsorted(np.array(_BLOCKS[1:]) / CELLS_PER_DEG / 1.6, width_deg)
    for level, (grid, block) in enumerate(zip(_pyramid(), _BLOCKS, strict=True)):
        chosen = levels == level
        row = np.minimum(((latitude[chosen] + 90) * CELLS_PER_DEG / block).astype(int), grid.shape[1] - 1)
        column = (longitude[chosen] % 360 * CELLS_PER_DEG / block).astype(int) % grid.shape[2]
        density[chosen] = grid[layer[chosen].astype(int), row, column]
    return density
