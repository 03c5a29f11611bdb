"""The two ways in which an earthquake is followed: as a point in the layered crust, or as a rupture anywhere."""

from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.methods.interface import Method
from tsunamiwarn.seismic.location.methods.local import LocalMethod
from tsunamiwarn.seismic.location.methods.worldwide import WorldwideMethod

WORLDWIDE: Method = WorldwideMethod()
LOCAL: Method = LocalMethod(WORLDWIDE)


def method_for(cluster: Cluster) -> Method:
    """The local one serves until the magnitude shows that the source is no point."""
    return LOCAL if cluster.is_in_layered_crust and not cluster.is_large else WORLDWIDE
