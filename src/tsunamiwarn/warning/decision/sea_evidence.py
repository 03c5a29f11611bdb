"""The sea's say in an assessment. A forecast or a measured wave may raise a zone; only a witness may lower one."""

import math
from dataclasses import replace

from tsunamiwarn.core.datamodel.assessments import Assessment, CauseKind, Level, Measurement, Potential, ZoneAssessment
from tsunamiwarn.core.datamodel.sea_level import GaugeState, SeaReport, ZoneOutlook
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.engine.event import Event
from tsunamiwarn.engine.forecasting import has_grown, is_another_source
from tsunamiwarn.engine.rules import Rules
from tsunamiwarn.ocean.gauges.all_clear import describe, is_clear
from tsunamiwarn.ocean.gauges.memory import waves_m
from tsunamiwarn.warning.decision.decider import RefinedHeight
from tsunamiwarn.warning.decision.orders import worded

# The estimate from the magnitude knows no beaming or refraction, so it may temper a forecast but never silence it.
_LEAST_SEISMIC_SHARE = 0.1


def refine(seismic: Assessment, event: Event, rules: Rules) -> Assessment:
    """`event.judged` and `event.assessment` are still the ones before."""
    if (sea := event.sea) is None or not sea.zones:
        return seismic
    has_wave = bool(waves_m(sea.observations))
    may_raise = has_wave or _forecast_may_raise(seismic, sea, event.solution, rules)
    witnessed = witnessed_zones(event, rules)
    zones = {zone.zone: zone for zone in seismic.zones}
    outlooks = [each for each in sea.zones if each.arrival_time is not None and each.zone in zones]
    heights = {each.zone: _height(each, zones[each.zone], has_wave) for each in outlooks}
    graded = {zone.zone: zone for zone in rules.decider.regrade(seismic, heights, previous=event.judged).zones}
    before = {zone.zone: zone for zone in event.judged.zones} if event.judged else {}
    alerted = event.assessment.levels if event.assessment else {}
    grounds: dict[str, dict[str, Level]] = {}
    for outlook in outlooks:
        name, own = outlook.zone, zones[outlook.zone]
        if name in witnessed:
            zone = _witnessed(graded[name], outlook, name in alerted, rules)
        elif may_raise:
            zone = max(own, graded[name], key=_gravity)
            if has_wave and name in before and before[name].level.rank > zone.level.rank:
                zone = before[name]
        else:
            continue
        if zone is not own and {zone.level, own.level} != {Level.NONE}:
            ground = "witnessed" if name in witnessed else "measured" if has_wave else "forecast"
            grounds.setdefault(ground, {})[name] = zone.level
            zone = replace(zone, cause=CauseKind.WAVE if ground == "measured" else zone.cause)
        # The earlier of the two, if the wave that the forecast brings is one that matters.
        arrivals = own.arrival_time, None if graded[name].level is Level.NONE else outlook.arrival_time
        zones[name] = replace(zone, arrival_time=min((time for time in arrivals if time is not None), default=None))
    wording = rules.forecast.wording
    reasons = [
        replace(worded(f"sea-{ground}", getattr(wording, ground)), levels=grounds[ground]) for ground in sorted(grounds)
    ]
    is_alert = any(zone.level is not Level.NONE for zone in zones.values())
    return replace(
        seismic,
        zones=tuple(zones.values()),
        reasons=(*reasons, *seismic.reasons),
        reportable=seismic.reportable or is_alert,
        probability=max(seismic.probability or 0.0, *(zone.probability or 0.0 for zone in zones.values())),
        measurements=_measurements(sea),
    )


def witnessed_zones(event: Event, rules: Rules) -> set[str]:
    """The zones that gauges may lower. What they said of a smaller earthquake has to be said again."""
    sea, solution = event.sea, event.solution
    if sea is None or (sea.source and solution and has_grown(sea.source, solution, rules.forecast.watch)):
        return set()
    return {zone.zone for zone in sea.zones if zone.may_lower and zone.arrival_time is not None}


def _forecast_may_raise(seismic: Assessment, sea: SeaReport, solution: Solution | None, rules: Rules) -> bool:
    """Alone it overrules neither the classical table nor a deep or small source, and it speaks only of its own."""
    if sea.source is None or solution is None or is_another_source(sea.source, solution, rules.forecast.watch):
        return False
    return rules.decider.rules.decides == "graded" and seismic.tsunami_potential is not Potential.NONE


def _height(outlook: ZoneOutlook, seismic: ZoneAssessment, has_wave: bool) -> RefinedHeight:
    """Until the sea has spoken, the forecast is one estimate of two, and they meet at their geometric mean."""
    if has_wave or outlook.may_lower:
        return RefinedHeight(outlook.height_m, outlook.scatter_lg)
    other_m = max(seismic.height_m or 0.0, _LEAST_SEISMIC_SHARE * outlook.height_m)
    return RefinedHeight(math.sqrt(outlook.height_m * other_m), outlook.scatter_lg)


def _witnessed(graded: ZoneAssessment, outlook: ZoneOutlook, is_alerted: bool, rules: Rules) -> ZoneAssessment:
    """The last step down is the all-clear, which by default waits for the officer."""
    lowering = rules.forecast.lowering
    if is_clear(outlook, lowering):
        return replace(graded, level=Level.POSSIBLE if is_alerted and lowering.all_clear == "officer" else Level.NONE)
    return replace(graded, level=Level.POSSIBLE) if is_alerted and graded.level is Level.NONE else graded


def _gravity(zone: ZoneAssessment) -> tuple[int, float]:
    return zone.level.rank, zone.height_m or 0.0


def _measurements(sea: SeaReport) -> tuple[Measurement, ...]:
    """A quiet gauge is listed only as a witness: before that, its calm would be read as safety."""
    witnesses = {gauge for zone in sea.zones for gauge in zone.witnesses}
    return tuple(
        Measurement(seen.gauge, seen.amplitude_m if seen.state is GaugeState.WAVE else None, describe(seen))
        for seen in sea.observations
        if seen.state is GaugeState.WAVE or (seen.state is GaugeState.QUIET and seen.gauge in witnesses)
    )
