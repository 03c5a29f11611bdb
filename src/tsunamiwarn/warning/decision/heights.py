"""The median height of the highest wave on a coast, after Abe (1989), Bull. Earthq. Res. Inst. 64, 51-69.

Abe's lg H = Mw - lg R - 5.55 is summed over the parts of the fault that move the sea floor. The functions take any
number of leading axes, so that a whole catalogue can be fitted at once.

H is in m and R in km. The other terms are this project's own. `rules/decision.yaml` says which of their figures were
fitted to past tsunamis, and which were chosen.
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

_ABE_CONSTANT = 5.55  # Abe (1989), for H in m and R in km.
_SHELF_EDGE_M = 1000.0  # Green's law adds height only for a source under deeper water. Judgement.
_UPLIFT_REACH_KM = 40.0  # A part of the fault fades out over this distance inland. Judgement.
_USUAL_MAGNITUDE = 7.5  # That at which `half_depth_km` is given.
# Refraction blurs the focus at the antipode, so the convergence of rays is followed only this far. Judgement.
_LAST_FOCUS_RAD = np.radians(140)
_NO_WAVE_M = 1e-9


def zone_heights_lg(model: HeightModel, magnitude: ArrayLike, fault: Footprint, passage: Passage) -> Floats:
    """By [epicentre, zone], for a source at the surface.

    It is lg of the height in m: `_summed_lg` over the distance by sea, with

        gain = zone_factor * 10^(-shelter_km / shelter_tenfold_km)
    """
    open_share = np.exp(passage.shelter_km * np.float32(-np.log(10) / model.shelter_tenfold_km))
    return _summed_lg(model, magnitude, fault, passage.distance_km, model.zone_factor * open_share)


def nearest_coast_height_lg(model: HeightModel, magnitude: ArrayLike, fault: Footprint) -> Floats:
    """By [epicentre, 1]: on whatever shore is nearest, for a source at the surface."""
    return _summed_lg(model, magnitude, fault, np.abs(fault.offshore_km)[..., None], model.world_factor)


def depth_loss_lg(model: HeightModel, magnitude: ArrayLike, depth_km: ArrayLike) -> Any:
    """Zero or less. Depth counts against the fault's width: a wide fault reaches up from a deep hypocentre.

        loss = -lg(1 + (depth / z0)^3),  z0 = half_depth_km * W(Mw) / W(7.5)

    Depths and the fault's width W are in km. The form is this project's own, and `half_depth_km` is fitted.
    """
    half_km = model.half_depth_km * rupture_width_km(magnitude) / rupture_width_km(_USUAL_MAGNITUDE)
    return -np.log10(1 + (np.maximum(depth_km, 0) / half_km) ** 3)


def _summed_lg(model: HeightModel, magnitude: ArrayLike, fault: Footprint, distance_km: Floats, gain: Any) -> Floats:
    """lg of the height in m: Abe's law, averaged over the parts of the fault.

        H = 10^(Mw - 5.55) * mean(gain * lift / R)
        R = min(r, sqrt(cylindrical_from_km * a sin(r / a))),  r = hypot(distance, nearest_km)
        lift = dip-slip share * max(water[m] / 1000, 1)^(1/4) * clip(1 - distance inland / 40, 0, 1)

    Distances and the Earth's radius a are in km, and r / a stops at 140 degrees. So the wave falls as 1 / r nearby, as
    in Abe (1989), and farther off as a ring that spreads on a sphere.
    """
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
