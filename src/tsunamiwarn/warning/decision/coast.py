"""The one rule by which the causes of a zone make its level."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from tsunamiwarn.core.datamodel.assessments import Assessment, Level, ZoneAssessment
from tsunamiwarn.core.datamodel.coast import Cause, CoastState, gravity
from tsunamiwarn.core.datamodel.solutions import Solution


def coast_state(at: float, events: Iterable[tuple[Assessment, Solution | None]]) -> CoastState:
    """A zone stands at the highest level that any event gives it."""
    zones, causes = defaultdict[str, list[ZoneAssessment]](list), defaultdict[str, list[Cause]](list)
    for assessment, solution in events:
        for zone in assessment.zones:
            if zone.level is not Level.NONE:
                zones[zone.zone].append(zone)
                causes[zone.zone].append(_cause(assessment.event, zone, solution))
    return CoastState(
        at,
        tuple(worst_of(own) for own in zones.values()),
        {zone: tuple(sorted(own, key=gravity, reverse=True)) for zone, own in causes.items()},
    )


def worst_of(views: Sequence[ZoneAssessment]) -> ZoneAssessment:
    """Several views of one zone as one: the highest level, the soonest arrivals and the greatest height."""
    if len(views) == 1:
        return views[0]
    gravest = max(views, key=lambda view: (view.level.rank, view.height_m or 0.0))
    tallest = max(views, key=lambda view: view.height_m or 0.0)
    latest_first = sorted((pair for view in views for pair in view.town_arrivals.items()), key=lambda pair: -pair[1])
    return replace(
        tallest,
        level=gravest.level,
        cause=gravest.cause,
        arrival_time=min((view.arrival_time for view in views if view.arrival_time is not None), default=None),
        town_arrivals=dict(latest_first),
        # A small height of a lesser cause must not pass for that of a graver one which has no figure.
        is_growing=any(view.is_growing for view in views) or gravest.height_m is None,
    )


def _cause(event: str, zone: ZoneAssessment, solution: Solution | None) -> Cause:
    if solution is None:
        return Cause(event, zone.cause, zone.level)
    source, magnitude = solution.hypocentre, solution.magnitude
    epicentre = round(source.latitude, 2), round(source.longitude, 2)
    return Cause(event, zone.cause, zone.level, source.origin_time, epicentre, magnitude.value if magnitude else None)
