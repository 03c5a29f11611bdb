"""A seeded set of synthetic cases: earthquakes where they have been, heard by a network with outages."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from tsunamiwarn.analysis.evaluation.waveforms.cases import Case, scenario_case
from tsunamiwarn.analysis.scenario.model import MAX_STATION_HOURS, Scenario, Source
from tsunamiwarn.analysis.scenario.stations import Station
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.earth.region.sources import Outline
from tsunamiwarn.earth.seismicity import CELLS_PER_DEG, LAYERS, seismicity
from tsunamiwarn.earth.slab import usual_faulting
from tsunamiwarn.earth.travel_times import MAX_DEPTH_KM

_BEFORE_S = 120.0
_GLITCHES = ("spike", "step", "restart", "noise-burst")


@dataclass(frozen=True, slots=True)
class Draw:
    """`outage` and `glitches` are each station's chance of one in each case. `duration_s` counts from the origin."""

    seed: int
    earthquakes: int
    noise_cases: int
    magnitudes: tuple[float, float]
    outage: float
    glitches: float
    duration_s: float


def draw_cases(draw: Draw, stations: Sequence[Station], area: Outline) -> list[Case]:
    """A case depends on the seed and its own number, so a larger set begins with the smaller. Raises InputError."""
    duration_s = _BEFORE_S + draw.duration_s
    if len(stations) * duration_s > MAX_STATION_HOURS * 3600:
        raise InputError(f"--minutes: more records than the limit of {MAX_STATION_HOURS} station-hours for a case")
    if not any(station.broadband or station.accelerometer for station in stations):
        raise InputError("--network: no station has a sensor")
    cells, cases = _Cells(area), []
    for stream, (kind, count) in enumerate((("earthquake", draw.earthquakes), ("noise", draw.noise_cases))):
        for number in range(1, count + 1):
            source_rng, noise_rng, fault_rng = np.random.default_rng([draw.seed, stream, number]).spawn(3)
            plan = {
                "seed": int(noise_rng.integers(2**31)),
                "duration_s": duration_s,
                "sources": [cells.draw(draw.magnitudes, source_rng)] if kind == "earthquake" else [],
                "stations": stations,
                "faults": _faults(draw, stations, duration_s, fault_rng),
            }
            cases.append(scenario_case(f"{kind}-{number:04}", Scenario.model_validate(plan)))
    return cases


class _Cells:
    """The area in three dimensions, weighted by past seismicity."""

    def __init__(self, area: Outline) -> None:
        step = 1 / CELLS_PER_DEG
        east, north = np.meshgrid(np.arange(-180 + step / 2, 180, step), np.arange(-90 + step / 2, 90, step))
        inside = shapely.intersects_xy(area.geometry, east, north)
        if not inside.any():
            raise InputError(f"the zone of responsibility is under {step:g} degrees across: too small to draw from")
        self._north, self._east = np.tile(north[inside], LAYERS), np.tile(east[inside], LAYERS)
        self._layer = np.repeat(np.arange(float(LAYERS)), inside.sum())
        density = seismicity(self._north, self._east, self._layer, np.zeros(len(self._layer)))
        self._cumulative = np.cumsum(density * np.cos(np.radians(self._north)))

    def draw(self, magnitudes: tuple[float, float], rng: np.random.Generator) -> Source:
        cell = np.searchsorted(self._cumulative, rng.random() * self._cumulative[-1])
        latitude, longitude = np.array([self._north[cell], self._east[cell]]) + (rng.random(2) - 0.5) / CELLS_PER_DEG
        depth_km = MAX_DEPTH_KM * ((self._layer[cell] + rng.random()) / LAYERS) ** 2
        strike_deg = np.nan_to_num(usual_faulting(latitude, longitude).strike_deg, nan=rng.uniform(0, 360))
        return Source(
            at_s=_BEFORE_S,
            latitude=round(latitude, 3),
            longitude=round(longitude, 3),
            depth_km=round(depth_km, 1),
            mw=round(rng.uniform(*magnitudes), 2),
            strike_deg=round(float(strike_deg)) % 360,
        )


def _faults(
    draw: Draw, stations: Sequence[Station], duration_s: float, rng: np.random.Generator
) -> list[dict[str, Any]]:
    """Half the outages last the whole case, and half begin during it. Higher chances only add to the faults."""
    faults = []
    for station in (each for each in stations if each.broadband or each.accelerometer):
        outage, outage_at, glitch, glitch_at, kind = rng.random(5).tolist()
        if glitch < draw.glitches:
            at_s = round(glitch_at * duration_s)
            faults.append({"kind": _GLITCHES[int(kind * len(_GLITCHES))], "station": station.code, "at_s": at_s})
        if outage < draw.outage:
            at_s = round(max(2 * outage_at - 1, 0) * duration_s)
            faults.append({"kind": "outage", "station": station.code, "at_s": at_s})
    return faults
