"""The names of an SDS archive: `YEAR/NET/STA/CHA.D/NET.STA.LOC.CHA.D.YEAR.DAY`."""

import re
from datetime import UTC, datetime
from pathlib import Path

from tsunamiwarn.core.times import to_datetime

DAY_S = 86_400
_NAME = re.compile(r"(?:[^.]*\.){4}[A-Z]\.([12]\d{3})\.([0-3]\d\d)")
_PLAIN_ID = re.compile(r"[A-Z0-9]{0,8}\.[-A-Z0-9]{1,8}\.[-A-Z0-9]{0,8}\.[A-Z0-9_]{1,16}")


def is_plain_id(channel_id: str) -> bool:
    """Whether its codes are safe in a file name."""
    return bool(_PLAIN_ID.fullmatch(channel_id))


def day_file(root: Path, channel_id: str, time: float) -> Path:
    network, station, _, channel = channel_id.split(".")
    year, day = to_datetime(time // DAY_S * DAY_S).strftime("%Y %j").split()
    return root / year / (network or "_") / station / f"{channel}.D" / f"{channel_id}.D.{year}.{day}"


def day_start(file_name: str) -> float | None:
    """When the day of an SDS file begins; None for any other name."""
    name = _NAME.fullmatch(file_name)
    return datetime(int(name[1]), 1, 1, tzinfo=UTC).timestamp() + (int(name[2]) - 1) * DAY_S if name else None
