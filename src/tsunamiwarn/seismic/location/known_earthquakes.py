"""What the earthquakes that are already located make of a pick."""

from collections.abc import Iterable
from dataclasses import replace

from tsunamiwarn.core.datamodel.readings import CLEAR_OF_CODA_SNR, Pick
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.methods import method_for
from tsunamiwarn.seismic.location.pick_context import PickContext


def context_of(pick: Pick, clusters: Iterable[Cluster]) -> PickContext:
    """An earthquake that was never located leaves its mark too, in the pick's own `in_coda`."""
    in_coda = pick.in_coda
    for cluster in (each for each in clusters if not each.is_too_slight_for(pick)):
        context = method_for(cluster).context_of(pick, cluster)
        if context is PickContext.LATER_PHASE:
            return context
        in_coda |= context is PickContext.IN_CODA
    return _within_a_coda(pick) if in_coda else PickContext.CLEAN


def _within_a_coda(pick: Pick) -> PickContext:
    """A coda is rich in long periods and poor in short ones, so only a short-period onset can be new."""
    if not pick.short_period:
        return PickContext.LATER_PHASE
    return PickContext.CLEAN if pick.snr >= CLEAR_OF_CODA_SNR else PickContext.IN_CODA


def is_clean(pick: Pick, clusters: Iterable[Cluster]) -> bool:
    """Whether no earthquake but its own accounts for it."""
    return context_of(pick, (each for each in clusters if pick.id not in each.picks)) is PickContext.CLEAN


def is_firmly_explained(pick: Pick, clusters: Iterable[Cluster]) -> bool:
    """Whether it comes just when a later phase of a well-founded earthquake is due."""
    return any(each.is_firm and method_for(each).explains_as_later_phase(pick, each) for each in clusters)


def without_others_phases(pick: Pick, clusters: Iterable[Cluster]) -> Pick:
    """The pick, less what it took for its S but is the P or the S of another earthquake."""
    others = [(method_for(each), each) for each in clusters if each.is_firm and pick.id not in each.picks]
    free = tuple(
        onset
        for onset in pick.s_candidates
        if not any(method.claims_s_candidate(onset, pick, cluster) for method, cluster in others)
    )
    if free != pick.s_candidates:
        return replace(pick, s_candidates=free, s_onset=None)
    if (onset := pick.s_onset) and any(method.claims_s_onset(onset, pick, cluster) for method, cluster in others):
        return replace(pick, s_onset=None)
    return pick
