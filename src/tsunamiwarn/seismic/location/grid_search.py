"""The probability of the hypocentre over the whole Earth, by a grid that is refined where the probability lies.

The grid is polar round one station and logarithmic in distance, so it is as fine near the network as the data are.
The idea of refinement is that of the oct-tree of Lomax & Curtis (2001).
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.seismicity import LAYERS, seismicity
from tsunamiwarn.seismic.location.geocentric import local_axes, to_geographic
from tsunamiwarn.seismic.location.settings import LocatorSettings

# The first grid, and the most and fewest levels of its refinement. All the constants here are judgement.
_RINGS, _SECTORS = 26, 24
_LEVELS = 8
_LEAST_LEVELS = 2
_BEAM = 160  # The likeliest cells of a level, each of which is cut into eight.
_FINE_ENOUGH = 0.25  # The spread of travel times across a cell, against their own error.
# A given signal is likelier from a small near earthquake than from a large far one.
_NEARNESS_POWER = 1.3
_CORNERS = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))

Evaluate = Callable[[Floats, Floats, Floats], tuple[Floats, Floats, Floats, Floats]]


@dataclass(frozen=True, slots=True, eq=False)
class Cells:
    """`axes` and `steps` are as `likelihood.log_odds` takes them. `share` is each cell's probability."""

    axes: Floats
    steps: Floats
    root_depth: Floats
    share: Floats
    log_density: Floats
    log_evidence: float


def search(latitude: float, longitude: float, evaluate: Evaluate, settings: LocatorSettings) -> Cells:
    """The posterior probability of each cell, on a grid round the station at this latitude and longitude.

        probability ~ odds of the picks * past seismicity * (D + finest_cell_deg)^-1.3 * the cell's volume

    D is the distance from the station in degrees. The axes are ln(1 + D / finest_cell_deg), azimuth, and the square
    root of depth. `log_evidence` is ln of the odds averaged over the prior. The prior is this project's own.
    """
    frame = local_axes(latitude, longitude)
    size = np.array(
        [math.log1p(settings.max_distance_deg / settings.finest_cell_deg) / _RINGS, 2 * math.pi / _SECTORS, 1 / LAYERS]
    )
    centres = (np.indices((_RINGS, _SECTORS, LAYERS)).reshape(3, -1).T + 0.5) * size
    leaves, log_total_prior = [], 0.0
    for level in range(_LEVELS):
        axes, steps, log_volume, log_prior = _lay_out(centres, size, frame, settings.finest_cell_deg)
        if level == 0:
            log_total_prior = logsumexp(log_volume + log_prior)
        root_depth = np.ascontiguousarray(centres[:, 2])
        log_odds, _, coarseness, _ = evaluate(axes, steps, root_depth)
        log_density = log_odds + log_prior
        log_mass = log_density + log_volume
        best = np.argsort(-log_mass, kind="stable")[:_BEAM]
        is_leaf = np.ones(len(centres), dtype=bool)
        is_fine = coarseness[best[:20]].mean() < _FINE_ENOUGH and steps[best[0], 0] < settings.finest_cell_deg
        is_last = level == _LEVELS - 1 or (level >= _LEAST_LEVELS and is_fine)
        is_leaf[best] = is_last
        leaves.append([each[is_leaf] for each in (axes, steps, root_depth, log_mass, log_density)])
        if is_last:
            break
        size = size / 2
        centres = (centres[best, None] + _CORNERS * size).reshape(-1, 3)
    axes, steps, root_depth, log_mass, log_density = map(np.concatenate, zip(*leaves, strict=True))
    log_total = float(logsumexp(log_mass))
    kept = log_mass > log_mass.max() - 12
    share = np.exp(log_mass[kept] - log_total)
    return Cells(axes[kept], steps[kept], root_depth[kept], share, log_density[kept], log_total - log_total_prior)


def _lay_out(centres: Floats, size: Floats, frame: Floats, finest_deg: float) -> tuple[Floats, Floats, Floats, Floats]:
    """The cells' axes and steps, and the logarithms of their volume and of the prior density."""
    scale_deg = finest_deg * np.exp(centres[:, 0])
    arc, bearing = np.radians(scale_deg - finest_deg)[:, None], centres[:, 1:2]
    up, north, east = frame
    heading = np.cos(bearing) * north + np.sin(bearing) * east
    position = np.cos(arc) * up + np.sin(arc) * heading
    outward, sideways = np.cos(arc) * heading - np.sin(arc) * up, np.cos(bearing) * east - np.sin(bearing) * north
    steps = np.stack([scale_deg, np.degrees(np.sin(arc[:, 0])), np.ones(len(arc))], axis=1) * size
    density = seismicity(*to_geographic(position), centres[:, 2] * LAYERS, steps[:, 0])
    log_prior = np.log(density) - _NEARNESS_POWER * np.log(scale_deg)
    return np.stack([position, outward, sideways], axis=1), steps, np.log(steps.prod(axis=1)), log_prior
