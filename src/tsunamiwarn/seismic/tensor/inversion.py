"""One W-phase inversion, from the windows to a tensor or the reason why there is none."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tsunamiwarn.core.datamodel.tensors import Centroid, FitQuality, Inversion, MomentTensor, Refusal, WaveFit
from tsunamiwarn.earth.rupture import rupture_length_km
from tsunamiwarn.earth.sphere import KM_PER_DEG
from tsunamiwarn.seismic.tensor.centroid import (
    COARSE_GRIDS,
    FINE_GRIDS,
    HALF_DURATIONS_S,
    CentroidSearch,
    depths_to_try,
    magnitude_spread,
)
from tsunamiwarn.seismic.tensor.fitting import Fit, Fitter, Trial, Wave, observe, paths_to
from tsunamiwarn.seismic.tensor.library import STEP_S, to_elements_n_m
from tsunamiwarn.seismic.tensor.screening import of_usual_amplitude, well_fitted
from tsunamiwarn.seismic.tensor.settings import QualityRules, TensorSettings
from tsunamiwarn.seismic.tensor.windows import Request, count_stations

# The magnitude's error: its least, and what a one-sided network and a doubtful design add. Judgement.
_LEAST_ERROR, _ONE_SIDED_ERROR, _DOUBTFUL_ERROR = 0.12, 0.1, 0.2
_ONE_SIDED_GAP_DEG = 270.0
_FAR_LENGTHS = 1.5
# A short window holds little more than one figure, so this many channels fit anything, and prove nothing.
_UNKNOWNS = 5
_MOST_FITS_KEPT, _KEPT_EVERY = 24, 2


def invert(request: Request, settings: TensorSettings) -> Inversion:
    """`at` is left at the origin time, for the caller to set."""
    source, band_hz, rules = request.hypocentre, request.band_hz, settings.quality
    attempt = Inversion(
        request.event,
        source.origin_time,
        source.origin_time,
        (source.latitude, source.longitude),
        band_hz,
        tried=len(request.windows),
        left_out=request.left_out,
        dropped_stations=request.dropped_stations,
    )
    waves = [observe(window, band_hz) for window in request.windows]
    if not _are_enough(waves, rules):
        return replace(attempt, refusal=Refusal.FEW_CHANNELS)

    usual = of_usual_amplitude(waves)
    kept, trial = _screen(usual, request, rules)
    attempt = replace(attempt, left_out=tuple(sorted((*request.left_out, *_screened_out(waves, usual, kept)))))
    if not _are_enough(kept, rules) or len(kept) - _UNKNOWNS < rules.kept_share * (len(waves) - _UNKNOWNS):
        return replace(attempt, refusal=Refusal.FEW_KEPT)

    fitter = Fitter(kept, band_hz)
    search = CentroidSearch(fitter, source)
    fit = search.run(trial, FINE_GRIDS)
    quality, windows = _quality(kept, fit), [each.window for each in kept]
    centroid = Centroid(*fit.trial[:3], round(search.depth_error_km(fit.trial, quality.stations), 1))
    tensor = MomentTensor(to_elements_n_m(fit.unknowns), centroid, fit.trial.half_duration_s)
    # Only from well beyond its own length does a rupture look like a point.
    far_deg = max(
        settings.stations.nearest_mechanism_deg, float(rupture_length_km(tensor.magnitude)) * _FAR_LENGTHS / KM_PER_DEG
    )
    return replace(
        attempt,
        refusal=_refusal(fit, quality, rules),
        tensor=tensor,
        quality=quality,
        magnitude_error=_magnitude_error(quality, magnitude_spread(fitter, fit), rules),
        known_after_s=round(max(each.end_s for each in request.windows), 1),
        is_lower_bound=2 * fit.trial.half_duration_s > max(each.end_s - each.p_s for each in windows),
        has_mechanism=_are_enough([each for each in kept if each.window.distance_deg >= far_deg], rules),
        fits=tuple(_wave_fits(kept, fit)),
    )


def _screen(waves: Sequence[Wave], request: Request, rules: QualityRules) -> tuple[list[Wave], Trial]:
    """At the hypocentre, and afresh at the rough centroid: a sound channel may fit only there."""
    source, band_hz = request.hypocentre, request.band_hz
    depth_km = min(depths_to_try(source), key=lambda each: abs(each - source.depth_km))
    kept, trial = well_fitted(waves, band_hz, Trial(source.latitude, source.longitude, depth_km, 0.0), rules.channels)
    if not _are_enough(kept, rules):
        return kept, trial
    rough = CentroidSearch(Fitter(kept, band_hz), source).run(trial, COARSE_GRIDS).trial
    return (kept, rough) if len(kept) == len(waves) else well_fitted(waves, band_hz, rough, rules.channels)


def _are_enough(waves: Sequence[Wave], rules: QualityRules) -> bool:
    return len(waves) >= rules.channels and count_stations(each.window for each in waves) >= rules.stations


def _screened_out(waves: Sequence[Wave], usual: Sequence[Wave], kept: Sequence[Wave]) -> Iterator[tuple[str, str]]:
    every, passed, fitted = ({each.window.channel.id for each in group} for group in (waves, usual, kept))
    yield from ((name, "amplitude far from the others'") for name in every - passed)
    yield from ((name, "does not fit") for name in passed - fitted)


def _quality(waves: Sequence[Wave], fit: Fit) -> FitQuality:
    azimuths_deg = np.sort(paths_to([each.window.channel for each in waves], *fit.trial[:2]).azimuth_deg)
    gap_deg = float(np.diff(azimuths_deg, append=azimuths_deg[0] + 360).max())
    stations = count_stations(each.window for each in waves)
    return FitQuality(len(waves), stations, round(1 - fit.misfit, 3), round(gap_deg), round(fit.condition, 1))


def _refusal(fit: Fit, quality: FitQuality, rules: QualityRules) -> Refusal | None:
    """As in an adjusted R^2, the misfit of n channels counts n / (n - 4) times: few fit well by chance."""
    if not fit.misfit * quality.channels <= (1 - rules.variance_reduction) * (quality.channels - _UNKNOWNS + 1):
        return Refusal.POOR_FIT
    if fit.trial.half_duration_s in HALF_DURATIONS_S:
        return Refusal.NO_DURATION
    return Refusal.ILL_CONDITIONED if quality.condition > rules.condition else None


def _magnitude_error(quality: FitQuality, spread: float, rules: QualityRules) -> float:
    """A shallow source barely excites Mrt and Mrp, so a design that cannot hold them may swell the moment."""
    is_one_sided, is_doubtful = quality.gap_deg > _ONE_SIDED_GAP_DEG, quality.condition > rules.doubtful_condition
    return round(math.hypot(_LEAST_ERROR, spread, is_one_sided * _ONE_SIDED_ERROR, is_doubtful * _DOUBTFUL_ERROR), 2)


def _wave_fits(waves: Sequence[Wave], fit: Fit) -> Iterator[WaveFit]:
    """An even sample over distance, whatever their fit, and thinned for the journal."""
    for index in np.unique(np.linspace(0, len(waves) - 1, _MOST_FITS_KEPT).round().astype(int)).tolist():
        window, samples, observed_m = waves[index]
        bearing_deg = round(float(paths_to([window.channel], *fit.trial[:2]).azimuth_deg[0]))
        pair = (tuple(np.round(1e6 * each[::_KEPT_EVERY], 2).tolist()) for each in (observed_m, fit.computed_m[index]))
        place = round(window.distance_deg, 1), bearing_deg
        yield WaveFit(window.channel.id, *place, STEP_S * int(samples[0]), STEP_S * _KEPT_EVERY, *pair)
