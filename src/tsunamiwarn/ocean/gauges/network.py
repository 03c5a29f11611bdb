"""Every gauge that has been heard, kept level with the clock."""

import math
from collections import defaultdict

import numpy as np

from tsunamiwarn.core.datamodel.sea_level import GaugeSamples, GaugeTrace, Place
from tsunamiwarn.ocean.forecast.settings import DetectorRules
from tsunamiwarn.ocean.gauges.monitor import GaugeMonitor


class GaugeNetwork:
    """Samples wait until the clock has passed them, and a gauge is unknown until its first one has."""

    def __init__(self, rules: DetectorRules) -> None:
        self._rules = rules
        self._waiting: defaultdict[Place, list[GaugeSamples]] = defaultdict(list)
        self._places: dict[str, Place] = {}
        self._monitors: dict[str, GaugeMonitor] = {}

    @property
    def places(self) -> tuple[Place, ...]:
        return tuple(place for _, place in sorted(self._places.items()))

    def receive(self, samples: GaugeSamples) -> None:
        self._waiting[samples.place].append(samples)

    def advance(self, clock: float) -> None:
        waiting, self._waiting = self._waiting, defaultdict(list)
        for place, pieces in waiting.items():
            times = np.concatenate([piece.times for piece in pieces])
            order = np.argsort(times, kind="stable")
            times, level_m = times[order], np.concatenate([piece.level_m for piece in pieces])[order]
            due = int(np.searchsorted(times, clock))
            if due < len(times):
                self.receive(GaugeSamples(place, times[due:], level_m[due:]))
            if due:
                self._places[place.name] = place
                monitor = self._monitors.setdefault(place.name, GaugeMonitor(place.name, self._rules))
                monitor.push(times[:due], level_m[:due])

    def traces(self, since: float = -math.inf) -> list[GaugeTrace]:
        return [monitor.trace(since) for monitor in self._monitors.values()]
