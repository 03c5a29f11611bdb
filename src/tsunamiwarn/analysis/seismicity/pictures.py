"""The seismicity map and the Gutenberg-Richter plot."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tsunamiwarn.analysis.seismicity.recurrence import Recurrence, in_words
from tsunamiwarn.core.datamodel.catalog import CatalogEvent
from tsunamiwarn.core.datamodel.notes import Site
from tsunamiwarn.core.datamodel.solutions import Magnitude, SignalKind
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.core.times import to_iso
from tsunamiwarn.earth.coastlines import coastlines
from tsunamiwarn.earth.sphere import wrap_deg

_MARKERS = {"earthquake": "o", "quarry blast": "s", "acoustic noise": "D", "not existing": "X"}
_BLUE = "#0b5cad"


def save_map(path: Path, events: Sequence[CatalogEvent], sites: Sequence[Site], exercise: bool) -> None:
    """Size shows the magnitude, colour the depth, shape the kind, and a black edge a reviewed solution.

    Where there are regional earthquakes the frame is theirs, or one distant event would shrink them to a spot.
    """
    figure, axes = _figure(_title(events, exercise), (10, 8.5))
    versions = sorted((event.current for event in events), key=lambda each: _size(each.magnitude()))
    sources = [version.solution.hypocentre for version in versions]
    places = np.array([(each.longitude, each.latitude) for each in sources or sites]).reshape(-1, 2)
    places[:, 0] = _gathered(places[:, 0])
    is_regional = np.array([version.kind is SignalKind.REGIONAL for version in versions], bool)
    middle = _frame(axes, places[is_regional] if is_regional.any() else places)
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    if versions and (outside := ((places < (west, south)) | (places > (east, north))).any(axis=1).sum()):
        axes.set_title(f"Beyond the frame: {outside}", fontsize=9)
    land = [outline + np.array([shift, 0]) for outline in coastlines() for shift in (-360, 0, 360)]
    axes.add_collection(PolyCollection(land, facecolors="#e9e4d8", edgecolors="#999999", linewidths=0.4))
    depths_km = np.array([source.depth_km for source in sources])
    sizes = np.array([_size(version.magnitude()) for version in versions])
    types = np.array([version.event_type for version in versions])
    edges = np.array([1.6 if version.is_reviewed else 0.1 for version in versions])
    depth_scale, keys = Normalize(0, depths_km.max(initial=30.0)), []
    for event_type in (each for each in _MARKERS if each in types):
        own = types == event_type
        dots = axes.scatter(
            places[own, 0],
            places[own, 1],
            s=_diameter(sizes[own]) ** 2,
            c=depths_km[own],
            marker=_MARKERS[event_type],
            cmap="viridis_r",
            norm=depth_scale,
            edgecolors="black",
            linewidths=edges[own],
            alpha=0.8,
        )
        keys.append(_key(event_type, _MARKERS[event_type]))
    if versions:
        figure.colorbar(dots, ax=axes, label="Depth, km", shrink=0.6).ax.invert_yaxis()
        whole = np.unique(np.linspace(max(sizes.min(), 1), max(sizes.max(), 1), 4).round())
        keys += [_key(f"M {size:.0f}", "o", float(_diameter(size))) for size in whole]
        keys.append(_key("reviewed", "o", edge="black"))
    stations = [middle + wrap_deg(site.longitude - middle) for site in sites], [site.latitude for site in sites]
    keys += axes.plot(*stations, "^", color="#c8102e", markersize=6, label="station")
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), fontsize=9, frameon=False)
    figure.savefig(path, dpi=110)


def save_recurrence(path: Path, events: Sequence[CatalogEvent], counted: Recurrence, exercise: bool) -> None:
    figure, axes = _figure(f"{_title(events, exercise)}\n{in_words(counted)}", (9, 6.5))
    axes.set(yscale="log", ylabel="Earthquakes", ylim=(0.7, 2 * max(counted.cumulative, default=5)))
    axes.set_xlabel(", ".join(counted.scales) or "Magnitude", parse_math=False)
    axes.plot(counted.magnitudes, counted.cumulative, "o", color=_BLUE, markersize=5, label="of this size or more")
    axes.plot(counted.magnitudes, np.array(counted.counts), "^", mfc="none", color="#666666", label="in each bin")
    if law := counted.law:
        ends = np.array([law.completeness, counted.magnitudes[-1]])
        axes.plot(ends, 10 ** (law.a - law.b * ends), color="#c8102e", label=f"lg N = {law.a:.2f} − {law.b:.2f} M")
        axes.axvline(law.completeness, color="black", linestyle="--", linewidth=1, label="completeness")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper right")
    figure.savefig(path, dpi=110)


def _figure(title: str, size: tuple[float, float]) -> tuple[Figure, Axes]:
    figure = Figure(figsize=size, layout="constrained")
    figure.suptitle(title, parse_math=False, fontsize=11)
    return figure, figure.add_subplot()


def _title(events: Sequence[CatalogEvent], exercise: bool) -> str:
    days = [to_iso(event.current.solution.hypocentre.origin_time)[:10] for event in (*events[:1], *events[-1:])]
    return "EXERCISE · " * exercise + " · ".join(filter(None, (f"Events: {len(events)}", " to ".join(days))))


def _size(magnitude: Magnitude | None) -> float:
    return magnitude.value if magnitude and np.isfinite(magnitude.value) else 0.0


def _diameter(magnitude: Floats) -> Floats:
    return 1.5 + 0.36 * np.clip(magnitude, 0, 10) ** 2


def _key(label: str, marker: str, size: float = 6.0, edge: str = "none") -> Line2D:
    return Line2D([], [], linestyle="", marker=marker, markersize=size, mfc="#999999", mec=edge, label=label)


def _gathered(longitudes: Floats) -> Floats:
    """Cut at the widest gap between them, so that a group across 180 stays together."""
    if not len(longitudes):
        return longitudes
    ordered = np.sort(wrap_deg(longitudes))
    west = ordered[np.diff(ordered, prepend=ordered[-1] - 360).argmax()] - 1e-6
    return np.asarray(west + (longitudes - west) % 360)


def _frame(axes: Axes, places: Floats) -> float:
    """Returns the middle meridian."""
    (west, south), (east, north) = (places.min(axis=0), places.max(axis=0)) if len(places) else ((0, -60), (360, 60))
    aspect = 1 / max(np.cos(np.radians((south + north) / 2)), 0.3)
    half_height = max(0.55 * (north - south), 0.45 * (east - west) / aspect, 0.3)
    half_width, middle = min(max(0.55 * (east - west), half_height * aspect), 180), (west + east) / 2
    axes.set(xlim=(middle - half_width, middle + half_width), facecolor="#dcebf5", aspect=aspect)
    axes.set_ylim(max((south + north) / 2 - half_height, -90), min((south + north) / 2 + half_height, 90))
    axes.xaxis.set_major_formatter(lambda value, _: f"{wrap_deg(value):g}°")
    axes.yaxis.set_major_formatter(lambda value, _: f"{value:g}°")
    return float(middle)
