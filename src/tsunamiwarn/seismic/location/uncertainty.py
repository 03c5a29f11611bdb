"""From the probability of the hypocentre to one point, an ellipse and the deciles of depth."""

import math

import numpy as np

from tsunamiwarn.core.datamodel.solutions import Ellipse
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.sphere import KM_PER_DEG, RADIUS_KM
from tsunamiwarn.seismic.location.geocentric import local_axes, to_geographic
from tsunamiwarn.seismic.location.grid_search import Cells

_DECILES = np.arange(0.05, 1, 0.1)  # The middles of ten equally likely parts: 5%, 15%, ... 95%.
_PLAUSIBLE_SHARE = 0.75  # The hypocentre is among the densest cells that hold this much. Judgement.
_TRIMMED_SHARE = 0.95  # The ellipse leaves out the farthest of the probability. Judgement.
# Cutting the farthest 5% off a normal law in the plane takes this much of its variance.
_TRIMMED_VARIANCE = 0.84


def central_cell(cells: Cells, max_depth_km: float) -> int:
    """The likely cell nearest to the median. The median itself may lie between two modes, and fit neither.

    The median is the geometric one: the point of least mean distance in km, found by reweighting.
    """
    positions_km = RADIUS_KM * cells.axes[:, 0]
    points_km = np.column_stack([positions_km, max_depth_km * cells.root_depth**2])
    median_km = points_km[np.argmax(cells.log_density)]
    for step in range(25):
        weights = cells.share / (np.linalg.norm(points_km - median_km, axis=1) + 300 / 2**step + 0.5)
        median_km = weights @ points_km / weights.sum()
    order = np.argsort(-cells.log_density, kind="stable")
    plausible = order[: np.searchsorted(np.cumsum(cells.share[order]), _PLAUSIBLE_SHARE * cells.share.sum()) + 1]
    return int(plausible[np.argmin(np.linalg.norm(points_km[plausible] - median_km, axis=1))])


def error_ellipse(cells: Cells, centre: int, least_error_km: float) -> Ellipse:
    """The epicentre's ellipse at one standard deviation: half-axes in km, and the major one's azimuth.

        axis^2 = eigenvalue / 0.84 + (cell size)^2 / 12 + least_error_km^2

    The eigenvalues are of the second moments, about the chosen cell, of the nearest 95% of the probability.
    """
    up, north, east = local_axes(*to_geographic(cells.axes[centre, 0]))
    positions = cells.axes[:, 0]
    offsets = np.array([positions @ north, positions @ east])
    sine = np.hypot(*offsets) + 1e-12
    distance_km = RADIUS_KM * np.arctan2(sine, positions @ up)
    order = np.argsort(distance_km, kind="stable")
    near = order[: np.searchsorted(np.cumsum(cells.share[order]), _TRIMMED_SHARE * cells.share.sum()) + 1]
    offsets_km, share = (offsets * distance_km / sine)[:, near], cells.share[near] / cells.share[near].sum()
    variances, directions = np.linalg.eigh(share * offsets_km @ offsets_km.T / _TRIMMED_VARIANCE)
    within_cells = share @ (KM_PER_DEG * cells.steps[near, 0]) ** 2 / 12
    minor_km, major_km = np.sqrt(np.maximum(variances, 0) + within_cells + least_error_km**2).tolist()
    return Ellipse(major_km, minor_km, math.degrees(math.atan2(directions[1, 1], directions[0, 1])) % 180)


def depth_deciles_km(cells: Cells, max_depth_km: float) -> tuple[float, ...]:
    """Ten equally likely depths: the 5th, 15th, ... 95th percentiles, with each cell spread over its height."""
    spread = np.array([-0.375, -0.125, 0.125, 0.375])
    roots: Floats = (cells.root_depth[:, None] + spread * cells.steps[:, 2:]).ravel()
    order = np.argsort(roots, kind="stable")
    below = np.cumsum(np.repeat(cells.share, len(spread))[order])
    return tuple((max_depth_km * roots[order][np.searchsorted(below, _DECILES * below[-1])] ** 2).tolist())
