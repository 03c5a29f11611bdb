"""A small near earthquake is a point and an instant, so another can be told from it seconds later.

Each constant is this project's judgement.
"""

import math
from collections.abc import Callable

from tsunamiwarn.core.datamodel.readings import Pick, SOnset
from tsunamiwarn.seismic.location.cluster import SHARP_KM, Cluster
from tsunamiwarn.seismic.location.methods.interface import Method
from tsunamiwarn.seismic.location.pick_context import PickContext
from tsunamiwarn.seismic.location.settings import NetworkSettings

_TOLERANCE_S = 0.7
_CODA_S = 30.0
_SAME_S_ONSET_S = 0.8
_SAME_SOURCE_KM = 10.0
# S is seldom more than ten times P, so an onset this many times P is something new.
_TOWERS = 30.0


def is_its_p(pick: Pick, cluster: Cluster) -> bool:
    """It comes when P is due, or with the station's own pick."""
    lags_s = [pick.time - cluster.due_at(pick).times["P"], *cluster.lags_s(pick)]
    return any(abs(lag_s) < _slack_s(pick, cluster) for lag_s in lags_s)


def is_its_s(pick: Pick, cluster: Cluster) -> bool:
    """It comes with S or just after, and does not tower over the station's own P."""
    due, slack_s = cluster.due_at(pick).times, _slack_s(pick, cluster)
    own_peaks_m_s = [own.peak_m_s for own in cluster.picks.values() if own.station == pick.station]
    towers = pick.peak_m_s > _TOWERS * max(own_peaks_m_s, default=math.inf)
    return -slack_s < pick.time - due["S"] < 2 * slack_s + 0.2 * (due["S"] - due["P"]) and not towers


def _slack_s(pick: Pick, cluster: Cluster) -> float:
    """Half a second of picking, 3% of the travel time of S, and the doubt of the location."""
    predicted = cluster.predicted
    return 0.5 + 0.03 * (cluster.due_at(pick).times["S"] - predicted.hypocentre.origin_time) + min(predicted.error_s, 2)


class LocalMethod:
    least_stations = 3
    p_scale = "ML"
    measuring_pace_s: tuple[tuple[float, float], ...] = ((15, 3), (60, 10), (math.inf, 30))
    is_point_source = True
    heeds_revised_picks = False

    def __init__(self, worldwide: Method) -> None:
        self._worldwide = worldwide

    def context_of(self, pick: Pick, cluster: Cluster) -> PickContext:
        """A long-period pick is too blunt for these rules."""
        if not pick.short_period:
            return self._worldwide.context_of(pick, cluster)
        if is_its_p(pick, cluster) or is_its_s(pick, cluster):
            return PickContext.LATER_PHASE
        return PickContext.IN_CODA if any(0 < lag_s < _CODA_S for lag_s in cluster.lags_s(pick)) else PickContext.CLEAN

    def explains_as_later_phase(self, pick: Pick, cluster: Cluster) -> bool:
        """In a swarm the next one's P may come at any moment."""
        return False

    def claims_s_candidate(self, onset: SOnset, pick: Pick, cluster: Cluster) -> bool:
        return cluster.has_p_or_s_at(pick, onset.time, _SAME_S_ONSET_S)

    def claims_s_onset(self, onset: SOnset, pick: Pick, cluster: Cluster) -> bool:
        return False

    def is_changed_by(self, old: Pick, new: Pick) -> bool:
        """Geiger's step reads times alone."""
        return new.s_onsets != old.s_onsets

    def tolerance_s(self, settings: NetworkSettings) -> float:
        return _TOLERANCE_S

    def is_settled(self, cluster: Cluster) -> bool:
        return cluster.is_firm or cluster.predicted.hypocentre.ellipse.major_km < SHARP_KM

    def skips_grid_search(self, is_well_placed: bool, has_lone_s: bool) -> bool:
        """The grid cannot use an S that has no P."""
        return is_well_placed or has_lone_s

    def is_duplicate(
        self, elder: Cluster, younger: Cluster, is_echo: Callable[[], bool], settings: NetworkSettings
    ) -> bool:
        (apart_km, later_s), local = elder.separation_from(younger), settings.locator.local
        within_s = (local.twin_s if local else 0.0) + younger.predicted.error_s
        return abs(later_s) < within_s and apart_km < _SAME_SOURCE_KM
