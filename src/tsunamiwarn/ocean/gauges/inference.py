"""Reweight and rescale the ensemble by what the gauges saw.

The model is this project's own. Its errors, under `inference` in `rules/forecast.yaml`, and the constants here are
judgement.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from tsunamiwarn.core.datamodel.sea_level import EnsembleForecast, GaugeState, Observation, PlaceForecast
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.ocean.forecast.settings import ForecastRules
from tsunamiwarn.ocean.gauges.observing import timing_error_s
from tsunamiwarn.ocean.gauges.weights import quantile

SCALES_LG = np.linspace(-1.5, 2.0, 141)  # The factors tried on each member's wave: 0.03 to 100.
_DEGREES_OF_FREEDOM = 4  # Heavy tails: one odd gauge, or a badly wrong magnitude, is not impossible.


class Belief(NamedTuple):
    """The probability of each [member, scale]: that member's wave, times 10 to the power of `SCALES_LG`."""

    probability: Floats

    @property
    def weights(self) -> Floats:
        return np.asarray(self.probability.sum(axis=1))

    def scaled(self, heights_m: Floats) -> Floats:
        return np.outer(heights_m, 10**SCALES_LG)

    def height_m(self, heights_m: Floats, shares: Sequence[float]) -> list[float]:
        """Quantiles of a height that is given for each member."""
        return [float(value) for value in quantile(self.scaled(heights_m).ravel(), self.probability.ravel(), shares)]

    @property
    def scales(self) -> Floats:
        """Each member's mean factor."""
        return np.asarray(10 ** (self.probability @ SCALES_LG / np.maximum(self.weights, 1e-300)))


def unscaled(forecast: EnsembleForecast) -> Belief:
    """The members as they were computed."""
    return Belief(np.outer(forecast.weights, np.isclose(SCALES_LG, 0)))


def infer(forecast: EnsembleForecast, observations: Sequence[Observation], rules: ForecastRules) -> Belief:
    """Bayes' rule over each member m and each scale s, in lg units. The gauges count as independent.

        P(m, s) ~ weight(m) t(s / scale_lg) * product of the gauges' `_likelihood`

    t is Student's density with four degrees of freedom, scaled to 1 at its peak.
    """
    probability = np.outer(forecast.weights, _density(SCALES_LG / rules.inference.scale_lg))
    gauges = {gauge.place.name: gauge for gauge in forecast.places}
    for observation in observations:
        probability *= _likelihood(forecast, gauges[observation.gauge], observation, rules)
        probability /= probability.sum()
    return Belief(probability / probability.sum())


def crest_due_time(forecast: EnsembleForecast, gauge: PlaceForecast, rules: ForecastRules) -> float:
    """By when nearly every member has shown, at this gauge, the most or nearly the most that it will."""
    motion_m = np.abs(gauge.series_m)
    crests_s = forecast.times_s[(motion_m >= 0.8 * motion_m.max(axis=1, keepdims=True)).argmax(axis=1)]
    # A member whose wave does not come, or is still rising at the end, has shown nothing yet.
    shown = np.isfinite(gauge.arrival_s) & (crests_s < forecast.times_s[-1] - rules.detector.timing_error_s)
    late_s = float(quantile(np.where(shown, crests_s, np.inf), forecast.weights, rules.lowering.confidence))
    return forecast.origin_time + late_s + timing_error_s(late_s, rules.detector)


def _likelihood(forecast: EnsembleForecast, gauge: PlaceForecast, seen: Observation, rules: ForecastRules) -> Floats:
    """Until the crest is due, and after a gap, what was seen is only a lower bound: it can raise but never lower.

    With E a scaled member's largest motion, A the amplitude seen and d the threshold, all in m; e the gauge's error in
    lg; and t and T Student's density and distribution function:

        quiet, watched throughout:  T(lg(max(A, d) / E) / e)
        a wave, as a lower bound:   T(x),  x = lg((E + d/2) / (A + d/2)) / e
        a wave, watched throughout: t(x) (0.1 + t(misfit of the peak's time / timing error))
    """
    nothing = np.ones((1, 1))
    if seen.amplitude_m is None or seen.threshold_m is None:
        return nothing
    is_whole = seen.watched_until is not None and seen.watched_until >= crest_due_time(forecast, gauge, rules)
    is_wave = seen.state is GaugeState.WAVE
    if not (is_whole or is_wave):
        return nothing
    motion_m = np.abs(gauge.series_m)
    if is_whole:
        elapsed_s = seen.at - forecast.origin_time
        motion_m = motion_m[:, forecast.times_s <= elapsed_s + timing_error_s(elapsed_s, rules.detector)]
    error_lg = rules.inference.coastal_gauge_lg if gauge.coastal else rules.inference.deep_gauge_lg
    floor_m = seen.threshold_m / 2
    expected_m = np.outer(motion_m.max(axis=1), 10**SCALES_LG)
    if not is_wave:
        # A quiet gauge gives an upper bound, and says nothing of how far below it the wave was.
        bound_m = max(seen.amplitude_m, seen.threshold_m)
        return np.asarray(stdtr(_DEGREES_OF_FREEDOM, np.log10(bound_m / (expected_m + 1e-6)) / error_lg))
    excess = np.log10((expected_m + floor_m) / (seen.amplitude_m + floor_m)) / error_lg
    if not is_whole or seen.peak_time is None:
        return np.asarray(stdtr(_DEGREES_OF_FREEDOM, excess))
    peak_s = seen.peak_time - forecast.origin_time
    late = (forecast.times_s[motion_m.argmax(axis=1)] - peak_s) / timing_error_s(peak_s, rules.detector)
    # The highest peak may be another of the train than the model's, so timing never rules a member out.
    return np.asarray(_density(excess) * (0.1 + _density(late))[:, None])


def _density(deviation: Floats) -> Floats:
    return np.asarray((1 + deviation**2 / _DEGREES_OF_FREEDOM) ** (-(_DEGREES_OF_FREEDOM + 1) / 2))
