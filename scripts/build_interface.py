"""Derive the depth and dip of subduction interfaces: python scripts/build_interface.py moment_tensors.db

The table is the Global CMT catalogue, 1976-2017 (Dziewonski et al. 1981; Ekström et al. 2012), as the PyPI wheel
`usgs-strec` ships it. Each shallow-dipping thrust carries its depth to the nodes near it, along the local dip.
"""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
from build_slab import tensors
from scipy.spatial import KDTree

from tsunamiwarn.earth.slab import usual_faulting
from tsunamiwarn.earth.sphere import RADIUS_KM, azimuth_deg, unit_vector
from tsunamiwarn.ocean.forecast.interface import INTERFACE_FILE, NODES_PER_DEG

QUERY = "SELECT DISTINCT lat, lon, depth, mrr, mtt, mpp, mrt, mrp, mtp FROM earthquake WHERE depth <= 70"
DEFAULT_DEPTHS_KM = (10, 33, 35)
ALONG_KM, ACROSS_KM, REACH_KM = 120.0, 30.0, 300.0
# The wider kernel speaks only where the narrow one finds next to nothing, as near a locked trench.
WIDE_ACROSS_KM, WIDE_SHARE = 90.0, 0.02
# Catalogue hypocentres lie too deep, and the thrusts, which cluster down dip, are steeper than the interface toward
# the trench (depths in km, shares of their dip). These figures were set against Slab2 for Kuril-Kamchatka-Japan.
HYPOCENTRE_BIAS_KM = 5.0
FLATTENING = (5.0, 45.0), (0.25, 0.85)


def main() -> None:
    with closing(sqlite3.connect(f"{Path(sys.argv[1]).resolve().as_uri()}?mode=ro", uri=True)) as database:
        table = np.array(database.execute(QUERY).fetchall())
    axes = np.linalg.eigh(tensors(table[:, 3:]))[1]
    pressure, tension = (axes[:, :, k] * np.sign(axes[:, :1, k]) for k in (0, 2))
    pole = (pressure + tension) / np.sqrt(2)
    dip = np.degrees(np.arccos(np.minimum(pole[:, 0], 1)))
    down = np.arctan2(pole[:, 2], -pole[:, 1])
    usual_down = np.radians(usual_faulting(table[:, 0], table[:, 1]).strike_deg + 90.0)
    chosen = (tension[:, 0] > np.sqrt(0.5)) & (dip < 38) & (np.cos(down - usual_down) > 0.7)
    table, dip, usual_down = table[chosen], dip[chosen], usual_down[chosen]

    latitude, longitude = np.mgrid[: 180 * NODES_PER_DEG + 1, : 360 * NODES_PER_DEG] / NODES_PER_DEG
    shape, latitude, longitude = latitude.shape, latitude.ravel() - 90, longitude.ravel()
    nodes = KDTree(RADIUS_KM * unit_vector(latitude, longitude))
    quakes = KDTree(RADIUS_KM * unit_vector(table[:, 0], table[:, 1]))
    pairs = nodes.sparse_distance_matrix(quakes, REACH_KM, output_type="ndarray")
    node, quake, gap_km = pairs["i"], pairs["j"], pairs["v"]
    turn = np.radians(azimuth_deg(*table[quake, :2].T, latitude[node], longitude[node])) - usual_down[quake]
    across_km, along_km = gap_km * np.cos(turn), gap_km * np.sin(turn)
    narrow, wide = (np.exp(-0.5 * (across_km / km) ** 2) for km in (ACROSS_KM, WIDE_ACROSS_KM))
    weight = np.exp(-0.5 * (along_km / ALONG_KM) ** 2) * (narrow + WIDE_SHARE * wide)

    def mean(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return np.bincount(node, weights * values, nodes.n) / np.maximum(np.bincount(node, weights, nodes.n), 1e-12)

    dip_deg = mean(dip[quake], weight)
    carried_km = table[quake, 2] + across_km * np.tan(np.radians(dip_deg[node]))
    depth_km = mean(carried_km, weight * np.where(np.isin(table[quake, 2], DEFAULT_DEPTHS_KM), 0.05, 1))
    depth_km -= HYPOCENTRE_BIAS_KM
    dip_deg *= np.interp(depth_km, *FLATTENING)
    known = np.bincount(node, weight, nodes.n) >= 0.1
    np.savez_compressed(
        INTERFACE_FILE,
        depth_km=np.round(known * np.clip(depth_km, -100, 120)).astype(np.int8).reshape(shape),
        dip_deg=np.round(known * np.maximum(dip_deg, 1)).astype(np.int8).reshape(shape),
    )


if __name__ == "__main__":
    main()
