"""The size of a subduction-interface rupture, after Strasser, Arango & Bommer (2010), SRL 81(6), 941-950."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def seismic_moment_n_m(mw: ArrayLike) -> Any:
    """lg M0[N m] = 1.5 Mw + 9.1, the definition of the moment magnitude."""
    return 10 ** (1.5 * np.asarray(mw) + 9.1)


def rupture_length_km(mw: ArrayLike) -> Any:
    """lg L[km] = -2.477 + 0.585 Mw, with a scatter of 0.180 (Strasser et al. 2010, interface)."""
    return 10 ** (-2.477 + 0.585 * np.asarray(mw))


def rupture_width_km(mw: ArrayLike) -> Any:
    """lg W[km] = -0.882 + 0.351 Mw, with a scatter of 0.173 (Strasser et al. 2010, interface)."""
    return 10 ** (-0.882 + 0.351 * np.asarray(mw))


def rupture_duration_s(mw: ArrayLike) -> Any:
    """Twice the half duration that the Global CMT catalogue assumes (Ekström, Nettles & Dziewonski 2012).

        T = 2 * 1.05e-8 * M0^(1/3)

    T is in s, and M0 in dyne cm.
    """
    return 2.1e-8 * np.cbrt(1e7 * seismic_moment_n_m(mw))
