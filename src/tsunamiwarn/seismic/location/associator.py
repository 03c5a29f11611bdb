"""Which picks belong to which earthquake. The locator is the judge: a grouping stands if one source explains it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from tsunamiwarn.core.datamodel.readings import LEAST_LOCAL_SNR, ListeningSpan, Pick
from tsunamiwarn.earth.travel_times import travel_time_s
from tsunamiwarn.seismic.location.cluster import SHARP_KM, Cluster
from tsunamiwarn.seismic.location.declaration import DeclarationCriteria
from tsunamiwarn.seismic.location.duplicates import merge_duplicates
from tsunamiwarn.seismic.location.geocentric import arc_deg
from tsunamiwarn.seismic.location.locator import Candidate, Locator
from tsunamiwarn.seismic.location.pool import (
    PickContext,
    PickPool,
    context_of,
    is_firmly_explained,
    without_others_phases,
)
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals
from tsunamiwarn.seismic.location.selection import well_spread
from tsunamiwarn.seismic.location.settings import AssociatorSettings
from tsunamiwarn.seismic.location.swarm import SwarmSearch

_NUCLEUS_STATIONS = 10
_MOST_RIVALS = 12
_NUCLEATIONS_A_TICK = 3
_SILENCE_MATTERS_S = 120.0
_SMALL_TOLERANCE_S = 0.7


class Associator:
    """`clusters` are the earthquakes that have been published and not yet closed."""

    def __init__(self, locator: Locator, settings: AssociatorSettings) -> None:
        self.clusters: list[Cluster] = []
        self._locator = locator
        self._settings = settings
        self._pool = PickPool()
        self._untried: dict[str, Pick] = {}
        local = locator.settings.local
        self._declaration = DeclarationCriteria(settings, local)
        self._swarm = SwarmSearch(locator.crust, local) if locator.crust and local else None

    @property
    def is_idle(self) -> bool:
        return not self._untried and not self.clusters

    def add(self, pick: Pick) -> bool:
        """True for a new pick, false for more news of an old one."""
        if self._swarm and pick.is_local:
            self._swarm.add(pick)
        # Only the search within a swarm can use these. Anywhere on Earth, some source would fit a few of them.
        if _is_lone_s(pick) or (pick.is_local and pick.snr < LEAST_LOCAL_SNR and not self._owner(pick)):
            return False
        is_new = self._pool.put(pick)
        if owner := self._owner(pick):
            owner.is_stale |= not owner.is_small or pick.s_onsets != owner.picks[pick.id].s_onsets
            owner.picks[pick.id] = pick
            return is_new
        for cluster in self.clusters:
            cluster.is_stale |= (is_new or not cluster.is_small) and bool(self._may_join([pick], cluster))
        if is_new or context_of(pick, self.clusters) is PickContext.CLEAN:
            self._untried[pick.id] = pick
        return is_new

    def update(self, clock: float, watches: Mapping[str, ListeningSpan]) -> None:
        for cluster in sorted(self.clusters, key=lambda each: -each.evidence):
            if cluster.picks and self._is_due(cluster, clock):
                self.relocate(cluster, clock, watches)
        if self._swarm and (found := self._swarm.find(self.clusters, clock)):
            self.clusters.append(found)
        tried = 0
        for pick in sorted(self._untried.values(), key=lambda each: (-each.snr, each.id)):
            if tried < _NUCLEATIONS_A_TICK and not self._awaits_relocation(pick):
                del self._untried[pick.id]
                tried += self._owner(pick) is None and self._nucleate(pick, clock, watches)
        merge_duplicates(self.clusters, self._settings, self._locator.settings.local)
        self.clusters = [cluster for cluster in self.clusters if cluster.picks]

    def relocate(self, cluster: Cluster, clock: float, watches: Mapping[str, ListeningSpan]) -> None:
        """Fit the cluster's picks together with all that might be its, and keep those that the fit explains."""
        cluster.is_stale, cluster.located_at = False, clock
        overruled = cluster.dropped_stations | {pick.station for pick in cluster.picks.values() if pick.manual}
        own = [pick for pick in cluster.picks.values() if pick.manual or pick.station not in overruled]
        own = [pick for pick in own if pick.station not in cluster.dropped_stations]
        if not own:
            cluster.picks = {}
            return
        others = [each for each in self.clusters if each is not cluster]
        rivals = [
            pick
            for pick in self._may_join(list(self._pool.around(cluster.first_pick_time)), cluster)
            if pick.id not in cluster.picks
            and pick.station not in overruled
            and self._is_available(pick, cluster.evidence)
            and (cluster.is_firm or not is_firmly_explained(pick, others))
        ]
        fitted = well_spread(own, cluster.predicted, self._locator.settings.most_stations)
        fitted_rivals = sorted(rivals, key=lambda pick: abs(cluster.predicted.residual_s(pick)))[:_MOST_RIVALS]
        candidates = [self._candidate(pick, others, True) for pick in fitted]
        candidates += [self._candidate(pick, others, False, cluster) for pick in fitted_rivals]
        heeded = {name: watch for name, watch in watches.items() if name not in overruled}
        is_dense = cluster.is_firm and len(cluster.stations) > _NUCLEUS_STATIONS
        source = cluster.predicted.hypocentre
        is_placed = cluster.is_firm and source.ellipse.major_km <= SHARP_KM and not overruled
        lone = [_is_lone_s(pick) for pick in fitted]
        if all(lone) or (cluster.is_small and (is_placed or any(lone))):
            fit = self._locator.refine(candidates, cluster.predicted, cluster.evidence)
        else:
            candidates = [each for each in candidates if not _is_lone_s(each.pick)]
            fit = self._locator.locate(candidates, heeded, source if is_dense else None)
        judged, predicted = (
            {each.pick.id for each in candidates},
            PredictedArrivals(fit.hypocentre, self._locator.crust),
        )
        members = [
            pick
            for pick in own + rivals
            if pick.manual
            or pick.id in fit.members
            or (pick.id not in judged and abs(predicted.residual_s(pick)) < self._settings.tolerance_s + pick.error_s)
        ]
        if cluster.is_small and not overruled and len({pick.station for pick in members}) < 3:
            return  # A fit that explains less than the last one is no better.
        if members:
            # A weighted fit's evidence is on another scale.
            cluster.predicted, cluster.evidence = predicted, cluster.evidence if is_dense else fit.evidence
            cluster.is_local = fit.local_phases > 0
            self._give(members, cluster)

    def close(self, cluster: Cluster) -> None:
        self.clusters = [each for each in self.clusters if each is not cluster]

    def _is_due(self, cluster: Cluster, clock: float) -> bool:
        """With many stations one more changes little. With few, the silence of the others is news too."""
        waited_s = clock - cluster.located_at
        if cluster.is_stale:
            return waited_s >= min(len(cluster.stations) // 3, 8)
        is_settled = cluster.is_firm or (cluster.is_small and cluster.predicted.hypocentre.ellipse.major_km < SHARP_KM)
        return not is_settled and waited_s >= 5 and clock - cluster.first_pick_time < _SILENCE_MATTERS_S

    def _awaits_relocation(self, pick: Pick) -> bool:
        return any(
            cluster.is_stale and cluster.is_firm and self._may_join([pick], cluster) for cluster in self.clusters
        )

    def _may_join(self, picks: Sequence[Pick], cluster: Cluster) -> list[Pick]:
        if not cluster.picks:
            return []
        picks = [pick for pick in picks if not cluster.is_too_slight_for(pick)]
        if cluster.is_firm:
            slack_s = 3 * (
                (_SMALL_TOLERANCE_S if cluster.is_small else self._settings.tolerance_s) + cluster.predicted.error_s
            )
            return [pick for pick in picks if abs(cluster.predicted.residual_s(pick)) < slack_s]
        return self._could_share_source(min(cluster.picks.values(), key=lambda each: each.time), picks)

    def _could_share_source(self, seed: Pick, picks: Sequence[Pick]) -> list[Pick]:
        """Those that are no farther from the seed in time than a wave needs from station to station; nearest first."""
        if not picks:
            return []
        latitudes, longitudes, times, is_p = np.array(
            [(p.latitude, p.longitude, p.time, p.phase == "P") for p in picks]
        ).T
        apart_deg = arc_deg(seed.latitude, seed.longitude, latitudes, longitudes)
        longest_s = travel_time_s("P", apart_deg, 0.0) + 2 * self._settings.tolerance_s
        longest_s = np.where(is_p * (seed.phase == "P"), longest_s, 2 * longest_s + 60)
        return [picks[k] for k in np.argsort(apart_deg, kind="stable") if abs(times[k] - seed.time) < longest_s[k]]

    def _nucleate(self, seed: Pick, clock: float, watches: Mapping[str, ListeningSpan]) -> bool:
        """Try the pick as part of a new earthquake. Returns whether that took a location."""
        standing = context_of(seed, self.clusters)
        if standing is PickContext.LATER_PHASE:
            return False
        candidates = self._nucleus(seed, standing)
        picks = [each.pick for each in candidates]
        if not self._declaration.is_enough(picks, self.clusters) or self._declaration.awaits_neighbours(picks, watches):
            return False
        fit = self._locator.locate(candidates, watches)
        members = [each.pick for each in candidates if each.pick.id in fit.members]
        if not all(self._is_available(pick, fit.evidence) for pick in members):
            candidates = [each for each in candidates if self._owner(each.pick) is None]
            fit = self._locator.locate(candidates, watches)
            members = [each.pick for each in candidates if each.pick.id in fit.members]
        if (
            seed.id in fit.members
            and self._declaration.is_convincing(fit, members, self.clusters)
            and not self._declaration.awaits_neighbours(members, watches)
        ):
            # The better explanation of a tentative event's picks goes on under that event's name.
            heir = next((each for each in self.clusters if each.is_mostly_in(fit.members)), None)
            predicted = PredictedArrivals(fit.hypocentre, self._locator.crust)
            cluster = heir or Cluster(predicted, {}, fit.evidence, clock)
            cluster.predicted, cluster.evidence, cluster.is_local = predicted, fit.evidence, fit.local_phases > 0
            self._give(members, cluster)
            self.clusters += [] if heir else [cluster]
            if min(members, key=lambda pick: pick.time).id != seed.id:
                self.relocate(cluster, clock, watches)
        return True

    def _nucleus(self, seed: Pick, standing: PickContext) -> list[Candidate]:
        candidates, stations = [Candidate(seed, self._pool.chance_hz(seed, standing), True)], {seed.station}
        others = [pick for pick in self._pool.around(seed.time) if pick.station != seed.station]
        for pick in self._could_share_source(seed, others):
            owner = self._owner(pick)
            if (owner and owner.is_firm) or (pick.station not in stations and len(stations) == _NUCLEUS_STATIONS):
                continue
            standing = context_of(pick, (each for each in self.clusters if each is not owner))
            if standing is not PickContext.LATER_PHASE:
                candidates.append(Candidate(pick, self._pool.chance_hz(pick, standing), False))
                stations.add(pick.station)
        return [replace(each, pick=without_others_phases(each.pick, self.clusters)) for each in candidates]

    def _candidate(self, pick: Pick, others: list[Cluster], is_seed: bool, cluster: Cluster | None = None) -> Candidate:
        """A second, later pick at one of the cluster's own stations is probably its coda."""
        standing = context_of(pick, (each for each in others if pick.id not in each.picks))
        own = cluster.picks.values() if cluster else ()
        if any(each.station == pick.station and each.short_period and each.time < pick.time - 3 for each in own):
            standing = PickContext.IN_CODA
        return Candidate(without_others_phases(pick, others), self._pool.chance_hz(pick, standing), is_seed)

    def _owner(self, pick: Pick) -> Cluster | None:
        return next((cluster for cluster in self.clusters if pick.id in cluster.picks), None)

    def _is_available(self, pick: Pick, evidence: float) -> bool:
        owner = self._owner(pick)
        return owner is None or (not owner.is_firm and owner.evidence < evidence)

    def _give(self, picks: Iterable[Pick], cluster: Cluster) -> None:
        cluster.picks = {pick.id: pick for pick in picks}
        for other in self.clusters:
            if other is not cluster and (taken := other.picks.keys() & cluster.picks.keys()):
                other.picks = {name: pick for name, pick in other.picks.items() if name not in taken}
                other.is_stale = True
                other.merged_into = None if other.picks else cluster


def _is_lone_s(pick: Pick) -> bool:
    """A small earthquake's S with no P before it. Only the layered crust can use it."""
    return pick.is_local and pick.phase == "S"
