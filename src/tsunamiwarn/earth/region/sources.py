"""The outlines of `rules/sources.geojson`: the source zones, and the zone of responsibility."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import shapely

from tsunamiwarn.core.datamodel.assessments import Wording
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.earth.region.geojson import Feature, visit_features

_RESPONSIBILITY = "responsibility"


@dataclass(frozen=True, slots=True)
class Outline:
    """`geometry` is a shapely Polygon or MultiPolygon in longitude and latitude, split at 180 degrees."""

    id: str
    name: Wording
    geometry: shapely.Geometry

    def holds(self, latitude: float, longitude: float) -> bool:
        return bool(shapely.intersects_xy(self.geometry, longitude, latitude))


def load_outlines(region_folder: Path, languages: Sequence[str]) -> tuple[Outline, Mapping[str, Outline]]:
    """The zone of responsibility, and the source zones by id. Raises InputError."""
    path, outlines = region_folder / "rules" / "sources.geojson", dict[str, Outline]()

    def add(feature: Feature) -> None:
        if feature.geometry.type == "Point":
            raise ValueError("a source zone must be a polygon")
        name = {language: feature.text(f"name_{language}") for language in languages}
        outline = Outline(feature.text("id"), name, feature.shape())
        if outlines.setdefault(outline.id, outline) is not outline:
            raise ValueError(f"the id {outline.id} is given twice")
        shapely.prepare(outline.geometry)

    visit_features(path, add)
    if _RESPONSIBILITY not in outlines:
        raise InputError(f"{path}: no outline has the id {_RESPONSIBILITY}")
    return outlines.pop(_RESPONSIBILITY), outlines
