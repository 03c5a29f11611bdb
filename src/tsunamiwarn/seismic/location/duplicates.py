"""A long rupture's later bursts, or a deep one's reflections, locate as a second source at the same place."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations

from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.known_earthquakes import is_clean
from tsunamiwarn.seismic.location.methods import method_for
from tsunamiwarn.seismic.location.settings import NetworkSettings


def merge_duplicates(clusters: Sequence[Cluster], settings: NetworkSettings) -> None:
    """The younger is left with no picks."""
    for elder, younger in combinations(clusters, 2):
        is_echo = partial(_is_echo, elder, younger)
        if elder.picks and younger.picks and method_for(elder).is_duplicate(elder, younger, is_echo, settings):
            shared = elder.stations & younger.stations
            younger.merged_into, picks, younger.picks = elder, younger.picks, {}
            elder.picks |= {name: pick for name, pick in picks.items() if pick.station not in shared}
            elder.is_stale = True


def _is_echo(elder: Cluster, younger: Cluster) -> bool:
    return not any(is_clean(pick, [elder]) for pick in younger.picks.values())
