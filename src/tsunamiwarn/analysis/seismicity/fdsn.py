"""A query of the FDSN event web service, version 1.2: its parameters, their description in WADL, and its events."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from html import escape
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, WithJsonSchema

from tsunamiwarn.analysis.seismicity.selection import Range, Selection
from tsunamiwarn.analysis.seismicity.tables import catalog_name
from tsunamiwarn.core.datamodel.catalog import OWN_AUTHOR, CatalogEvent
from tsunamiwarn.core.times import from_iso

VERSION = "1.2.0"
_SHORT_NAMES = {
    "start": "starttime",
    "end": "endtime",
    "minlat": "minlatitude",
    "maxlat": "maxlatitude",
    "minlon": "minlongitude",
    "maxlon": "maxlongitude",
    "lat": "latitude",
    "lon": "longitude",
    "minmag": "minmagnitude",
    "maxmag": "maxmagnitude",
    "magtype": "magnitudetype",
}
_XML_TYPES = {"number": "double", "integer": "int", "boolean": "boolean", "string": "string", "time": "dateTime"}


def _time(text: str) -> float:
    try:
        return from_iso(text)
    except (ValueError, OverflowError):
        raise ValueError("write a time as 2025-07-29T23:24:52") from None


_Time = Annotated[float, BeforeValidator(_time), WithJsonSchema({"type": "time"})]
_Latitude = Annotated[float, Field(ge=-90, le=90)]
_Longitude = Annotated[float, Field(ge=-180, le=180)]
_Radius = Annotated[float, Field(ge=0, le=180)]


class EventQuery(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, str_max_length=200)

    starttime: _Time | None = None
    endtime: _Time | None = None
    minlatitude: _Latitude = -90
    maxlatitude: _Latitude = 90
    minlongitude: _Longitude = -180
    maxlongitude: _Longitude = 180
    latitude: _Latitude = 0
    longitude: _Longitude = 0
    minradius: _Radius = 0
    maxradius: _Radius = 180
    mindepth: float | None = None
    maxdepth: float | None = None
    minmagnitude: float | None = None
    maxmagnitude: float | None = None
    magnitudetype: str | None = None
    eventtype: str | None = None
    includeallorigins: bool = False
    includeallmagnitudes: bool = False
    includearrivals: bool = False
    eventid: str | None = None
    limit: Annotated[int, Field(ge=1)] | None = None
    offset: int = Field(1, ge=1)
    orderby: Literal["time", "time-asc", "magnitude", "magnitude-asc"] = "time"
    catalog: str | None = None
    contributor: str | None = None
    updatedafter: _Time | None = None
    format: Literal["xml", "text"] = "xml"
    nodata: Annotated[Literal[204, 404], BeforeValidator(int)] = 204

    @classmethod
    def parse(cls, parameters: Iterable[tuple[str, str]]) -> Self:
        """Raises ValueError, with a line for each mistake."""
        values = {}
        for key, value in parameters:
            if (name := _SHORT_NAMES.get(key, key)) in values:
                raise ValueError(f"{name!a} is given twice")
            values[name] = value
        try:
            query = cls.model_validate(values)
        except ValidationError as error:
            causes = {"extra_forbidden": "there is no such parameter"}
            lines = [f"{each['loc'][0]!a}: {causes.get(each['type'], each['msg'])}" for each in error.errors()]
            raise ValueError("\n".join(lines)) from None
        query.selection()
        return query

    def selection(self) -> Selection:
        return Selection(
            Range.of("time", self.starttime, self.endtime),
            Range.of("latitude", self.minlatitude, self.maxlatitude),
            self.minlongitude,
            self.maxlongitude,
            (self.latitude, self.longitude),
            Range.of("radius", self.minradius, self.maxradius),
            Range.of("depth", self.mindepth, self.maxdepth),
            Range.of("magnitude", self.minmagnitude, self.maxmagnitude),
            None if (self.magnitudetype or "preferred").lower() == "preferred" else self.magnitudetype,
        )

    def select(self, events: Sequence[CatalogEvent], exercise: bool) -> list[CatalogEvent]:
        """In the order asked for, from `offset` up to `limit`."""
        if self.catalog not in (None, catalog_name(exercise)) or self.contributor not in (None, OWN_AUTHOR):
            return []
        selection = self.selection()
        types = [each.strip().lower() for each in (self.eventtype or "*").split(",")]
        chosen = selection.apply(
            event
            for event in events
            if self.eventid in (None, event.name)
            and (self.updatedafter is None or event.current.solution.at > self.updatedafter)
            and any(fnmatchcase(event.current.event_type, pattern) for pattern in types)
        )
        if self.orderby.startswith("magnitude"):
            chosen.sort(key=lambda event: size.value if (size := event.current.magnitude(selection.scale)) else -9)
        return (chosen if self.orderby.endswith("-asc") else chosen[::-1])[self.offset - 1 :][: self.limit]

    def trim(self, event: CatalogEvent) -> CatalogEvent:
        """Only the origins and magnitudes that are asked for. The magnitude that was tested always stays."""
        versions = event.versions if self.includeallorigins else (event.current,)
        if not self.includeallmagnitudes:
            tested = (self.magnitudetype or "").lower()
            versions = tuple(
                replace(each, solution=replace(each.solution, magnitudes=(size,) if size else ()))
                for each in versions
                for size in [each.magnitude(tested)]
            )
        return replace(event, versions=versions)


def wadl(base_url: str) -> str:
    """What a client reads to discover the service."""
    parameters = "".join(_parameter(*each) for each in EventQuery.model_json_schema()["properties"].items())
    others = {"catalogs": "application/xml", "contributors": "application/xml", "version": "text/plain"}
    resources = "".join(
        f'<resource path="{path}"><method name="GET">'
        f'<response status="200"><representation mediaType="{media_type}"/></response></method></resource>\n'
        for path, media_type in (others | {"application.wadl": "application/xml"}).items()
    )
    return f"""<?xml version="1.0" encoding="utf-8"?>
<application xmlns="http://wadl.dev.java.net/2009/02" xmlns:xs="http://www.w3.org/2001/XMLSchema">
<resources base="{escape(base_url)}">
<resource path="query"><method id="query" name="GET"><request>
{parameters}</request>
<response status="200"><representation mediaType="application/xml"/><representation mediaType="text/plain"/></response>
<response status="204 400 401 404 413 503"><representation mediaType="text/plain"/></response>
</method></resource>
{resources}</resources>
</application>
"""


def _parameter(name: str, schema: dict[str, Any]) -> str:
    kind = _XML_TYPES[schema.get("anyOf", [schema])[0]["type"]]
    default = "" if schema["default"] is None else f' default="{str(schema["default"]).lower()}"'
    options = "".join(f'<option value="{value}"/>' for value in schema.get("enum", ()))
    return f'<param name="{name}" style="query" type="xs:{kind}"{default}>{options}</param>\n'
