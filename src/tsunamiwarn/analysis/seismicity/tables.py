"""The catalogue as CSV, and in the text format of an FDSN event service."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from typing import TextIO

from tsunamiwarn.core.datamodel.catalog import OWN_AUTHOR, CatalogEvent, Version
from tsunamiwarn.core.times import to_iso

FORMAT_VERSION = 1
_HEADINGS = (
    "id,time,latitude,longitude,depth_km,magnitude,scale,magnitude_error,lower_bound,ML,K,kind,status,exercise,"
    "author,method,stations,rms_s,gap_deg,major_km,minor_km,major_azimuth_deg,depth_low_km,depth_high_km,updated,format"
)
_FDSN_HEADINGS = (
    "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|Magnitude|MagAuthor|"
    "EventLocationName|EventType"
)


def catalog_name(exercise: bool) -> str:
    return f"{OWN_AUTHOR}-exercise" if exercise else OWN_AUTHOR


def write_csv(file: TextIO, events: Iterable[CatalogEvent], exercise: bool, status: str | None = None) -> None:
    """A row for each event: its current version, or that of the `status` if it has one."""
    table = csv.writer(file, lineterminator="\n")
    table.writerow(_HEADINGS.split(","))
    for event in events:
        for version in [each for each in event.versions if each.status == status] if status else [event.current]:
            table.writerow(_row(event.name, version, exercise))


def _row(name: str, version: Version, exercise: bool) -> list[object]:
    solution, source, size = version.solution, version.solution.hypocentre, version.magnitude()
    return [
        _as_text(name),
        to_iso(source.origin_time),
        *_place(version),
        *(
            [_fixed(size.value, 2), _as_text(size.scale), _fixed(size.error, 2), _flag(size.lower_bound)]
            if size
            else 4 * [""]
        ),
        *(_fixed(each.value if each else None, 2) for each in (version.magnitude("ML"), version.magnitude("K"))),
        version.kind or "earthquake",
        version.status,
        _flag(exercise),
        _as_text(version.author),
        _as_text(solution.method),
        solution.stations,
        _fixed(solution.rms_s, 2),
        _fixed(solution.gap_deg, 0),
        *(_fixed(value, 1) for value in (source.ellipse.major_km, source.ellipse.minor_km, source.ellipse.azimuth_deg)),
        *(_fixed(pick(source.depth_deciles_km, default=None), 1) for pick in (min, max)),
        to_iso(solution.at),
        FORMAT_VERSION,
    ]


def fdsn_lines(events: Iterable[CatalogEvent], exercise: bool) -> Iterator[str]:
    yield _FDSN_HEADINGS + "\n"
    for event in events:
        version, size = event.current, event.current.magnitude()
        cells = (
            event.name,
            to_iso(version.solution.hypocentre.origin_time).removesuffix("Z"),
            *_place(version),
            version.author,
            catalog_name(exercise),
            OWN_AUTHOR,
            event.name,
            *(
                (size.scale, _fixed(size.value, 2), OWN_AUTHOR if size.stations else version.author)
                if size
                else 3 * [""]
            ),
            "EXERCISE" if exercise else "",
            version.event_type,
        )
        yield "|".join(re.sub(r"[|\s\x00-\x1f]", " ", cell) for cell in cells) + "\n"


def _place(version: Version) -> tuple[str, str, str]:
    source = version.solution.hypocentre
    return _fixed(source.latitude, 4), _fixed(version.longitude, 4), _fixed(source.depth_km, 1)


def _fixed(value: float | None, digits: int) -> str:
    return f"{value:.{digits}f}" if value is not None and math.isfinite(value) else ""


def _flag(value: bool) -> str:
    return "true" if value else "false"


def _as_text(text: str) -> str:
    """A spreadsheet must not take it for a formula."""
    text = " ".join(text.split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
