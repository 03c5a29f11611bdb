"""The distribution of the wave's height on each of several coasts."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from tsunamiwarn.core.numerics import Floats

_STEP_LG = 0.05
_GRID_LG = np.arange(-120, 61) * _STEP_LG  # lg of the height in m, from a micrometre to a kilometre.
_STEPS_APART = np.arange(len(_GRID_LG)) - np.arange(len(_GRID_LG))[:, None] + len(_GRID_LG) - 1


@dataclass(frozen=True, slots=True)
class Odds:
    """A mixture of log-normal heights. `weights` goes by [coast, median on a grid of lg height]."""

    weights: Floats
    scatter_lg: float

    @classmethod
    def of(cls, medians_lg: Floats, scatter_lg: float) -> "Odds":
        """`medians_lg` goes by [equally likely case, coast]. Each is shared between the two nearest steps."""
        cases, coasts = medians_lg.shape
        place = np.clip((medians_lg - _GRID_LG[0]) / _STEP_LG, 0, len(_GRID_LG) - 1.001)
        below = place.astype(np.intp)
        cell, upper, size = (below + len(_GRID_LG) * np.arange(coasts)).ravel(), (place - below).ravel(), len(_GRID_LG)
        counts = np.bincount(cell, 1 - upper, coasts * size) + np.bincount(cell + 1, upper, coasts * size)
        return cls(counts.reshape(coasts, size) / cases, scatter_lg)

    def probability(self, height_m: float, raised_lg: float = 0.0) -> Floats:
        """Of `height_m` or more on each coast, were every median higher by `raised_lg`.

            P(H >= h) = sum(w_k Phi((m_k + raised_lg - lg h) / scatter_lg))

        m_k is lg of a median in m, w_k its weight, and Phi the normal distribution function.
        """
        chance: Floats = self.weights @ ndtr((_GRID_LG + raised_lg - np.log10(height_m)) / self.scatter_lg)
        return np.minimum(chance, 1.0)

    def heights_m(self, shares: tuple[float, ...]) -> Floats:
        """By [share, coast]: the heights that the wave stays under with these probabilities."""
        size = len(_GRID_LG)
        under = self.weights @ ndtr(np.arange(1 - size, size) * _STEP_LG / self.scatter_lg)[_STEPS_APART]
        wanted, coast = np.array(shares)[:, None], np.arange(len(under))
        above = np.clip((under < wanted[..., None]).sum(axis=-1), 1, size - 1)
        low, high = under[coast, above - 1], under[coast, above]
        part = np.clip((wanted - low) / np.maximum(high - low, 1e-12), 0, 1)
        heights_m: Floats = 10 ** (_GRID_LG[above - 1] + _STEP_LG * part)
        return heights_m
