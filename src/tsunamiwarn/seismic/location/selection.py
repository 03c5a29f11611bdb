"""Choosing among many stations, so that the cost of an event does not grow with the network."""

from collections.abc import Sequence

import numpy as np

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.sphere import azimuth_deg
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals


def spread_out(distances_deg: Floats, azimuths_deg: Floats, count: int) -> list[int]:
    """Indices of the nearest station and then, each in turn, of the one whose ray is least like any chosen.

    Rays are compared by Euclidean distance in (cos azimuth, sin azimuth, ln(D + 0.3)), with D in degrees. The measure
    is this project's own.
    """
    bearing = np.radians(azimuths_deg)
    rays = np.stack([np.cos(bearing), np.sin(bearing), np.log(distances_deg + 0.3)], axis=1)
    chosen, unlike = [int(np.argmin(distances_deg))], np.full(len(rays), np.inf)
    while len(chosen) < min(count, len(rays)):
        unlike = np.minimum(unlike, np.square(rays - rays[chosen[-1]]).sum(axis=1))
        unlike[chosen] = -1
        chosen.append(int(np.argmax(unlike)))
    return chosen


def well_spread(picks: Sequence[Pick], predicted: PredictedArrivals, count: int) -> list[Pick]:
    """At most `count` of the picks, besides an officer's own."""
    if len(picks) <= count:
        return list(picks)
    source = predicted.hypocentre
    latitudes, longitudes = np.array([(pick.latitude, pick.longitude) for pick in picks]).T
    distances_deg = np.array([predicted.at(pick.latitude, pick.longitude).distance_deg for pick in picks])
    chosen = spread_out(distances_deg, azimuth_deg(source.latitude, source.longitude, latitudes, longitudes), count)
    return [pick for index, pick in enumerate(picks) if index in chosen or pick.manual]
