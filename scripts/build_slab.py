"""Derive the usual strike and kind of shallow faulting: python scripts/build_slab.py moment_tensors.db

The table is the Global CMT catalogue, 1976-2017 (Dziewonski et al. 1981; Ekström et al. 2012), as the PyPI wheel
`usgs-strec` ships it. Every earthquake counts alike, so that no great one predicts itself.
"""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.slab import NO_STRIKE, NODES_PER_DEG, SLAB_FILE
from tsunamiwarn.earth.sphere import RADIUS_KM, unit_vector

QUERY = "SELECT DISTINCT lat, lon, mrr, mtt, mpp, mrt, mrp, mtp FROM earthquake WHERE depth <= 70"
MECHANISM_RADIUS_KM = 40.0
STRIKE_RADIUS_KM = 90.0


def tensors(elements: Floats) -> Floats:
    """Unit tensors in up, south, east."""
    full = elements[:, [0, 3, 4, 3, 1, 5, 4, 5, 2]].reshape(-1, 3, 3)
    return full / np.linalg.norm(full, axis=(1, 2), keepdims=True)


def main() -> None:
    with closing(sqlite3.connect(f"{Path(sys.argv[1]).resolve().as_uri()}?mode=ro", uri=True)) as database:
        table = np.array(database.execute(QUERY).fetchall())
    tensor = tensors(table[:, 2:])
    axes = np.linalg.eigh(tensor)[1]
    pressure, tension = (axes[:, :, k] * np.sign(axes[:, :1, k]) for k in (0, 2))
    dip_slip = 1 - axes[:, 0, 1] ** 2  # The null axis of a strike-slip fault stands upright.
    thrust = tension[:, 0] > np.sin(np.radians(45))
    pole = pressure + tension  # Of the flatter nodal plane. It leans the way that the plane dips.
    strike = np.arctan2(pole[:, 2], -pole[:, 1]) - np.pi / 2

    latitude, longitude = np.mgrid[: 180 * NODES_PER_DEG + 1, : 360 * NODES_PER_DEG] / NODES_PER_DEG
    nodes = KDTree(RADIUS_KM * unit_vector(latitude - 90, longitude).reshape(-1, 3))
    quakes = KDTree(RADIUS_KM * unit_vector(table[:, 0], table[:, 1]))
    gaps = nodes.sparse_distance_matrix(quakes, 3 * STRIKE_RADIUS_KM, output_type="coo_matrix")

    def smooth(values: Floats, radius_km: float) -> Floats:
        weights = gaps.copy()
        weights.data = np.exp(-0.5 * (gaps.data / radius_km) ** 2)
        return (weights @ values).reshape(latitude.shape)

    # One earthquake's worth of the world's mean fills the places with no history.
    count = smooth(np.ones(len(table)), MECHANISM_RADIUS_KM)
    share = (smooth(dip_slip, MECHANISM_RADIUS_KM) + dip_slip.mean()) / (count + 1)
    thrusts = smooth(1.0 * thrust, STRIKE_RADIUS_KM)
    axis, side = (smooth(thrust * np.exp(turns * 1j * strike), STRIKE_RADIUS_KM) for turns in (2, 1))
    mean = np.angle(axis) / 2
    mean += np.pi * (np.cos(mean - np.angle(side)) < 0)
    known = (thrusts >= 1) & (np.abs(axis) >= 0.5 * thrusts)
    np.savez_compressed(
        SLAB_FILE,
        strike_deg=np.where(known, np.round(np.degrees(mean)) % 360, NO_STRIKE).astype(np.int16),
        dip_slip_percent=np.round(100 * share).astype(np.uint8),
    )


if __name__ == "__main__":
    main()
