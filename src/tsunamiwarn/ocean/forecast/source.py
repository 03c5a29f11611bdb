"""A slip model, and the sea surface that it leaves."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft

from tsunamiwarn.core.numerics import Floats, threaded
from tsunamiwarn.earth.sphere import KM_PER_DEG, RADIUS_KM
from tsunamiwarn.ocean.forecast.basin import Basin
from tsunamiwarn.ocean.forecast.okada import displacement

_SHALLOWEST_EDGE_KM = 0.05  # A fault's top is kept this deep, as Okada's solution is singular on its trace.
# Samples wanted across half the fault, and the most along a cell's side. Judgement.
_SAMPLES_ACROSS = 3
_MOST_SAMPLES = 5


class Subfault(NamedTuple):
    """A rectangle, placed by its centre. The depth counts from the sea floor."""

    latitude: float
    longitude: float
    depth_km: float
    length_km: float
    width_km: float
    strike_deg: float
    dip_deg: float
    rake_deg: float
    slip_m: float


@dataclass(frozen=True, slots=True)
class Source:
    subfaults: tuple[Subfault, ...]
    magnitude: float
    weight: float = 1.0


def initial_surface_m(source: Source, basin: Basin) -> Floats:
    """Uplift, plus the sideways push of slopes (Tanioka & Satake 1996), smoothed by the water (Kajiura 1963).

        lift = u_up + u_east dh/dx + u_north dh/dy
        surface(k) = lift(k) / cosh(k H)

    u is the floor's displacement (Okada 1985) and h the water's depth, both in m. k is the wavenumber, and H is the
    mean depth weighted by |lift|. The result is in m on the basin's grid, and zero on land.
    """
    table = np.array(source.subfaults, dtype=float)
    table[:, 1] = basin.unwrapped(table[:, 1])
    north_km, east_km = KM_PER_DEG * basin.step_deg * np.array([1, np.cos(np.radians(table[:, 0].mean()))])
    extent_km = np.sqrt(np.sum(table[:, 3] * table[:, 4]))
    reach_km = 30 + 0.4 * extent_km + 2 * table[:, 2].max() + np.hypot(table[:, 3], table[:, 4]).max() / 2
    rows = _within(basin.latitudes, table[:, 0], reach_km / north_km * basin.step_deg)
    columns = _within(basin.longitudes, table[:, 1], reach_km / east_km * basin.step_deg)
    depth_m = basin.depth_m[rows, columns]
    surface_m = np.zeros_like(basin.depth_m)
    if min(depth_m.shape) < 2 or not depth_m.any():
        return surface_m

    # A fault smaller than a cell is sampled within the cells, so that its volume does not depend on where nodes fall.
    samples = int(np.clip(np.ceil(_SAMPLES_ACROSS * north_km / (extent_km / 2)), 1, _MOST_SAMPLES))
    offsets = ((np.arange(samples) + 0.5) / samples - 0.5) * basin.step_deg
    nodes = (np.add.outer(axis, offsets).ravel() for axis in (basin.latitudes[rows], basin.longitudes[columns]))
    moved = _floor_motion(table, *nodes).reshape(3, len(depth_m), samples, -1, samples)
    east, north, up = moved.mean(axis=(2, 4))
    slope_north, slope_east = np.gradient(depth_m, 1000 * north_km, 1000 * east_km)
    lifted = (up + east * slope_east + north * slope_north) * (depth_m > 0)
    lifted *= np.outer(_taper(len(lifted)), _taper(lifted.shape[1]))
    water_km = np.average(depth_m, weights=np.abs(lifted) + 1e-12) / 1000
    waves = [np.pi * np.arange(size) / (size * km) for size, km in zip(lifted.shape, (north_km, east_km), strict=True)]
    damping = np.cosh(np.minimum(water_km * np.hypot(waves[0][:, None], waves[1]), 50))
    surface_m[rows, columns] = fft.idctn(fft.dctn(lifted) / damping) * (depth_m > 0)
    return surface_m


def _within(axis: Floats, centres: Floats, reach_deg: float) -> slice:
    return slice(*np.searchsorted(axis, [centres.min() - reach_deg, centres.max() + reach_deg]))


def _taper(size: int) -> Floats:
    """The far field is cut off smoothly; a step would set out as a wave of its own."""
    from_edge = np.minimum(np.arange(size), np.arange(size)[::-1]) + 0.5
    return np.asarray(np.sin(np.pi / 2 * np.minimum(from_edge / (0.12 * size), 1)) ** 2)


@threaded
def _floor_motion(table: Floats, latitudes: Floats, longitudes: Floats) -> Floats:
    """East, north and up in metres, by [component, row, column]."""
    moved = np.zeros((3, len(latitudes), len(longitudes)))
    for k in range(len(table)):
        latitude, longitude, depth, length, width, strike, dip, rake, slip = table[k]
        phi, dip, rake = math.radians(latitude), math.radians(dip), math.radians(rake)
        sin, cos = math.sin(math.radians(strike)), math.cos(math.radians(strike))
        bottom = max(depth + width / 2 * math.sin(dip), _SHALLOWEST_EDGE_KM + width * math.sin(dip))
        strike_slip, dip_slip, shift = slip * math.cos(rake), slip * math.sin(rake), width / 2 * math.cos(dip)
        turn = np.radians(longitudes - longitude)
        turn_sin, turn_cos = np.sin(turn), np.cos(turn)
        for row in range(len(latitudes)):
            row_sin, row_cos = math.sin(math.radians(latitudes[row])), math.cos(math.radians(latitudes[row]))
            for column in range(len(longitudes)):
                east = RADIUS_KM * row_cos * turn_sin[column]
                north = RADIUS_KM * (row_sin * math.cos(phi) - row_cos * math.sin(phi) * turn_cos[column])
                x, y = east * sin + north * cos + length / 2, north * sin - east * cos + shift
                along, left, up = displacement(x, y, bottom, dip, length, width, strike_slip, dip_slip)
                moved[0, row, column] += along * sin - left * cos
                moved[1, row, column] += along * cos + left * sin
                moved[2, row, column] += up
    return moved
