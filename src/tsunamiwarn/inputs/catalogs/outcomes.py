"""What each earthquake did: its tsunami, found by time and place, and that tsunami's heights."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from tsunamiwarn.earth.region.zones import Coast
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.inputs.catalogs.earthquakes import Earthquake
from tsunamiwarn.inputs.catalogs.ncei import Runup, Tsunami

_SAME_TIME_S = 180.0
_SAME_PLACE_KM = 400.0
_DAY_S = 86400.0
_NEAR_ZONE_DEG = 0.3


@dataclass(frozen=True, slots=True)
class Outcome:
    """Each height is the largest recorded, or None: no record is not a record of no wave."""

    earthquake: Earthquake
    tsunami: Tsunami | None = None
    runups: tuple[Runup, ...] = ()

    @property
    def height_m(self) -> float | None:
        """On any coast on Earth."""
        listed = [self.tsunami.height_m] if self.tsunami and self.tsunami.height_m is not None else []
        return max(listed + [runup.height_m for runup in self.runups], default=None)

    def country_height_m(self, country: str) -> float | None:
        """Takes in the run-ups that have no coordinates."""
        return max((runup.height_m for runup in self.runups if runup.country == country.upper()), default=None)

    def zone_heights_m(self, coast: Coast, country: str | None = None) -> dict[str, float]:
        """Each run-up with coordinates counts for the nearest zone. `country` keeps out a neighbour's shore."""
        zones, heights_m = list(coast.zones.values()), dict[str, float]()
        outlines = [zone.geometry for zone in zones]
        for runup in self.runups:
            if runup.latitude is None or runup.longitude is None or (country and runup.country != country.upper()):
                continue
            gaps_deg = shapely.distance(outlines, shapely.Point(runup.longitude, runup.latitude))
            if gaps_deg.min() <= _NEAR_ZONE_DEG:
                zone = zones[gaps_deg.argmin()].id
                heights_m[zone] = max(heights_m.get(zone, 0.0), runup.height_m)
        return heights_m


def join(earthquakes: Sequence[Earthquake], tsunamis: Sequence[Tsunami], runups: Sequence[Runup] = ()) -> list[Outcome]:
    """An outcome for each earthquake, in order. A tsunami goes to the largest earthquake at its time and place."""
    times, latitudes, longitudes, magnitudes = (
        np.array([getattr(each, name) for each in earthquakes], float)
        for name in ("origin_time", "latitude", "longitude", "magnitude")
    )
    outcomes = [Outcome(each) for each in earthquakes]
    measured = runups_by_tsunami(tsunamis, runups)
    # Of two tsunamis that claim one earthquake, the higher is written last and stays.
    for tsunami in sorted(tsunamis, key=lambda each: each.height_m or 0.0):
        middle, half_s = (
            (tsunami.day + _DAY_S / 2, _DAY_S / 2) if tsunami.time is None else (tsunami.time, _SAME_TIME_S)
        )
        near = np.flatnonzero(np.abs(times - middle) <= half_s)
        near = near[
            distance_km(latitudes[near], longitudes[near], tsunami.latitude, tsunami.longitude) <= _SAME_PLACE_KM
        ]
        if near.size:
            index = near[magnitudes[near].argmax()]
            outcomes[index] = Outcome(earthquakes[index], tsunami, tuple(measured[tsunami.id]))
    return outcomes


def runups_by_tsunami(tsunamis: Sequence[Tsunami], runups: Sequence[Runup]) -> dict[str, list[Runup]]:
    """Where either table has no ids, a run-up goes to the nearest tsunami of its day."""
    by_day, measured = defaultdict(list), defaultdict(list)
    for tsunami in tsunamis:
        by_day[tsunami.day].append(tsunami)
    have_ids = not any(tsunami.id.startswith("line-") for tsunami in tsunamis)
    for runup in runups:
        if runup.tsunami and have_ids:
            measured[runup.tsunami].append(runup)
        elif rivals := by_day.get(runup.day):
            measured[min(rivals, key=lambda each: _gap(each, runup)).id].append(runup)
    return measured


def _gap(tsunami: Tsunami, runup: Runup) -> float:
    """With no coordinates to go by, the highest tsunami counts as the nearest."""
    if runup.latitude is None or runup.longitude is None:
        return -(tsunami.height_m or 0.0)
    return float(distance_km(tsunami.latitude, tsunami.longitude, runup.latitude, runup.longitude))
