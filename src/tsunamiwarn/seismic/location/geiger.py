"""Geiger's (1912) weighted least squares in a layered crust, from the hypocentre that the grid search found."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.crust import Crust
from tsunamiwarn.earth.sphere import KM_PER_DEG, azimuth_deg, destination, wrap_deg
from tsunamiwarn.seismic.location.geocentric import arc_deg
from tsunamiwarn.seismic.location.settings import LocalSettings

FITS_WITHIN_ERRORS = 3.0  # A residual within this many standard errors fits. Judgement.
_MOST_STEPS = 15
_SETTLED_KM = 0.02  # A smaller step ends the iteration.
_DECILES = ndtri(np.arange(0.05, 1, 0.1))
# The grid's errors, widened so, hold what the arrivals leave free: three P times do not fix four unknowns. Judgement.
_PRIOR_WIDENING = 3.0


@dataclass(frozen=True, slots=True)
class GeigerFit:
    """`members` are the ids of the picks that fit; `phases` counts the P and S that do."""

    hypocentre: Hypocentre
    members: frozenset[str]
    phases: int


def geiger_fit(start: Hypocentre, picks: Sequence[Pick], crust: Crust, settings: LocalSettings) -> GeigerFit:
    """The unknowns are the shifts from `start`: north, east and down in km, and later in s.

    With r the residuals and G their derivatives, both over their standard errors, each step of the shift m solves

        (G' W G + P) dm = G' W r - P m,  W = 1 / (1 + (r / c)^2)

    P is the inverse variance of the prior, and c falls from 5 to 2 over the first steps. The covariance is the inverse
    of the left-hand matrix, times the reduced chi-square if that passes 1. The ellipse is one standard deviation.
    `least_error_km` is added in quadrature to its axes, and twice that to the depth's error. The prior and the weights
    are this project's additions to Geiger's method.
    """
    depths_km = start.depth_deciles_km
    across_km, down_km = start.ellipse.major_km + 1, (depths_km[-2] - depths_km[1]) / 2 + 1
    prior = np.diag((_PRIOR_WIDENING * np.array([across_km, across_km, down_km, 100.0])) ** -2)
    shift = np.zeros(4)
    for number in range(_MOST_STEPS):
        slopes, misfits, fitting, phases = _equations(start, shift, picks, crust, settings)
        # Cauchy's weights: a wrong pick loses its say, gradually, so that a rough start does not silence a good one.
        weights = 1 / (1 + np.square(misfits / max(2.0, 5.0 - number)))
        normal = (weights * slopes.T) @ slopes + prior
        step = np.linalg.solve(normal, (weights * slopes.T) @ misfits - prior @ shift)
        # Times have a kink at each interface, across which full steps would swing for ever.
        step *= 1.0 if number < 6 else 0.5
        step[2] = max(step[2], -0.7 * (start.depth_km + shift[2]))
        shift += step
        if number > 2 and np.abs(step[:3]).max() < _SETTLED_KM:
            break
    if 3 <= len(fitting) < len(picks):  # A wrong clock makes P and S agree, and together they would still pull.
        return geiger_fit(start, [pick for pick in picks if pick.id in fitting], crust, settings)
    scatter = max(float(weights @ np.square(misfits)) / max(weights.sum() - 4, 1.0), 1.0)
    covariance = scatter * np.linalg.inv(normal)
    variances, directions = np.linalg.eigh(covariance[:2, :2])
    minor_km, major_km = np.sqrt(variances + settings.least_error_km**2).tolist()
    ellipse = Ellipse(major_km, minor_km, math.degrees(math.atan2(directions[1, 1], directions[0, 1])) % 180)
    depth_km = start.depth_km + float(shift[2])
    deciles_km = np.maximum(depth_km + _DECILES * math.sqrt(covariance[2, 2] + 4 * settings.least_error_km**2), 0.0)
    origin_time = start.origin_time + float(shift[3])
    source = Hypocentre(origin_time, *_place(start, shift), depth_km, ellipse, tuple(deciles_km.tolist()))
    return GeigerFit(source, fitting, phases)


def _place(start: Hypocentre, shift: Floats) -> tuple[float, float]:
    bearing_deg, length_deg = math.degrees(math.atan2(shift[1], shift[0])), math.hypot(*shift[:2]) / KM_PER_DEG
    latitude, longitude = destination(start.latitude, start.longitude, bearing_deg, length_deg)
    return float(latitude), float(longitude)


def _equations(
    start: Hypocentre, shift: Floats, picks: Sequence[Pick], crust: Crust, settings: LocalSettings
) -> tuple[Floats, Floats, frozenset[str], int]:
    """A row for each P, each S and each array's azimuth, in units of its error; and what fits."""
    place, depth_km, origin = _place(start, shift), start.depth_km + shift[2], start.origin_time + shift[3]
    latitudes, longitudes = np.transpose([(pick.latitude, pick.longitude) for pick in picks])
    distances_km = KM_PER_DEG * arc_deg(*place, latitudes, longitudes)
    bearings = np.radians(azimuth_deg(*place, latitudes, longitudes))
    rows, fitting, phases = [], set(), 0
    for pick, distance_km, bearing in zip(picks, distances_km.tolist(), bearings.tolist(), strict=True):
        north, east = math.cos(bearing), math.sin(bearing)
        for phase, onsets in ((pick.phase, [pick]), ("S", pick.s_onsets)):
            time_s, by_distance, by_depth = crust.ray(phase, distance_km, depth_km, pick.elevation_m / 1000)
            if not onsets:
                continue
            residual_s, own_s = min(((o.time - origin - time_s, o.error_s) for o in onsets), key=lambda o: abs(o[0]))
            error_s = math.hypot(own_s, settings.model_error_s(phase, time_s))
            rows.append(np.array([-by_distance * north, -by_distance * east, by_depth, 1.0, residual_s]) / error_s)
            if abs(residual_s) < FITS_WITHIN_ERRORS * error_s and (phase == pick.phase or pick.id in fitting):
                fitting.add(pick.id)
                phases += 1
        if pick.beam:
            turn_deg = wrap_deg(pick.beam.back_azimuth_deg - azimuth_deg(pick.latitude, pick.longitude, *place))
            deg_per_km = math.degrees(1 / max(distance_km, 1.0))
            rows.append(np.array([east * deg_per_km, -north * deg_per_km, 0, 0, turn_deg]) / pick.beam.error_deg)
    table = np.array(rows)
    return table[:, :4], table[:, 4], frozenset(fitting), phases
