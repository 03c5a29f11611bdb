"""All in which the local and the worldwide method differ."""

from collections.abc import Callable
from typing import Protocol

from tsunamiwarn.core.datamodel.readings import Pick, SOnset
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.pick_context import PickContext
from tsunamiwarn.seismic.location.settings import NetworkSettings


class Method(Protocol):
    least_stations: int
    """A new fit that explains fewer is no better than the last."""

    p_scale: str
    """The magnitude by which its waves are compared with those of other earthquakes."""

    measuring_pace_s: tuple[tuple[float, float], ...]
    """Up to each age of the event, the time between two measurements of its magnitude."""

    is_point_source: bool
    """Whether it is over in an instant, so that it may be one of a swarm, or a blast."""

    heeds_revised_picks: bool
    """Whether more news of a pick that it has once refused calls for a new location."""

    def context_of(self, pick: Pick, cluster: Cluster) -> PickContext:
        """What this earthquake makes of a pick that is not its first arrival."""

    def explains_as_later_phase(self, pick: Pick, cluster: Cluster) -> bool:
        """So surely that a tentative earthquake may not have the pick."""

    def claims_s_candidate(self, onset: SOnset, pick: Pick, cluster: Cluster) -> bool:
        """Whether one of another pick's S candidates is this earthquake's P or S."""

    def claims_s_onset(self, onset: SOnset, pick: Pick, cluster: Cluster) -> bool:
        """The same for the S onset that another pick has from its polarisation."""

    def is_changed_by(self, old: Pick, new: Pick) -> bool:
        """Whether more news of one of its own picks calls for a new location."""

    def tolerance_s(self, settings: NetworkSettings) -> float:
        """The residual, beyond the doubt of the location, that is still P."""

    def is_settled(self, cluster: Cluster) -> bool:
        """Whether the silence of further stations can no longer move it."""

    def skips_grid_search(self, is_well_placed: bool, has_lone_s: bool) -> bool:
        """Whether Geiger's step from the last location is enough."""

    def is_duplicate(
        self, elder: Cluster, younger: Cluster, is_echo: Callable[[], bool], settings: NetworkSettings
    ) -> bool:
        """Whether the two are one. `is_echo` says whether the elder accounts for every pick of the younger."""
