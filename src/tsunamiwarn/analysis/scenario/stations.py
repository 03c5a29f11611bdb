"""The stations of a synthetic network."""

import re
from collections import Counter
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from tsunamiwarn.analysis.scenario.library import find_network, is_yaml, shipped_networks
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.documents import Settings, Version1, read_document
from tsunamiwarn.core.files.tables import LATITUDE, LONGITUDE, read_table
from tsunamiwarn.inputs.waveforms.station_table import STATION

MAX_STATIONS = 2500
_CODE = r"^[A-Za-z0-9]{1,5}$"

Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
StationCode = Annotated[str, Field(pattern=_CODE), AfterValidator(str.upper)]


class Station(Settings):
    code: StationCode
    latitude: Latitude
    longitude: Longitude
    broadband: bool = True
    accelerometer: bool = False
    corner_period_s: float = Field(120.0, ge=1, le=1000, description="Of the broadband seismometer.")
    turned_deg: float | None = Field(None, ge=0, lt=360, description="Azimuth of BH1; none gives BHN and BHE.")
    vs30_m_s: float = Field(600.0, ge=100, le=3000)
    noise: float = Field(1.0, ge=0, le=1000, description="Ground noise, as a multiple of an ordinary coastal site's.")


def _distinct(stations: tuple[Station, ...]) -> tuple[Station, ...]:
    repeated = [code for code, count in Counter(station.code for station in stations).items() if count > 1]
    if repeated:
        raise ValueError(f"station {repeated[0]} is given twice")
    return stations


Stations = Annotated[tuple[Station, ...], Field(max_length=MAX_STATIONS), AfterValidator(_distinct)]


class _NetworkFile(Settings):
    version: Version1
    stations: Stations


def load_network(name_or_path: str, folder: Path = Path()) -> tuple[Station, ...]:
    """The stations of a network file or a plain list, given relative to `folder`, or of a shipped network.

    Raises InputError.
    """
    path = find_network(name_or_path, folder)
    if path is None:
        shipped = ", ".join(shipped_networks())
        raise InputError(f"network {name_or_path!r} is neither a file nor a shipped network ({shipped})")
    return read_document(path, _NetworkFile).stations if is_yaml(path) else _read_list(path)


def _read_list(path: Path) -> tuple[Station, ...]:
    """A broadband at each place. A table with a row for each channel may repeat a station."""
    stations: dict[str, Station] = {}
    for row in read_table(path, (STATION, LATITUDE, LONGITUDE)):
        code = row.text("station").rpartition(".")[2].upper()
        if not re.match(_CODE, code):
            raise row.error(f"{code[:40]!r} is not a station code; use up to five Latin letters and digits")
        latitude, longitude = row.number("latitude", -90, 90), row.number("longitude", -180, 360)
        station = Station(code=code, latitude=latitude, longitude=longitude - 360 * (longitude > 180))
        if stations.setdefault(code, station) != station:
            raise row.error(f"station {code} is given twice, in different places")
        if len(stations) > MAX_STATIONS:
            raise row.error(f"more stations than the limit of {MAX_STATIONS}")
    if not stations:
        raise InputError(f"{path}: no station is listed")
    return tuple(stations.values())
