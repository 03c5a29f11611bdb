"""What the map draws. Lines are lists of [longitude, latitude], split at 180 degrees."""

import io
import json
from collections.abc import Iterable

import numpy as np
import shapely
from PIL import Image

from tsunamiwarn.console.views import View
from tsunamiwarn.core.datamodel.assessments import Wording
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.coastlines import coastlines
from tsunamiwarn.earth.region.zones import Centre, Town
from tsunamiwarn.earth.relief import sea_depth_m
from tsunamiwarn.warning.decision.decider import Decider

Line = list[tuple[float, float]]

_CONTOUR_HOURS = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 21, 24)
_DEPTH_PIXELS, _DEEPEST_M, _DEPTH_SHADES = 2048, 8000, 32


class Area(View):
    id: str
    name: Wording
    rings: list[Line]


class ZoneArea(Area):
    centre: str
    towns: tuple[Town, ...]
    label_place: tuple[float, float]


class Region(View):
    languages: tuple[str, ...]
    centres: list[Centre]
    zones: list[ZoneArea]
    source_zones: list[Area]
    responsibility: Area


class Land(View):
    rings: list[Line]


class Contour(View):
    hours: float
    lines: list[Line]


class Contours(View):
    contours: list[Contour]


def region(decider: Decider) -> Region:
    coast, outlines = decider.coast, [decider.responsibility, *(each.outline for each in decider.source_zones)]
    areas = [Area(id=each.id, name=each.name, rings=_rings(each.geometry)) for each in outlines]
    zones = [
        ZoneArea(
            id=zone.id,
            name=zone.name,
            rings=_rings(zone.geometry),
            centre=zone.centre,
            towns=zone.towns,
            label_place=zone.geometry.representative_point().coords[0][:2],
        )
        for zone in coast.zones.values()
    ]
    centres = list(coast.centres.values())
    return Region(
        languages=coast.languages, centres=centres, zones=zones, source_zones=areas[1:], responsibility=areas[0]
    )


def land() -> bytes:
    """A `Land`, written a ring at a time: one long call would keep the interpreter from the engine."""
    rings = (json.dumps(np.round(ring, 3).tolist(), separators=(",", ":")) for ring in coastlines())
    return f'{{"rings":[{",".join(rings)}]}}'.encode()


def contours(decider: Decider, latitude: float, longitude: float, magnitude: float) -> Contours:
    fronts = decider.arrivals.contours(latitude, longitude, _CONTOUR_HOURS, magnitude)
    return Contours(contours=[Contour(hours=hours, lines=_rounded(lines)) for hours, lines in fronts.items() if lines])


def depth_picture() -> bytes:
    """The whole Web Mercator square as a PNG: dark blue, the more opaque the deeper."""
    across = (np.arange(_DEPTH_PIXELS) + 0.5) / _DEPTH_PIXELS * 2 - 1
    latitudes = np.degrees(np.arctan(np.sinh(-np.pi * across)))
    shares = np.clip(sea_depth_m(latitudes[:, None], 180 * across) / _DEEPEST_M, 0, 1)
    picture, file = Image.fromarray(np.rint(shares * _DEPTH_SHADES).astype(np.uint8)), io.BytesIO()
    picture.putpalette([0, 20, 50] * (_DEPTH_SHADES + 1))
    picture.save(file, "png", transparency=bytes(np.linspace(0, 255, _DEPTH_SHADES + 1).astype(np.uint8)))
    return file.getvalue()


def _rings(geometry: shapely.Geometry) -> list[Line]:
    return _rounded(shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(geometry)))


def _rounded(lines: Iterable[Floats]) -> list[Line]:
    return [np.round(line, 3).tolist() for line in lines]
