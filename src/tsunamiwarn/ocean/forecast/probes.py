"""Where on the grid the wave at a place is read, and how it is brought into shallow water."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from tsunamiwarn.core.datamodel.sea_level import Place
from tsunamiwarn.core.numerics import Flags, Floats, Integers
from tsunamiwarn.earth.sphere import KM_PER_DEG, distance_km
from tsunamiwarn.ocean.forecast.basin import Basin
from tsunamiwarn.ocean.forecast.settings import ModelRules
from tsunamiwarn.ocean.paths.grid import GRAVITY_M_S2

_FARTHEST_INLAND_KM = 50.0  # A place farther from the open sea gets no wave. Judgement.


class Probe(NamedTuple):
    """The wave at a place is that at four flat `nodes` times their `gains`, `delay_s` later."""

    nodes: Integers
    gains: Floats
    depth_m: float = 0.0
    delay_s: float = 0.0
    coastal: bool = False
    note: str | None = None


def green_gain(from_depth_m: float, to_depth_m: float) -> float:
    """Green's law: the amplitude grows by (from_depth / to_depth)^(1/4) as a long wave shoals.

    It keeps the flux of energy, so it holds on a slope that is long against the wave, and overstates a steep step.
    """
    return float((from_depth_m / to_depth_m) ** 0.25)


def open_sea(basin: Basin) -> Flags:
    """Wet nodes, less the bays and lakes that the grid cuts off."""
    waters = ndimage.label(basin.depth_m > 0)[0]
    return np.asarray((basin.depth_m > 0) & (np.bincount(waters.ravel())[waters] >= 100))


def place_probe(place: Place, basin: Basin, sea: Flags, rules: ModelRules) -> Probe:
    y = (place.latitude - basin.latitudes[0]) / basin.step_deg
    x = (basin.unwrapped(place.longitude) - basin.longitudes[0]) / basin.step_deg
    if not (0 <= y < len(basin.latitudes) - 1 and 0 <= x < len(basin.longitudes) - 1):
        return _nowhere("beyond the wave's reach in this time")
    rows, columns = int(y) + np.array([0, 0, 1, 1]), int(x) + np.array([0, 1, 0, 1])
    shares = (1 - np.abs(rows - y)) * (1 - np.abs(columns - x)) * sea[rows, columns]
    grid_m = float(shares @ basin.depth_m[rows, columns] / shares.sum()) if shares.sum() >= 0.5 else 0.0
    own_m = max(grid_m if place.depth_m is None else place.depth_m, rules.coast_depth_m)
    if grid_m < rules.offshore_depth_m:
        return _from_offshore(place, own_m, grid_m == 0, (round(y), round(x)), basin, sea, rules)
    nodes = np.ravel_multi_index((rows, columns), sea.shape)
    coastal = own_m < rules.offshore_depth_m
    note = f"Green's law from {grid_m:.0f} m to {own_m:.0f} m" if coastal else None
    return Probe(np.asarray(nodes), shares / shares.sum() * green_gain(grid_m, own_m), own_m, 0.0, coastal, note)


def _nowhere(note: str) -> Probe:
    return Probe(np.zeros(4, np.intp), np.zeros(4), note=note)


def _from_offshore(
    place: Place, own_m: float, on_land: bool, node: tuple[int, int], basin: Basin, sea: Flags, rules: ModelRules
) -> Probe:
    """Go to the nearest sea, then by water to where the grid resolves the wave.

    Green's law brings the wave in from there. Over an even slope of length x in m, between depths h1 and h2:

        delay[s] = 2 x / (sqrt(g h1) + sqrt(g h2))
    """
    step_km = KM_PER_DEG * basin.step_deg
    reach = int(np.ceil(max(rules.offshore_reach_km, _FARTHEST_INLAND_KM) / step_km)) + 1
    wide = int(reach / np.cos(np.radians(place.latitude)))
    rows, columns = (slice(max(at - by, 0), at + by + 1) for at, by in zip(node, (reach, wide), strict=True))
    wet, depth_m = sea[rows, columns], basin.depth_m[rows, columns]
    away_km = distance_km(place.latitude, place.longitude, basin.latitudes[rows, None], basin.longitudes[columns])
    away_km = np.where(wet, away_km, np.inf)
    shore_km = away_km.min()
    if shore_km > max(_FARTHEST_INLAND_KM, step_km):
        return _nowhere(f"on land, over {_FARTHEST_INLAND_KM:.0f} km from the open sea")
    waters = ndimage.label(wet & (away_km <= shore_km + rules.offshore_reach_km))[0]
    linked = waters == waters.flat[away_km.argmin()]
    deep = linked & (depth_m >= min(rules.offshore_depth_m, 0.8 * depth_m[linked].max()))
    row, column = np.unravel_index(np.where(deep, away_km, np.inf).argmin(), wet.shape)
    offshore_m, offshore_km = float(depth_m[row, column]), float(away_km[row, column])
    crossing_km = offshore_km - (shore_km if on_land else 0)
    delay_s = 2000 * crossing_km / (np.sqrt(GRAVITY_M_S2 * offshore_m) + np.sqrt(GRAVITY_M_S2 * own_m))
    note = (
        f"{'on land in this grid' if on_land else 'in shallow water'}: "
        f"Green's law from {offshore_m:.0f} m, {offshore_km:.0f} km away, to {own_m:.0f} m"
    )
    flat = (rows.start + row) * sea.shape[1] + columns.start + column
    return Probe(np.full(4, flat), np.full(4, green_gain(offshore_m, own_m) / 4), own_m, float(delay_s), True, note)
