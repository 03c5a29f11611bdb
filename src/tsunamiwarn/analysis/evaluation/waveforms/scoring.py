"""A case held against its truth: which event is which source, how far off it was, and what each rule set did."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tsunamiwarn.analysis.evaluation.decisions import decide
from tsunamiwarn.analysis.evaluation.rule_sets import RuleSet
from tsunamiwarn.analysis.evaluation.waveforms.cases import Case
from tsunamiwarn.analysis.evaluation.waveforms.chain import ChainLog
from tsunamiwarn.analysis.evaluation.waveforms.deciding import EventAlerts
from tsunamiwarn.analysis.evaluation.waveforms.stated_errors import epicentre_sigmas, magnitude_sigmas
from tsunamiwarn.analysis.evaluation.waveforms.truth import TrueSource
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.inputs.catalogs.earthquakes import Earthquake
from tsunamiwarn.warning.decision.decider import Decider

_SAME_ORIGIN_S, _SAME_PLACE_KM = 120.0, 1000.0
_SHAKING_WITHIN_S = 300.0
_P_SPEED_KM_S = 8.0


@dataclass(frozen=True, slots=True)
class Finding:
    """What the chain made of one true source. Times are seconds after its origin, and None if they never came.

    `events` are its own, those that merged into it, and its shaking. `solutions` are theirs, in order of time.
    """

    source: TrueSource
    is_alert_due: bool
    events: tuple[str, ...]
    main_event: str | None
    solutions: tuple[Solution, ...]

    @property
    def last(self) -> Solution | None:
        return next((each for each in reversed(self.solutions) if each.event == self.main_event), None)

    @property
    def epicentre_error_km(self) -> float | None:
        return _error_km(self.source, self.last) if self.last else None

    @property
    def depth_error_km(self) -> float | None:
        true_km = self.source.depth_km
        return None if self.last is None or true_km is None else self.last.hypocentre.depth_km - true_km

    @property
    def magnitude(self) -> float | None:
        return self.last.magnitude.value if self.last and self.last.magnitude else None

    @property
    def magnitude_error(self) -> float | None:
        true = self.source.magnitude
        return None if self.magnitude is None or true is None else self.magnitude - true

    @property
    def epicentre_sigmas(self) -> float | None:
        last, true = self.last, self.source
        return epicentre_sigmas(last.hypocentre, true.latitude, true.longitude) if last else None

    @property
    def magnitude_sigmas(self) -> float | None:
        found, true = self.last.magnitude if self.last else None, self.source.magnitude
        return None if found is None or true is None else magnitude_sigmas(found, true)

    @property
    def located_s(self) -> float | None:
        return self.solutions[0].at - self.source.time if self.solutions else None

    @property
    def sized_s(self) -> float | None:
        return next((each.at - self.source.time for each in self.solutions if each.magnitude), None)

    def magnitude_at(self, after_s: float) -> float | None:
        """That which stood then: the main event's, if it had a solution yet."""
        known = [each for each in self.solutions if each.at <= self.source.time + after_s]
        standing = max(known, key=lambda each: (each.event == self.main_event, each.at), default=None)
        return standing.magnitude.value if standing and standing.magnitude else None


@dataclass(frozen=True, slots=True)
class CaseResult:
    """`alerts` has each rule set's handling of each event."""

    case: Case
    log: ChainLog
    findings: tuple[Finding, ...]
    alerts: Mapping[RuleSet, Mapping[str, EventAlerts]]

    @property
    def is_quiet(self) -> bool:
        return self.case.sources == ()

    @property
    def other_events(self) -> list[str]:
        """Those of no true source, duplicates among them."""
        return [event for event in self.log.steps if not any(event in each.events for each in self.findings)]

    def reached_s(self, finding: Finding, rules: RuleSet, level: Level) -> float | None:
        own = (self.alerts[rules][event].reached_at for event in finding.events)
        return min((each[level] - finding.source.time for each in own if level in each), default=None)

    def phantoms(self, rules: RuleSet, level: Level) -> list[str]:
        """The other events that reached this level. Where nothing says what happened, there are none."""
        others = [] if self.case.sources is None else self.other_events
        return [event for event in others if level in self.alerts[rules][event].reached_at]


def find_sources(sources: Sequence[TrueSource], log: ChainLog, reference: Decider) -> tuple[Finding, ...]:
    """Each event goes to the source that it fits best. Of those that stand, that with most stations is the main."""
    owners = {event: _owner(sources, log, event) for event in log.steps}
    findings = []
    for index, source in enumerate(sources):
        own = [event for event, owner in owners.items() if owner == index]
        standing = [event for event in own if event not in log.withdrawn and log.solutions(event)]
        main = max(standing, key=lambda event: log.solutions(event)[-1].stations, default=None)
        events = tuple(event for event in own if event == main or event not in standing)
        solutions = sorted((each for event in events for each in log.solutions(event)), key=lambda each: each.at)
        findings.append(Finding(source, _is_alert_due(source, reference), events, main, tuple(solutions)))
    return tuple(findings)


def _owner(sources: Sequence[TrueSource], log: ChainLog, event: str) -> int | None:
    misfits, solutions = [], log.solutions(event)
    for index, source in enumerate(sources):
        if solutions:
            late_s, off_km = abs(solutions[-1].hypocentre.origin_time - source.time), _error_km(source, solutions[-1])
            if late_s < _SAME_ORIGIN_S and off_km < _SAME_PLACE_KM:
                misfits.append((off_km + _P_SPEED_KM_S * late_s, index))
        elif 0 <= (after_s := log.steps[event][0].at - source.time) < _SHAKING_WITHIN_S:
            for felt in log.steps[event][0].shaking:
                off_km = distance_km(source.latitude, source.longitude, felt.latitude, felt.longitude)
                if off_km < min(_SAME_PLACE_KM, _P_SPEED_KM_S * after_s + 100):
                    misfits.append((off_km, index))
    return min(misfits)[1] if misfits else None


def _is_alert_due(source: TrueSource, reference: Decider) -> bool:
    """By the wave where that is known, and otherwise by what the reference rules make of the true source."""
    if source.height_m is not None:
        return source.height_m >= reference.rules.levels.dangerous_m
    if source.magnitude is None:
        return False
    earthquake = Earthquake("true", source.time, source.latitude, source.longitude, source.depth_km, source.magnitude)
    return bool(decide(reference, earthquake, source.slow).levels)


def _error_km(source: TrueSource, solution: Solution) -> float:
    found = solution.hypocentre
    return float(distance_km(source.latitude, source.longitude, found.latitude, found.longitude))
