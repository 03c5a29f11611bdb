"""Which stations make up an array."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from itertools import takewhile

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from tsunamiwarn.core.datamodel.waveforms import Channel, Motion
from tsunamiwarn.earth.sphere import RADIUS_KM, unit_vector
from tsunamiwarn.seismic.station.settings import ArraySettings

# Several codes at one place are one site, and have no aperture. Judgement.
_LEAST_APERTURE_KM = 0.1


def group_stations(sensors: Sequence[Channel], settings: ArraySettings) -> dict[str, list[str]]:
    """Each array's stations: those named for it, and of the rest the seismometers that near neighbours chain up."""
    channels = {each.station: each for each in sensors}
    groups: dict[str, list[str]] = {}
    free = sorted(channels)
    for name, patterns in settings.named.items():
        groups[name] = [each for each in free if any(fnmatchcase(each.upper(), p.upper()) for p in patterns)]
        free = [each for each in free if each not in groups[name]]
    seismometers = {each.station for each in sensors if each.motion is not Motion.ACCELERATION}
    free = [each for each in free if each in seismometers]
    if len(free) < settings.least_grouped or not settings.group_within_km:
        return groups
    points_km = RADIUS_KM * unit_vector(*np.transpose([(channels[s].latitude, channels[s].longitude) for s in free]))
    pairs = KDTree(points_km).query_pairs(settings.group_within_km, output_type="ndarray")
    _, labels = connected_components(coo_array((np.ones(len(pairs)), tuple(pairs.T)), (len(free),) * 2), directed=False)
    for label in np.flatnonzero(np.bincount(labels) >= settings.least_grouped):
        if _LEAST_APERTURE_KM <= pdist(points_km[labels == label]).max() <= settings.widest_km:
            stations = [free[index] for index in np.flatnonzero(labels == label)]
            name = "".join(
                each[0] for each in takewhile(lambda each: len(set(each)) == 1, zip(*stations, strict=False))
            )
            is_telling = name.partition(".")[2] and name not in groups
            groups[name if is_telling else stations[0]] = stations
    return groups
