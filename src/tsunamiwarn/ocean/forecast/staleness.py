"""Whether a forecast still fits its earthquake."""

from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.datamodel.tensors import MomentTensor
from tsunamiwarn.earth.mechanism import dip_slip_share, kagan_angle_deg
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.ocean.forecast.settings import WatchRules

_ANOTHER_MECHANISM_DEG = 30.0  # Of rotation: more than the W phase's own error. Judgement.


def has_grown(old: Solution, new: Solution, rules: WatchRules) -> bool:
    if old.magnitude is None or new.magnitude is None:
        return False
    is_larger = round(new.magnitude.value - old.magnitude.value, 6) >= rules.rerun_magnitude
    # What a gauge said of a strike-slip fault says little of a thrust.
    lifts_more = (
        old.tensor is not None
        and _is_another_tensor(old.tensor, new.tensor, rules)
        and (new.tensor is None or dip_slip_share(new.tensor.elements_n_m) > dip_slip_share(old.tensor.elements_n_m))
    )
    return is_larger or lifts_more or bool(new.slow and not old.slow)


def is_another_source(old: Solution, new: Solution, rules: WatchRules) -> bool:
    if old.magnitude is None or new.magnitude is None:
        return False
    was, now = old.hypocentre, new.hypocentre
    return bool(
        round(abs(new.magnitude.value - old.magnitude.value), 6) >= rules.rerun_magnitude
        or distance_km(was.latitude, was.longitude, now.latitude, now.longitude) >= rules.rerun_epicentre_km
        or abs(now.depth_km - was.depth_km) >= rules.rerun_depth_km
        or abs(now.origin_time - was.origin_time) >= rules.rerun_origin_s
        or bool(new.slow) != bool(old.slow)
        or _is_another_tensor(old.tensor, new.tensor, rules)
    )


def _is_another_tensor(old: MomentTensor | None, new: MomentTensor | None, rules: WatchRules) -> bool:
    if old is None or new is None:
        return old is not new
    if kagan_angle_deg(old.elements_n_m, new.elements_n_m) >= _ANOTHER_MECHANISM_DEG:
        return True
    was, now = old.centroid, new.centroid
    if was is None or now is None:
        return was is not now
    apart_km = distance_km(was.latitude, was.longitude, now.latitude, now.longitude)
    return bool(apart_km >= rules.rerun_epicentre_km or abs(now.depth_km - was.depth_km) >= rules.rerun_depth_km)
