"""What becomes of a bulletin after it is drafted. `at` is on the service's clock."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.datamodel.bulletins import Bulletin

Grade = Literal["information", "possible", "weak", "strong", "cancellation"]
"""What the release policy takes a bulletin for."""


@dataclass(frozen=True, slots=True)
class Hold:
    """The officer keeps bulletin `number` back, with those after it that raise no zone."""

    event: str
    number: int
    at: float
    officer: str
    until: float
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Countdown:
    """Bulletin `number` goes by itself at `due_at`. An event's next countdown or release ends this one.

    It waits `behind` the newer bulletin of that other event, and goes with it.
    """

    event: str
    number: int
    at: float
    grade: Grade
    due_at: float
    hold: Hold | None = None
    behind: str | None = None


@dataclass(frozen=True, slots=True)
class Release:
    """With no `officer`, the automaton let it go.

    `public` is the bulletin with every zone, worded against those released before it. It is None for the withdrawal
    of an event that nobody had heard of.
    """

    event: str
    number: int
    at: float
    officer: str | None
    public: Bulletin | None


@dataclass(frozen=True, slots=True)
class Parcel:
    """One recipient's copy, in the outbox. A later parcel of the same recipient and `bulletin.id` takes its place.

    `lapsed` are its zones whose alert was cancelled while it lay there.
    """

    recipient: str
    centre: str
    language: str
    at: float
    bulletin: Bulletin
    lapsed: tuple[str, ...] = ()

    @property
    def event(self) -> str:
        return self.bulletin.event


@dataclass(frozen=True, slots=True)
class Attempt:
    """One try at handing over the parcel whose `bulletin.id` is `id`. With no `failure` it was acknowledged."""

    recipient: str
    id: str
    event: str
    at: float
    failure: str | None = None


@dataclass(frozen=True, slots=True)
class Recall:
    """The parcel whose `bulletin.id` is `id` leaves the outbox undelivered, and a newer one speaks for it."""

    recipient: str
    id: str
    event: str
    at: float


@dataclass(frozen=True, slots=True)
class Reminder:
    """The alert first released at `since` still stands, as bulletin `number` has it."""

    event: str
    number: int
    at: float
    since: float
    levels: Mapping[str, Level]
