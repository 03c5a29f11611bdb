"""Running each event's stages, journalling what they hand on, and moving the event's life with it."""

from collections.abc import Sequence

from tsunamiwarn.core.datamodel.assessments import Assessment, Potential
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.core.wording import worded
from tsunamiwarn.engine.event import Event
from tsunamiwarn.engine.rules import DispatcherSettings


class EventSteps:
    def __init__(self, settings: DispatcherSettings, journal: Journal, guard: Guard) -> None:
        self._settings, self._journal, self._guard = settings, journal, guard

    def measure(self, event: Event, events: Sequence[Event]) -> None:
        clock, strong_msk = self._guard.clock, self._settings.shaking_opens_msk
        shaken = sum(each.intensity_msk >= strong_msk for each in event.shaking.by_station.values())
        sources = [each.source for each in events]
        if solution := event.source.update(clock, event.inputs.reported, sources, shaken, event.tensor.accepted):
            self._journal.append(solution)
            event.life.move("locate", clock, solution.method)
            if solution.magnitude:
                event.life.move("size", clock)

    def decide(self, event: Event) -> None:
        if event.decision.is_due(event.knowledge, self._guard.clock):
            self._decide_now(event)

    def merge(self, event: Event, heir: Event) -> None:
        """The heir's assessment is journalled first, so that the coast never seems to fall."""
        clock, reason = self._guard.clock, worded("merged", self._settings.wording.merged, event=heir.name)
        notice = Assessment(event.name, clock, Potential.NONE, False, reasons=(reason,))
        event.decision.hand_over_to(heir.decision, notice)
        self._decide_now(heir)
        self._publish(event, notice)
        event.life.move("withdraw", clock, reason.text.get("en", reason.rule))

    def _decide_now(self, event: Event) -> None:
        clock, known = self._guard.clock, event.knowledge
        assessment, standing = event.decision.decide(known, clock)
        if standing != known.inputs.orders:
            event.inputs.keep_orders(standing, clock)
            self._journal.append(event.inputs.current)
        if assessment:
            self._publish(event, assessment)
        if known.is_unfounded and assessment and not assessment.levels:
            event.life.move("withdraw", clock, self._settings.wording.unfounded.get("en", "unfounded"))

    def _publish(self, event: Event, assessment: Assessment) -> None:
        self._journal.append(assessment)
        event.life.move("alert" if assessment.levels else "clear", self._guard.clock)
