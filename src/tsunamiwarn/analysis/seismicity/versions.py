"""An event's automatic and reviewed solutions, from the journal."""

from dataclasses import replace

from tsunamiwarn.core.datamodel.catalog import OWN_AUTHOR, CatalogEvent, Version
from tsunamiwarn.core.datamodel.commands import Inputs
from tsunamiwarn.core.datamodel.notes import Stage, StageChange
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.journal.store import Journal


def read_event(journal: Journal, name: str) -> CatalogEvent | None:
    """Without its arrivals and station magnitudes, which are most of its bulk. None if withdrawn or never located."""
    versions = _versions(journal, name)
    return CatalogEvent(name, tuple(map(without_readings, versions))) if versions else None


def without_readings(version: Version) -> Version:
    return replace(version, solution=replace(version.solution, arrivals=(), station_magnitudes=()))


def with_readings(journal: Journal, event: CatalogEvent) -> CatalogEvent:
    """The same versions in full. One that the service has revised meanwhile stays as it was selected."""
    full = {(each.is_reviewed, each.solution.at): each for each in _versions(journal, event.name)}
    return replace(event, versions=tuple(full.get((v.is_reviewed, v.solution.at), v) for v in event.versions))


def _versions(journal: Journal, name: str) -> list[Version]:
    """Each query is a short one, since a service's engine waits while its journal is read."""
    if any(change.stage is Stage.WITHDRAWN for change in journal.latest(StageChange, name)):
        return []
    if not journal.latest(Inputs, name):
        return [Version(solution) for solution in journal.latest(Solution, name)]
    last: dict[bool, Version] = {}
    inputs, is_relocated = Inputs(name, 0), False
    solution: Solution | None = None
    for entry in journal.entries([Inputs, Solution], event=name):
        if isinstance(entry.record, Inputs):
            inputs = entry.record
            # Taking a station back is an officer's judgement too.
            is_relocated = is_relocated or bool(inputs.dropped_stations or inputs.moved_picks)
            # An order that changes nothing brings no new solution, but confirms the one that stands.
            if solution is None or not is_relocated or True in last:
                continue
        else:
            solution = entry.record
        assert solution is not None
        is_reviewed = is_relocated or bool(inputs.report and inputs.report.officer)
        last.pop(is_reviewed, None)
        last[is_reviewed] = Version(
            solution, is_reviewed, _author(solution, inputs), tuple(each.station for each in inputs.moved_picks)
        )
    return list(last.values())


def _author(solution: Solution, inputs: Inputs) -> str:
    report, source = inputs.report, solution.hypocentre
    if report and not report.officer and (report.origin_time, report.latitude) == (source.origin_time, source.latitude):
        return report.agency
    return OWN_AUTHOR
