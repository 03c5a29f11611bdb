"""What all figures share: the sheet, the colours, and the base map."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from tsunamiwarn.earth.coastlines import coastlines
from tsunamiwarn.earth.sphere import wrap_deg

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE, ORANGE, GREEN, RED, PINK, SKY, GREY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#777777"
SERIES = (BLUE, RED, GREEN, PINK, ORANGE, SKY)
_MARGIN_DEG = 3.0


def sheet(panels: int = 1, width_in: float = 5.6, height_in: float = 4.6, across: int = 2) -> tuple[Figure, list[Axes]]:
    columns = min(panels, across)
    rows = -(-panels // columns)
    figure = Figure(figsize=(width_in * columns, height_in * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(panels)]


def to_png(figure: Figure) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=105, bbox_inches="tight")
    return content.getvalue()


def literal(name: str) -> str:
    """A name as a label: never a formula, never hidden for a leading underscore, and of a length that fits."""
    short = name if len(name) <= 40 else f"...{name[-37:]}"
    return " " * short.startswith("_") + "".join(each for each in short if each.isprintable()).replace("$", r"\$")


class Map:
    """Frames the given places, on whichever side of 180 degrees they lie."""

    def __init__(self, axes: Axes, latitudes: Sequence[float], longitudes: Sequence[float]) -> None:
        self.axes = axes
        turned = np.unique(np.mod(longitudes, 360))
        gaps = np.diff(turned, append=turned[0] + 360)
        half_deg = (360 - gaps.max()) / 2
        self._middle = float(wrap_deg(turned[(gaps.argmax() + 1) % len(turned)] + half_deg))
        south, north = max(min(latitudes) - _MARGIN_DEG, -90), min(max(latitudes) + _MARGIN_DEG, 90)
        land = [outline + np.array([shift, 0]) for outline in coastlines() for shift in (-360, 0, 360)]
        axes.add_collection(PolyCollection(land, facecolors="#e9e4d8", edgecolors="none", zorder=0))
        axes.add_collection(PolyCollection(land, facecolors="none", edgecolors="#666666", linewidths=0.4, zorder=2))
        half_deg += _MARGIN_DEG
        axes.set(xlim=(self._middle - half_deg, self._middle + half_deg), ylim=(south, north), facecolor="#e6f0f7")
        axes.set_aspect(1 / max(np.cos(np.radians((south + north) / 2)), 0.3))
        axes.xaxis.set_major_formatter(lambda value, _: f"{wrap_deg(value):g}°")
        axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}°")

    @classmethod
    def around(cls, axes: Axes, geometry: shapely.Geometry) -> "Map":
        longitudes, latitudes = shapely.get_coordinates(shapely.segmentize(geometry, 1.0)).T
        return cls(axes, latitudes, longitudes)

    def east(self, longitudes: Any) -> Any:
        """Longitudes as this map counts them."""
        return self._middle + wrap_deg(np.subtract(longitudes, self._middle))

    def mark(self, places: Sequence[tuple[float, float]], marker: str, colour: str, label: str) -> None:
        latitudes, longitudes = np.reshape(places, (-1, 2)).T
        style: dict[str, Any] = {"color": colour, "markeredgecolor": "black", "markeredgewidth": 0.5, "zorder": 3}
        self.axes.plot(self.east(longitudes), latitudes, marker, label=label, **style)
