"""An accepted inversion, laid over what the other scales made of the earthquake."""

from dataclasses import replace

from tsunamiwarn.core.datamodel.solutions import Hypocentre, Magnitude, Solution
from tsunamiwarn.core.datamodel.tensors import MWW, Inversion
from tsunamiwarn.earth.sphere import distance_km

# An inversion that began farther than this from the present hypocentre had its windows elsewhere. Judgement.
_SAME_PLACE_KM, _SAME_ORIGIN_S = 200.0, 30.0


def is_near(source: Hypocentre, origin_time: float, epicentre: tuple[float, float]) -> bool:
    apart_km = distance_km(source.latitude, source.longitude, *epicentre)
    return bool(apart_km <= _SAME_PLACE_KM and abs(source.origin_time - origin_time) <= _SAME_ORIGIN_S)


def with_inversion(solution: Solution, inversion: Inversion, largest_shortfall: float) -> Solution:
    """Mww is preferred, unless it may have missed part of the rupture: it is a lower bound under the other scales,
    or falls far short of them. Then the mechanism too may be that of a part, and is not used."""
    tensor, quality, others = inversion.accepted, inversion.quality, solution.magnitude
    if tensor is None or quality is None:
        return solution
    value, error = round(tensor.magnitude, 2), inversion.magnitude_error
    mww = Magnitude(MWW, value, error, quality.stations, inversion.is_lower_bound)
    solution = replace(solution, magnitudes=(*(each for each in solution.magnitudes if each.scale != MWW), mww))
    if others and others.value - value > (0.0 if mww.lower_bound else largest_shortfall):
        return solution
    return replace(solution, magnitude=mww, tensor=tensor if inversion.has_mechanism else None)
