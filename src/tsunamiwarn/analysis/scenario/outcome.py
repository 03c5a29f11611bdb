"""Did the engine make of a scenario what its file expects?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from tsunamiwarn.analysis.scenario.model import Located, Scenario, Source
from tsunamiwarn.core.datamodel.assessments import Assessment, Level
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.earth.mechanism import double_couple, kagan_angle_deg
from tsunamiwarn.earth.sphere import distance_km

# Weighs an error of origin time against one of position when events are paired with sources.
_P_SPEED_KM_S = 8.0


@dataclass(frozen=True, slots=True)
class Check:
    what: str
    expected: str
    found: str
    holds: bool


def check_outcome(scenario: Scenario, solutions: Sequence[Solution], assessments: Sequence[Assessment]) -> list[Check]:
    """One check for each expectation, given everything that the engine reported. Each event's last solution counts."""
    final = list({solution.event: solution for solution in sorted(solutions, key=lambda s: s.at)}.values())
    checks = []
    if events := scenario.expected.events:
        checks.append(Check("events", _range(*events), str(len(final)), events[0] <= len(final) <= events[1]))
    paired = _pair(scenario, final)
    if located := scenario.expected.located:
        checks.extend(_swarm_checks(scenario, located, final))
    for index in range(len(scenario.sources)):
        checks.extend(_source_checks(scenario, index, paired.get(index)))
    in_order = sorted(assessments, key=lambda assessment: assessment.at)
    return [*checks, *_decision_checks(scenario, in_order), *_zone_checks(scenario, in_order)]


def _pair(scenario: Scenario, solutions: Sequence[Solution]) -> dict[int, Solution]:
    """Solutions by the index of their source; none serves two."""
    misfit_km = np.zeros((len(scenario.sources), len(solutions)))
    for row, column in np.ndindex(misfit_km.shape):
        source, solution = scenario.sources[row], solutions[column]
        late_s = solution.hypocentre.origin_time - scenario.start_time - source.at_s
        misfit_km[row, column] = _error_km(source, solution) + _P_SPEED_KM_S * abs(late_s)
    return {int(row): solutions[column] for row, column in zip(*linear_sum_assignment(misfit_km), strict=True)}


def match_sources(scenario: Scenario, limits: Located, solutions: Sequence[Solution]) -> dict[int, Solution]:
    """As many solutions as lie within the limits of a source, by its index; none serves two."""
    misfit = np.zeros((len(scenario.sources), len(solutions)))
    for row, column in np.ndindex(misfit.shape):
        source, solution = scenario.sources[row], solutions[column]
        late_s = solution.hypocentre.origin_time - scenario.start_time - source.at_s
        misfit[row, column] = max(_error_km(source, solution) / limits.within_km, abs(late_s) / limits.within_s)
    pairs = zip(*linear_sum_assignment(np.where(misfit <= 1, misfit, misfit.size + 1)), strict=True)
    return {int(row): solutions[column] for row, column in pairs if misfit[row, column] <= 1}


def _swarm_checks(scenario: Scenario, limits: Located, solutions: Sequence[Solution]) -> Iterator[Check]:
    matched = match_sources(scenario, limits, solutions)
    wanted = {index for index, source in enumerate(scenario.sources) if source.mw >= limits.from_mw}
    found, phantoms = len(wanted & matched.keys()), len(solutions) - len(matched)
    what = f"located from magnitude {limits.from_mw:g}"
    yield Check(what, f"at least {limits.share:.0%}", f"{found} of {len(wanted)}", found >= limits.share * len(wanted))
    yield Check("phantoms", f"at most {limits.phantoms}", str(phantoms), phantoms <= limits.phantoms)


def _source_checks(scenario: Scenario, index: int, solution: Solution | None) -> Iterator[Check]:
    source = scenario.sources[index]
    which = f" of source {index + 1}" if len(scenario.sources) > 1 else ""
    if limit_km := scenario.expected.epicentre_within_km:
        error_km = _error_km(source, solution) if solution else np.inf
        found = f"{error_km:.0f} km off" if solution else "not located"
        yield Check(f"epicentre{which}", f"within {limit_km:g} km", found, error_km <= limit_km)
    if limit := scenario.expected.magnitude_within:
        magnitude = solution.magnitude if solution else None
        holds = magnitude is not None and round(abs(magnitude.value - source.mw), 6) <= limit
        found = f"{magnitude.value:.2f}" if magnitude else "none"
        yield Check(f"magnitude{which}", f"{source.mw:g} within {limit:g}", found, holds)
    if (limit_deg := scenario.expected.mechanism_within_deg) and source.plane:
        tensor = solution.tensor if solution else None
        turn_deg = kagan_angle_deg(tensor.elements_n_m, double_couple(source.plane, source.mw)) if tensor else np.inf
        found = f"{turn_deg:.0f} degrees off" if tensor else "none"
        yield Check(f"mechanism{which}", f"within {limit_deg:g} degrees", found, turn_deg <= limit_deg)


def _decision_checks(scenario: Scenario, assessments: Sequence[Assessment]) -> Iterator[Check]:
    expected = scenario.expected
    alerts = [assessment for assessment in assessments if assessment.levels]
    if expected.reportable is not None:
        yield _yes_or_no("reportable", expected.reportable, any(a.reportable or a.levels for a in assessments))
    if levels := expected.highest_level:
        highest = max((alert.level for alert in alerts), key=lambda level: level.rank, default=Level.NONE)
        yield Check("highest level", _range(*levels), highest.value, levels[0].rank <= highest.rank <= levels[1].rank)
    if expected.alert_by_s:
        origin_time = scenario.start_time + min((source.at_s for source in scenario.sources), default=0.0)
        delay_s = alerts[0].at - origin_time if alerts else np.inf
        found = f"after {delay_s:.0f} s" if alerts else "no alert"
        yield Check("first alert", f"within {expected.alert_by_s:g} s", found, 0 <= delay_s <= expected.alert_by_s)
    if expected.ends_clear is not None:
        standing = {assessment.event: assessment.levels for assessment in assessments}
        yield _yes_or_no("ends clear", expected.ends_clear, not any(standing.values()))


def _zone_checks(scenario: Scenario, assessments: Sequence[Assessment]) -> Iterator[Check]:
    alerted = {zone for assessment in assessments for zone in assessment.levels}
    for wanted, zones in ((True, scenario.expected.alerted_zones), (False, scenario.expected.quiet_zones)):
        for zone in zones:
            yield _yes_or_no(f"alert for {zone}", wanted, zone in alerted)


def _error_km(source: Source, solution: Solution) -> float:
    found = solution.hypocentre
    return float(distance_km(source.latitude, source.longitude, found.latitude, found.longitude))


def _range(low: object, high: object) -> str:
    return str(low) if low == high else f"{low} to {high}"


def _yes_or_no(what: str, expected: bool, found: bool) -> Check:
    return Check(what, "yes" if expected else "no", "yes" if found else "no", expected == found)
