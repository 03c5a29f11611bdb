"""Leaving out the channels that would lead the inversion astray (after Duputel et al. 2012).

One miswired or disturbed channel can be a hundred times the signal, and least squares would follow it.
"""

from collections.abc import Sequence

import numpy as np

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.seismic.tensor.centroid import best_duration
from tsunamiwarn.seismic.tensor.fitting import Fitter, Trial, Wave
from tsunamiwarn.seismic.tensor.library import Band

_AMPLITUDE_RANGE = (0.1, 3.0)
_MISFIT_LIMITS = (5.0, 3.0, 0.9)
_DROPPED_AT_ONCE = 1 / 6


def of_usual_amplitude(waves: Sequence[Wave]) -> list[Wave]:
    """Those whose peak-to-peak * sqrt(sin(distance)) is within 0.1 to 3 times the median."""
    sizes = np.array([np.ptp(w.observed_m) * np.sqrt(np.sin(np.radians(w.window.distance_deg))) for w in waves])
    low, high = np.median(sizes) * np.array(_AMPLITUDE_RANGE)
    return [wave for wave, size in zip(waves, sizes, strict=True) if low < size <= high]


def well_fitted(waves: Sequence[Wave], band_hz: Band, trial: Trial, fewest: int) -> tuple[list[Wave], Trial]:
    """Drop the channels whose `_misfit` is over each limit in turn, the worst first.

    It gives up once under `fewest` are left. The trial comes back with the duration that fits the rest.
    """
    kept = list(waves)
    for limit in _MISFIT_LIMITS:
        is_first = True
        while len(kept) >= fewest:
            fitter = Fitter(kept, band_hz)
            fit = best_duration(fitter, trial) if is_first else fitter.fit(trial)
            trial, is_first = fit.trial, False
            misfits = np.array([_misfit(*pair) for pair in zip(kept, fit.computed_m, strict=True)])
            worst = np.argsort(-misfits, kind="stable")[: max(int(_DROPPED_AT_ONCE * len(kept)), 1)]
            if not (dropped := set(worst[misfits[worst] > limit].tolist())):
                break
            kept = [wave for index, wave in enumerate(kept) if index not in dropped]
    return kept, trial


def _misfit(wave: Wave, computed_m: Floats) -> float:
    """|o - c| / sqrt(|o| |c|). Against the computed wave alone, it would drop the large channels and keep the small
    ones, and so lower the moment with every round."""
    size = np.sqrt(np.linalg.norm(wave.observed_m) * np.linalg.norm(computed_m))
    return float(np.linalg.norm(wave.observed_m - computed_m) / max(size, 1e-30))
