"""A located source's kind. In doubt it is an earthquake, and a large or widely felt one always is.

The rules are this project's own, and their thresholds are assumed, not fitted: see `rules/classification.yaml`.
"""

import math

from tsunamiwarn.core.datamodel.solutions import Classification, Hypocentre, SignalKind, Solution
from tsunamiwarn.earth.sphere import KM_PER_DEG, distance_km
from tsunamiwarn.seismic.classification.settings import BlastSettings, ClassificationSettings

# By then S has reached a near station, and some scale has read it.
_NOISE_AFTER_S = 30.0
_MOST_NOISE_STATIONS = 3  # Onsets at more stations are never called noise. Both figures are judgement.


def classify(
    solution: Solution,
    modulation: float | None,
    shaken_stations: int,
    settings: ClassificationSettings,
    has_gain: bool = True,
) -> Classification:
    """`shaken_stations` counts those that shook strongly enough to open an event.

    Unless one of its stations `has_gain`, the lack of a magnitude is no sign of noise.
    """
    nearest_km = KM_PER_DEG * min((each.distance_deg for each in solution.arrivals), default=math.inf)
    where = f"the nearest station is {nearest_km:.0f} km away"
    if nearest_km > settings.regional_within_km:
        return Classification(SignalKind.DISTANT, (where,))
    with_s = sum(each.phase == "S" and each.used for each in solution.arrivals)
    reasons = (where, f"P at {solution.stations} station(s) and S at {with_s}")
    magnitude = solution.magnitude
    if magnitude and magnitude.value >= settings.earthquake_from_magnitude:
        return Classification(SignalKind.REGIONAL, (*reasons, "too large to be taken for anything else"))
    if shaken_stations > 1:
        return Classification(SignalKind.REGIONAL, (*reasons, f"strong shaking at {shaken_stations} stations"))
    if magnitude and not magnitude.lower_bound and (signs := _blast_signs(solution, modulation, settings.blasts)):
        return Classification(SignalKind.BLAST, signs)
    waited_s = solution.at - max(each.time for each in solution.arrivals)
    is_bare = not (magnitude or with_s or shaken_stations) and solution.stations <= _MOST_NOISE_STATIONS
    if is_bare and has_gain and waited_s > _NOISE_AFTER_S + nearest_km / 7:
        return Classification(SignalKind.NOISE, (reasons[1], "nothing after the onsets stands above the noise"))
    return Classification(SignalKind.REGIONAL, reasons)


def may_be_at_surface(source: Hypocentre, settings: BlastSettings) -> bool:
    return source.depth_deciles_km[0] <= settings.deepest_km and source.ellipse.major_km <= settings.most_error_km


def _blast_signs(solution: Solution, modulation: float | None, settings: BlastSettings) -> tuple[str, ...]:
    """Two of the three signs, at a source that may lie at the surface; otherwise nothing."""
    source, signs = solution.hypocentre, []
    for quarry in settings.quarries:
        apart_km = distance_km(source.latitude, source.longitude, quarry.latitude, quarry.longitude)
        if apart_km <= quarry.radius_km + 2 * source.ellipse.major_km:
            signs.append(f"{apart_km:.1f} km from the quarry {quarry.name}")
            break
    offset_h = source.longitude / 15 if settings.utc_offset_h is None else settings.utc_offset_h
    hour, span_h = (source.origin_time / 3600 + offset_h) % 24, (settings.to_hour - settings.from_hour) % 24 or 24
    if (hour - settings.from_hour) % 24 < span_h:
        signs.append(f"at {int(hour):02d}:{int(hour % 1 * 60):02d} local time, in the hours of blasting")
    if modulation is not None and modulation >= settings.least_modulation:
        signs.append(f"the spectrum is modulated ({modulation:.2f}), as by ripple firing")
    return (*signs, "it may lie at the surface") if len(signs) > 1 and may_be_at_surface(source, settings) else ()
