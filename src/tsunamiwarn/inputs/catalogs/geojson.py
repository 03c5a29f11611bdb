"""The GeoJSON of the USGS: a summary feed, a search result, or one event's detail."""

import json
from typing import Any

from pydantic import BaseModel, Field, ValidationError

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.catalogs.earthquakes import Catalog, Earthquake


class _Properties(BaseModel):
    mag: float
    time_ms: float | None = Field(None, alias="time")
    scale: str | None = Field(None, alias="magType")
    net: str | None = None
    place: str | None = None
    status: str | None = None
    updated_ms: float | None = Field(None, alias="updated")
    ids: str | None = None
    event_type: str | None = Field(None, alias="type")


class _Point(BaseModel):
    coordinates: tuple[float, float, float | None] | tuple[float, float]


class _Feature(BaseModel):
    id: str | int | None = None
    properties: _Properties
    geometry: _Point


def parse_geojson(text: str, name: str) -> Catalog:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}:{error.lineno}: not valid JSON: {error.msg}") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{name}: the JSON is nested too deeply, or holds a number that is too long") from error
    kind = document.get("type") if isinstance(document, dict) else None
    features = [document] if kind == "Feature" else document.get("features") if kind == "FeatureCollection" else None
    if not isinstance(features, list):
        raise InputError(f"{name}: not a GeoJSON Feature or FeatureCollection")
    earthquakes, mistakes = [], []
    for number, feature in enumerate(features, 1):
        try:
            earthquakes.append(_earthquake(feature, number))
        except ValidationError as error:
            first = error.errors()[0]
            mistakes.append(f"{name}: feature {number}: {'.'.join(map(str, first['loc'][:2]))}: {first['msg']}")
        except ValueError as error:
            mistakes.append(f"{name}: feature {number}: {error}")
    return Catalog(tuple(earthquakes), tuple(mistakes))


def _earthquake(content: Any, number: int) -> Earthquake:
    feature = _Feature.model_validate(content)
    about, place = feature.properties, feature.geometry.coordinates
    return Earthquake(
        f"feature-{number}" if feature.id is None else str(feature.id),
        None if about.time_ms is None else about.time_ms / 1000,
        place[1],
        place[0],
        place[2] if len(place) == 3 else None,
        about.mag,
        about.scale,
        about.net,
        about.place,
        about.status == "deleted",
        None if about.updated_ms is None else about.updated_ms / 1000,
        tuple(name for name in (about.ids or "").split(",") if name and name != feature.id),
        about.event_type,
    )
