"""What the dispatcher notes down beside the results of the chain."""

from dataclasses import dataclass
from enum import StrEnum


class Stage(StrEnum):
    """The life of an event."""

    DETECTED = "detected"
    LOCATED = "located"
    SIZED = "sized"
    ALERTING = "alerting"
    CLEARED = "cleared"
    WITHDRAWN = "withdrawn"
    CLOSED = "closed"


@dataclass(frozen=True, slots=True)
class StageChange:
    event: str
    at: float
    stage: Stage
    cause: str = ""


@dataclass(frozen=True, slots=True)
class FaultNote:
    """A `Fault`, with the time at which it was met."""

    at: float
    subject: str
    cause: str


@dataclass(frozen=True, slots=True)
class RunStart:
    """One start of a replay or of the service. `title` names its data."""

    at: float
    title: str
    exercise: bool
    live: bool


@dataclass(frozen=True, slots=True)
class Site:
    """A station, when it is first heard."""

    at: float
    station: str
    latitude: float
    longitude: float
