"""One Mw from all the scales, by their errors, bias and saturation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from tsunamiwarn.core.datamodel.solutions import Magnitude

PREFERRED_SCALE = "Mw"
_GOOD_ERROR = 0.3
_ROUGH_ERROR = 0.4
_COMMON_ERROR = 0.08
_MISSES_SOURCE = 0.9
_STEP = 0.05
_CLEAR_FALL = 0.3
_CLEAR_FALL_AFTER_S, _FALL_AFTER_S = 8.0, 30.0


@dataclass(frozen=True, slots=True)
class Estimate:
    """A scale's network value, turned into Mw."""

    magnitude: Magnitude
    saturates_at: float = math.inf

    @property
    def floor(self) -> float:
        """What the estimate can vouch for: a rough one, much less than its value."""
        return self.magnitude.value - max(self.magnitude.error - _GOOD_ERROR, 0.0) * 2.5

    @property
    def is_rough(self) -> bool:
        return self.magnitude.error > _ROUGH_ERROR


def fuse_magnitudes(estimates: Sequence[Estimate], ceiling: float, location_error: float) -> Magnitude | None:
    """The weighted mean of the complete, unsaturated estimates, raised to the highest floor of the rest."""
    if not estimates:
        return None
    if len(estimates) > 1:  # Two scales that agree vouch for more than either, however rough.
        second = sorted((each.magnitude for each in estimates), key=lambda each: each.value)[-2]
        agreed = replace(second, value=second.value - _ROUGH_ERROR, error=_GOOD_ERROR, lower_bound=True)
        estimates = [*estimates, Estimate(agreed)]
    measured = min(max(each.floor for each in estimates), ceiling)
    complete = [each for each in estimates if not each.magnitude.lower_bound and measured < each.saturates_at]
    # A scale far under a fine one has missed most of the source, as P does when a foreshock comes first.
    fine = max((each.floor for each in estimates if not each.is_rough), default=-math.inf)
    complete = [each for each in complete if each.magnitude.value > min(fine, ceiling) - _MISSES_SOURCE]
    stations = max(each.magnitude.stations for each in estimates)
    bounds = estimates
    if not all(each.is_rough for each in complete):
        weights = [each.magnitude.error**-2 for each in complete]
        mean = sum(weight * each.magnitude.value for weight, each in zip(weights, complete, strict=True)) / sum(weights)
        # A floor a little above the mean is only that scale's scatter, and a rough one cannot overrule a fine value.
        bounds = [
            each
            for each in estimates
            if each not in complete and not each.is_rough and min(each.floor, ceiling) - each.magnitude.error / 2 > mean
        ]
        if not bounds:
            error = math.hypot(sum(weights) ** -0.5, _COMMON_ERROR, location_error)
            return Magnitude(PREFERRED_SCALE, min(mean, ceiling), error, stations)
    highest = max(bounds, key=lambda each: each.floor)
    error = math.hypot(min(highest.magnitude.error, _ROUGH_ERROR), location_error)
    return Magnitude(PREFERRED_SCALE, min(highest.floor, ceiling), error, stations, lower_bound=True)


class MagnitudeHysteresis:
    """Follows a magnitude up at once, and down only when the fall has lasted: a clear one, not for long."""

    def __init__(self) -> None:
        self._told: Magnitude | None = None
        self._lower_since = math.inf

    def steady(self, magnitude: Magnitude | None, at: float) -> Magnitude | None:
        told = self._told
        if told and magnitude and told.scale == magnitude.scale != PREFERRED_SCALE:
            told = None  # No alert hangs on a small earthquake's ML, and the catalogue wants its last value.
        change = (magnitude.value if magnitude else -math.inf) - told.value if told else math.inf
        self._lower_since = min(self._lower_since, at) if change <= -_STEP else math.inf
        has_fallen = at - self._lower_since >= (_CLEAR_FALL_AFTER_S if change <= -_CLEAR_FALL else _FALL_AFTER_S)
        if change >= _STEP or has_fallen:
            self._told, self._lower_since = magnitude and replace(magnitude, value=round(magnitude.value, 2)), math.inf
        elif told and magnitude and change > -_CLEAR_FALL:
            self._told = replace(magnitude, value=told.value)
        return self._told and replace(self._told, error=round(self._told.error, 2))
