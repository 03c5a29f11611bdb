"""The Gutenberg-Richter law, lg N = a - b M, and the magnitude above which the catalogue is complete."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tsunamiwarn.analysis.seismicity.selection import KINDS, Selection
from tsunamiwarn.core.datamodel.catalog import OWN_AUTHOR, CatalogEvent, Version
from tsunamiwarn.core.datamodel.solutions import SignalKind

BIN = 0.1  # In magnitude units.
LEAST_EVENTS = 30  # At or above completeness, for a b-value. Judgement.
_CURVATURE_CORRECTION_BINS = 2  # Maximum curvature reads about 0.2 low (Woessner and Wiemer 2005).
_RESAMPLES = 200


@dataclass(frozen=True, slots=True)
class Law:
    """Fitted to the `events` at or above `completeness`. Errors are one standard deviation; a given limit has none."""

    a: float
    b: float
    b_error: float
    completeness: float
    completeness_error: float | None
    events: int


@dataclass(frozen=True, slots=True)
class Recurrence:
    """The number of earthquakes in each magnitude's bin, and in it or above. The commonest of `scales` is first."""

    magnitudes: tuple[float, ...] = ()
    counts: tuple[int, ...] = ()
    cumulative: tuple[int, ...] = ()
    law: Law | None = None
    scales: tuple[str, ...] = ()


def recurrence_of(
    events: Iterable[CatalogEvent], selection: Selection, completeness: float | None = None
) -> Recurrence:
    """Distant and merely reported earthquakes are another population, counted only if the distant alone are asked."""
    wants_distant = selection.kinds == KINDS["distant"]

    def is_counted(version: Version) -> bool:
        is_ours = version.author == OWN_AUTHOR and version.solution.stations > 0
        return wants_distant or (is_ours and version.kind in (SignalKind.REGIONAL, None))

    sizes = [event.current.magnitude(selection.scale) for event in events if is_counted(event.current)]
    known = [size for size in sizes if size and abs(size.value) < 100]
    scales = tuple(scale for scale, _ in Counter(size.scale for size in known).most_common())
    return recurrence([size.value for size in known], completeness, scales)


def recurrence(
    magnitudes: Sequence[float], completeness: float | None = None, scales: tuple[str, ...] = ()
) -> Recurrence:
    """Completeness is by maximum curvature plus 0.2 (Woessner and Wiemer 2005), with its error by the bootstrap."""
    if not len(magnitudes):
        return Recurrence()
    bins = _bins(magnitudes)
    lowest, counts = int(bins.min()), np.bincount(bins - bins.min())
    if completeness is None:
        resampled = np.random.default_rng(0).multinomial(len(bins), counts / len(bins), _RESAMPLES)
        first, error = lowest + int(counts.argmax()) + _CURVATURE_CORRECTION_BINS, BIN * resampled.argmax(axis=1).std()
    else:
        first, error = int(_bins([completeness])[0]), None
    return Recurrence(
        tuple(round(BIN * (lowest + index), 1) for index in range(len(counts))),
        tuple(counts.tolist()),
        tuple(counts[::-1].cumsum()[::-1].tolist()),
        _fit(bins[bins >= first] - first, round(BIN * first, 1), None if error is None else float(error)),
        scales,
    )


def _bins(magnitudes: Sequence[float]) -> NDArray[np.int64]:
    """Halves all go up; rounding them to even would fill every second bin more."""
    return np.asarray(np.floor(np.asarray(magnitudes) / BIN + 0.5 + 1e-6), np.int64)


def _fit(steps: NDArray[np.int64], completeness: float, error: float | None) -> Law | None:
    """Maximum likelihood for binned magnitudes (Tinti and Mulargia 1987), with the error of Shi and Bolt (1982).

        b = lg(1 + BIN / (mean(M) - Mc)) / BIN,  error = ln(10) b^2 std(M) / sqrt(n),  a = lg n + b Mc

    `steps` are the n magnitudes M, in bins above the completeness Mc.
    """
    count = len(steps)
    if count < LEAST_EVENTS or steps.min() == steps.max():
        return None
    b = math.log10(1 + 1 / steps.mean()) / BIN
    b_error = math.log(10) * b**2 * BIN * float(steps.std(ddof=1)) / math.sqrt(count)
    return Law(math.log10(count) + b * completeness, b, b_error, completeness, error, count)


def in_words(counted: Recurrence) -> str:
    if (law := counted.law) is None:
        return f"No b-value: it needs {LEAST_EVENTS} of the region's earthquakes above the magnitude of completeness."
    error = "(given)" if law.completeness_error is None else f"± {law.completeness_error:.2f}"
    return (
        f"b = {law.b:.2f} ± {law.b_error:.2f} from {law.events} earthquakes; "
        f"completeness {'/'.join(counted.scales)} {law.completeness:.1f} {error}"
    )
