"""JMA instrumental intensity, by its definition in the frequency domain.

The constants are JMA's, as the package pyshindo 0.3.2 gives them.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import fft

from tsunamiwarn.core.numerics import Floats

_SUSTAINED_S = 0.3
_PADDING_S = 5.0  # Zeros, so that the filter does not wrap round; no part of the definition.
_HIGH_CUT = (1.0, 0.694, 0.241, 0.0557, 0.009664, 0.00134, 0.000155)


def jma_filtered(acceleration_m_s2: Floats, rate_hz: float) -> Floats:
    """Each row through the JMA filter, which multiplies the spectrum by three factors.

        period effect:  f^(-1/2)
        high cut:       (1 + 0.694 x^2 + 0.241 x^4 + 0.0557 x^6 + 0.009664 x^8 + 0.00134 x^10 + 0.000155 x^12)^(-1/2)
        low cut:        (1 - exp(-(f / 0.5)^3))^(1/2)

    f is in Hz, and x = f / 10. The result is in m/s2.
    """
    count = acceleration_m_s2.shape[1]
    padded = fft.next_fast_len(count + int(_PADDING_S * rate_hz), real=True)
    spectrum = fft.rfft(acceleration_m_s2 - acceleration_m_s2.mean(axis=1, keepdims=True), padded)
    return np.asarray(fft.irfft(spectrum * _jma_gain(padded, rate_hz), padded)[:, :count])


def jma_intensity(filtered_m_s2: Floats, rate_hz: float) -> float:
    """I = 2 lg a + 0.94, not rounded. a is the level in cm/s2 that the filtered vector reaches for 0.3 s in all."""
    length_gal = 100 * np.sqrt(np.square(filtered_m_s2).sum(axis=0))
    rank = max(round(_SUSTAINED_S * rate_hz), 1)
    return 2 * math.log10(max(np.partition(length_gal, -rank)[-rank], 1e-9)) + 0.94


def as_reported(intensity: float) -> float:
    """JMA rounds to two decimals, then cuts to one."""
    return math.floor(round(intensity * 100) / 10) / 10


@lru_cache(maxsize=64)
def _jma_gain(count: int, rate_hz: float) -> Floats:
    frequency_hz = np.maximum(fft.rfftfreq(count, 1 / rate_hz), 1e-9)
    high_cut = np.polynomial.polynomial.polyval((frequency_hz / 10) ** 2, _HIGH_CUT)
    low_cut = 1 - np.exp(-((frequency_hz / 0.5) ** 3))
    return np.asarray(np.sqrt(low_cut / (frequency_hz * high_cut)))
