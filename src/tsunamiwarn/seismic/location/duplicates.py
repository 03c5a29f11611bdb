"""A long rupture's later bursts, or a deep one's reflections, locate as a second source at the same place."""

from collections.abc import Sequence
from itertools import combinations

from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.pool import is_clean
from tsunamiwarn.seismic.location.settings import AssociatorSettings, LocalSettings

_SMALL_TWIN_KM = 10.0
_ECHO_TWIN_S, _ECHO_TWIN_KM = 250.0, 400.0


def merge_duplicates(clusters: Sequence[Cluster], settings: AssociatorSettings, local: LocalSettings | None) -> None:
    """The younger is left with no picks."""
    for elder, younger in combinations(clusters, 2):
        if elder.picks and younger.picks and _are_twins(elder, younger, settings, local):
            shared = elder.stations & younger.stations
            younger.merged_into, picks, younger.picks = elder, younger.picks, {}
            elder.picks |= {name: pick for name, pick in picks.items() if pick.station not in shared}
            elder.is_stale = True


def _are_twins(elder: Cluster, younger: Cluster, settings: AssociatorSettings, local: LocalSettings | None) -> bool:
    old, new = elder.predicted.hypocentre, younger.predicted.hypocentre
    apart_km = distance_km(old.latitude, old.longitude, new.latitude, new.longitude)
    apart_km -= 2 * (old.ellipse.major_km + new.ellipse.major_km)
    later_s, slack_s = new.origin_time - old.origin_time, settings.twin_s
    if elder.is_small and local:
        return bool(abs(later_s) < local.twin_s + younger.predicted.error_s and apart_km < _SMALL_TWIN_KM)
    is_echo = not any(is_clean(pick, [elder]) for pick in younger.picks.values())
    if is_echo and 0 < later_s < _ECHO_TWIN_S and apart_km < _ECHO_TWIN_KM and not younger.is_firm:
        return True
    return bool(apart_km < settings.twin_km + elder.rupture_km and -slack_s < later_s < slack_s + elder.rupture_s)
