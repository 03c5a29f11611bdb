"""The magnitude that is told does not follow every flicker of the measured one."""

import math
from dataclasses import replace

from tsunamiwarn.core.datamodel.solutions import Magnitude
from tsunamiwarn.seismic.magnitude.fusion import PREFERRED_SCALE

# All judgement: the least change that is followed, and how long a clear fall and a slight one must last.
_STEP = 0.05
_CLEAR_FALL = 0.3
_CLEAR_FALL_AFTER_S, _FALL_AFTER_S = 8.0, 30.0


class MagnitudeHysteresis:
    """Follows a magnitude up at once, and down only when the fall has lasted: a clear one, not for long."""

    def __init__(self) -> None:
        self._told: Magnitude | None = None
        self._lower_since = math.inf

    def steady(self, magnitude: Magnitude | None, at: float) -> Magnitude | None:
        told = self._told
        if told and magnitude and told.scale == magnitude.scale != PREFERRED_SCALE:
            told = None  # No alert hangs on a small earthquake's ML, and the catalogue wants its last value.
        change = (magnitude.value if magnitude else -math.inf) - told.value if told else math.inf
        self._lower_since = min(self._lower_since, at) if change <= -_STEP else math.inf
        has_fallen = at - self._lower_since >= (_CLEAR_FALL_AFTER_S if change <= -_CLEAR_FALL else _FALL_AFTER_S)
        if change >= _STEP or has_fallen:
            self._told, self._lower_since = magnitude and replace(magnitude, value=round(magnitude.value, 2)), math.inf
        elif told and magnitude and change > -_CLEAR_FALL:
            self._told = replace(magnitude, value=told.value)
        return self._told and replace(self._told, error=round(self._told.error, 2))
