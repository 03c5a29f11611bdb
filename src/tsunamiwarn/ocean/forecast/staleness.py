"""Whether a forecast still fits its earthquake."""

from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.ocean.forecast.settings import WatchRules


def has_grown(old: Solution, new: Solution, rules: WatchRules) -> bool:
    if old.magnitude is None or new.magnitude is None:
        return False
    is_larger = round(new.magnitude.value - old.magnitude.value, 6) >= rules.rerun_magnitude
    return is_larger or bool(new.slow and not old.slow)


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
    )
