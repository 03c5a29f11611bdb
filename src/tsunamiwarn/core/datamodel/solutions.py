"""What the network makes of an earthquake."""

from dataclasses import dataclass
from enum import StrEnum

from tsunamiwarn.core.datamodel.readings import StationMagnitude
from tsunamiwarn.core.datamodel.tensors import MomentTensor


@dataclass(frozen=True, slots=True)
class Ellipse:
    """Semi-axes of the epicentre's error at one standard deviation; azimuth of the major one."""

    major_km: float
    minor_km: float
    azimuth_deg: float


@dataclass(frozen=True, slots=True)
class Hypocentre:
    """`depth_deciles_km` holds the 5th, 15th ... 95th percentiles: ten equally likely depths, rising."""

    origin_time: float
    latitude: float
    longitude: float
    depth_km: float
    ellipse: Ellipse
    depth_deciles_km: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Arrival:
    """A phase (`P`, `S`, `pP`, `sP`) at a station. `azimuth_deg` is from the epicentre to the station."""

    station: str
    channel: str
    phase: str
    time: float
    residual_s: float
    distance_deg: float
    azimuth_deg: float
    used: bool
    back_azimuth_deg: float | None = None
    back_azimuth_error_deg: float | None = None


@dataclass(frozen=True, slots=True)
class Magnitude:
    """A network value with one standard deviation. `lower_bound` holds while it may still grow."""

    scale: str
    value: float
    error: float
    stations: int
    lower_bound: bool = False


@dataclass(frozen=True, slots=True)
class Rupture:
    """The duration T0, a lower bound until the rupture `is_over`, and the discriminants of a slow source."""

    duration_s: float
    is_over: bool
    td_t50ex_s: float | None = None
    theta: float | None = None


class SignalKind(StrEnum):
    """What made the signal."""

    REGIONAL = "regional earthquake"
    DISTANT = "distant earthquake"
    NOISE = "noise"
    ACOUSTIC = "acoustic signal"
    BLAST = "probable quarry blast"
    EXPLOSION = "explosion"


@dataclass(frozen=True, slots=True)
class Classification:
    """The kind of a source, and why it is taken for that."""

    kind: SignalKind
    reasons: tuple[str, ...] = ()

    @property
    def is_earthquake(self) -> bool:
        return self.kind in (SignalKind.REGIONAL, SignalKind.DISTANT)


@dataclass(frozen=True, slots=True)
class Solution:
    """Everything known of one event's source at data time `at`. `magnitude` is the preferred one."""

    event: str
    at: float
    hypocentre: Hypocentre
    method: str
    stations: int
    magnitude: Magnitude | None
    magnitudes: tuple[Magnitude, ...] = ()
    arrivals: tuple[Arrival, ...] = ()
    station_magnitudes: tuple[StationMagnitude, ...] = ()
    rms_s: float | None = None
    gap_deg: float | None = None
    slow: bool | None = None
    rupture: Rupture | None = None
    classification: Classification | None = None
    tensor: MomentTensor | None = None

    @property
    def is_growing(self) -> bool:
        """Whether the magnitude may yet rise: there is none, it is a lower bound, or the rupture still runs."""
        is_running = self.rupture is not None and not self.rupture.is_over
        return self.magnitude is None or self.magnitude.lower_bound or is_running
