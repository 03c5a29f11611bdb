"""Moment tensors, and what each inversion for one came to."""

import math
from dataclasses import dataclass
from enum import StrEnum

MWW = "Mww"
"""The moment magnitude from the W phase."""
ELEMENT_NAMES = ("mrr", "mtt", "mpp", "mrt", "mrp", "mtp")
"""r is up, t south and p east, as in the Global CMT catalogue and QuakeML."""


class FaultKind(StrEnum):
    THRUST = "thrust"
    NORMAL = "normal"
    STRIKE_SLIP = "strike-slip"
    OBLIQUE = "oblique"


@dataclass(frozen=True, slots=True)
class NodalPlane:
    """As in Aki & Richards: the plane dips to the right of its strike, and a rake of 90 is a thrust."""

    strike_deg: float
    dip_deg: float
    rake_deg: float


@dataclass(frozen=True, slots=True)
class Centroid:
    latitude: float
    longitude: float
    depth_km: float
    depth_error_km: float = 8.0


@dataclass(frozen=True, slots=True)
class MomentTensor:
    """The elements follow `ELEMENT_NAMES`. One with no `agency` is our own."""

    elements_n_m: tuple[float, ...]
    centroid: Centroid | None = None
    half_duration_s: float | None = None
    agency: str | None = None

    @property
    def moment_n_m(self) -> float:
        """M0 = sqrt(sum(Mij^2) / 2), after Silver & Jordan (1982)."""
        return math.hypot(*self.elements_n_m, *self.elements_n_m[3:]) / math.sqrt(2)

    @property
    def magnitude(self) -> float:
        return (math.log10(self.moment_n_m) - 9.1) / 1.5


class Refusal(StrEnum):
    FEW_CHANNELS = "too few channels"
    FEW_KEPT = "too few of the channels fit"
    POOR_FIT = "poor fit"
    NO_DURATION = "duration out of range"
    ILL_CONDITIONED = "mechanism not constrained"


@dataclass(frozen=True, slots=True)
class WaveFit:
    """One channel's W phase in micrometres. `start_s` counts from the origin."""

    channel: str
    distance_deg: float
    azimuth_deg: float
    start_s: float
    step_s: float
    observed_um: tuple[float, ...]
    computed_um: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class FitQuality:
    """`condition` is that of the least-squares design. `gap_deg` is the widest azimuth with no station."""

    channels: int
    stations: int
    variance_reduction: float
    gap_deg: float
    condition: float


@dataclass(frozen=True, slots=True)
class Inversion:
    """One attempt, from the hypocentre at `origin_time` and `epicentre`. It counts only with no `refusal`.

    `known_after_s` is the time from the origin to the last sample used. It `is_lower_bound` if the rupture outlasts the
    windows. Stations too near give a magnitude but no mechanism. `left_out` has the cause for each channel not used,
    and `dropped_stations` are those that the officer had left out.
    """

    event: str
    at: float
    origin_time: float
    epicentre: tuple[float, float]
    band_hz: tuple[float, float]
    tried: int
    refusal: Refusal | None = None
    tensor: MomentTensor | None = None
    quality: FitQuality | None = None
    magnitude_error: float = 0.0
    known_after_s: float = 0.0
    is_lower_bound: bool = False
    has_mechanism: bool = True
    fits: tuple[WaveFit, ...] = ()
    left_out: tuple[tuple[str, str], ...] = ()
    dropped_stations: tuple[str, ...] = ()

    @property
    def accepted(self) -> MomentTensor | None:
        return None if self.refusal else self.tensor
