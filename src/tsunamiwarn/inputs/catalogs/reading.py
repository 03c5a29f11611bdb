"""Earthquakes from a file or a feed, in whichever format the content shows."""

import codecs
from pathlib import Path

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.cells import parse_time
from tsunamiwarn.core.files.tables import LATITUDE, LONGITUDE, Column, Row, read_table
from tsunamiwarn.core.files.text import read_text
from tsunamiwarn.inputs.catalogs.earthquakes import DEPTH_RANGE_KM, MAGNITUDE_RANGE, Catalog, Earthquake
from tsunamiwarn.inputs.catalogs.geojson import parse_geojson
from tsunamiwarn.inputs.catalogs.ndk import is_ndk, parse_ndk
from tsunamiwarn.inputs.catalogs.quakeml import parse_quakeml

MAX_CATALOG_BYTES = 64 * 1024**2

_COLUMNS = (
    LATITUDE,
    LONGITUDE,
    Column("magnitude", ("mag", "mw", "m", "ms", "магнитуда")),
    Column("depth", ("depth_km", "глубина", "глубина, км"), required=False),
    Column("depth_m", required=False),
    Column("time", ("origin_time", "datetime", "время"), required=False),
    Column("date", ("дата",), required=False),
    Column("id", ("event_id", "event", "name"), required=False),
    Column("magType", ("scale",), required=False),
    Column("net", ("agency", "author"), required=False),
    Column("place", ("EventLocationName",), required=False),
    Column("status", required=False),
)


def read_catalog(path: Path) -> Catalog:
    """USGS CSV, a typed table, QuakeML, USGS GeoJSON or ndk. Raises InputError if nothing of the file can be read."""
    text = read_text(path, MAX_CATALOG_BYTES).lstrip()
    if text.startswith(("<", "{", "[")):
        return _parse(text, str(path))
    if is_ndk(text):
        return parse_ndk(text, str(path))
    earthquakes, mistakes = [], []
    for row in read_table(path, _COLUMNS, MAX_CATALOG_BYTES):
        try:
            earthquakes.append(_earthquake(row))
        except InputError as error:
            mistakes.append(str(error))
        except ValueError as error:
            mistakes.append(str(row.error(str(error))))
    return Catalog(tuple(earthquakes), tuple(mistakes))


def parse_catalog(content: bytes, name: str) -> Catalog:
    """A feed's answer in QuakeML or USGS GeoJSON; an empty one lists nothing. `name` goes into the messages."""
    if len(content) > MAX_CATALOG_BYTES:
        raise InputError(f"{name}: larger than the limit of {MAX_CATALOG_BYTES / 1024**2:g} MB")
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if is_wide else "utf-8-sig", "replace").lstrip()
    return _parse(text, name) if text else Catalog(())


def _parse(text: str, name: str) -> Catalog:
    return parse_quakeml(text, name) if text.startswith("<") else parse_geojson(text, name)


def _earthquake(row: Row) -> Earthquake:
    depth_km = row.optional_number("depth", *DEPTH_RANGE_KM)
    if depth_km is None and (depth_m := row.optional_number("depth_m")) is not None:
        depth_km = depth_m / 1000
    return Earthquake(
        row.optional_text("id") or f"line-{row.line}",
        _origin_time(row),
        row.number("latitude", -90, 90),
        row.number("longitude", -180, 360),
        depth_km,
        row.number("magnitude", *MAGNITUDE_RANGE),
        row.optional_text("magType"),
        row.optional_text("net"),
        row.optional_text("place"),
        (row.optional_text("status") or "").lower() == "deleted",
    )


def _origin_time(row: Row) -> float | None:
    """One column may hold it all, or one the date and another the time of day."""
    clock = row.optional_text("time")
    if not row.optional_text("date") or (clock and ":" not in clock[:3]):
        return row.optional_time("time")
    return row.time("date") + (parse_time(f"1970-01-01 {clock}", None) if clock else 0.0)
