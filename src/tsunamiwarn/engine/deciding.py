"""The decision on one event: the rules, the sea, the guard on falls, and the officer's orders over them."""

from dataclasses import replace

from tsunamiwarn.core.datamodel.assessments import Assessment, Potential, ZoneAssessment
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine.event import Event
from tsunamiwarn.engine.rules import Rules
from tsunamiwarn.warning.decision import orders, reports
from tsunamiwarn.warning.decision.falls import Evidence
from tsunamiwarn.warning.decision.sea_evidence import refine, witnessed_zones

_WEIGH_HELD_EVERY_S = 15.0


class Assessor:
    def __init__(self, rules: Rules, journal: Journal, guard: Guard) -> None:
        self._rules = rules
        self._journal = journal
        self._guard = guard

    def decide(self, event: Event) -> None:
        clock, settings = self._guard.clock, self._rules.dispatcher
        has_news, event.has_news = event.has_news, False
        if not has_news and not (event.falls.is_holding and abs(clock - event.decided_at) >= _WEIGH_HELD_EVERY_S):
            return
        event.decided_at = clock
        # Should the rules fail, the last assessment stands, and an officer's order still gets through.
        judged = self._guard.run(event.name, self._judge, event) or event.judged
        judged = replace(judged or Assessment(event.name, clock, Potential.NONE, False), event=event.name, at=clock)
        standing = orders.still_standing(event.inputs.orders, judged, settings.order_falls_at_height_factor)
        if standing != event.inputs.orders:
            event.inputs = replace(event.inputs, at=clock, orders=standing)
            self._journal.append(event.inputs)
        assessment = _not_before_origin(orders.overlay(judged, standing, settings.wording.order), event)
        if has_news or event.assessment is None or assessment != replace(event.assessment, at=clock):
            self._settle(event, assessment)
        if event.is_unfounded and not assessment.levels:
            event.move("withdraw", clock, settings.wording.unfounded.get("en", "unfounded"))

    def merge(self, event: Event, heir: Event) -> None:
        """The heir takes over the event's levels first, so that the coast never sees them fall."""
        if event.judged:
            heir.falls.take_over(event.judged)
        heir.has_news = True
        self.decide(heir)
        reason = orders.worded("merged", self._rules.dispatcher.wording.merged, event=heir.name)
        self._settle(event, Assessment(event.name, self._guard.clock, Potential.NONE, False, reasons=(reason,)))
        event.move("withdraw", self._guard.clock, reason.text.get("en", reason.rule))

    def _judge(self, event: Event) -> Assessment:
        rules, clock = self._rules, self._guard.clock
        # Only an earthquake raises an alarm. Nothing large is ever classed as anything else.
        kind = event.solution.classification if event.solution else None
        shaking = list(event.shaking.values()) if kind is None or kind.is_earthquake else []
        if event.is_unfounded:
            felt = rules.decider.assess(event.name, clock, None, shaking)
            reason = orders.worded("unfounded", rules.dispatcher.wording.unfounded)
            return event.falls.weigh(replace(felt, reasons=(reason, *felt.reasons)), Evidence(None, None))
        judged = rules.decider.assess(event.name, clock, event.solution, shaking, event.judged)
        refined = self._guard.run(event.name, refine, judged, event, rules)
        evidence = Evidence(
            event.solution,
            event.own_solution,
            is_measuring=event.cluster is not None,
            is_depth_disputed=reports.is_depth_disputed(event.inputs.reports, rules.decider.rules.depth.deep_km),
            revised_from=event.revised_from,
            witnessed=witnessed_zones(event, rules) if refined else (),
        )
        event.revised_from = None
        return event.falls.weigh(refined or judged, evidence)

    def _settle(self, event: Event, assessment: Assessment) -> None:
        event.assessment = assessment
        self._journal.append(assessment)
        event.move("alert" if assessment.levels else "clear", self._guard.clock)


def _not_before_origin(assessment: Assessment, event: Event) -> Assessment:
    """A held level or a forecast may keep the arrivals of an earlier origin time."""
    if event.solution is None:
        return assessment
    origin = event.solution.hypocentre.origin_time

    def postponed(zone: ZoneAssessment) -> ZoneAssessment:
        if (zone.first_arrival or origin) >= origin:
            return zone
        towns = {town: max(time, origin) for town, time in zone.town_arrivals.items()}
        return replace(zone, arrival_time=max(zone.arrival_time or origin, origin), town_arrivals=towns)

    return replace(assessment, zones=tuple(map(postponed, assessment.zones)))
