"""What a feed hands to the engine."""

import math
from dataclasses import dataclass
from enum import StrEnum

from tsunamiwarn.core.numerics import Floats


class Motion(StrEnum):
    DISPLACEMENT = "displacement"
    VELOCITY = "velocity"
    ACCELERATION = "acceleration"


@dataclass(frozen=True, slots=True)
class Channel:
    """One metadata epoch of one channel.

    `gain` is counts per m, m/s or m/s2 in the flat part of the response. Below that part a seismometer
    is a second-order high-pass of `corner_period_s` and `damping`; no corner means flat, or not known.
    Azimuth is clockwise from north and dip is down from horizontal, so an upright vertical has dip -90.
    Unless it `has_gain`, the gain is only of the usual order: times and directions hold, and amplitudes do not.
    """

    id: str
    latitude: float
    longitude: float
    elevation_m: float
    azimuth_deg: float
    dip_deg: float
    motion: Motion
    gain: float
    corner_period_s: float | None = None
    damping: float = math.sqrt(0.5)
    full_scale_counts: float | None = None
    has_gain: bool = True

    @property
    def is_gnss(self) -> bool:
        """Displacement whose instrument code is not that of a seismometer or an accelerometer."""
        return self.motion is Motion.DISPLACEMENT and self.sensor[-1] not in "HLNP"

    @property
    def station(self) -> str:
        """`NET.STA`, from the `NET.STA.LOC.CHA` of `id`."""
        return self.id.rsplit(".", 2)[0]

    @property
    def sensor(self) -> str:
        """Shared by the components of one instrument: `id` without its last letter."""
        return self.id[:-1]


@dataclass(frozen=True, slots=True, eq=False)
class Packet:
    """Evenly spaced float64 samples of one channel; `start` is the time of the first."""

    channel: Channel
    start: float
    rate_hz: float
    counts: Floats

    @property
    def end(self) -> float:
        """When the sample after the last is due."""
        return self.start + len(self.counts) / self.rate_hz


@dataclass(frozen=True, slots=True)
class Fault:
    """Something that went wrong and was worked around. `subject` is a file, channel, station or module."""

    subject: str
    cause: str
