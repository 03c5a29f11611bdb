"""The recent picks, and how much each is to be trusted as the first arrival of something new."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import Enum, auto

from tsunamiwarn.core.datamodel.readings import Pick, SOnset
from tsunamiwarn.seismic.location.cluster import Cluster

_MEMORY_S = 1500.0
_MOST_PER_STATION = 24
_CLEAR_OF_CODA_SNR = 15.0
_SAME_ONSET_S = 3.0
_PRECURSOR_S = 45.0
_CODA_CHANCE_HZ = 1 / 50
_SMALL_CODA_S = 30.0
_TOWERS = 30.0
_SAME_S_S = 0.8


class PickContext(Enum):
    CLEAN = auto()
    IN_CODA = auto()
    LATER_PHASE = auto()


class PickPool:
    def __init__(self) -> None:
        self._by_station: dict[str, dict[str, Pick]] = defaultdict(dict)

    def around(self, time: float) -> Iterator[Pick]:
        """Those that could be of one earthquake with a pick at this time."""
        for station in sorted(self._by_station):
            yield from (pick for pick in self._by_station[station].values() if abs(pick.time - time) < _MEMORY_S)

    def put(self, pick: Pick) -> bool:
        """True for a new pick, false for more news of an old one."""
        picks = self._by_station[pick.station]
        is_new = pick.id not in picks
        picks[pick.id] = pick
        for old in [each for each in picks.values() if each.time < pick.time - _MEMORY_S]:
            del picks[old.id]
        if len(picks) > _MOST_PER_STATION:
            del picks[min(picks.values(), key=lambda each: each.snr).id]
        return is_new

    def chance_hz(self, pick: Pick, standing: PickContext) -> float:
        """How often the station makes such a pick by chance: rarely a loud one, unless it has been restless."""
        if standing is not PickContext.CLEAN:
            return _CODA_CHANCE_HZ
        rivals = sum(
            other.time < pick.time - _PRECURSOR_S and other.snr > pick.snr / 2
            for other in self._by_station[pick.station].values()
        )
        return 1 / min(max(100 * pick.snr, 300), 3000) + rivals / _MEMORY_S


def context_of(pick: Pick, clusters: Iterable[Cluster]) -> PickContext:
    """Against these known earthquakes. An unlocated one leaves its mark too, in the pick's own `in_coda`."""
    in_coda = pick.in_coda
    for cluster in (each for each in clusters if not each.is_too_slight_for(pick)):
        lags_s = [pick.time - own.time for own in cluster.picks.values() if own.station == pick.station]
        if cluster.is_small and pick.short_period:
            if _is_small_ones_phase(pick, cluster):
                return PickContext.LATER_PHASE
            in_coda |= any(0 < lag_s < _SMALL_CODA_S for lag_s in lags_s)
            continue
        # A long-period band can stir before the sharp onset.
        if any(-(_SAME_ONSET_S if pick.short_period else _PRECURSOR_S) < lag_s < _SAME_ONSET_S for lag_s in lags_s):
            return PickContext.LATER_PHASE
        if cluster.predicted.is_later_phase(pick, cluster.rupture_s):
            return PickContext.LATER_PHASE
        # While a large rupture runs, every onset is one of its bursts, however clear.
        if cluster.is_firm and -cluster.predicted.error_s < cluster.predicted.residual_s(pick) < 2 * cluster.rupture_s:
            return PickContext.LATER_PHASE
        if cluster.predicted.is_in_coda(pick) or any(0 < lag_s < 60 for lag_s in lags_s):
            if pick.phase != "P":
                return PickContext.LATER_PHASE
            in_coda = True
    if not in_coda or (pick.short_period and pick.snr >= _CLEAR_OF_CODA_SNR):
        return PickContext.CLEAN
    return PickContext.IN_CODA if pick.short_period else PickContext.LATER_PHASE


def is_clean(pick: Pick, clusters: Iterable[Cluster]) -> bool:
    """Whether no earthquake but its own accounts for it."""
    return context_of(pick, (each for each in clusters if pick.id not in each.picks)) is PickContext.CLEAN


def is_firmly_explained(pick: Pick, clusters: Iterable[Cluster]) -> bool:
    """Whether it comes just when a later phase of a well-founded, large earthquake is due."""
    return any(each.predicted.is_later_phase(pick, each.rupture_s) for each in _firm_and_large(pick, clusters))


def _firm_and_large(pick: Pick, clusters: Iterable[Cluster]) -> Iterator[Cluster]:
    return (each for each in clusters if each.is_firm and not each.is_small and not each.is_too_slight_for(pick))


def without_others_phases(pick: Pick, clusters: Iterable[Cluster]) -> Pick:
    """The pick, less what it took for its S but is the P or the S of another earthquake."""
    others = [each for each in clusters if each.is_firm and pick.id not in each.picks]

    def is_due(cluster: Cluster, onset: SOnset, slack_s: float) -> bool:
        due = cluster.predicted.at(pick.latitude, pick.longitude, pick.elevation_m).times
        return any(abs(onset.time - due[phase]) <= slack_s for phase in "PS")

    small = [each for each in others if each.is_small]
    free = tuple(onset for onset in pick.s_candidates if not any(is_due(each, onset, _SAME_S_S) for each in small))
    if free != pick.s_candidates:
        return replace(pick, s_candidates=free, s_onset=None)
    if (s := pick.s_onset) and any(
        is_due(each, s, _SAME_ONSET_S + s.error_s) for each in _firm_and_large(pick, others)
    ):
        return replace(pick, s_onset=None)
    return pick


def _is_small_ones_phase(pick: Pick, cluster: Cluster) -> bool:
    """Its P or its S. What towers over its own P at that station is something new, whenever it comes."""
    due = cluster.predicted.at(pick.latitude, pick.longitude, pick.elevation_m).times
    own = [each for each in cluster.picks.values() if each.station == pick.station]
    slack_s = 0.5 + 0.03 * (due["S"] - cluster.predicted.hypocentre.origin_time) + min(cluster.predicted.error_s, 2)
    if any(abs(pick.time - time) < slack_s for time in (due["P"], *(each.time for each in own))):
        return True
    towers = bool(own) and pick.peak_m_s > _TOWERS * max(each.peak_m_s for each in own)
    return -slack_s < pick.time - due["S"] < 2 * slack_s + 0.2 * (due["S"] - due["P"]) and not towers
