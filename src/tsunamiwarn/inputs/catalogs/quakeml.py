"""The preferred origin, magnitude and mechanism of each event in QuakeML."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from lxml import etree

from tsunamiwarn.core.datamodel.tensors import ELEMENT_NAMES, Centroid, MomentTensor
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.inputs.catalogs.earthquakes import Catalog, Earthquake
from tsunamiwarn.inputs.catalogs.mechanisms import checked, from_plane

_ANSS = "{http://anss.org/xmlns/catalog/0.1}"


def parse_quakeml(text: str, name: str) -> Catalog:
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, no_network=True)
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        raise InputError(f"{name}:{error.lineno}: not valid XML: {error.msg}") from error
    if root.getroottree().docinfo.doctype or root.tag.rpartition("}")[2] != "quakeml":
        raise InputError(f"{name}: not QuakeML, which has the root element quakeml and no DOCTYPE")
    earthquakes, mistakes = [], []
    for event in root.iterfind("{*}eventParameters/{*}event"):
        try:
            earthquakes.append(_earthquake(event))
            # A mechanism that cannot be read is named, but does not cost the earthquake.
            earthquakes[-1] = replace(earthquakes[-1], tensor=_tensor(event, earthquakes[-1]))
        except (ValueError, OverflowError) as error:
            mistakes.append(f"{name}:{event.sourceline}: {error}")
    return Catalog(tuple(earthquakes), tuple(mistakes))


def _earthquake(event: Any) -> Earthquake:
    origin, magnitude = _preferred(event, "origin"), _preferred(event, "magnitude")
    time, source = _text(origin, "time/value"), event.get(_ANSS + "eventsource")
    # The USGS id is the same in its CSV, GeoJSON and QuakeML.
    usgs_id = source and event.get(_ANSS + "eventid") and source + event.get(_ANSS + "eventid")
    return Earthquake(
        usgs_id or event.get("publicID") or f"line-{event.sourceline}",
        from_iso(time) if time else None,
        _number(origin, "latitude"),
        _number(origin, "longitude"),
        _number(origin, "depth") / 1000 if _text(origin, "depth/value") else None,
        _number(magnitude, "mag"),
        _text(magnitude, "type"),
        source or _text(origin, "creationInfo/agencyID") or _text(event, "creationInfo/agencyID"),
        _text(event, "description[{*}type='region name']/text"),
        _text(event, "type") == "not existing",
        _updated(event, origin, magnitude),
        event_type=_text(event, "type"),
    )


def _tensor(event: Any, earthquake: Earthquake) -> MomentTensor | None:
    """From the tensor's elements, or else from a nodal plane. The centroid is the origin derived with it."""
    if event.find("{*}focalMechanism") is None:
        return None
    mechanism = _preferred(event, "focalMechanism")
    agency = _text(mechanism, "creationInfo/agencyID") or earthquake.agency or "a catalogue"
    derived = _text(mechanism, "momentTensor/derivedOriginID")
    origin = next((each for each in event.findall("{*}origin") if derived and each.get("publicID") == derived), None)
    centroid = None
    if origin is not None and _text(origin, "depth/value"):
        centroid = Centroid(_number(origin, "latitude"), _number(origin, "longitude"), _number(origin, "depth") / 1000)
    if (elements := mechanism.find("{*}momentTensor/{*}tensor")) is not None:
        duration = _text(mechanism, "momentTensor/sourceTimeFunction/duration")
        values = tuple(_number(elements, name.title()) for name in ELEMENT_NAMES)
        return checked(MomentTensor(values, centroid, float(duration) / 2 if duration else None, agency))
    if (plane := mechanism.find("{*}nodalPlanes/{*}nodalPlane1")) is not None:
        strike, dip, rake = (_number(plane, name) for name in ("strike", "dip", "rake"))
        return from_plane(strike, dip, rake, earthquake.magnitude, agency, centroid)
    return None


def _updated(*elements: Any) -> float | None:
    """The newest of their creation times. One that cannot be read must not cost the earthquake."""
    times = []
    for element in elements:
        with suppress(ValueError, OverflowError):
            times.append(from_iso(_text(element, "creationInfo/creationTime") or ""))
    return max(times, default=None)


def _preferred(event: Any, kind: str) -> Any:
    listed, wanted = event.findall("{*}" + kind), _text(event, f"preferred{kind[0].upper()}{kind[1:]}ID")
    if not listed:
        raise ValueError(f"the event has no {kind}")
    return next((each for each in listed if each.get("publicID") == wanted), listed[0])


def _text(element: Any, path: str) -> str | None:
    return (element.findtext("/".join("{*}" + step for step in path.split("/"))) or "").strip() or None


def _number(element: Any, name: str) -> float:
    text = _text(element, f"{name}/value") or ""
    try:
        return float(text)
    except ValueError:
        raise ValueError(f"{name}: {text[:60]!r} is not a number") from None
