"""From records in any order to the longest unbroken runs of each channel."""

import bisect
import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.core.times import to_iso
from tsunamiwarn.inputs.waveforms.contents import Run

_RATE_TOLERANCE = 1e-4
_MAX_DRIFT_S = 0.05
_LONG_SILENCE_S = 6 * 3600.0
_LONGEST_SILENCE_S = 30 * 86400.0
_SMALLEST_SHARE = 0.01


def splice(records: Sequence[Run]) -> tuple[list[Run], list[Fault]]:
    """Join the records of one channel, given in file order. Where they overlap, the longer run is believed."""
    subject = records[0].id
    runs = _join(records)
    causes = []
    finite = [part for run in runs for part in finite_parts(run)]
    if lost := _sample_count(runs) - _sample_count(finite):
        causes.append(f"{lost} sample(s) that are not numbers, or are marked as missing, became gaps")
    distinct = _without_overlaps(finite)
    if repeated := _sample_count(finite) - _sample_count(distinct):
        causes.append(f"{repeated} repeated or overlapping sample(s) dropped")
    elif disordered := sum(later.start < earlier.start for earlier, later in itertools.pairwise(runs)):
        causes.append(f"records out of time order in {disordered} place(s) were sorted")
    return _join(distinct), [Fault(subject, cause) for cause in causes]


def describe_gaps(runs: Sequence[Run]) -> list[Fault]:
    """One fault for all the gaps between the spliced runs of one channel."""
    gaps = [(a.end, b.start - a.end) for a, b in itertools.pairwise(runs) if (b.start - a.end) * a.rate_hz > 0.5]
    if not gaps:
        return []
    total_s = sum(length_s for _, length_s in gaps)
    return [Fault(runs[0].id, f"{len(gaps)} gap(s), {total_s:.6g} s in all, the first at {to_iso(gaps[0][0])}")]


def main_span(spans: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The time that holds the bulk of the data, without scraps that a wrong clock has thrown far from it."""
    groups: list[list[float]] = []  # Start, end, and seconds of data.
    for start, end in sorted(spans):
        if not groups or start - groups[-1][1] > _LONG_SILENCE_S:
            groups.append([start, end, 0.0])
        groups[-1][1] = max(groups[-1][1], end)
        groups[-1][2] += end - start
    start, end, most_s = max(groups, key=lambda group: group[2])
    kept = [
        group
        for group in groups
        if group[2] >= _SMALLEST_SHARE * most_s and max(group[0] - end, start - group[1]) <= _LONGEST_SILENCE_S
    ]
    return kept[0][0], kept[-1][1]


def _sample_count(runs: Sequence[Run]) -> int:
    return sum(len(run.counts) for run in runs)


def _join(runs: Sequence[Run]) -> list[Run]:
    """Join each run to the one before if it follows on, and the clock has not drifted too far since the first."""
    chains: list[list[Run]] = []
    count = 0
    for run in runs:
        if not (chains and _follows(chains[-1], count, run)):
            chains.append([])
            count = 0
        chains[-1].append(run)
        count += len(run.counts)
    return [
        Run(first.id, first.start, first.rate_hz, np.concatenate([run.counts for run in (first, *rest)]))
        if rest
        else first
        for first, *rest in chains
    ]


def _follows(chain: list[Run], count: int, run: Run) -> bool:
    first, half_sample_s = chain[0], 0.5 / run.rate_hz
    return (
        abs(run.rate_hz / first.rate_hz - 1) < _RATE_TOLERANCE
        and abs(run.start - chain[-1].end) <= half_sample_s
        and abs(run.start - first.start - count / first.rate_hz) <= max(half_sample_s, _MAX_DRIFT_S)
    )


def finite_parts(run: Run) -> list[Run]:
    edges = np.flatnonzero(np.diff(np.isfinite(run.counts), prepend=False, append=False)).tolist()
    return [run.cut(first, stop) for first, stop in zip(edges[::2], edges[1::2], strict=True)]


def _without_overlaps(runs: Sequence[Run]) -> list[Run]:
    kept: list[Run] = []
    for run in sorted(runs, key=lambda run: -len(run.counts)):
        for part in list(_uncovered(run, kept)):
            bisect.insort(kept, part, key=lambda run: run.start)
    return kept


def _uncovered(run: Run, kept: list[Run]) -> Iterator[Run]:
    def index(time: float) -> int:
        return min(max(math.floor((time - run.start) * run.rate_hz + 0.5), 0), len(run.counts))

    first = 0
    low = bisect.bisect(kept, run.start, key=lambda other: other.end)
    for other in kept[low : bisect.bisect(kept, run.end, key=lambda other: other.start)]:
        if index(other.start) > first:
            yield run.cut(first, index(other.start))
        first = max(first, index(other.end))
    if first < len(run.counts):
        yield run.cut(first, len(run.counts))
