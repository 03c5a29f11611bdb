"""The search for the centroid: its time, place and depth, each in turn (after Duputel et al. 2012).

The grids and the pull toward the hypocentre are this project's judgement.
"""

import math
from collections.abc import Iterable
from itertools import product

import numpy as np

from tsunamiwarn.core.datamodel.solutions import Hypocentre
from tsunamiwarn.earth.rupture import rupture_duration_s
from tsunamiwarn.earth.sphere import destination, distance_km
from tsunamiwarn.seismic.tensor.fitting import Fit, Fitter, Trial
from tsunamiwarn.seismic.tensor.library import DEPTHS_KM

HALF_DURATIONS_S = (1.0, 200.0)
COARSE_GRIDS, FINE_GRIDS = ((0.4, 3),), ((0.4, 1), (0.2, 1), (0.1, 1))
"""The step in degrees, and the steps to each side."""

_COARSE_HALF_DURATIONS_S = np.unique(np.round(np.geomspace(*HALF_DURATIONS_S, 22)))
_PLACE_SCALE_KM = 150.0
_SHALLOWEST_KM, _DEEP_FROM_KM = 12.0, 70.0
_SHALLOW_REACH_KM, _DEEP_REACH_KM = 50.0, 110.0
_SHALLOW_SCALE_KM, _DEEP_SCALE_KM = 30.0, 60.0
_LEAST_DEPTH_ERROR_KM = 8.0
_NEARLY_AS_GOOD = 1.15


def best_duration(fitter: Fitter, trial: Trial) -> Fit:
    def best(half_durations_s: Iterable[float]) -> Fit:
        fits = (fitter.fit(trial._replace(half_duration_s=float(each))) for each in half_durations_s)
        return min(fits, key=_timed_misfit)

    rough_s = best(_COARSE_HALF_DURATIONS_S).trial.half_duration_s
    return best(np.unique(np.clip(np.round(rough_s * np.linspace(0.8, 1.2, 11)), *HALF_DURATIONS_S)))


def _timed_misfit(fit: Fit) -> float:
    """misfit * (1 + lg^2(duration / the usual one for that moment)).

    With all stations on one side, a later and far larger source can fit as well as the true one. The pull is slight:
    a slow earthquake, three times as long as usual, pays a quarter.
    """
    return fit.misfit * (1 + math.log10(2 * fit.trial.half_duration_s / rupture_duration_s(fit.magnitude)) ** 2)


def magnitude_spread(fitter: Fitter, best: Fit) -> float:
    """The rms departure from its magnitude, of the durations that fit nearly as well."""
    fits = [best, *(fitter.fit(best.trial._replace(half_duration_s=float(h))) for h in _COARSE_HALF_DURATIONS_S)]
    rivals = [fit.magnitude for fit in fits if fit.misfit <= _NEARLY_AS_GOOD * best.misfit]
    return math.sqrt(np.mean(np.subtract(rivals, best.magnitude) ** 2))


def depths_to_try(source: Hypocentre) -> list[float]:
    """Round the hypocentre's depth, and wherever else its own doubt allows."""
    reach_km = _DEEP_REACH_KM if source.depth_km > _DEEP_FROM_KM else _SHALLOW_REACH_KM
    likely_km = (source.depth_km - reach_km, source.depth_km + reach_km, *source.depth_deciles_km)
    top_km = min(max(min(likely_km), _SHALLOWEST_KM), DEPTHS_KM[-1])
    return [depth_km for depth_km in DEPTHS_KM.tolist() if top_km <= depth_km <= max(likely_km)]


class CentroidSearch:
    """With few azimuths a free search wanders, so it minimises

    `_timed_misfit` * (1 + (offset / 150 km)^2 + (change of depth / 30 km)^2)

    The scale of depth is 60 km for a deep source, and never less than the hypocentre's own doubt.
    """

    def __init__(self, fitter: Fitter, source: Hypocentre) -> None:
        self._fitter, self._source = fitter, source
        usual_km = _DEEP_SCALE_KM if source.depth_km > _DEEP_FROM_KM else _SHALLOW_SCALE_KM
        self._depth_scale_km = max(usual_km, float(np.std(source.depth_deciles_km or 0.0)))

    def run(self, trial: Trial, grids: Iterable[tuple[float, int]]) -> Fit:
        for step_deg, steps in grids:
            trial = min(self._round_about(trial, step_deg, steps), key=self._cost).trial
            trial = min(self._up_and_down(trial), key=self._cost).trial
            fit = best_duration(self._fitter, trial)
            trial = fit.trial
        return fit

    def depth_error_km(self, trial: Trial, stations: int) -> float:
        """The spread of the depths, each weighed as cost^(-n / 2): as if each of n stations gave one datum."""
        depths_km, costs = np.array([(fit.trial.depth_km, self._cost(fit)) for fit in self._up_and_down(trial)]).T
        weights = (costs.min() / costs) ** (stations / 2) * (np.gradient(depths_km) if len(costs) > 1 else 1)
        return max(math.sqrt(np.average((depths_km - trial.depth_km) ** 2, weights=weights)), _LEAST_DEPTH_ERROR_KM)

    def _round_about(self, trial: Trial, step_deg: float, steps: int) -> Iterable[Fit]:
        for north, east in product(range(-steps, steps + 1), repeat=2):
            way_deg = math.degrees(math.atan2(east, north)), step_deg * math.hypot(north, east)
            latitude, longitude = map(float, destination(trial.latitude, trial.longitude, *way_deg))
            yield self._fitter.fit(trial._replace(latitude=latitude, longitude=longitude))

    def _up_and_down(self, trial: Trial) -> Iterable[Fit]:
        return (self._fitter.fit(trial._replace(depth_km=each)) for each in depths_to_try(self._source))

    def _cost(self, fit: Fit) -> float:
        source, trial = self._source, fit.trial
        offset_km = float(distance_km(source.latitude, source.longitude, trial.latitude, trial.longitude))
        change_km = trial.depth_km - source.depth_km
        return _timed_misfit(fit) * (1 + (offset_km / _PLACE_SCALE_KM) ** 2 + (change_km / self._depth_scale_km) ** 2)
