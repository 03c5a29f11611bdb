"""A fixed-length history of a series on the absolute time grid."""

import math

import numpy as np

from tsunamiwarn.core.numerics import Floats


class Ring:
    """Sample `i` belongs to time `i / rate_hz`. What was never written, or is forgotten, reads as nan."""

    def __init__(self, rate_hz: float, length_s: float) -> None:
        self.rate_hz = rate_hz
        self.values = np.full(math.ceil(rate_hz * length_s), np.nan, dtype=np.float32)
        self.end = 0

    def index(self, time: float) -> int:
        """The first sample at or after `time`."""
        return math.ceil(time * self.rate_hz - 1e-3)

    def skip_to(self, index: int) -> None:
        """Leave a gap up to `index`."""
        first = max(self.end, index - len(self.values))
        self.values[np.arange(first, index) % len(self.values)] = np.nan
        self.end = index

    def put(self, index: int, value: float) -> None:
        if index > self.end:
            self.skip_to(index)
        self.values[index % len(self.values)] = value
        self.end = index + 1

    def at(self, index: int) -> float:
        size = len(self.values)
        return self.values.item(index % size) if self.end - size <= index < self.end else math.nan

    def read(self, start: float, end: float) -> Floats:
        first, last, size = self.index(start), self.index(end), len(self.values)
        low, high = max(first, self.end - size), min(last, self.end)
        offset = low % size
        if (low, high) == (first, last) and offset + high - low <= size:
            return self.values[offset : offset + max(high - low, 0)].astype(np.float64)
        window = np.full(max(last - first, 0), np.nan)
        if high > low:
            window[low - first : high - first] = self.values.take(np.arange(offset, offset + high - low), mode="wrap")
        return window
