"""Ground motion made small enough to draw: envelopes and spectrograms."""

import base64
import math
from collections.abc import Callable

import numpy as np
from pydantic import Field
from scipy import signal

from tsunamiwarn.console.views import Time, View
from tsunamiwarn.core.numerics import Floats

Samples = tuple[float, float, Floats]
"""The time of the first, the rate in Hz, and vertical velocity in m/s with nan in gaps."""
WaveformSource = Callable[[str, float, float], Samples | None]

_FULL_SCALE = 10_000
_COLUMNS, _ROWS = 300, 64
_WINDOW_SAMPLES = 256
_RANGE_DB = 100


class Trace(View):
    """The lowest and highest velocity in each of equal steps of time, with `peak_m_s` as 10,000; null in gaps."""

    station: str
    peak_m_s: float
    low: list[int | None]
    high: list[int | None]


class Traces(View):
    """A station with no data in this span is left out."""

    start: Time
    end: Time
    traces: list[Trace]


class Spectrogram(View):
    """Power spectral density of velocity, in dB against 1 (m/s)^2/Hz. Frequency runs on a logarithmic scale."""

    start: Time
    end: Time
    columns: int
    rows: int
    lowest_hz: float
    highest_hz: float
    lowest_db: float
    highest_db: float
    cells: str = Field(description="base64, a byte a cell, the highest frequency first: 1 to 255, and 0 in gaps")


def high_passed(samples: Samples, corner_hz: float) -> Samples:
    """Causal, so that no onset moves; each unbroken run starts at rest. It hides the drift that follows clipping."""
    first, rate_hz, values = samples
    sections = signal.butter(2, min(corner_hz, rate_hz / 4), "highpass", fs=rate_hz, output="sos")
    filtered = np.full(len(values), np.nan)
    for start, end in np.flatnonzero(np.diff(np.isfinite(values), prepend=False, append=False)).reshape(-1, 2):
        filtered[start:end] = signal.sosfilt(sections, values[start:end] - values[start])
    return first, rate_hz, filtered


def envelope(station: str, samples: Samples, start: float, end: float, steps: int) -> Trace | None:
    first, rate_hz, values = samples
    if not np.isfinite(values).any():
        return None
    # Each step takes in the next one's first sample, so that the line is unbroken however far it is zoomed.
    edges = np.floor((np.linspace(start, end, steps + 1) - first) * rate_hz + 1e-3).astype(int)
    padded = np.concatenate([[np.nan], np.where(np.isfinite(values), values, np.nan), [np.nan]])
    edges = np.clip(edges + 1, 0, len(padded) - 1)
    padded = padded[: edges[-1] + 1]
    low, high = (pick(pick.reduceat(padded, edges[:-1]), padded[edges[1:]]) for pick in (np.fmin, np.fmax))
    peak = float(np.nan_to_num(np.fmax(-low, high)).max())
    low_steps, high_steps = (
        [None if math.isnan(value) else round(value) for value in (each * _FULL_SCALE / (peak or 1.0)).tolist()]
        for each in (low, high)
    )
    return Trace(station=station, peak_m_s=peak, low=low_steps, high=high_steps)


def spectrogram(samples: Samples, start: float, end: float) -> Spectrogram | None:
    """Each column is of the window that ends at its time, so nothing shows before its onset."""
    first, rate_hz, values = samples
    size = _WINDOW_SAMPLES if rate_hz > 2 else _WINDOW_SAMPLES // 4
    ends = np.rint((np.linspace(start, end, _COLUMNS + 1)[1:] - first) * rate_hz).astype(int)
    padded = np.concatenate([[np.nan], values, [np.nan]])
    windows = padded[np.clip(ends[:, None] - np.arange(size)[::-1], 0, len(padded) - 1)]
    is_whole = np.isfinite(windows).all(axis=1)
    if not is_whole.any():
        return None
    windows, taper = np.nan_to_num(windows, posinf=0, neginf=0), np.hanning(size)
    spectra = np.fft.rfft((windows - windows.mean(axis=1, keepdims=True)) * taper)
    decibels = 10 * np.log10(2 * np.abs(spectra) ** 2 / (rate_hz * np.sum(taper**2)) + 1e-30)
    bins = np.geomspace(0.4 * size, 1, _ROWS)
    rows = np.array([np.interp(bins, np.arange(size // 2 + 1), column) for column in decibels]).T
    top = 10 * math.ceil(rows[:, is_whole].max() / 10)
    cells = np.clip(255 + (rows - top) * 254 / _RANGE_DB, 1, 255) * is_whole
    return Spectrogram(
        start=start,
        end=end,
        columns=_COLUMNS,
        rows=_ROWS,
        lowest_hz=rate_hz / size,
        highest_hz=0.4 * rate_hz,
        lowest_db=top - _RANGE_DB,
        highest_db=top,
        cells=base64.b64encode(cells.astype(np.uint8).tobytes()).decode(),
    )
