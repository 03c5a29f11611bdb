"""What one round of measurement has found of an earthquake's size."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from tsunamiwarn.core.datamodel.readings import StationMagnitude
from tsunamiwarn.core.datamodel.solutions import Magnitude, Rupture
from tsunamiwarn.seismic.magnitude.duration import Duration
from tsunamiwarn.seismic.magnitude.p_wave import PWave
from tsunamiwarn.seismic.magnitude.seismogram import Reading, Seismogram

MWP, MWPD, MS20R, BANDS, PGA, PGD, FLOOR = "Mwp", "Mwpd", "Ms(20R)", "Mw(bands)", "Mw(PGA)", "Mw(PGD)", "Mw(shaking)"
NEAR, ML, ENERGY_CLASS = "Mw(near)", "ML", "K"


@dataclass(slots=True)
class Measurements:
    """Filled by the steps of a `MagnitudeEstimator`, in the order of the chain.

    `bands_decay` says that the long periods fall off with distance as they should from this source.
    """

    seismograms: list[Seismogram]
    waves: dict[Seismogram, PWave] = field(default_factory=dict)
    durations: dict[Seismogram, Duration] = field(default_factory=dict)
    growth: dict[str, Sequence[float]] = field(default_factory=dict)
    readings: dict[str, dict[str, Reading]] = field(default_factory=lambda: defaultdict(dict))
    magnitudes: dict[str, Magnitude] = field(default_factory=dict)
    bands_decay: bool = False
    preferred: Magnitude | None = None
    rupture: Rupture | None = None
    slow: bool | None = None

    @property
    def station_magnitudes(self) -> tuple[StationMagnitude, ...]:
        return tuple(
            reading.published(station, scale)
            for scale, readings in self.readings.items()
            for station, reading in sorted(readings.items())
        )
