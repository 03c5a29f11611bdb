"""The readings behind an event's solution, station by station, its magnitude against time, and its tensor."""

from collections import defaultdict

from tsunamiwarn.console.event_history import EventHistory
from tsunamiwarn.console.event_index import EventIndex
from tsunamiwarn.console.tensor_view import TensorEvidence, tensor_evidence
from tsunamiwarn.console.views import Time, View
from tsunamiwarn.core.datamodel.commands import Inputs
from tsunamiwarn.core.datamodel.readings import StationMagnitude
from tsunamiwarn.core.datamodel.solutions import Arrival, Solution
from tsunamiwarn.earth.sphere import azimuth_deg, distance_km


class PickView(View):
    phase: str
    time: Time
    residual_s: float
    used: bool
    back_azimuth_deg: float | None
    back_azimuth_error_deg: float | None


class StationEvidence(View):
    """`epicentre_azimuth_deg` is where the station's measured back azimuth should point."""

    station: str
    distance_km: float | None
    epicentre_azimuth_deg: float | None
    picks: list[PickView]
    magnitudes: list[StationMagnitude]
    intensity_msk: float | None
    dropped: bool
    moved: bool


class MagnitudePoint(View):
    at: Time
    value: float
    error: float
    lower_bound: bool
    scales: dict[str, float]


class Evidence(View):
    """The nearest station comes first."""

    stations: list[StationEvidence]
    magnitudes: list[MagnitudePoint]
    tensor: TensorEvidence | None


def evidence(book: EventIndex, file: EventHistory, at: float) -> Evidence:
    solution, inputs = file.last(Solution, at), file.last(Inputs, at) or Inputs(file.event, at)
    picks, sizes = defaultdict[str, list[Arrival]](list), defaultdict[str, list[StationMagnitude]](list)
    for arrival in solution.arrivals if solution else ():
        picks[arrival.station].append(arrival)
    for size in solution.station_magnitudes if solution else ():
        sizes[size.station].append(size)
    felt = {shaking.station: shaking.intensity_msk for time, shaking in file.shakings if time <= at}
    stations = []
    for name in sorted({*picks, *sizes, *felt, *inputs.dropped_stations}):
        site, source = book.sites.get(name), solution.hypocentre if solution else None
        path = (site.latitude, site.longitude, source.latitude, source.longitude) if site and source else None
        row = StationEvidence(
            station=name,
            distance_km=round(float(distance_km(*path)), 1) if path else None,
            epicentre_azimuth_deg=round(float(azimuth_deg(*path)) % 360, 1) if path else None,
            picks=picks[name],
            magnitudes=sizes[name],
            intensity_msk=felt.get(name),
            dropped=name in inputs.dropped_stations,
            moved=any(moved.station == name for moved in inputs.moved_picks),
        )
        stations.append(row)
    track = [
        MagnitudePoint(
            at=time,
            value=preferred.value,
            error=preferred.error,
            lower_bound=preferred.lower_bound,
            scales={each.scale: each.value for each in scales},
        )
        for time, preferred, scales in file.magnitude_steps
        if time <= at
    ]
    return Evidence(
        stations=sorted(stations, key=lambda row: row.distance_km or 0.0),
        magnitudes=track,
        tensor=tensor_evidence(file, at),
    )
