"""Builds a replay folder for one earthquake from an FDSN service."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lxml import etree

from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.earth.sphere import distance_deg
from tsunamiwarn.inputs.waveforms.fdsn import Origin, Service, ServiceError, Site, time_window
from tsunamiwarn.inputs.waveforms.inventories import parse_xml
from tsunamiwarn.inputs.waveforms.miniseed import first_record

_CONNECTIONS = 3  # Data centres ask for no more than a few at once.
_TRIES_PER_STATION = 3
_SPACING_SHARE = 0.1


@dataclass(frozen=True)
class Selection:
    """Codes are comma-separated, and may hold `*` and `?`."""

    radius_deg: float
    networks: str
    stations: str
    channels: str
    max_stations: int
    before_s: float
    after_s: float


@dataclass(frozen=True)
class _Fetched:
    name: str
    waveforms: bytes
    metadata: Any


def download_event(
    service: Service, origin: Origin, selection: Selection, folder: Path, report: Callable[[str | Fault], None]
) -> int:
    """Write `waveforms/NET.STA.mseed`, `stations.xml` and any `event.xml`, and return the number of stations.

    `report` is given the name of each station that is saved, and a fault for each that fails.
    """
    refuse_used_folder(folder)
    query = time_window(origin.time - selection.before_s, origin.time + selection.after_s)
    query["channel"] = selection.channels
    area = {"latitude": f"{origin.latitude:g}", "longitude": f"{origin.longitude:g}"}
    codes = {"network": selection.networks, "station": selection.stations}
    sites = service.sites({**query, **codes, **area, "maxradius": f"{selection.radius_deg:g}"})
    if not sites:
        raise InputError(f"{service.url}: no station matches within {selection.radius_deg:g} degrees at that time")
    candidates = _spread(sites, origin, _TRIES_PER_STATION * selection.max_stations)
    documents = []
    try:
        for outcome in _fetch_enough(service, query, candidates, selection.max_stations):
            if isinstance(outcome, _Fetched):
                _write_new(folder / "waveforms" / f"{outcome.name}.mseed", outcome.waveforms)
                documents.append(outcome.metadata)
            report(outcome if isinstance(outcome, Fault) else outcome.name)
    finally:  # What an interrupted download has saved can still be replayed.
        if documents:
            _write_new(folder / "stations.xml", _merge(documents))
        if documents and origin.quakeml:
            _write_new(folder / "event.xml", origin.quakeml)
    if not documents:
        raise InputError(f"{service.url}: none of the {len(candidates)} station(s) tried gave waveforms and metadata")
    return len(documents)


def refuse_used_folder(folder: Path) -> None:
    try:
        if folder.exists() and any(folder.iterdir()):
            raise InputError(f"{folder}: not empty; give a new folder")
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from error


def _spread(sites: Sequence[Site], origin: Origin, count: int) -> list[Site]:
    """Nearest first, but those that crowd a nearer one go last, so that one dense array cannot fill the quota."""

    def arc_deg(site: Site, other: Site | Origin) -> float:
        return float(distance_deg(site.latitude, site.longitude, other.latitude, other.longitude))

    apart: list[Site] = []
    crowded: list[Site] = []
    for site in sorted(sites, key=lambda site: arc_deg(site, origin)):
        spacing_deg = _SPACING_SHARE * arc_deg(site, origin)
        (crowded if any(arc_deg(site, other) < spacing_deg for other in apart) else apart).append(site)
        if len(apart) == count:
            break
    return (apart + crowded)[:count]


def _fetch_enough(
    service: Service, query: dict[str, str], sites: list[Site], wanted: int
) -> Iterator[_Fetched | Fault]:
    """The next site takes the place of each one that fails."""
    with ThreadPoolExecutor(_CONNECTIONS) as pool:
        while sites and wanted:
            batch, sites = sites[:wanted], sites[wanted:]
            for outcome in pool.map(lambda site: _fetch(service, query, site), batch):
                wanted -= isinstance(outcome, _Fetched)
                yield outcome


def _fetch(service: Service, query: dict[str, str], site: Site) -> _Fetched | Fault:
    query = {**query, "network": site.network, "station": site.station}
    try:
        waveforms = service.query("dataselect", query)
        if first_record(waveforms) is None:
            return Fault(site.name, "the reply is not miniSEED" if waveforms else "no waveforms for that time")
        reply = service.query("station", {**query, "level": "response"})
        metadata = parse_xml(reply) if reply else None
    except (ServiceError, ValueError) as error:
        return Fault(site.name, str(error))
    if metadata is None or metadata.find("{*}Network/{*}Station/{*}Channel") is None:
        return Fault(site.name, "no channel metadata")
    return _Fetched(site.name, waveforms, metadata)


def _merge(documents: Sequence[Any]) -> bytes:
    """StationXML allows a network to appear more than once."""
    root = documents[0]
    for document in documents[1:]:
        root.extend(document.findall("{*}Network"))
    return bytes(etree.tostring(root, encoding="UTF-8", xml_declaration=True))


def _write_new(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
