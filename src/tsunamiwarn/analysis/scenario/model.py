"""A scenario: sources, stations, faults and the expected outcome."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, NonNegativeInt, PositiveFloat, ValidationError, model_validator

from tsunamiwarn.analysis.scenario.faults import StationFault
from tsunamiwarn.analysis.scenario.gauge_records import Sea
from tsunamiwarn.analysis.scenario.instruments import channel_codes
from tsunamiwarn.analysis.scenario.stations import Latitude, Longitude, Stations, load_network
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.datamodel.tensors import NodalPlane
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.documents import Settings, Version1, read_document
from tsunamiwarn.core.times import from_iso, to_datetime

MAX_DURATION_S = 86_400
MAX_STATION_HOURS = 1000
MAX_SOURCES = 500


class Source(Settings):
    at_s: float = Field(120.0, ge=0, description="Origin time, after the start of the records.")
    latitude: Latitude
    longitude: Longitude
    depth_km: float = Field(ge=0, le=700)
    mw: float = Field(ge=0, le=9.6)
    strike_deg: float = Field(215.0, ge=0, le=360, description="Of the rupture, which is centred on the epicentre.")
    dip_deg: float | None = Field(None, ge=0, le=90, description="With the rake, it gives the source a W phase.")
    rake_deg: float | None = Field(None, ge=-180, le=180)
    slow: bool = Field(False, description="A tsunami earthquake: a long rupture that shakes little.")

    @model_validator(mode="after")
    def _has_both_angles(self) -> Self:
        if (self.dip_deg is None) != (self.rake_deg is None):
            raise ValueError("dip_deg and rake_deg go together")
        return self

    @property
    def plane(self) -> NodalPlane | None:
        if self.dip_deg is None or self.rake_deg is None:
            return None
        return NodalPlane(self.strike_deg, self.dip_deg, self.rake_deg)

    @property
    def is_small(self) -> bool:
        """It sends short periods only: no surface waves to speak of, and a short coda."""
        return self.mw < 4.5


def _as_range(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


class Located(Settings):
    """For a swarm: the share of its sources that must be found. An event that matches no source is a phantom."""

    share: float = Field(gt=0, le=1)
    from_mw: float = 0.0
    within_km: PositiveFloat
    within_s: PositiveFloat
    phantoms: NonNegativeInt = 0


class Expected(Settings):
    """What the engine should make of the records. A key left out is not checked; a range may be one value."""

    events: Annotated[tuple[NonNegativeInt, NonNegativeInt], BeforeValidator(_as_range)] | None = None
    epicentre_within_km: PositiveFloat | None = None
    magnitude_within: PositiveFloat | None = None
    mechanism_within_deg: PositiveFloat | None = Field(None, description="Of rotation, for a source that has one.")
    located: Located | None = None
    reportable: bool | None = None
    highest_level: Annotated[tuple[Level, Level], BeforeValidator(_as_range)] | None = None
    alert_by_s: PositiveFloat | None = Field(None, description="After the first origin time.")
    alerted_zones: tuple[str, ...] = ()
    quiet_zones: tuple[str, ...] = ()
    ends_clear: bool | None = None

    @model_validator(mode="after")
    def _ranges_rise(self) -> Self:
        if self.events and self.events[0] > self.events[1]:
            raise ValueError("events: write the range as [fewest, most]")
        if self.highest_level and self.highest_level[0].rank > self.highest_level[1].rank:
            raise ValueError("highest_level: write the range as [lowest, highest]")
        return self


def _as_time(value: Any) -> datetime:
    """Left to itself, pydantic would read a bare year as seconds since 1970."""
    try:
        moment = to_datetime(from_iso(str(value)))
    except (ValueError, OverflowError):
        raise ValueError("not a date and time, such as 2025-01-01T06:30:00Z") from None
    if not 1970 <= moment.year < 2200:
        raise ValueError("the date must lie in the years 1970 to 2199")
    return moment


class _Plan(Settings):
    title: str = ""
    profile: str | None = Field(None, description="The engine's profile, unless the replay names another.")
    seed: NonNegativeInt = 0
    start: Annotated[datetime, BeforeValidator(_as_time)] = datetime(2025, 1, 1, tzinfo=UTC)
    duration_s: float = Field(ge=10, le=MAX_DURATION_S)
    scatter: float = Field(1.0, ge=0, le=5, description="Scales the random errors of time, direction and amplitude.")
    sources: tuple[Source, ...] = Field((), max_length=MAX_SOURCES)
    stations: Stations = ()
    faults: tuple[StationFault, ...] = ()
    sea: Sea | None = None
    expected: Expected = Expected()


class Scenario(_Plan):
    @property
    def start_time(self) -> float:
        return self.start.timestamp()

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        channels = {station.code: channel_codes(station) for station in self.stations}
        if not any(channels.values()):
            raise ValueError("no station has a sensor; give a network or stations")
        if len(channels) * self.duration_s > MAX_STATION_HOURS * 3600:
            raise ValueError(f"more records than the limit of {MAX_STATION_HOURS} station-hours")
        for index, source in enumerate(self.sources):
            if source.at_s >= self.duration_s:
                raise ValueError(f"sources.{index}.at_s: the records end at {self.duration_s:g} s")
        for index, fault in enumerate(self.faults):
            if fault.station not in channels:
                raise ValueError(f"faults.{index}.station: {fault.station} is not in the network")
            if not any(map(fault.strikes, channels[fault.station])):
                raise ValueError(f"faults.{index}.channels: {fault.station} has {', '.join(channels[fault.station])}")
        return self


class _ScenarioFile(_Plan):
    version: Version1
    network: str | None = None


def load_scenario(path: Path) -> Scenario:
    """Inline stations join the named network, and replace those of the same code. Raises InputError."""
    file = read_document(path, _ScenarioFile)
    try:
        network = load_network(file.network, path.parent) if file.network else ()
        stations = {station.code: station for station in (*network, *file.stations)}
        plan = {name: getattr(file, name) for name in _Plan.model_fields}
        return Scenario.model_validate(plan | {"title": file.title or path.stem, "stations": tuple(stations.values())})
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except ValidationError as error:
        raise InputError(f"{path}: {error.errors()[0]['msg'].removeprefix('Value error, ')}") from error
