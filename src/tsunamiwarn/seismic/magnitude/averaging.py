"""From the stations' readings of one scale to the network's value."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from tsunamiwarn.core.datamodel.solutions import Magnitude
from tsunamiwarn.seismic.magnitude.seismogram import Reading
from tsunamiwarn.seismic.magnitude.settings import ScaleSettings

# All judgement. A reading counts once it has this share of the best one's progress.
_RIPE_SHARE = 0.6
_MOST_ABOVE_SECOND = 0.3  # The network's value against the second highest station's, in magnitude units.
_WRONG_GAIN = 1.0  # In magnitude units: a factor of 32 in amplitude.
_LAG_S = 3  # Allowed for the error of the picks.


def network_magnitude(name: str, readings: Collection[Reading], scale: ScaleSettings) -> Magnitude | None:
    """The median of the readings that are farthest along, and of the younger ones that already pass it.

    It is a lower bound until a third of those are complete. One station cannot lift it far above the next.

        error = hypot(shared_error, max(1.48 MAD, scatter) * sqrt(sum(w^2)) / sum(w))

    w are the readings' weights, which the median uses too, and MAD is their median absolute deviation. The rule is this
    project's own.
    """
    usable = [(r.value, r.progress, r.weight) for r in readings if r.value is not None and not r.rejected]
    if not usable:
        return None
    values, progress, weights = np.transpose(sorted(usable))
    is_complete = progress >= 1
    counted = progress >= _RIPE_SHARE * progress.max()
    counted |= values > np.median(values[counted])
    chosen, weights = values[counted], weights[counted] + 1e-9
    median = float(np.interp(weights.sum() / 2, np.cumsum(weights) - weights / 2, chosen))
    value = min(median, chosen[-2] + _MOST_ABOVE_SECOND) if len(chosen) > 1 else median
    spread = max(1.48 * float(np.median(np.abs(chosen - value))), scale.scatter)
    error = math.hypot(scale.shared_error, spread * math.sqrt(np.square(weights).sum()) / weights.sum())
    return Magnitude(name, float(value), error, len(chosen), lower_bound=bool(3 * is_complete.sum() < len(chosen)))


def wrong_gains(growth: Mapping[str, Sequence[float]]) -> set[str]:
    """Sensors whose Mwp is far from most others' at the same second of P. Of just two, the higher is doubted."""
    suspects = set()
    for name, own in growth.items():
        others = [other for key, other in growth.items() if key != name and min(len(own), len(other)) > 2 * _LAG_S]
        others = [other for other in others if min(own[: len(other)][-1], other[: len(own)][-1]) > -math.inf]
        above, below = sum(_towers(own, other) for other in others), sum(_towers(other, own) for other in others)
        if 2 * above > len(others) or (2 * below > len(others) > 1):
            suspects.add(name)
    return suspects


def _towers(high: Sequence[float], low: Sequence[float]) -> bool:
    """The first seconds grow so fast that the lower one is given a few more, for the error of the picks."""
    last = min(len(high) + _LAG_S, len(low)) - 1
    return bool(high[last - _LAG_S] - low[last] > _WRONG_GAIN)
