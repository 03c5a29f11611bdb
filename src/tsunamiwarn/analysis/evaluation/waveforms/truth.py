"""The truth file: what really happened in each case. The engine never sees it."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field

from tsunamiwarn.core.files.cells import parse_time
from tsunamiwarn.core.files.documents import Settings, Version1, read_document
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.inputs.catalogs.earthquakes import DEPTH_RANGE_KM, MAGNITUDE_RANGE

FILE_NAME = "truth.yaml"
_EARLIEST, _LATEST = from_iso("1900-01-01"), from_iso("2200-01-01")


class TrueSource(Settings):
    """`height_m` is the highest wave on the protected coast, where that is known."""

    time: float
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=360)
    depth_km: float | None = Field(None, ge=DEPTH_RANGE_KM[0], le=DEPTH_RANGE_KM[1])
    magnitude: float | None = Field(None, ge=MAGNITUDE_RANGE[0], le=MAGNITUDE_RANGE[1])
    slow: bool = False
    height_m: float | None = Field(None, ge=0, le=600)


def _as_time(value: Any) -> float:
    if ":" not in str(value) or not _EARLIEST < (time := parse_time(str(value), None)) < _LATEST:
        raise ValueError("not a date and time from 1900 to 2199, such as 2011-03-11T05:46:24Z")
    return time


class _WrittenSource(TrueSource):
    time: Annotated[float, BeforeValidator(_as_time)]


class Entry(Settings):
    """With no `truth` the case is quiet: nothing in it calls for an alert."""

    truth: _WrittenSource | None = None
    profile: str | None = None
    note: str | None = None
    # Limits that acceptance scripts keep in the same file. They are not read here.
    chain: Any = None
    size: Any = None
    local: Any = None


class _TruthFile(Settings):
    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Entry | None]

    version: Version1 = 1


def read_truth(path: Path) -> dict[str, Entry]:
    """By the name of each case's folder. Raises InputError."""
    return {name: entry or Entry() for name, entry in (read_document(path, _TruthFile).model_extra or {}).items()}
