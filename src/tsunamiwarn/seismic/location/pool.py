"""The recent picks, and how often each station makes such a pick by chance."""

from collections import defaultdict
from collections.abc import Iterator

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.seismic.location.pick_context import PRECURSOR_S, PickContext

# P reaches any place on Earth within this.
_MEMORY_S = 1500.0
_MOST_PER_STATION = 24
# A coda throws up an onset about once a minute (judgement).
_CODA_CHANCE_HZ = 1 / 50


class PickPool:
    def __init__(self) -> None:
        self._by_station: dict[str, dict[str, Pick]] = defaultdict(dict)

    def around(self, time: float) -> Iterator[Pick]:
        """Those that could be of one earthquake with a pick at this time."""
        for station in sorted(self._by_station):
            yield from (pick for pick in self._by_station[station].values() if abs(pick.time - time) < _MEMORY_S)

    def put(self, pick: Pick) -> bool:
        """True for a new pick, false for more news of an old one."""
        picks = self._by_station[pick.station]
        is_new = pick.id not in picks
        picks[pick.id] = pick
        for old in [each for each in picks.values() if each.time < pick.time - _MEMORY_S]:
            del picks[old.id]
        if len(picks) > _MOST_PER_STATION:
            del picks[min(picks.values(), key=lambda each: each.snr).id]
        return is_new

    def chance_hz(self, pick: Pick, context: PickContext) -> float:
        """How often the station makes such a pick by chance: rarely a loud one, unless it has been restless."""
        if context is not PickContext.CLEAN:
            return _CODA_CHANCE_HZ
        rivals = sum(
            other.time < pick.time - PRECURSOR_S and other.snr > pick.snr / 2
            for other in self._by_station[pick.station].values()
        )
        return 1 / min(max(100 * pick.snr, 300), 3000) + rivals / _MEMORY_S
