"""When the engine ticks.

As in a replay, it ticks on every whole second, and a second's data come first if they are prompt. Data that come after
their second has been ticked get a tick of their own.
"""

import math
from collections.abc import Callable
from time import monotonic

from tsunamiwarn.core.datamodel.waveforms import Packet
from tsunamiwarn.service.channels import ChannelLog, Heard

# In seconds of the wall clock.
_PATIENCE_S = 0.25
_FAST_PATIENCE_S = 3.0  # In a fast drill a hiccup of the computer would pass for minutes of latency.
_FIRST_PATIENCE_S = 1.0
_BETWEEN_TICKS_S = 0.2
_SET_BACK_S = 10.0
_LONGEST_CATCH_UP_S = 3600.0
# In seconds of data.
_OVERTAKEN_BY_S = 3.0
_SLACK_S = 1e-3


class Pacer:
    """`clock` is that of the last tick. It never runs ahead of `now`, and skips no second unless `now` is stepped."""

    def __init__(self, clock: float, log: ChannelLog, wall: Callable[[], float] = monotonic) -> None:
        self.clock = clock
        self._log, self._wall = log, wall
        self._prompt: list[Heard] | None = None
        self._waiting_since: float | None = None
        self._ticked_at = -math.inf
        self._has_late_data = False

    def note(self, packet: Packet) -> None:
        self._log.note(packet)
        if packet.start < math.floor(self.clock) - _SLACK_S:
            self._has_late_data = True

    def follow_step(self, now: float, speed: float) -> float:
        """If the clock was set, go on from there. Returns the step in seconds, or 0."""
        step_s = now - self.clock
        if -_SET_BACK_S * speed < step_s < _LONGEST_CATCH_UP_S * speed:
            return 0.0
        self.clock, self._prompt = math.floor(now) - 1.0, []
        return step_s

    def next_tick(self, now: float, speed: float) -> float | None:
        """The clock for a tick that is due, which the caller must then run."""
        second, wall = math.floor(self.clock) + 1.0, self._wall()
        if second <= now and self._is_ready(second, now, speed, wall):
            self.clock, self._waiting_since = second, None
            self._prompt = [heard for heard in self._log.channels.values() if heard.until >= second - _SLACK_S]
        elif self._has_late_data and wall - self._ticked_at >= _BETWEEN_TICKS_S:
            self.between_ticks(now)
        else:
            return None
        self._ticked_at, self._has_late_data = wall, False
        return self.clock

    def between_ticks(self, now: float) -> float:
        """Move on as near to `now` as the next whole second allows."""
        self.clock = max(self.clock, min(now, math.floor(self.clock) + 1.0 - _SLACK_S))
        return self.clock

    def _is_ready(self, second: float, now: float, speed: float, wall: float) -> bool:
        """Only the channels that kept up with the last tick are waited for, so a late one is waited for once."""
        if min(self._log.newest, now) >= second + _OVERTAKEN_BY_S:  # One station's clock may run ahead.
            return True
        if self._prompt is not None and all(heard.until >= second - _SLACK_S for heard in self._prompt):
            return True
        if self._waiting_since is None:
            self._waiting_since = wall
        patience_s = _FAST_PATIENCE_S if speed > 1 else _FIRST_PATIENCE_S if self._prompt is None else _PATIENCE_S
        return wall - self._waiting_since >= patience_s
