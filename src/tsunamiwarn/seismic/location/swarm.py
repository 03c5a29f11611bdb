"""Earthquakes in the coda of their neighbours, whose P is buried at most stations while their S still shows.

The onsets that nothing explains are projected back, both as P and as S, onto a grid round the last small earthquake.
"""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tsunamiwarn.core.datamodel.readings import Pick, SOnset
from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.crust import Crust
from tsunamiwarn.earth.sphere import KM_PER_DEG, destination
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.geiger import geiger_fit
from tsunamiwarn.seismic.location.geocentric import arc_deg
from tsunamiwarn.seismic.location.methods import method_for
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals
from tsunamiwarn.seismic.location.settings import LocalSettings

# Every constant here is this project's judgement, tried on synthetic swarms.
_MEMORY_S = 40.0
_MOST_ONSETS = 40
_STEP_KM = 3.0
_ACROSS_KM = _STEP_KM * np.arange(-8, 9)
_DOWN_KM = (-6.0, 0.0, 6.0)
_AGREE_S, _SAME_ONSET_S = 0.7, 0.4
_LEAST_STATIONS = 4
_HEARD_SHARE = 0.7
# These onsets are weak, and each is tried as two phases, so more must agree than for other picks.
_SPARE_PHASES = 2
_SHARP_KM = 8.0
# Chance fills a phase's window about once in 20. The origin time and the small grid use up about two phases.
_EVIDENCE_A_PHASE = 3.0


class SwarmSearch:
    def __init__(self, crust: Crust, settings: LocalSettings) -> None:
        self._crust = crust
        self._settings = settings
        self._onsets: dict[str, Pick] = {}
        self._has_news = False

    def add(self, pick: Pick) -> None:
        self._has_news |= pick.id not in self._onsets
        self._onsets[pick.id] = pick
        if len(self._onsets) > 10 * _MOST_ONSETS:
            del self._onsets[next(iter(self._onsets))]

    def find(self, clusters: Sequence[Cluster], clock: float) -> Cluster | None:
        """A new earthquake, if the onsets show one. A known small one gains the S of stations that missed its P."""
        if not self._has_news:
            return None
        self._has_news = False
        newest = max((pick.time for pick in self._onsets.values()), default=clock)
        self._onsets = {
            name: pick
            for name, pick in self._onsets.items()
            if pick.time > newest - _MEMORY_S and not any(self._is_taken(pick, each) for each in clusters)
        }
        onsets = sorted(self._onsets.values(), key=lambda pick: (-pick.snr, pick.id))[:_MOST_ONSETS]
        small = [
            each
            for each in clusters
            if method_for(each).is_point_source and each.predicted.hypocentre.ellipse.major_km < _SHARP_KM
        ]
        least_phases = self._settings.least_phases + _SPARE_PHASES
        if not small or len(onsets) < least_phases:
            return None
        last = max(small, key=lambda each: each.first_pick_time)
        start, picks = self._project(onsets, last.predicted.hypocentre)
        if len(picks) < _LEAST_STATIONS:
            return None
        fit = geiger_fit(start, picks, self._crust, self._settings)
        is_sharp = fit.hypocentre.ellipse.major_km < _SHARP_KM
        if fit.phases < least_phases or len(fit.members) < _LEAST_STATIONS or not is_sharp:
            return None
        members = {pick.id: pick for pick in picks if pick.id in fit.members}
        predicted, evidence = PredictedArrivals(fit.hypocentre, self._crust), _EVIDENCE_A_PHASE * (fit.phases - 2)
        found = Cluster(predicted, members, evidence, clock, is_in_layered_crust=True)
        return found if _is_widely_heard(found, last) else None

    def _is_taken(self, onset: Pick, cluster: Cluster) -> bool:
        """Whether the onset is the cluster's. Anything in the coda of a large earthquake may be."""
        if onset.id in cluster.picks:
            return True
        if not method_for(cluster).is_point_source:
            return cluster.predicted.is_in_coda(onset)
        due = cluster.predicted.at(onset.latitude, onset.longitude, onset.elevation_m).times
        slack_s = 2 * self._settings.model_error_s("S", due["S"] - cluster.predicted.hypocentre.origin_time)
        is_s = abs(onset.time - due["S"]) < slack_s
        if is_s and cluster.picks and onset.station not in cluster.stations | cluster.dropped_stations:
            cluster.picks[_as_s(onset).id], cluster.is_stale = _as_s(onset), True
        return is_s or abs(onset.time - due["P"]) < slack_s

    def _project(self, onsets: Sequence[Pick], near: Hypocentre) -> tuple[Hypocentre, list[Pick]]:
        """The node and origin time on which the most onsets agree, and a pick for each station of those."""
        north_km, east_km, down_km = np.transpose(list(itertools.product(_ACROSS_KM, _ACROSS_KM, _DOWN_KM)))
        bearings_deg, lengths_deg = np.degrees(np.arctan2(east_km, north_km)), np.hypot(north_km, east_km) / KM_PER_DEG
        latitudes, longitudes = destination(near.latitude, near.longitude, bearings_deg, lengths_deg)
        depths_km = np.maximum(near.depth_km + down_km, 1.0)
        # What was found on the horizontals alone is not taken for P.
        trials = [(pick, phase) for pick in onsets for phase in ("PS" if pick.phase == "P" else "S")]
        origins = np.array(
            [pick.time - self._times_s(pick, phase, latitudes, longitudes, depths_km) for pick, phase in trials]
        )
        slots = np.unique([f"{pick.station} {phase}" for pick, phase in trials], return_inverse=True)[1]
        scores = np.zeros(origins.shape)
        for slot in range(slots.max() + 1):
            apart_s = np.abs(origins[:, None] - origins[slots == slot]).min(axis=1)
            scores += np.maximum(1 - np.square(apart_s / _AGREE_S), 0.0)
        anchor, node = np.unravel_index(np.argmax(scores), scores.shape)
        misses_s = np.abs(origins[:, node] - origins[anchor, node])
        agreeing = [trials[k] for k in np.argsort(-misses_s, kind="stable") if misses_s[k] < _AGREE_S]
        picks = {pick.station: replace(pick, s_candidates=(), s_onset=None) for pick, phase in agreeing if phase == "P"}
        for station, s in {pick.station: pick for pick, phase in agreeing if phase == "S"}.items():
            p = picks.get(station)
            if p is None:
                picks[station] = _as_s(s)
            elif s.time - p.time > _SAME_ONSET_S:  # P shows on the horizontals too, and must not count twice.
                picks[station] = replace(p, s_candidates=(SOnset(s.time, s.error_s, s.snr),))
        place = (float(latitudes[node]), float(longitudes[node]), float(depths_km[node]))
        deciles_km = tuple(np.linspace(0, 2 * max(place[2], _STEP_KM), 10).tolist())
        source = Hypocentre(float(origins[anchor, node]), *place, Ellipse(_STEP_KM, _STEP_KM, 0.0), deciles_km)
        return source, list(picks.values())

    def _times_s(self, pick: Pick, phase: str, latitudes: Floats, longitudes: Floats, depths_km: Floats) -> Floats:
        distances_km = KM_PER_DEG * arc_deg(latitudes, longitudes, pick.latitude, pick.longitude)
        knots_km, times_s = np.linspace(distances_km.min(), distances_km.max(), 12), np.empty(len(depths_km))
        for depth_km in np.unique(depths_km):
            known_s = [self._crust.ray(phase, each, depth_km, pick.elevation_m / 1000)[0] for each in knots_km]
            times_s[depths_km == depth_km] = np.interp(distances_km[depths_km == depth_km], knots_km, known_s)
        return times_s


def _is_widely_heard(found: Cluster, last: Cluster) -> bool:
    """Among many stations a few agree by chance. An earthquake shows at most of those nearer than its farthest."""

    def distance_deg(pick: Pick) -> float:
        return found.predicted.at(pick.latitude, pick.longitude).distance_deg

    reach_deg = max(map(distance_deg, found.picks.values()))
    within = found.stations | {pick.station for pick in last.picks.values() if distance_deg(pick) < reach_deg}
    return len(found.stations) >= _HEARD_SHARE * len(within)


def _as_s(onset: Pick) -> Pick:
    if onset.phase == "S":
        return onset
    return replace(onset, id=f"{onset.id}/S", phase="S", s_candidates=(), s_onset=None, polarisation=None, echoes=())
