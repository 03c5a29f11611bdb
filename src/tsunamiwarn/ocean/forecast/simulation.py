"""Run each source of an ensemble over a basin, and read the wave at places."""

import os
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from tsunamiwarn.core.datamodel.sea_level import Place, PlaceForecast
from tsunamiwarn.core.numerics import Floats, threaded
from tsunamiwarn.earth.rupture import rupture_duration_s
from tsunamiwarn.ocean.forecast.basin import Basin
from tsunamiwarn.ocean.forecast.probes import Probe, open_sea, place_probe
from tsunamiwarn.ocean.forecast.settings import ModelRules
from tsunamiwarn.ocean.forecast.solver import SAMPLE_S, Scheme, build_scheme, propagate
from tsunamiwarn.ocean.forecast.source import Source, initial_surface_m

# The arrival is the first motion of this share of the largest, and of 0.1 mm at least. Judgement.
_FIRST_MOTION_SHARE = 0.05
_LEAST_MOTION_M = 1e-4
_MOST_THREADS = 8


@dataclass(frozen=True, slots=True, eq=False)
class Simulation:
    """The maps go by [member, row, column], if they were asked for. Arrivals are infinite where no wave came."""

    basin: Basin
    times_s: Floats
    places: tuple[PlaceForecast, ...]
    height_maps_m: Floats
    arrival_maps_s: Floats


def simulate(
    sources: Sequence[Source],
    basin: Basin,
    places: Sequence[Place],
    hours: float,
    rules: ModelRules,
    maps: bool = False,
) -> Simulation:
    scheme, sea = build_scheme(basin), open_sea(basin)
    probes = [place_probe(place, basin, sea, rules) for place in places]
    times_s = SAMPLE_S * np.arange(np.ceil(hours * 3600 / SAMPLE_S) + 1)
    shape = (len(sources), *(basin.depth_m.shape if maps else (0, 0)))
    heights_m, arrivals_s = np.zeros(shape, np.float32), np.full(shape, np.inf, np.float32)

    def run(member: int) -> Floats:
        return _run(sources[member], basin, scheme, probes, times_s, heights_m[member], arrivals_s[member])

    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as threads:
        series_m = np.stack(list(threads.map(run, range(len(sources)))), axis=1)
    forecasts = tuple(
        PlaceForecast(place, probe.depth_m, probe.coastal, probe.note, series, first_motion_s(times_s, series))
        for place, probe, series in zip(places, probes, series_m, strict=True)
    )
    return Simulation(basin, times_s, forecasts, heights_m, arrivals_s)


def first_motion_s(times_s: Floats, series_m: Floats) -> Floats:
    """When each member's level has first moved, up or down, by a twentieth of the most that it does."""
    motion_m = np.abs(series_m)
    moved = motion_m >= np.maximum(_FIRST_MOTION_SHARE * motion_m.max(axis=1, keepdims=True), _LEAST_MOTION_M)
    return np.where(moved.any(axis=1), times_s[moved.argmax(axis=1)], np.inf)


def _run(
    source: Source,
    basin: Basin,
    scheme: Scheme,
    probes: Sequence[Probe],
    times_s: Floats,
    height_map_m: Floats,
    arrival_map_s: Floats,
) -> Floats:
    """The series by [probe, time]. The floor moves all at once, at the middle of the rupture."""
    initial_m = initial_surface_m(source, basin)
    start_s = float(rupture_duration_s(source.magnitude)) / 2
    motion_map_m = np.zeros_like(height_map_m)
    nodes = np.array([probe.nodes for probe in probes], np.intp).reshape(-1, 4)
    rows, columns = np.unravel_index(nodes, initial_m.shape)
    read_m = np.empty((len(times_s), *nodes.shape), np.float32)
    for sample, surface_m in enumerate(propagate(scheme, initial_m, len(times_s))):
        read_m[sample] = surface_m[rows, columns]
        if height_map_m.size:
            _mark_extremes(surface_m, height_map_m, motion_map_m)
    if height_map_m.size:
        _map_arrivals(propagate(scheme, initial_m, len(times_s)), start_s + times_s, motion_map_m, arrival_map_s)
    series_m = np.empty((len(probes), len(times_s)), np.float32)
    for k, probe in enumerate(probes):
        # A whole number of samples, since interpolation would shave the crests.
        late = min(round((start_s + probe.delay_s) / SAMPLE_S), len(times_s))
        series_m[k, :late] = 0
        series_m[k, late:] = read_m[: len(times_s) - late, k] @ probe.gains
    return series_m


def _map_arrivals(surfaces_m: Iterable[Floats], times_s: Floats, motion_m: Floats, arrival_s: Floats) -> None:
    """A second run, since first motion is judged against the most that each node moves."""
    least_m = np.maximum(_FIRST_MOTION_SHARE * motion_m, _LEAST_MOTION_M)
    for time_s, surface_m in zip(times_s, surfaces_m, strict=True):
        _mark_arrivals(surface_m, least_m, arrival_s, time_s)


@threaded
def _mark_extremes(surface_m: Floats, height_m: Floats, motion_m: Floats) -> None:
    for row in range(len(height_m)):
        for column in range(height_m.shape[1]):
            height_m[row, column] = max(height_m[row, column], surface_m[row, column])
            motion_m[row, column] = max(motion_m[row, column], abs(surface_m[row, column]))


@threaded
def _mark_arrivals(surface_m: Floats, least_m: Floats, arrival_s: Floats, time_s: float) -> None:
    for row in range(len(least_m)):
        for column in range(least_m.shape[1]):
            if time_s < arrival_s[row, column] and abs(surface_m[row, column]) >= least_m[row, column]:
                arrival_s[row, column] = time_s
