"""What officers do at the console, other than their orders."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Acknowledgement:
    """The officer has seen this `alarm`. One about the system's own trouble has no `event`."""

    at: float
    officer: str
    alarm: str
    event: str | None = None


@dataclass(frozen=True, slots=True)
class Login:
    """`session` is a digest of the browser's token, so the journal cannot be used to log in.

    `account` is a digest of the officer's entry in the settings. `wall_time` is real time, even in a drill.
    """

    at: float
    officer: str
    session: str
    account: str
    wall_time: float


@dataclass(frozen=True, slots=True)
class Logout:
    at: float
    officer: str
    session: str
