"""What a pick may be, given the earthquakes that are already known."""

from enum import Enum, auto

PRECURSOR_S = 45.0
"""A long-period band can stir this long before the sharp onset (judgement)."""


class PickContext(Enum):
    CLEAN = auto()
    IN_CODA = auto()
    LATER_PHASE = auto()
