"""JMA instrumental intensity, by its definition in the frequency domain."""

import math
from functools import lru_cache

import numpy as np
from scipy import fft

from tsunamiwarn.core.numerics import Floats

_SUSTAINED_S = 0.3
_PADDING_S = 5.0
_HIGH_CUT = (1.0, 0.694, 0.241, 0.0557, 0.009664, 0.00134, 0.000155)


def jma_filtered(acceleration_m_s2: Floats, rate_hz: float) -> Floats:
    """Each row through the JMA filter."""
    count = acceleration_m_s2.shape[1]
    padded = fft.next_fast_len(count + int(_PADDING_S * rate_hz), real=True)
    spectrum = fft.rfft(acceleration_m_s2 - acceleration_m_s2.mean(axis=1, keepdims=True), padded)
    return np.asarray(fft.irfft(spectrum * _jma_gain(padded, rate_hz), padded)[:, :count])


def jma_intensity(filtered_m_s2: Floats, rate_hz: float) -> float:
    """From the level that the filtered vector reaches for 0.3 s in all. Not rounded."""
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
