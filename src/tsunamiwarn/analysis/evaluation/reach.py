"""The reaction time that a network can reach over the zone of responsibility."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from matplotlib.colors import BoundaryNorm

from tsunamiwarn.analysis.evaluation.report.canvas import Map, literal, sheet, to_png
from tsunamiwarn.analysis.evaluation.report.model import Cell, Column, Picture, Report, Table
from tsunamiwarn.analysis.scenario.stations import load_network
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.relief import offshore_km
from tsunamiwarn.earth.sphere import wrap_deg
from tsunamiwarn.seismic.location.reach import Listener, reaction_time_s
from tsunamiwarn.warning.decision.decider import Decider

MAX_NODES = 250_000
_WITHIN_S = (60, 120, 180, 300)
_BANDS_S = (0, 30, 45, 60, 90, 120, 180, 240, 300)
_PAIRS_AT_ONCE = 1_000_000

Networks = Mapping[str, Sequence[Listener]]


def choose_networks(names: Sequence[str], without: Sequence[str], latency_s: float) -> Networks:
    """Each network whole, and again without the given stations. Raises InputError."""
    lost = {code.strip().upper() for each in without for code in each.split(",") if code.strip()}
    networks, known = dict[str, list[Listener]](), set[str]()
    for name in names:
        working = [each for each in load_network(name) if each.broadband or each.accelerometer]
        stations = {each.code: Listener(each.latitude, each.longitude, latency_s) for each in working}
        networks[name] = list(stations.values())
        known |= stations.keys()
        if gone := sorted(lost & stations.keys()):
            networks[f"{name} without {', '.join(gone)}"] = [stations[code] for code in stations if code not in lost]
    if unknown := sorted(lost - known):
        raise InputError(f"--without: no network has a station {', '.join(unknown)}")
    return networks


def study_reach(networks: Networks, decider: Decider, depth_km: float, step_deg: float) -> Report:
    """Raises InputError."""
    area = decider.responsibility.geometry
    figure, all_axes = sheet(len(networks), 5.8 if len(networks) > 1 else 9, 4.4 if len(networks) > 1 else 6.5)
    charts = [Map.around(axes, area) for axes in all_axes]
    spans = [np.array(limits) / step_deg for limits in (all_axes[0].get_xlim(), all_axes[0].get_ylim())]
    if np.prod(np.diff(spans)) > MAX_NODES:
        raise InputError(f"--step-deg {step_deg:g}: more nodes than the limit of {MAX_NODES:,}")
    east, north = np.meshgrid(*(step_deg * np.arange(np.ceil(low), high) for low, high in spans))
    inside = shapely.intersects_xy(area, wrap_deg(east), north)
    if not inside.any():
        raise InputError(f"--step-deg {step_deg:g}: no node falls in the zone of responsibility")
    latitudes, longitudes = north[inside], wrap_deg(east[inside])
    times_s = {name: _times_s(latitudes, longitudes, own, depth_km) for name, own in networks.items()}
    for chart, (name, stations) in zip(charts, networks.items(), strict=True):
        grid = np.full(east.shape, np.nan)
        grid[inside] = np.minimum(times_s[name], 2 * _BANDS_S[-1])
        bands = BoundaryNorm(_BANDS_S, 256, extend="max")
        mesh = chart.axes.pcolormesh(east, north, grid, cmap="YlOrRd", norm=bands, zorder=1)
        chart.mark([(each.latitude, each.longitude) for each in stations], "^", "white", "station")
        chart.axes.set_title(literal(name))
    figure.colorbar(mesh, ax=all_axes, label="Seconds after the origin", shrink=0.8)
    nodes: list[list[Cell]] = [
        [name, *node] for name, own in times_s.items() for node in zip(latitudes, longitudes, _finite(own), strict=True)
    ]
    columns = [Column(key, key) for key in ("network", "latitude", "longitude", "reaction_s")]
    parts: list[Table | Picture] = [
        Picture("Map", "Triangles are the stations.", to_png(figure)),
        _summary(times_s, latitudes, longitudes, decider),
        Table("reach-grid", "Every node", "", columns, nodes, in_page=False),
    ]
    notes = [
        f"The least time from the origin to a located and sized earthquake {depth_km:g} km deep.",
        "It needs P at two stations, or P and S at one. It is a bound from geometry: noise can only add to it.",
    ]
    return Report("Reaction time within reach", notes, parts)


def _times_s(latitudes: Floats, longitudes: Floats, stations: Sequence[Listener], depth_km: float) -> Floats:
    parts = np.array_split(np.arange(len(latitudes)), len(latitudes) * len(stations) // _PAIRS_AT_ONCE + 1)
    return np.concatenate([reaction_time_s(latitudes[part], longitudes[part], stations, depth_km) for part in parts])


def _finite(times_s: Floats) -> list[float | None]:
    return [round(each, 1) if each < np.inf else None for each in times_s.tolist()]


def _summary(times_s: Mapping[str, Floats], latitudes: Floats, longitudes: Floats, decider: Decider) -> Table:
    unclaimed = offshore_km(latitudes, longitudes) >= 0
    areas = {decider.responsibility.id: unclaimed.copy()}
    for zone in decider.source_zones:
        areas[zone.outline.id] = unclaimed & shapely.intersects_xy(zone.outline.geometry, longitudes, latitudes)
        unclaimed &= ~areas[zone.outline.id]
    rows: list[list[Cell]] = []
    for area, chosen in ((area, chosen) for area, chosen in areas.items() if chosen.any()):
        weights = np.cos(np.radians(latitudes[chosen]))
        for name, own in times_s.items():
            spread_s = np.quantile(own[chosen], (0.5, 0.95, 1), weights=weights, method="inverted_cdf")
            shares = [float(np.average(own[chosen] <= limit_s, weights=weights)) for limit_s in _WITHIN_S]
            rows.append([area, name, *_finite(spread_s), *shares])
    columns = [Column("area", "Area"), Column("network", "Network"), Column("median_s", "Median, s", ".0f")]
    columns += [Column("p95_s", "95% within, s", ".0f"), Column("worst_s", "Worst, s", ".0f")]
    columns += [Column(f"within_{limit_s}_s", f"Within {limit_s} s", ".0%") for limit_s in _WITHIN_S]
    caption = "Over the sea of the zone of responsibility, and of each source zone's part of it, weighted by area."
    return Table("reach", "Reaction time", caption, columns, rows, in_terminal=True)
