"""The sea's say in an assessment. A forecast or a measured wave may raise a zone; only a witness may lower one."""

import math
from collections.abc import Container
from dataclasses import dataclass, replace

from tsunamiwarn.core.datamodel.assessments import Assessment, CauseKind, Level, Measurement, Potential, ZoneAssessment
from tsunamiwarn.core.datamodel.sea_level import GaugeState, SeaReport, ZoneOutlook
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.wording import worded
from tsunamiwarn.ocean.forecast.settings import ForecastRules, LoweringRules
from tsunamiwarn.ocean.forecast.staleness import has_grown, is_another_source
from tsunamiwarn.ocean.gauges.all_clear import describe, is_clear
from tsunamiwarn.ocean.gauges.memory import waves_m
from tsunamiwarn.warning.decision.decider import Decider, RefinedHeight

# The estimate from the magnitude knows no beaming or refraction, so it may temper a forecast but never silence it.
# The share is judgement.
_LEAST_SEISMIC_SHARE = 0.1


@dataclass(frozen=True, slots=True)
class SeaEvidence:
    """What `sea` says of an event whose source is now `solution`."""

    sea: SeaReport
    solution: Solution | None
    decider: Decider
    rules: ForecastRules

    @property
    def witnessed_zones(self) -> set[str]:
        """The zones that gauges may lower. What they said of a smaller earthquake has to be said again."""
        if self.sea.source and self.solution and has_grown(self.sea.source, self.solution, self.rules.watch):
            return set()
        return {zone.zone for zone in self.sea.zones if zone.may_lower and zone.arrival_time is not None}

    def refine(self, seismic: Assessment, previous: Assessment | None, alerted: Container[str]) -> Assessment:
        """`previous` is the engine's own last assessment, and `alerted` are the zones that it had with the orders."""
        if not self.sea.zones:
            return seismic
        has_wave, witnessed = bool(waves_m(self.sea.observations)), self.witnessed_zones
        may_raise = has_wave or self._may_forecast_raise(seismic)
        zones = {zone.zone: zone for zone in seismic.zones}
        outlooks = [each for each in self.sea.zones if each.arrival_time is not None and each.zone in zones]
        heights = {each.zone: _height(each, zones[each.zone], has_wave) for each in outlooks}
        graded = {zone.zone: zone for zone in self.decider.regrade(seismic, heights, previous).zones}
        # Once a wave has been measured, no level falls without a witness.
        kept = {zone.zone: zone for zone in previous.zones} if previous and has_wave else {}
        grounds: dict[str, dict[str, Level]] = {}
        for outlook in (each for each in outlooks if may_raise or each.zone in witnessed):
            name, own = outlook.zone, zones[outlook.zone]
            if name in witnessed:
                ground, zone = "witnessed", _witnessed(graded[name], outlook, name in alerted, self.rules.lowering)
            else:
                ground, zone = "measured" if has_wave else "forecast", _raised(own, graded[name], kept.get(name))
            if zone is not own and {zone.level, own.level} != {Level.NONE}:
                grounds.setdefault(ground, {})[name] = zone.level
                zone = replace(zone, cause=CauseKind.WAVE if ground == "measured" else zone.cause)
            zones[name] = replace(zone, arrival_time=_arrival(own, graded[name], outlook))
        reasons = [
            replace(worded(f"sea-{ground}", getattr(self.rules.wording, ground)), levels=levels)
            for ground, levels in sorted(grounds.items())
        ]
        return replace(
            seismic,
            zones=tuple(zones.values()),
            reasons=(*reasons, *seismic.reasons),
            reportable=seismic.reportable or any(zone.level is not Level.NONE for zone in zones.values()),
            probability=max(seismic.probability or 0.0, *(zone.probability or 0.0 for zone in zones.values())),
            measurements=_measurements(self.sea),
        )

    def _may_forecast_raise(self, seismic: Assessment) -> bool:
        """Alone it overrules neither the classical table nor a deep or small source, and it speaks only of its own."""
        made_for, solution = self.sea.source, self.solution
        if made_for is None or solution is None or is_another_source(made_for, solution, self.rules.watch):
            return False
        return self.decider.rules.decides == "graded" and seismic.tsunami_potential is not Potential.NONE


def _raised(seismic: ZoneAssessment, graded: ZoneAssessment, kept: ZoneAssessment | None) -> ZoneAssessment:
    graver = max(seismic, graded, key=_gravity)
    return kept if kept and kept.level.rank > graver.level.rank else graver


def _arrival(seismic: ZoneAssessment, graded: ZoneAssessment, outlook: ZoneOutlook) -> float | None:
    """The earlier of the two, if the wave that the forecast brings is one that matters."""
    times = seismic.arrival_time, None if graded.level is Level.NONE else outlook.arrival_time
    return min((time for time in times if time is not None), default=None)


def _height(outlook: ZoneOutlook, seismic: ZoneAssessment, has_wave: bool) -> RefinedHeight:
    """Until the sea has spoken, the forecast is one estimate of two, and they meet at their geometric mean."""
    if has_wave or outlook.may_lower:
        return RefinedHeight(outlook.height_m, outlook.scatter_lg)
    other_m = max(seismic.height_m or 0.0, _LEAST_SEISMIC_SHARE * outlook.height_m)
    return RefinedHeight(math.sqrt(outlook.height_m * other_m), outlook.scatter_lg)


def _witnessed(
    graded: ZoneAssessment, outlook: ZoneOutlook, is_alerted: bool, lowering: LoweringRules
) -> ZoneAssessment:
    """The last step down is the all-clear, which by default waits for the officer."""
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
