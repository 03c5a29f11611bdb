"""How soon a network can react to a large earthquake, from its geometry alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.sphere import distance_deg
from tsunamiwarn.earth.travel_times import travel_time_s

_RECORD_NEEDED_S = 15.0  # Of P, for an azimuth and a first magnitude; of S, to be sure of its onset. As in BLITS.
_LONGEST_S_DELAY_S = 300.0  # As `s_onset.longest_delay_s` in the shipped `rules/station.yaml`.


@dataclass(frozen=True, slots=True)
class Listener:
    """A working station. It gives a usable P out to `range_deg`, and its data come `latency_s` late."""

    latitude: float
    longitude: float
    latency_s: float = 0.0
    range_deg: float = 90.0


def reaction_time_s(
    latitude: ArrayLike, longitude: ArrayLike, stations: Sequence[Listener], depth_km: float = 30.0
) -> Floats:
    """For each epicentre, the least time from origin to a located and sized earthquake; infinite if there is none.

    That takes P at two stations, whose azimuths cross, or P and S at one. It is a bound: noise can only add to it.
    """
    latitudes, longitudes = np.broadcast_arrays(latitude, longitude)
    if not stations:
        return np.full(latitudes.shape, np.inf)
    north, east, latency_s, range_deg = np.array(
        [(each.latitude, each.longitude, each.latency_s, each.range_deg) for each in stations]
    ).T
    apart_deg = distance_deg(latitudes[..., None], longitudes[..., None], north, east)
    p_s, s_s = (travel_time_s(phase, apart_deg, depth_km) + latency_s for phase in "PS")
    is_heard = apart_deg <= range_deg
    soonest_s = np.where(is_heard & (s_s - p_s <= _LONGEST_S_DELAY_S), s_s, np.inf).min(axis=-1)
    if len(stations) > 1:
        soonest_s = np.minimum(soonest_s, np.partition(np.where(is_heard, p_s, np.inf), 1, axis=-1)[..., 1])
    return np.asarray(soonest_s + _RECORD_NEEDED_S)
