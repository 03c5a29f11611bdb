"""The time against which stamps and latency are judged, and how a drill server tells its own."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass

EXERCISE = "EXERCISE"
MAX_SPEED = 1000.0


@dataclass(frozen=True, slots=True)
class DrillTime:
    """What a drill server adds to the capabilities in its HELLO."""

    time: float
    speed: float

    def capabilities(self) -> str:
        return f"{EXERCISE} DRILLTIME:{self.time:.3f} DRILLSPEED:{self.speed!r}"

    @staticmethod
    def from_capabilities(capabilities: Mapping[str, str | bool]) -> "DrillTime | None":
        try:
            drill = DrillTime(float(capabilities["DRILLTIME"]), float(capabilities["DRILLSPEED"]))
        except (KeyError, ValueError):
            return None
        return drill if math.isfinite(drill.time) and 0 < drill.speed <= MAX_SPEED else None


class Clock:
    """The caller's `now` if there is one. Otherwise the wall clock, until it is told to follow a drill."""

    def __init__(self, now: Callable[[], float] | None = None) -> None:
        self.now = now or time.time
        self.drill_speed: float | None = None
        self._is_given = now is not None

    def would_read(self, drill: DrillTime | None) -> float:
        """The time now, were it to follow this drill."""
        return drill.time if drill and not self._is_given else self.now()

    def follow(self, drill: DrillTime) -> None:
        if not self._is_given:
            told = time.monotonic()
            self.now = lambda: drill.time + (time.monotonic() - told) * drill.speed
            self.drill_speed = drill.speed
