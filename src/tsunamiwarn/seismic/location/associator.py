"""Which picks belong to which earthquake. The locator is the judge: a grouping stands if one source explains it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from tsunamiwarn.core.datamodel.readings import GnssOffset, ListeningSpan, Pick
from tsunamiwarn.seismic.location import gnss_proof, membership
from tsunamiwarn.seismic.location.cluster import SHARP_KM, Cluster
from tsunamiwarn.seismic.location.declaration import DeclarationCriteria
from tsunamiwarn.seismic.location.duplicates import merge_duplicates
from tsunamiwarn.seismic.location.known_earthquakes import context_of, without_others_phases
from tsunamiwarn.seismic.location.locator import Candidate, Fit, Locator
from tsunamiwarn.seismic.location.methods import method_for
from tsunamiwarn.seismic.location.pick_context import PickContext
from tsunamiwarn.seismic.location.pool import PickPool
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals
from tsunamiwarn.seismic.location.selection import well_spread
from tsunamiwarn.seismic.location.settings import AssociatorSettings, NetworkSettings
from tsunamiwarn.seismic.location.swarm import SwarmSearch

# These three bound the cost of a tick.
_NUCLEUS_STATIONS = 10
_MOST_RIVALS = 12
_NUCLEATIONS_A_TICK = 3
# By then P has passed every station whose silence could tell near from far (judgement).
_SILENCE_MATTERS_S = 120.0
_SILENCE_EVERY_S = 5.0
# With many stations one more changes little, so a new fit waits a second for every three, up to this.
_LONGEST_WAIT_S = 8
# A station that has picked within this long may be deafened by the coda, and its calm proves nothing.
_STIRRED_FOR_S = 600.0

Listening = Mapping[str, ListeningSpan]
GnssOffsets = Callable[[], Sequence[GnssOffset]]


class Associator:
    """`clusters` are the earthquakes that have been published and not yet closed."""

    def __init__(self, locator: Locator, settings: AssociatorSettings, gnss_offsets: GnssOffsets = list) -> None:
        self._gnss_offsets = gnss_offsets
        self.clusters: list[Cluster] = []
        self._locator = locator
        self._settings = NetworkSettings(version=1, locator=locator.settings, associator=settings)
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
        if membership.is_for_swarms_only(pick, self.clusters):
            return False
        is_new = self._pool.put(pick)
        if owner := self._owner(pick):
            owner.is_stale |= method_for(owner).is_changed_by(owner.picks[pick.id], pick)
            owner.picks[pick.id] = pick
            return is_new
        for cluster in self.clusters:
            cluster.is_stale |= (is_new or method_for(cluster).heeds_revised_picks) and self._is_timely(pick, cluster)
        if is_new or context_of(pick, self.clusters) is PickContext.CLEAN:
            self._untried[pick.id] = pick
        return is_new

    def update(self, clock: float, listening: Listening) -> None:
        for cluster in sorted(self.clusters, key=lambda each: -each.evidence):
            if cluster.picks and _is_due(cluster, clock):
                self.relocate(cluster, clock, listening)
        if self._swarm and (found := self._swarm.find(self.clusters, clock)):
            self.clusters.append(found)
        self._try_new_picks(clock, listening)
        merge_duplicates(self.clusters, self._settings)
        self.clusters = [cluster for cluster in self.clusters if cluster.picks]

    def relocate(self, cluster: Cluster, clock: float, listening: Listening) -> None:
        """Fit the cluster's picks together with all that might be its, and keep those that the fit explains."""
        cluster.is_stale, cluster.located_at = False, clock
        own = membership.trusted_picks(cluster)
        if not own:
            cluster.picks = {}
            return
        rivals = self._rivals(cluster)
        fit, fitted = self._fit(cluster, self._candidates(cluster, own, rivals), listening)
        predicted = PredictedArrivals(fit.hypocentre, self._locator.crust)
        members = [pick for pick in own + rivals if self._is_explained(pick, fit, fitted, predicted)]
        least_stations = 1 if cluster.overruled_stations else method_for(cluster).least_stations
        if len({pick.station for pick in members}) >= least_stations:
            # A weighted fit's evidence is on another scale.
            evidence = cluster.evidence if _is_dense(cluster) else fit.evidence
            self._assign(cluster, members, replace(fit, evidence=evidence), predicted)

    def close(self, cluster: Cluster) -> None:
        self.clusters = [each for each in self.clusters if each is not cluster]

    def _rivals(self, cluster: Cluster) -> list[Pick]:
        """The picks that might be its, and are not yet."""
        timely = membership.timely_picks(list(self._pool.around(cluster.first_pick_time)), cluster, self._settings)
        return [pick for pick in timely if membership.may_take(cluster, pick, self.clusters)]

    def _candidates(self, cluster: Cluster, own: Sequence[Pick], rivals: Sequence[Pick]) -> list[Candidate]:
        """A well-spread share of its own picks as seeds, and the rivals that fit best."""
        others = [each for each in self.clusters if each is not cluster]

        def candidate(pick: Pick, is_seed: bool) -> Candidate:
            is_coda = not is_seed and membership.follows_own_pick(pick, cluster)
            known = (each for each in others if pick.id not in each.picks)
            context = PickContext.IN_CODA if is_coda else context_of(pick, known)
            return Candidate(without_others_phases(pick, others), self._pool.chance_hz(pick, context), is_seed)

        seeds = well_spread(own, cluster.predicted, self._locator.settings.most_stations)
        closest = sorted(rivals, key=lambda pick: abs(cluster.predicted.residual_s(pick)))[:_MOST_RIVALS]
        return [*(candidate(pick, True) for pick in seeds), *(candidate(pick, False) for pick in closest)]

    def _fit(self, cluster: Cluster, candidates: list[Candidate], listening: Listening) -> tuple[Fit, set[str]]:
        """With the ids of the picks that went into it."""
        overruled, source = cluster.overruled_stations, cluster.predicted.hypocentre
        is_well_placed = cluster.is_firm and source.ellipse.major_km <= SHARP_KM and not overruled
        lone_s = [membership.is_lone_s(each.pick) for each in candidates if each.is_seed]
        if all(lone_s) or method_for(cluster).skips_grid_search(is_well_placed, any(lone_s)):
            fit = self._locator.refine(candidates, cluster.predicted, cluster.evidence)
        else:
            candidates = [each for each in candidates if not membership.is_lone_s(each.pick)]
            heeded = {station: span for station, span in listening.items() if station not in overruled}
            fit = self._locator.locate(candidates, heeded, source if _is_dense(cluster) else None)
        return fit, {each.pick.id for each in candidates}

    def _is_explained(self, pick: Pick, fit: Fit, fitted: set[str], predicted: PredictedArrivals) -> bool:
        """An officer's pick always is. One that was left out of the fit is held against its times."""
        if pick.manual or pick.id in fitted:
            return pick.manual or pick.id in fit.members
        return abs(predicted.residual_s(pick)) < self._settings.associator.tolerance_s + pick.error_s

    def _try_new_picks(self, clock: float, listening: Listening) -> None:
        """The loudest first. One that a firm cluster is about to judge waits for that."""
        locations = 0
        for pick in sorted(self._untried.values(), key=lambda each: (-each.snr, each.id)):
            if locations < _NUCLEATIONS_A_TICK and not self._awaits_relocation(pick):
                del self._untried[pick.id]
                locations += self._owner(pick) is None and self._nucleate(pick, clock, listening)

    def _awaits_relocation(self, pick: Pick) -> bool:
        return any(each.is_stale and each.is_firm and self._is_timely(pick, each) for each in self.clusters)

    def _nucleate(self, seed: Pick, clock: float, listening: Listening) -> bool:
        """Try the pick as part of a new earthquake. Returns whether that took a location."""
        context, criteria = context_of(seed, self.clusters), self._declaration
        if context is PickContext.LATER_PHASE:
            return False
        candidates = self._nucleus(seed, context)
        picks = membership.without_dwarfed([each.pick for each in candidates])
        candidates = [each for each in candidates if each.pick in picks]
        if not candidates[0].is_seed or not criteria.is_enough(picks, self.clusters):
            return False
        if criteria.awaits_neighbours(picks, listening):
            return False
        fit, members = self._fit_available(candidates, listening)
        is_convincing = seed.id in fit.members and criteria.is_convincing(fit, members, self.clusters)
        if is_convincing and all(pick.phase != "P" for pick in members):
            is_convincing = self._is_more_than_wander(fit, members, listening)
        if is_convincing and not criteria.awaits_neighbours(members, listening):
            cluster = self._declare(fit, members, clock)
            if min(members, key=lambda pick: pick.time).id != seed.id:
                self.relocate(cluster, clock, listening)
        return True

    def _is_more_than_wander(self, fit: Fit, picks: Sequence[Pick], listening: Listening) -> bool:
        offsets, since = self._gnss_offsets(), min(pick.time for pick in picks) - _STIRRED_FOR_S
        stirred = {pick.station for pick in self._pool.around(since) if pick.phase == "P" and pick.time > since}
        if gnss_proof.is_denied_by_seismometers(picks, listening, stirred, offsets):
            return False
        return gnss_proof.is_seismic(picks, PredictedArrivals(fit.hypocentre), offsets)

    def _nucleus(self, seed: Pick, context: PickContext) -> list[Candidate]:
        """The seed, and the picks of the nearest stations that no firm cluster owns or explains."""
        candidates, stations = [Candidate(seed, self._pool.chance_hz(seed, context), True)], {seed.station}
        others = [pick for pick in self._pool.around(seed.time) if pick.station != seed.station]
        for pick in membership.could_share_source(seed, others, self._settings.associator.tolerance_s):
            owner = self._owner(pick)
            if (owner and owner.is_firm) or (pick.station not in stations and len(stations) == _NUCLEUS_STATIONS):
                continue
            context = context_of(pick, (each for each in self.clusters if each is not owner))
            if context is not PickContext.LATER_PHASE:
                candidates.append(Candidate(pick, self._pool.chance_hz(pick, context), False))
                stations.add(pick.station)
        return [replace(each, pick=without_others_phases(each.pick, self.clusters)) for each in candidates]

    def _fit_available(self, candidates: list[Candidate], listening: Listening) -> tuple[Fit, list[Pick]]:
        """With its members. If it is too weak to take a pick from another cluster, it is made again without any."""
        fit = self._locator.locate(candidates, listening)
        members = [each.pick for each in candidates if each.pick.id in fit.members]
        if all(membership.is_available(pick, fit.evidence, self.clusters) for pick in members):
            return fit, members
        return self._fit_available([each for each in candidates if self._owner(each.pick) is None], listening)

    def _declare(self, fit: Fit, members: Sequence[Pick], clock: float) -> Cluster:
        """The better explanation of a tentative event's picks goes on under that event's name."""
        heir = next((each for each in self.clusters if each.is_mostly_in(fit.members)), None)
        predicted = PredictedArrivals(fit.hypocentre, self._locator.crust)
        cluster = heir or Cluster(predicted, {}, fit.evidence, clock)
        self._assign(cluster, members, fit, predicted)
        self.clusters += [] if heir else [cluster]
        return cluster

    def _assign(self, cluster: Cluster, picks: Iterable[Pick], fit: Fit, predicted: PredictedArrivals) -> None:
        """The picks leave any cluster that had them."""
        cluster.predicted, cluster.evidence, cluster.is_in_layered_crust = predicted, fit.evidence, fit.local_phases > 0
        cluster.picks = {pick.id: pick for pick in picks}
        for other in self.clusters:
            if other is not cluster and (taken := other.picks.keys() & cluster.picks.keys()):
                other.picks = {name: pick for name, pick in other.picks.items() if name not in taken}
                other.is_stale = True
                other.merged_into = None if other.picks else cluster

    def _owner(self, pick: Pick) -> Cluster | None:
        return membership.owner_of(pick, self.clusters)

    def _is_timely(self, pick: Pick, cluster: Cluster) -> bool:
        return bool(membership.timely_picks([pick], cluster, self._settings))


def _is_due(cluster: Cluster, clock: float) -> bool:
    """With few stations, the silence of the others is news too."""
    waited_s = clock - cluster.located_at
    if cluster.is_stale:
        return waited_s >= min(len(cluster.stations) // 3, _LONGEST_WAIT_S)
    is_young = clock - cluster.first_pick_time < _SILENCE_MATTERS_S
    return is_young and waited_s >= _SILENCE_EVERY_S and not method_for(cluster).is_settled(cluster)


def _is_dense(cluster: Cluster) -> bool:
    """So many stations share paths, and the fit must weigh them."""
    return cluster.is_firm and len(cluster.stations) > _NUCLEUS_STATIONS
