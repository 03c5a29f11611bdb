"""Shares and rates with their 95% confidence intervals."""

from dataclasses import dataclass

from scipy.special import gammaincinv
from scipy.stats import binomtest

_TAIL = 0.025


@dataclass(frozen=True, slots=True)
class Estimate:
    value: float
    low: float
    high: float


def share(part: int, whole: int) -> Estimate | None:
    """With Wilson's (1927) interval, which holds for small counts and at 0 and 100%."""
    if not whole:
        return None
    low, high = binomtest(part, whole).proportion_ci(1 - 2 * _TAIL, "wilson")
    return Estimate(part / whole, float(low), float(high))


def rate(count: int, exposure: float) -> Estimate | None:
    """With Garwood's (1936) exact Poisson interval. Where nothing was seen, the upper end is all that is known."""
    if not exposure:
        return None
    low = float(gammaincinv(count, _TAIL)) if count else 0.0
    return Estimate(count / exposure, low / exposure, float(gammaincinv(count + 1, 1 - _TAIL)) / exposure)
