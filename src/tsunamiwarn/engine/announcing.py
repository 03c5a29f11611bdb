"""The last steps of the chain: the coast's state from all the events, and the bulletins that it calls for."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.coast import CoastState
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine.event import Event
from tsunamiwarn.engine.rules import Rules
from tsunamiwarn.warning.bulletins.editor import Editor
from tsunamiwarn.warning.decision.coast import coast_state

_MOST_UNTAKEN = 100
# The clock may have been set back since an event opened.
_CLOCK_SLACK_S = 86_400.0


class Announcer:
    """The one owner of the `coast`. `drafted` has the newest bulletins, until they are taken from it."""

    def __init__(self, rules: Rules, journal: Journal, guard: Guard) -> None:
        self.coast = CoastState(guard.clock)
        self.editor = Editor(rules.desk)
        self.drafted: deque[Bulletin] = deque(maxlen=_MOST_UNTAKEN)
        self._journal, self._guard = journal, guard
        self._combined: list[Assessment] = []

    def restore(self, events: Sequence[Event]) -> None:
        since = min((event.opened_at for event in events), default=self._guard.clock)
        for entry in self._journal.entries([Bulletin], since=since - _CLOCK_SLACK_S):
            self.editor.note(entry.record)
        self.combine(events)

    def combine(self, events: Sequence[Event]) -> None:
        """The journal gets the state whenever a level or a cause changes."""
        alerting = [(each.assessment, each.solution) for each in events if each.assessment and each.assessment.levels]
        if [assessment for assessment, _ in alerting] == self._combined:
            return
        self._combined = [assessment for assessment, _ in alerting]
        before, self.coast = self.coast, coast_state(self._guard.clock, alerting)
        if _gist(self.coast) != _gist(before):
            self._journal.append(self.coast)

    def announce(self, events: Sequence[Event], at_once: bool = False, officer: str | None = None) -> None:
        """With `at_once` no rise is gathered: an order or a report is one step, and no series of them."""
        stories = [(event.assessment, event.solution) for event in events if event.assessment]
        for draft in self.editor.draft(self._guard.clock, self.coast, stories, at_once):
            bulletin = replace(draft, ordered_by=officer)
            self.drafted.append(bulletin)
            self._journal.append(bulletin)
            for fault in bulletin.faults:
                self._guard.note(fault)


def _gist(coast: CoastState) -> dict[str, set[tuple[str, str, str]]]:
    return {zone: {(each.event, each.kind, each.level) for each in own} for zone, own in coast.causes.items()}
