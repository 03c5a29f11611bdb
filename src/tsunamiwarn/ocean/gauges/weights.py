"""Quantiles of a weighted ensemble."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tsunamiwarn.core.numerics import Floats


def quantile(values: Floats, weights: Floats, shares: ArrayLike) -> Any:
    """Along the first axis. It is always one of the values, so infinite ones do no harm."""
    return np.quantile(values, np.asarray(shares), axis=0, weights=weights, method="inverted_cdf")
