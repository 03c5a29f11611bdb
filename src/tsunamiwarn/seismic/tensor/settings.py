"""The W phase's settings, from `rules/tensor.yaml`. A region without that file has these defaults."""

from collections.abc import Iterable
from pathlib import Path
from typing import Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from tsunamiwarn.core.files.documents import Settings, Version1
from tsunamiwarn.core.files.overlays import read_overlaid
from tsunamiwarn.seismic.tensor.library import EXACT_TO_HZ, Band


class BandRule(Settings):
    from_magnitude: float
    low_mhz: float = Field(ge=0.5)
    high_mhz: float = Field(le=1000 * EXACT_TO_HZ)

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.low_mhz >= self.high_mhz:
            raise ValueError("low_mhz must be under high_mhz")
        return self


class StationRules(Settings):
    nearest_deg: float = Field(5.0, ge=0.5)
    farthest_deg: float = Field(90.0, le=90)
    nearest_mechanism_deg: float = Field(3.5, ge=0.5)
    nearest_magnitude_deg: float = Field(1.0, ge=0.5)
    near_up_to_magnitude: float = 7.5
    enough: PositiveInt = 5
    most_channels: int = Field(150, ge=5)
    shortest_corner_s: PositiveFloat = 25.0


class QualityRules(Settings):
    channels: int = Field(5, ge=5)
    stations: int = Field(3, ge=2)
    kept_share: float = Field(0.35, ge=0, le=1)
    variance_reduction: float = Field(0.7, ge=0, le=1)
    doubtful_condition: PositiveFloat = 30.0
    condition: PositiveFloat = 100.0


class TensorSettings(Settings):
    version: Version1 = 1
    from_magnitude: float = 6.5
    attempts_after_s: tuple[PositiveFloat, ...] = (360, 480, 660, 900, 1200, 1600, 2200)
    replay_delay_s: float = Field(5.0, ge=0)
    time_limit_s: PositiveFloat = 120.0
    largest_shortfall: PositiveFloat = 0.5
    bands: tuple[BandRule, ...] = Field(
        (
            BandRule(from_magnitude=8.0, low_mhz=1.0, high_mhz=5.0),
            BandRule(from_magnitude=7.5, low_mhz=1.7, high_mhz=6.7),
            BandRule(from_magnitude=7.0, low_mhz=2.0, high_mhz=8.3),
            BandRule(from_magnitude=0.0, low_mhz=4.0, high_mhz=10.0),
        ),
        min_length=1,
    )
    stations: StationRules = StationRules()
    quality: QualityRules = QualityRules()

    def band_hz(self, magnitude: float) -> Band:
        falling = sorted(self.bands, key=lambda band: -band.from_magnitude)
        band = next((each for each in falling if magnitude >= each.from_magnitude), falling[-1])
        return band.low_mhz / 1000, band.high_mhz / 1000


def load_tensor_settings(paths: Iterable[Path]) -> TensorSettings:
    """Those of the files that exist, each laid over the one before. Raises InputError."""
    present = [path for path in paths if path.is_file()]
    return read_overlaid(present, TensorSettings) if present else TensorSettings()
