"""A `Solution` from the chain's location and size, and from another agency's report."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.core.datamodel.solutions import Arrival, Solution
from tsunamiwarn.core.datamodel.tensors import MWW, MomentTensor
from tsunamiwarn.earth.mechanism import dip_slip_share
from tsunamiwarn.earth.sphere import azimuth_deg
from tsunamiwarn.seismic.location.cluster import Cluster
from tsunamiwarn.seismic.location.locator import technique_of
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals
from tsunamiwarn.seismic.magnitude.measurements import ML, Measurements

# How far from its predicted time a phase is still listed as used (judgement). No location depends on these.
_P_FITS_S = 6.0
_S_FITS_SHARE = 0.1
_LOCAL_S_FITS_S = 0.6
_ECHO_FITS_S = 4.0
_FAR_MORE_DIP_SLIP = 0.3  # Judgement.


def own_solution(event: str, at: float, cluster: Cluster, measured: Measurements) -> Solution:
    picks = sorted(cluster.picks.values(), key=lambda pick: (pick.time, pick.id))
    firsts = list({pick.station: pick for pick in reversed(picks)}.values())[::-1]
    arrivals = tuple(arrival for pick in firsts for arrival in _arrivals(pick, cluster.predicted))
    azimuths_deg = np.sort([each.azimuth_deg for each in arrivals])
    residuals_s = [each.residual_s for each in arrivals if each.used]
    return Solution(
        event=event,
        at=at,
        hypocentre=cluster.predicted.hypocentre,
        method="grid search and Geiger" if cluster.is_in_layered_crust else technique_of(picks),
        stations=len(firsts),
        magnitude=measured.preferred,
        magnitudes=tuple(
            replace(m, value=round(m.value, 2), error=round(m.error, 2)) for m in measured.magnitudes.values()
        ),
        arrivals=arrivals,
        station_magnitudes=measured.station_magnitudes,
        rms_s=round(math.sqrt(np.mean(np.square(residuals_s))), 2) if residuals_s else None,
        gap_deg=round(float(np.diff(azimuths_deg, append=azimuths_deg[0] + 360).max())),
        slow=measured.slow,
        rupture=measured.rupture,
    )


def with_report(own: Solution | None, reported: Solution, by_officer: bool) -> Solution:
    """The better hypocentre of the two. The larger magnitude, since either may be an early underestimate, unless
    ours rests on few stations and theirs is no mere lower bound. What an officer typed stands as it is, until ours
    is clearly larger."""
    if own is None or reported.magnitude is None:
        return own or reported
    ours, theirs = own.magnitude, reported.magnitude
    may_overrule = own.stations > 2 or (ours is not None and ours.scale == MWW) or theirs.lower_bound
    is_larger = ours is not None and may_overrule and ours.value - by_officer * ours.error > theirs.value
    own_kind = own.classification if own.classification and own.classification.is_earthquake else None
    is_sharper = not by_officer and own.hypocentre.ellipse.major_km <= 2 * reported.hypocentre.ellipse.major_km
    return replace(
        own,
        hypocentre=own.hypocentre if is_sharper else reported.hypocentre,
        method=own.method if is_sharper else reported.method,
        magnitude=ours if is_larger else theirs,
        classification=reported.classification or own_kind,
        magnitudes=(*(each for each in own.magnitudes if each.scale != theirs.scale), theirs),
        tensor=_graver(own.tensor, reported.tensor),
    )


def _graver(ours: MomentTensor | None, theirs: MomentTensor | None) -> MomentTensor | None:
    """An agency has stations all round the source, so its tensor stands unless ours lifts the sea floor far more."""
    if ours is None or theirs is None:
        return ours or theirs
    return (
        ours if dip_slip_share(ours.elements_n_m) > dip_slip_share(theirs.elements_n_m) + _FAR_MORE_DIP_SLIP else theirs
    )


def is_news(new: Solution, old: Solution | None) -> bool:
    """Whether it differs by more than the last digits."""
    return old is None or _gist(new) != _gist(old)


def _gist(solution: Solution) -> tuple[object, ...]:
    scales = [(each.scale, round(each.value, 1), each.lower_bound) for each in solution.magnitudes]
    is_reading = any(each.scale == ML and each.lower_bound for each in solution.station_magnitudes)
    kind = solution.classification and solution.classification.kind
    source = solution.hypocentre, solution.magnitude, solution.slow, solution.tensor
    return source, solution.stations, scales, kind, is_reading


def _arrivals(pick: Pick, predicted: PredictedArrivals) -> Iterator[Arrival]:
    source, due, ray = (
        predicted.hypocentre,
        predicted.at(pick.latitude, pick.longitude, pick.elevation_m),
        pick.beam or pick.polarisation,
    )
    bearing_deg = round(float(azimuth_deg(source.latitude, source.longitude, pick.latitude, pick.longitude)), 1)

    def arrival(phase: str, time: float, tolerance_s: float) -> Arrival:
        residual_s = time - due.times[phase]
        place = (round(due.distance_deg, 3), bearing_deg)
        return Arrival(
            pick.station, pick.channel, phase, time, round(residual_s, 2), *place, abs(residual_s) < tolerance_s
        )

    first = arrival(pick.phase, pick.time, _P_FITS_S + 2 * pick.error_s)
    yield replace(first, back_azimuth_deg=ray.back_azimuth_deg, back_azimuth_error_deg=ray.error_deg) if ray else first
    if pick.s_onsets and not math.isnan(due.times["S"]):
        s_time = min((each.time for each in pick.s_onsets), key=lambda time: abs(time - due.times["S"]))
        yield arrival("S", s_time, (_LOCAL_S_FITS_S if pick.s_candidates else 1) + _S_FITS_SHARE * (s_time - pick.time))
    for phase in ("pP", "sP"):
        yield from (
            arrival(phase, echo, math.inf) for echo in pick.echoes if abs(echo - due.times[phase]) < _ECHO_FITS_S
        )
