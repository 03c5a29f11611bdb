"""Which sensors to read for an earthquake, and where its waves lie in each record."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.earth.sphere import KM_PER_DEG, azimuth_deg
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.predicted_arrivals import PhaseTimes, PredictedArrivals
from tsunamiwarn.seismic.location.selection import spread_out
from tsunamiwarn.seismic.magnitude.seismogram import Seismogram
from tsunamiwarn.seismic.station.instruments import Instrument, Instruments

# All judgement. Once the location is firm, a pick farther than this from the predicted P gives way to it.
_PICK_TRUSTED_S = 5.0
_SWAMPED_WITHIN = 0.5  # In lg amplitude: another earthquake spoils the record unless it is this much weaker.
_CODA_S = 300.0  # It masks the record for this long after its surface waves.
_SURFACE_WAVES_KM_S = (4.4, 3.8, 3.2)  # Round group velocities: Love waves, and long and short Rayleigh waves.
_UNSIZED_RUPTURE_S = 60.0  # The duration assumed until there is a magnitude.


@dataclass(frozen=True, slots=True)
class Neighbour:
    """Another open earthquake. Its magnitude is that from P, which surface waves of others cannot have fed."""

    predicted: PredictedArrivals
    magnitude: float | None


def select_seismograms(
    cluster: Cluster, own_magnitude: float | None, neighbours: Sequence[Neighbour], instruments: Instruments, most: int
) -> list[Seismogram]:
    """The sensors of up to `most` seismic stations that P has reached, picked ones first, and as many GNSS ones."""
    predicted, picks = cluster.predicted, _first_picks(cluster.picks.values())
    reached: dict[str, list[Instrument]] = {}
    for station, own in sorted(instruments.by_station.items()):
        channel = own[0].sensor.channel
        due = predicted.at(channel.latitude, channel.longitude).times["P"]
        started = [each for each in own if each.sensor.horizon > (picks[station].time if station in picks else due)]
        started = [each for each in started if each.sensor.has_gain]
        if started and station not in cluster.dropped_stations:
            reached[station] = started
    seismic = [station for station, own in reached.items() if not all(each.sensor.is_gnss for each in own)]
    chosen = _choose([station for station in seismic if station in picks], reached, predicted, most)
    chosen += _choose([station for station in seismic if station not in picks], reached, predicted, most - len(chosen))
    chosen += _choose([station for station in reached if station not in seismic], reached, predicted, most)
    return [
        _seismogram(instrument, picks.get(station), cluster, own_magnitude, neighbours)
        for station in chosen
        for instrument in reached[station]
    ]


def _first_picks(picks: Collection[Pick]) -> dict[str, Pick]:
    ranked = sorted(picks, key=lambda pick: (pick.manual, pick.short_period, -pick.time, pick.id))
    return {pick.station: pick for pick in ranked if pick.phase == "P"}


def _choose(
    stations: list[str], reached: Mapping[str, list[Instrument]], predicted: PredictedArrivals, count: int
) -> list[str]:
    if len(stations) <= count or count < 1:
        return stations[: max(count, 0)]
    source, channels = predicted.hypocentre, [reached[station][0].sensor.channel for station in stations]
    latitudes, longitudes = np.transpose([(channel.latitude, channel.longitude) for channel in channels])
    distances_deg = np.array([predicted.at(each.latitude, each.longitude).distance_deg for each in channels])
    azimuths_deg = azimuth_deg(source.latitude, source.longitude, latitudes, longitudes)
    return [stations[index] for index in sorted(spread_out(distances_deg, azimuths_deg, count))]


def _seismogram(
    instrument: Instrument, pick: Pick | None, cluster: Cluster, magnitude: float | None, others: Sequence[Neighbour]
) -> Seismogram:
    channel, source = instrument.sensor.channel, cluster.predicted.hypocentre
    due = cluster.predicted.at(channel.latitude, channel.longitude)
    onset = due.times["P"]
    if pick and (abs(pick.time - onset) < _PICK_TRUSTED_S or not cluster.is_firm):
        onset = pick.time
    overtaken_at, foreign_waves = math.inf, list[float]()
    for other in others:
        theirs = other.predicted.at(channel.latitude, channel.longitude)
        margin = _loudness(other.magnitude, theirs) - _loudness(magnitude, due)
        if margin <= -_SWAMPED_WITHIN:
            continue
        if theirs.times["P"] > onset:
            overtaken_at = min(overtaken_at, theirs.times["P"] - 2)
        elif theirs.times["P"] <= onset < theirs.surface_waves_end + _CODA_S:
            foreign_waves += _long_period_onsets(other.predicted, theirs)
    return Seismogram(
        instrument=instrument,
        distance_deg=due.distance_deg,
        depth_km=source.depth_km,
        origin_time=source.origin_time,
        onset=onset,
        is_picked=pick is not None,
        s_time=onset + due.times["S"] - due.times["P"],
        surface_waves_end=due.surface_waves_end,
        p_magnitude=magnitude or 0.0,
        rupture_s=cluster.rupture_s or _UNSIZED_RUPTURE_S,
        overtaken_at=overtaken_at,
        foreign_waves=tuple(foreign_waves),
    )


def _long_period_onsets(predicted: PredictedArrivals, due: PhaseTimes) -> list[float]:
    """Until the first of these, an earthquake's coda stays about as loud as it has been."""
    origin, distance_km = predicted.hypocentre.origin_time, due.distance_deg * KM_PER_DEG
    s_time = due.times["P"] if math.isnan(due.times["S"]) else due.times["S"] - 2
    return [s_time, *(max(origin + distance_km / speed, s_time) for speed in _SURFACE_WAVES_KM_S)]


def _loudness(magnitude: float | None, due: PhaseTimes) -> float:
    """The logarithm of the long-period amplitude, but for a constant. P too weak to size is from a small source.

    It is M - lg(D + 0.5), with D in degrees: a rough rule of this project's own.
    """
    return (magnitude or 0.0) - math.log10(due.distance_deg + 0.5)
