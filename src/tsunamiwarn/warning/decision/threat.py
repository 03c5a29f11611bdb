"""What a located, sized source may do to each coast, with the doubt in its place, depth and magnitude."""

import math
from dataclasses import dataclass

import numpy as np

from tsunamiwarn.core.datamodel.solutions import Hypocentre, Magnitude
from tsunamiwarn.core.datamodel.tensors import MomentTensor
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.mechanism import at_centroid_depth
from tsunamiwarn.ocean.paths.routes import Routes
from tsunamiwarn.warning.decision.footprint import footprint
from tsunamiwarn.warning.decision.heights import depth_loss_lg, nearest_coast_height_lg, zone_heights_lg
from tsunamiwarn.warning.decision.odds import Odds
from tsunamiwarn.warning.decision.settings import HeightModel


@dataclass(frozen=True, slots=True)
class Threat:
    """`world` is the one coast, anywhere, that is nearest to the source. `distance_km` is by sea to each zone."""

    zones: Odds
    world: Odds
    distance_km: Floats


def estimate_threat(
    model: HeightModel,
    routes: Routes,
    source: Hypocentre,
    magnitude: Magnitude,
    factor: float,
    zone_factors: Floats,
    tensor: MomentTensor | None = None,
) -> Threat:
    """Every likely epicentre is tried at every likely depth. `factor` multiplies all heights.

    A `tensor` gives the mechanism and the depth, in place of the usual faulting and the hypocentre's depth.
    Its mechanism may raise `world`, but never lowers it.

    Each such case gives a log-normal height in m, and the cases weigh the same:

        lg median = `zone_heights_lg` + `depth_loss_lg` + lg(factor * the zone's factor)
        scatter = hypot(zone_scatter_lg, the magnitude's error)

    `world` takes `nearest_coast_height_lg` and `world_scatter_lg` instead. The model is this project's own.
    """
    fault = footprint(source, magnitude.value, tensor, model.least_dip_slip_share)
    source = at_centroid_depth(source, tensor)
    depths_km = source.depth_deciles_km or (source.depth_km,)
    passage = routes.passage(fault.latitude, fault.longitude)
    gain_lg = math.log10(factor) + depth_loss_lg(model, magnitude.value, depths_km)[:, None, None]
    zones_lg = gain_lg + (zone_heights_lg(model, magnitude.value, fault, passage) + np.log10(zone_factors))
    nearest_lg = nearest_coast_height_lg(model, magnitude.value, fault)
    if tensor:
        # Next to a strike-slip fault the wave comes from landslides (Mindoro 1994, Haiti 2010), which no tensor shows.
        usual_lg = nearest_coast_height_lg(model, magnitude.value, footprint(source, magnitude.value))
        nearest_lg = np.maximum(nearest_lg, usual_lg)
    world_lg = gain_lg + nearest_lg
    # A unit of magnitude is up to a unit of lg height.
    return Threat(
        Odds.of(zones_lg.reshape(-1, len(zone_factors)), math.hypot(model.zone_scatter_lg, magnitude.error)),
        Odds.of(world_lg.reshape(-1, 1), math.hypot(model.world_scatter_lg, magnitude.error)),
        passage.distance_km.min(axis=1).mean(axis=0),
    )
