"""Which times of one channel have already been received."""

import bisect
import math

_MAX_SPANS = 512


class Coverage:
    """Sorted, separate spans. The oldest are forgotten when there are too many."""

    def __init__(self) -> None:
        self._starts: list[float] = []
        self._ends: list[float] = []
        self.newest = -math.inf

    def add(self, start: float, end: float, slack_s: float) -> list[tuple[float, float]]:
        """Take in a span, and return the parts of it that are new. Times within `slack_s` count as equal."""
        starts, ends = self._starts, self._ends
        if -slack_s <= start - self.newest <= slack_s:
            self.newest = ends[-1] = end
            return [(start, end)]
        low, high = bisect.bisect_left(ends, start - slack_s), bisect.bisect_right(starts, end + slack_s)
        holes = zip([start, *ends[low:high]], [*starts[low:high], end], strict=True)
        parts = [(max(a, start), min(b, end)) for a, b in holes]
        starts[low:high], ends[low:high] = [min([start, *starts[low:high]])], [max([end, *ends[low:high]])]
        if len(starts) > _MAX_SPANS:
            del starts[0], ends[0]
        self.newest = ends[-1]
        return [(a, b) for a, b in parts if b - a > slack_s]
