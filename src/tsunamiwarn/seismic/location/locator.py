"""One locator for any number of stations: azimuth with S-P or kappa, crossing azimuths, and arrival times all
enter the same probability, together with past seismicity and the stations that have stayed silent."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from tsunamiwarn.core.datamodel.readings import ListeningSpan, Pick
from tsunamiwarn.core.datamodel.solutions import Hypocentre
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.crust import Crust
from tsunamiwarn.earth.sphere import KM_PER_DEG
from tsunamiwarn.earth.travel_times import MAX_DEPTH_KM, tables
from tsunamiwarn.seismic.location.geiger import geiger_fit
from tsunamiwarn.seismic.location.geocentric import arc_deg, local_axes, to_geographic
from tsunamiwarn.seismic.location.grid_search import search
from tsunamiwarn.seismic.location.likelihood import MODEL, MOST_ECHOES, MOST_OTHER_S, PHASES, PICK, STATION, log_odds
from tsunamiwarn.seismic.location.predicted_arrivals import PredictedArrivals
from tsunamiwarn.seismic.location.settings import LocatorSettings
from tsunamiwarn.seismic.location.uncertainty import central_cell, depth_deciles_km, error_ellipse

# The constants below are judgement. This many of the nearest silent stations are weighed.
_MOST_SILENT = 10
_SHARED_PATH_SHARE = 0.2  # Stations closer together than this share of their path have a common error.
_LOUD_SNR = 60.0  # Above this, the silence of far stations counts for more.
_LATE_S_AT_UNIT_SNR = 20.0  # An automatic P may be late by this, over its SNR.
# Far from the source a GNSS receiver misses S, and first feels the surface waves.
_LATE_GNSS_S = 90.0
_LONGEST_S_SEARCH_S = 300.0
# A soft site has kappa at any distance. Where there are times to go by, kappa mostly bounds the distance from above.
_KAPPA_NEAR_DOUBT = 4.0


@dataclass(frozen=True, slots=True)
class Candidate:
    """A pick, and how often its station makes one as good by chance. A seed is trusted to belong to the event."""

    pick: Pick
    chance_hz: float
    is_seed: bool


@dataclass(frozen=True, slots=True)
class Fit:
    """`members` are the ids of the picks that the source explains. `evidence` is the natural logarithm of the
    odds that, given the first seed, the rest did not come by chance. `local_phases` counts the P and S that fit
    in the layered crust, where Geiger's step was taken."""

    hypocentre: Hypocentre
    members: frozenset[str]
    evidence: float
    local_phases: int = 0


class Locator:
    def __init__(self, settings: LocatorSettings) -> None:
        self.settings = settings
        self.crust: Crust | None = None
        if local := settings.local:
            self.crust = Crust([(each.top_km, each.p_km_s, each.s_km_s) for each in local.layers], local.reach_km)
        self._tables = np.stack(
            [self.crust.table(phase) if self.crust and phase in ("P", "S") else tables()[phase] for phase in PHASES]
        )

    def locate(
        self, candidates: Sequence[Candidate], watches: Mapping[str, ListeningSpan], near: Hypocentre | None = None
    ) -> Fit:
        """At least one candidate must be a seed. `near` is an earlier solution, which only weighs the stations."""
        candidates = sorted(candidates, key=lambda each: (each.pick.station, each.pick.phase, each.pick.id))
        first = min((each for each in candidates if each.is_seed), key=lambda each: each.pick.time)
        start = first.pick.time
        stations, picks = self._pack(candidates, watches, first.pick)
        stations["weight"] = _independence(stations["position"], near) if near else 1.0
        model = self._model(candidates)

        def evaluate(axes: Floats, steps: Floats, root_depths: Floats) -> tuple[Floats, Floats, Floats, Floats]:
            return log_odds(axes, steps, root_depths, stations, picks, self._tables, model)

        cells = search(first.pick.latitude, first.pick.longitude, evaluate, self.settings)
        centre = central_cell(cells, MAX_DEPTH_KM)
        _, origin, _, shares = evaluate(cells.axes[[centre]], cells.steps[[centre]], cells.root_depth[[centre]])
        latitude, longitude = to_geographic(cells.axes[centre, 0])
        hypocentre = Hypocentre(
            origin_time=start + float(origin[0]),
            latitude=float(latitude),
            longitude=float(longitude),
            depth_km=float(MAX_DEPTH_KM * cells.root_depth[centre] ** 2),
            ellipse=error_ellipse(cells, centre, self.settings.least_error_km),
            depth_deciles_km=depth_deciles_km(cells, MAX_DEPTH_KM),
        )
        members = frozenset(each.pick.id for each, share in zip(candidates, shares, strict=True) if share > 0.4)
        fit = Fit(hypocentre, members, cells.log_evidence + math.log(first.chance_hz))
        return self._with_geiger_step(fit, [each.pick for each in candidates if each.pick.id in members])

    def refine(self, candidates: Sequence[Candidate], predicted: PredictedArrivals, evidence: float) -> Fit:
        """Geiger's step alone, for a small earthquake that is already well placed, on each station's best pick."""
        # A P that fits is the better, since it brings its S along.
        ranked = sorted(
            (each.pick for each in candidates), key=lambda p: (p.phase == "P") - abs(predicted.residual_s(p))
        )
        picks = list({pick.station: pick for pick in ranked}.values())
        return self._with_geiger_step(Fit(predicted.hypocentre, frozenset(pick.id for pick in picks), evidence), picks)

    def _with_geiger_step(self, fit: Fit, picks: Sequence[Pick]) -> Fit:
        """Geiger's step, if most of the stations lie within the layered model's reach."""
        source, local = fit.hypocentre, self.settings.local
        if self.crust is None or local is None:
            return fit
        near = [
            pick for pick in picks if (pick.phase == "P" or pick.is_local) and _range_km(source, pick) < local.reach_km
        ]
        if len({pick.station for pick in near}) < max(3, 2 * len({pick.station for pick in picks}) / 3):
            return fit
        geiger = geiger_fit(source, near, self.crust, local)
        members = fit.members - {pick.id for pick in near} | geiger.members
        return Fit(geiger.hypocentre, members, fit.evidence, geiger.phases)

    def _model(self, candidates: Sequence[Candidate]) -> np.ndarray:
        settings, seeds = self.settings, [each.pick for each in candidates if each.is_seed]
        is_network = len({each.pick.station for each in candidates}) > 1
        values = (
            settings.near_time_error_s,
            settings.regional_time_error_s,
            settings.far_time_error_s,
            settings.regional_azimuth_error_deg,
            math.log(settings.kappa.factor),
            MAX_DEPTH_KM,
            # A weak event may well go unseen farther off; a loud one may not.
            0.35 if max(pick.snr for pick in seeds) > _LOUD_SNR else 0.75,
            math.log(settings.kappa.factor) * (_KAPPA_NEAR_DOUBT if is_network else 1.0),
        )
        return np.array([values], MODEL)

    def _pack(
        self, candidates: Sequence[Candidate], watches: Mapping[str, ListeningSpan], first: Pick
    ) -> tuple[np.ndarray, np.ndarray]:
        """Times count from the first seed."""
        rows: list[tuple[float, float, float, float, int, int, int]] = []
        picks: list[tuple[Any, ...]] = []
        for (name, phase), group in groupby(candidates, lambda each: (each.pick.station, each.pick.phase)):
            own, watch = list(group), watches.get(name) if phase == "P" else None
            pick, times = own[0].pick, [each.pick.time for each in own]
            since, until = (watch.since, watch.until) if watch else (min(times) - 30, max(times) + 30)
            span = (len(picks), len(picks) + len(own))
            picks += [self._pick_row(each, len(rows), first.time, watch) for each in own]
            rows.append((pick.latitude, pick.longitude, since, until, PHASES.index(phase), *span))
        picked = {each.pick.station for each in candidates}
        silent = [watch for name, watch in sorted(watches.items()) if name not in picked]
        if silent:
            apart = arc_deg(first.latitude, first.longitude, *np.array([(w.latitude, w.longitude) for w in silent]).T)
            nearest = [silent[index] for index in np.argsort(apart, kind="stable")[:_MOST_SILENT]]
            rows += [(each.latitude, each.longitude, each.since, each.until, 0, 0, 0) for each in nearest]
        stations, columns = np.zeros(len(rows), STATION), np.array(rows).T
        stations["position"] = local_axes(columns[0], columns[1])[0]
        stations["since"], stations["until"] = columns[2:4] - first.time
        stations["phase"], stations["first_pick"], stations["end_pick"] = columns[4:]
        return stations, np.array(picks, PICK)

    def _pick_row(
        self, candidate: Candidate, station: int, start: float, watch: ListeningSpan | None
    ) -> tuple[Any, ...]:
        pick, kappa = candidate.pick, self.settings.kappa
        beam, toward = pick.beam, np.zeros(3)
        ray, s_onset = beam or pick.polarisation, pick.s_onset or next(iter(pick.s_candidates), None)
        if ray:
            _, north, east = local_axes(pick.latitude, pick.longitude)
            bearing = math.radians(ray.back_azimuth_deg)
            toward = math.cos(bearing) * north + math.sin(bearing) * east
        return (
            pick.time - start,
            pick.error_s,
            _LATE_GNSS_S if pick.phase != "P" else 0.0 if pick.manual else _LATE_S_AT_UNIT_SNR / max(pick.snr, 1.0),
            candidate.chance_hz,
            ray.error_deg if ray else math.nan,
            pick.polarisation.incidence_deg if pick.polarisation else math.nan,
            s_onset.time - pick.time if s_onset else math.nan,
            min(watch.until - pick.time, _LONGEST_S_SEARCH_S) if ray and watch else math.nan,
            math.nan if pick.kappa_s is None else kappa.at_zero_km + kappa.km_per_s * max(pick.kappa_s, 0.0),
            toward,
            _delays_s(pick, pick.echoes, MOST_ECHOES),
            _delays_s(pick, [each.time for each in pick.s_candidates], MOST_OTHER_S),
            _delays_s(pick, pick.later_onsets, MOST_OTHER_S),
            *((beam.slowness_s_deg, beam.slowness_error_s_deg) if beam else (math.nan, math.nan)),
            station,
            candidate.is_seed,
        )


def _delays_s(pick: Pick, times: Sequence[float], count: int) -> list[float]:
    return ([time - pick.time for time in times] + [math.nan] * count)[:count]


def _range_km(source: Hypocentre, pick: Pick) -> float:
    distance_deg = arc_deg(source.latitude, source.longitude, pick.latitude, pick.longitude)
    return math.hypot(KM_PER_DEG * distance_deg, source.depth_km)


def _independence(positions: Floats, near: Hypocentre) -> Floats:
    """Stations on nearly one path share the error of the Earth model, so they are not that many witnesses.

        weight_i = (sum_j exp(-(d_ij / (0.2 L_i))^2 / 2))^-0.6

    d_ij is the chord between two stations, and L_i that to the source. The form is this project's own.
    """
    path = np.linalg.norm(positions - local_axes(near.latitude, near.longitude)[0], axis=1) + 1e-6
    apart = np.linalg.norm(positions[:, None] - positions, axis=2)
    return np.asarray(np.exp(-0.5 * np.square(apart / (_SHARED_PATH_SHARE * path[:, None]))).sum(axis=1) ** -0.6)


def technique_of(picks: Collection[Pick]) -> str:
    """The classical name of what these picks allow."""
    stations = len({pick.station for pick in picks})
    if stations == 1 and any(pick.beam for pick in picks):
        return "array beam and S-P" if any(pick.s_onsets for pick in picks) else "array beam"
    if stations == 1:
        return "azimuth and S-P" if any(pick.s_onset for pick in picks) else "azimuth, kappa and seismicity"
    azimuths = len({pick.station for pick in picks if pick.polarisation or pick.beam})
    return "crossing azimuths" if stations < 4 and azimuths > 1 else "arrival times"
