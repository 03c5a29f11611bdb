"""The median height of the highest wave on a coast, after Abe (1989), Bull. Earthq. Res. Inst. 64, 51-69.

Abe's lg H = Mw - lg R - 5.55 is summed over the parts of the fault that move the sea floor. The functions take any
number of leading axes, so that a whole catalogue can be fitted at once.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.rupture import rupture_width_km
from tsunamiwarn.earth.sphere import RADIUS_KM
from tsunamiwarn.ocean.paths.routes import Passage
from tsunamiwarn.warning.decision.footprint import Footprint
from tsunamiwarn.warning.decision.settings import HeightModel

_ABE_CONSTANT = 5.55
_SHELF_EDGE_M = 1000.0
_UPLIFT_REACH_KM = 40.0
_USUAL_MAGNITUDE = 7.5
# Refraction blurs the focus at the antipode, so the convergence of rays is followed only this far.
_LAST_FOCUS_RAD = np.radians(140)
_NO_WAVE_M = 1e-9


def zone_heights_lg(model: HeightModel, magnitude: ArrayLike, fault: Footprint, passage: Passage) -> Floats:
    """By [epicentre, zone], for a source at the surface."""
    open_share = np.exp(passage.shelter_km * np.float32(-np.log(10) / model.shelter_tenfold_km))
    return _summed_lg(model, magnitude, fault, passage.distance_km, model.zone_factor * open_share)


def nearest_coast_height_lg(model: HeightModel, magnitude: ArrayLike, fault: Footprint) -> Floats:
    """By [epicentre, 1]: on whatever shore is nearest, for a source at the surface."""
    return _summed_lg(model, magnitude, fault, np.abs(fault.offshore_km)[..., None], model.world_factor)


def depth_loss_lg(model: HeightModel, magnitude: ArrayLike, depth_km: ArrayLike) -> Any:
    """Zero or less. Depth counts against the fault's width: a wide fault reaches up from a deep hypocentre."""
    half_km = model.half_depth_km * rupture_width_km(magnitude) / rupture_width_km(_USUAL_MAGNITUDE)
    return -np.log10(1 + (np.maximum(depth_km, 0) / half_km) ** 3)


def _summed_lg(model: HeightModel, magnitude: ArrayLike, fault: Footprint, distance_km: Floats, gain: Any) -> Floats:
    mw = np.asarray(magnitude, np.float32)[..., None, None]
    reach_km = np.sqrt(distance_km**2 + model.nearest_km**2)
    ring_km = RADIUS_KM * np.sin(np.minimum(reach_km / RADIUS_KM, np.float32(_LAST_FOCUS_RAD)))
    spread_km = np.minimum(reach_km, np.sqrt(model.cylindrical_from_km * ring_km))
    # Green's law: a wave born in deeper water grows more as it shoals. The ground also moves beyond the fault's edge.
    shoaling = np.sqrt(np.sqrt(np.maximum(fault.water_m / _SHELF_EDGE_M, 1)))
    lift = fault.dip_slip_share * shoaling * np.clip(1 + fault.offshore_km / _UPLIFT_REACH_KM, 0, 1)
    total = (lift[..., None] * gain / spread_km).mean(axis=-2)
    heights_lg: Floats = np.log10(10 ** (mw - _ABE_CONSTANT) * total + _NO_WAVE_M)
    return heights_lg
