"""Derive the shipped shores and depths: python scripts/build_shores.py land-50m.json land-10m.json etopo5.cdf

The land files are Natural Earth (public domain) from npm's `world-atlas`; ETOPO5 (NOAA, public domain) is in
Debian's `ferret-datasets`.
"""

import json
import sys
from pathlib import Path

import numpy as np
import shapely
from scipy import ndimage
from scipy.io import netcdf_file
from scipy.spatial import KDTree
from shapely.affinity import translate

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.coastlines import COASTLINES_FILE, STEPS_PER_DEG
from tsunamiwarn.earth.relief import CELLS_PER_DEG, COLUMNS, RELIEF_FILE, ROWS, SHORE_FILE, depth_grid_m
from tsunamiwarn.earth.sphere import RADIUS_KM, unit_vector

SHALLOWEST_SEA_M = 10.0
SMALLEST_SEA_CELLS = 2000
HALF_CELL_KM = 4.0
FARTHEST_SHORE_KM = 1000.0


def read_land(path: Path) -> shapely.MultiPolygon:
    """The land of a TopoJSON file as flat polygons, split at 180 degrees."""
    topology = json.loads(path.read_text())
    scale, offset = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + offset for arc in topology["arcs"]]
    parts = []
    for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]:
        rings = [flat_ring(np.concatenate([arcs[k] if k >= 0 else arcs[~k][::-1] for k in ring])) for ring in polygon]
        outer, *lakes = sorted(rings, key=lambda ring: -ring.area)
        parts += list(shapely.get_parts(outer.difference(shapely.union_all(lakes))))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon" and part.area > 0])


def flat_ring(points: Floats) -> shapely.Geometry:
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    if abs(points[-1, 0] - points[0, 0]) > 180:  # Antarctica: the ring goes round the pole.
        points = np.vstack([points, [points[-1, 0], -90], [points[0, 0], -90]])
    if len(points) < 4:
        return shapely.Polygon()
    area = shapely.make_valid(shapely.Polygon(points), method="structure", keep_collapsed=False)
    world = shapely.box(-180, -90, 180, 90)
    return shapely.union_all([translate(area, turn).intersection(world) for turn in (-360, 0, 360)])


def save_coastlines(land: shapely.MultiPolygon) -> None:
    rings = [shapely.get_coordinates(part.exterior) for part in land.geoms]
    points = np.round(np.concatenate(rings) * STEPS_PER_DEG).astype(np.int16)
    np.savez_compressed(COASTLINES_FILE, points=points, ends=np.cumsum([len(ring) for ring in rings]))


def save_relief(land: shapely.MultiPolygon, etopo5: Path) -> None:
    """ETOPO5's depths inside Natural Earth's shores, which are the better placed. Lakes count as land."""
    with netcdf_file(etopo5, mmap=False) as file:
        depth_m = -file.variables["ROSE"][:].astype(float)
    latitude, longitude = np.mgrid[:ROWS, :COLUMNS] / CELLS_PER_DEG
    shapely.prepare(land)
    dry = shapely.intersects_xy(land, (longitude + 180) % 360 - 180, latitude - 90)
    for island in land.geoms:  # One that falls between the nodes still has a shore.
        middle = island.representative_point()
        dry[round((middle.y + 90) * CELLS_PER_DEG), round(middle.x * CELLS_PER_DEG) % COLUMNS] = True
    waters, _ = ndimage.label(~dry, np.ones((3, 3)))
    dry |= np.bincount(waters.ravel())[waters] < SMALLEST_SEA_CELLS
    root = np.round(np.sqrt(np.maximum(depth_m, SHALLOWEST_SEA_M)))
    save_steps(RELIEF_FILE, np.where(dry, 0, root))


def save_shore_distances() -> None:
    dry = depth_grid_m() == 0
    latitude, longitude = np.mgrid[:ROWS, :COLUMNS] / CELLS_PER_DEG
    places_km = RADIUS_KM * unit_vector(latitude - 90, longitude)
    signed_km = np.zeros(dry.shape)
    for side, sign in ((dry, -1), (~dry, 1)):
        far_bank = KDTree(places_km[ndimage.binary_dilation(side) & ~side])
        gap_km = far_bank.query(places_km[side], distance_upper_bound=FARTHEST_SHORE_KM)[0]
        signed_km[side] = sign * np.clip(gap_km - HALF_CELL_KM, 1.0, FARTHEST_SHORE_KM)
    save_steps(SHORE_FILE, np.sign(signed_km) * np.round(np.sqrt(np.abs(signed_km))))


def save_steps(path: Path, roots: Floats) -> None:
    np.savez_compressed(path, steps=np.diff(roots.astype(np.int8), axis=1, prepend=np.int8(0)))


def main() -> None:
    coarse_land, fine_land, etopo5 = map(Path, sys.argv[1:])
    save_coastlines(read_land(coarse_land))
    save_relief(read_land(fine_land), etopo5)
    save_shore_distances()


if __name__ == "__main__":
    main()
