"""One Mw from all the scales, by their errors, bias and saturation. The rules and constants are this project's own.

Each scale is either a measurement of the whole source or only a floor under it. The measurements are averaged:

    Mw = sum(M_i / s_i^2) / sum(1 / s_i^2),    s^2 = 1 / sum(1 / s_i^2) + s_common^2 + s_location^2

While a floor stands clearly above that mean, or no fine measurement is in, the result is the highest floor, and a
lower bound. All figures are in units of magnitude.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from tsunamiwarn.core.datamodel.solutions import Magnitude

PREFERRED_SCALE = "Mw"
# Up to the first error an estimate vouches for its whole value; from the second it is rough.
_GOOD_ERROR = 0.3
_ROUGH_ERROR = 0.4
# How fast the floor sinks with the error beyond a good one: at an error of 0.7 it is a whole unit down.
_FLOOR_SLOPE = 2.5
# What all scales share, and no averaging removes. Set so that the 90% range holds the truth about nine times in ten.
_COMMON_ERROR = 0.13
# Three good errors.
_MISSES_SOURCE = 0.9


@dataclass(frozen=True, slots=True)
class Estimate:
    """A scale's network value, turned into Mw."""

    magnitude: Magnitude
    saturates_at: float = math.inf

    @property
    def floor(self) -> float:
        """What the estimate can vouch for: a rough one, much less than its value."""
        return self.magnitude.value - max(self.magnitude.error - _GOOD_ERROR, 0.0) * _FLOOR_SLOPE

    @property
    def is_rough(self) -> bool:
        return self.magnitude.error > _ROUGH_ERROR


def fuse_magnitudes(estimates: Sequence[Estimate], ceiling: float, location_error: float) -> Magnitude | None:
    """Never above the `ceiling`. `location_error` is what the doubt of the distance adds to the error."""
    if not estimates:
        return None
    estimates = [*estimates, *floor_of_agreement(estimates)]
    stations = max(each.magnitude.stations for each in estimates)
    measurements = [
        each
        for each in estimates
        if measures_whole_source(each, estimates, ceiling) and not has_missed_source(each, estimates, ceiling)
    ]
    floors = estimates
    if not all(each.is_rough for each in measurements):
        mean, mean_error = _weighted_mean(measurements)
        floors = [each for each in estimates if each not in measurements and overrules_mean(each, mean, ceiling)]
        if not floors:
            error = math.hypot(mean_error, _COMMON_ERROR, location_error)
            return Magnitude(PREFERRED_SCALE, min(mean, ceiling), error, stations)
    highest = max(floors, key=lambda each: each.floor)
    error = math.hypot(min(highest.magnitude.error, _ROUGH_ERROR), location_error)
    return Magnitude(PREFERRED_SCALE, min(highest.floor, ceiling), error, stations, lower_bound=True)


def floor_of_agreement(estimates: Sequence[Estimate]) -> list[Estimate]:
    """Two scales that agree vouch for more than either, however rough: for the second highest, less a rough error."""
    if len(estimates) < 2:
        return []
    second = sorted((each.magnitude for each in estimates), key=lambda each: each.value)[-2]
    return [Estimate(replace(second, value=second.value - _ROUGH_ERROR, error=_GOOD_ERROR, lower_bound=True))]


def measures_whole_source(estimate: Estimate, estimates: Sequence[Estimate], ceiling: float) -> bool:
    """Its waves are all in, and no scale shows the source to be beyond where this one saturates."""
    least_size = min(max(each.floor for each in estimates), ceiling)
    return not estimate.magnitude.lower_bound and least_size < estimate.saturates_at


def has_missed_source(estimate: Estimate, estimates: Sequence[Estimate], ceiling: float) -> bool:
    """A scale far under a fine one has missed most of the source, as P does when a foreshock comes first."""
    fine = max((each.floor for each in estimates if not each.is_rough), default=-math.inf)
    return estimate.magnitude.value <= min(fine, ceiling) - _MISSES_SOURCE


def overrules_mean(estimate: Estimate, mean: float, ceiling: float) -> bool:
    """A floor a little above the mean is only that scale's scatter, and a rough one cannot overrule a fine value."""
    return not estimate.is_rough and min(estimate.floor, ceiling) - estimate.magnitude.error / 2 > mean


def _weighted_mean(estimates: Sequence[Estimate]) -> tuple[float, float]:
    weights = [each.magnitude.error**-2 for each in estimates]
    total = sum(weight * each.magnitude.value for weight, each in zip(weights, estimates, strict=True))
    return total / sum(weights), sum(weights) ** -0.5
