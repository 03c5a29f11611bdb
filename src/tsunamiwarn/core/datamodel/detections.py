"""What an array makes of a signal, whether or not it becomes an event."""

from dataclasses import dataclass

from tsunamiwarn.core.datamodel.readings import Beam
from tsunamiwarn.core.datamodel.solutions import Classification


@dataclass(frozen=True, slots=True)
class Detection:
    """`time` is the onset at `station`, which speaks for the array. Without a plane wave there is no `beam`."""

    at: float
    array: str
    station: str
    time: float
    classification: Classification
    beam: Beam | None = None
