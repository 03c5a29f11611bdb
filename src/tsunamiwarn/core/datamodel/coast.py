"""The level that stands on each stretch of coast, and what holds it there."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tsunamiwarn.core.datamodel.assessments import CauseKind, Level, ZoneAssessment


@dataclass(frozen=True, slots=True)
class Cause:
    """What one event gives one zone. An event that is not located has no origin, epicentre or magnitude."""

    event: str
    kind: CauseKind
    level: Level
    origin_time: float | None = None
    epicentre: tuple[float, float] | None = None
    magnitude: float | None = None


Causes = Mapping[str, tuple[Cause, ...]]
"""By zone, the gravest first."""


def gravity(cause: Cause) -> tuple[int, float]:
    return cause.level.rank, cause.magnitude or 0.0


def holding_events(causes: Causes) -> dict[str, Cause]:
    """Each event that holds a zone, with the highest level that it gives any. The gravest comes first."""
    events: dict[str, Cause] = {}
    for cause in sorted((cause for own in causes.values() for cause in own), key=gravity, reverse=True):
        events.setdefault(cause.event, cause)
    return events


@dataclass(frozen=True, slots=True)
class CoastState:
    """The zones under alert at data time `at`: each with the highest level, soonest arrival and greatest height."""

    at: float
    zones: tuple[ZoneAssessment, ...] = ()
    causes: Causes = field(default_factory=dict)

    @property
    def levels(self) -> dict[str, Level]:
        return {zone.zone: zone.level for zone in self.zones}
