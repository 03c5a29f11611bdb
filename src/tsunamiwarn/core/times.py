"""Inside the engine a time is seconds since 1970 UTC; outside it is ISO 8601 with `Z`."""

from datetime import UTC, datetime, timedelta

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def to_datetime(time: float) -> datetime:
    return _EPOCH + timedelta(milliseconds=round(time * 1000))


def to_iso(time: float) -> str:
    return to_datetime(time).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def from_iso(text: str) -> float:
    """A time with no offset is UTC. Raises ValueError."""
    moment = datetime.fromisoformat(text.strip().upper())
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
