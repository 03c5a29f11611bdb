"""The picks of one earthquake, and where they put it."""

import math
from dataclasses import dataclass, field

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals

SHARP_KM = 10.0
"""An epicentre with a smaller error than this is well placed."""

_FIRM_STATIONS = 5
_FIRM_EVIDENCE = 10.0
# That of a magnitude 4.
_SLIGHT_RUPTURE_S = 0.5
_SLIGHT_REACH_DEG = 10.0
_DWARFED = 100.0


@dataclass(eq=False, slots=True)
class Cluster:
    """`rupture_s` and `rupture_km` come from sizing. A cluster that proved to be part of another is `merged_into` it;
    one that lost its picks has none. One that `is_local` was fitted in the layered crust."""

    predicted: PredictedArrivals
    picks: dict[str, Pick]
    evidence: float
    located_at: float
    is_stale: bool = False
    rupture_s: float = 0.0
    rupture_km: float = 0.0
    dropped_stations: set[str] = field(default_factory=set)
    merged_into: "Cluster | None" = None
    is_local: bool = False
    is_large: bool = False

    @property
    def is_small(self) -> bool:
        """A small near earthquake is a point and an instant, so another can be told from it seconds later."""
        return self.is_local and not self.is_large

    @property
    def stations(self) -> set[str]:
        return {pick.station for pick in self.picks.values()}

    @property
    def first_pick_time(self) -> float:
        return min((pick.time for pick in self.picks.values()), default=-math.inf)

    @property
    def is_firm(self) -> bool:
        """A firm cluster keeps its picks; a tentative one gives them up to a better explanation."""
        return self.evidence >= _FIRM_EVIDENCE and len(self.stations) >= _FIRM_STATIONS

    def is_mostly_in(self, pick_ids: frozenset[str]) -> bool:
        return bool(self.picks) and 2 * len(pick_ids & self.picks.keys()) >= len(self.picks)

    def is_too_slight_for(self, pick: Pick) -> bool:
        """A slight earthquake is not heard far off, and none of its waves is far louder than its nearest P."""
        if not 0 < self.rupture_s < _SLIGHT_RUPTURE_S or not self.picks:
            return False
        distance_deg = self.predicted.at(pick.latitude, pick.longitude, pick.elevation_m).distance_deg
        loudest_m_s = max(own.peak_m_s for own in self.picks.values())
        return distance_deg > _SLIGHT_REACH_DEG or pick.peak_m_s > _DWARFED * loudest_m_s
