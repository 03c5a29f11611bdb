"""The events in hand, and which of them a new cluster, report or shaking is about."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import TypeVar

from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.commands import Inputs
from tsunamiwarn.core.datamodel.notes import Stage, StageChange
from tsunamiwarn.core.datamodel.readings import Shaking
from tsunamiwarn.core.datamodel.sea_level import SeaReport
from tsunamiwarn.core.datamodel.solutions import Hypocentre, Solution
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.core.times import to_datetime
from tsunamiwarn.earth.rupture import rupture_duration_s, rupture_length_km
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.engine.event import Event
from tsunamiwarn.engine.rules import Rules
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals
from tsunamiwarn.seismic.magnitude.estimator import MagnitudeEstimator
from tsunamiwarn.warning.decision.falls import FallGuard

REMEMBERED_S = 2 * 86400.0
_SAME_ORIGIN_S, _SAME_PLACE_KM = 30.0, 150.0
_SAME_SHAKING_S, _SAME_SHAKING_KM = 180.0, 1000.0
_SHAKING_CODA_S = 90.0
_DYING_DOWN_S = 900.0
_LEAST_OPEN_S = 300.0

_Record = TypeVar("_Record")


class EventBook:
    """A closed event is remembered for two days, so that late data and late reports do not open it a second time."""

    def __init__(self, journal: Journal, rules: Rules, new_sizer: Callable[[], MagnitudeEstimator]) -> None:
        self.events: dict[str, Event] = {}
        self.open: list[Event] = []
        self._journal = journal
        self._settings, self._decider = rules.dispatcher, rules.decider
        self._new_sizer = new_sizer

    def start(self, first_sign: float, clock: float, cause: str) -> Event:
        """A new event, named by the second of its first sign."""
        name = stem = f"{to_datetime(first_sign):%Y%m%d-%H%M%S}"
        number = 1
        while name in self.events or self._journal.latest(StageChange, name):
            number += 1
            name = f"{stem}-{number}"
        self._journal.append(StageChange(name, clock, Stage.DETECTED, cause))
        return self.keep_open(Event(name, clock, self._new_sizer(), FallGuard(self._decider), self._journal.append))

    def keep_open(self, event: Event) -> Event:
        self.events[event.name] = event
        self.open += [] if event in self.open else [event]
        return event

    def with_source(self, source: Hypocentre, is_eligible: Callable[[Event], bool]) -> Event | None:
        """The event, open or closed, whose source is this one as far as the errors can tell."""

        def mismatch(event: Event) -> float:
            if event.solution is None or event.stage is Stage.WITHDRAWN or not is_eligible(event):
                return 2.0
            known, size = event.solution.hypocentre, event.solution.magnitude
            error_km, mw = 3 * (known.ellipse.major_km + source.ellipse.major_km), size.value if size else 0.0
            apart_km = distance_km(known.latitude, known.longitude, source.latitude, source.longitude)
            slack_s = _SAME_ORIGIN_S + error_km / 8 + abs(known.depth_km - source.depth_km) / 10
            return float(
                max(
                    abs(known.origin_time - source.origin_time) / (slack_s + rupture_duration_s(mw) / 2),
                    apart_km / (_SAME_PLACE_KM + error_km + rupture_length_km(mw) / 2),
                )
            )

        nearest = min(self.events.values(), key=mismatch, default=None)
        return nearest if nearest and mismatch(nearest) < 1 else None

    def shaken_by(self, predicted: PredictedArrivals) -> Iterator[Event]:
        """The events that are only shaking so far, and that this earthquake explains."""
        for event in self.open:
            is_unlocated = event.solution is None and event.cluster is None
            felt = product(event.shaking.values(), (0.0, event.opened_at))
            if is_unlocated and any(_explains(predicted, each, time or each.onset, 0.0) for each, time in felt):
                yield event

    def for_shaking(self, shaking: Shaking, time: float, clock: float) -> Event | None:
        """The event whose waves are passing the station; a new one if the shaking is strong and there is none."""
        located = [
            (event, event.solution.magnitude.value if event.solution and event.solution.magnitude else 0.0)
            for event in self.open
            if event.predicted
        ]
        for event, mw in sorted(located, key=lambda pair: -pair[1]):
            rupture_s = 2 * float(rupture_duration_s(mw))
            if event.predicted and any(
                _explains(event.predicted, shaking, t, rupture_s) for t in (time, shaking.onset)
            ):
                return event
            felt = event.shaking.get(shaking.station)
            if felt and shaking.intensity_jma < felt.intensity_jma - 0.5 and time - felt.onset < _DYING_DOWN_S:
                return event
        for event in self.open:
            if event.predicted is None and any(_is_alongside(shaking, each, time) for each in event.shaking.values()):
                return event
        if shaking.intensity_msk < self._settings.shaking_opens_msk:
            return None
        return self.start(max(shaking.onset, time - _SAME_SHAKING_S), clock, f"shaking at {shaking.station}")

    def retire(self, clock: float) -> Iterator[Cluster]:
        """Close what has run its time, and yield the clusters that are done with. An alert keeps its event open."""
        for event in self.open:
            size = event.solution.magnitude if event.solution else None
            is_small = size is None or size.value < self._settings.small_below_magnitude
            origin = event.solution.hypocentre.origin_time if event.solution else event.opened_at
            open_for_s = self._settings.small_open_for_s if is_small else self._settings.open_for_s
            if event.cluster and event.cluster.is_small:
                open_for_s = self._settings.local_open_for_s
            if clock > max(origin + open_for_s, event.opened_at + min(_LEAST_OPEN_S, open_for_s)):
                if event.cluster:
                    yield event.cluster
                    event.cluster = None
                if not (event.sea and clock < event.sea.until):  # Its wave may yet be measured.
                    event.move("close", clock)
        if not all(event.is_open for event in self.open):
            self.open = [event for event in self.open if event.is_open]
            self.events = {
                name: each
                for name, each in self.events.items()
                if each.is_open or clock - each.opened_at < REMEMBERED_S
            }

    def restore(self, clock: float, guard: Guard) -> None:
        """Take up the journal's open and recent events, with their alerts, orders and reports."""
        journal = self._journal
        for change in journal.latest(StageChange):
            if change.stage in (Stage.CLOSED, Stage.WITHDRAWN) and clock - change.at > REMEMBERED_S:
                continue
            name = change.event
            opened_at, assessment = journal.records(StageChange, name)[0].at, self._last(Assessment, name)
            falls = FallGuard(self._decider, assessment)
            event = self.events[name] = Event(name, opened_at, self._new_sizer(), falls, journal.append, change.stage)
            event.assessment, event.is_unfounded = assessment, bool(assessment and assessment.has_reason("unfounded"))
            # An alert must come back even if its evidence cannot, or the coast would be taken for clear.
            guard.run(name, self._restore_evidence, event)
            if event.is_open:
                event.has_news = True
                self.keep_open(event)

    def _restore_evidence(self, event: Event) -> None:
        name = event.name
        event.inputs = self._last(Inputs, name) or event.inputs
        solution = event.solution = self._last(Solution, name)
        if solution and solution.stations:
            event.own_solution = event.restored = solution
        event.predicted = PredictedArrivals(solution.hypocentre) if solution else None
        event.sea = self._last(SeaReport, name)
        event.shaking = {each.station: each for each in self._journal.records(Shaking, name)}

    def _last(self, kind: type[_Record], event: str) -> _Record | None:
        return next(iter(self._journal.latest(kind, event)), None)


def _explains(predicted: PredictedArrivals, shaking: Shaking, time: float, rupture_s: float) -> bool:
    due, slack_s = predicted.at(shaking.latitude, shaking.longitude), 10 + 2 * predicted.error_s
    is_near = due.distance_deg < 20
    return is_near and due.times["P"] - slack_s < time < due.surface_waves_end + rupture_s + _SHAKING_CODA_S


def _is_alongside(new: Shaking, old: Shaking, time: float) -> bool:
    apart_km = distance_km(new.latitude, new.longitude, old.latitude, old.longitude)
    same_episode = (new.station, new.onset) == (old.station, old.onset)
    return bool(same_episode or (apart_km < _SAME_SHAKING_KM and abs(time - old.onset) < _SAME_SHAKING_S))
