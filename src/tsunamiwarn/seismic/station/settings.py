"""The model of `rules/station.yaml`."""

from fnmatch import fnmatchcase
from typing import Annotated

from pydantic import AfterValidator, Field, PositiveFloat

from tsunamiwarn.core.files.documents import Settings, Version1
from tsunamiwarn.seismic.station.conditioning import WORK_RATE_HZ


def _checked_band(band_hz: tuple[float, float]) -> tuple[float, float]:
    if not 0 < band_hz[0] < band_hz[1] < WORK_RATE_HZ / 2:
        raise ValueError(f"a band is [low, high] in Hz, with 0 < low < high < {WORK_RATE_HZ / 2:g}")
    return band_hz


BandHz = Annotated[tuple[float, float], AfterValidator(_checked_band)]


class DetectorBand(Settings):
    band_hz: BandHz
    sta_s: float = Field(ge=0.1, le=10, description="short-term average")
    trigger_ratio: float = Field(gt=1, description="STA/LTA of power that declares an arrival")


class DetectorSettings(Settings):
    bands: tuple[DetectorBand, ...] = Field(min_length=1)
    lta_s: float = Field(ge=10, description="long-term average")
    ready_after_s: float = Field(ge=5, description="data needed, after a start or a gap, for the full sensitivity")
    wary_after_s: float = Field(5, ge=5, description="from here to then, a short-period band fires on a higher ratio")
    end_ratio: float = Field(gt=1, description="power, against that before the event, under which it has ended")


class PolarisationBand(Settings):
    band_hz: BandHz
    least_error_deg: PositiveFloat = Field(description="scatter left by the crust, however clean the record")


class PolarisationSettings(Settings):
    bands: tuple[PolarisationBand, ...] = Field(min_length=1)
    windows_s: tuple[Annotated[float, Field(ge=0.5, le=60)], ...] = Field(min_length=1)
    max_error_deg: PositiveFloat = Field(description="a worse back-azimuth is not reported")


class SOnsetSettings(Settings):
    longest_delay_s: float = Field(gt=0, le=450, description="S is sought for this long after P")
    least_rise: float = Field(gt=1, description="growth of the power across the P ray")
    least_turn: float = Field(gt=1, description="growth of that power against the power along the ray")


class IntensitySettings(Settings):
    msk_per_jma: PositiveFloat
    msk_offset: float


def _rising_band(band_hz: tuple[float, float]) -> tuple[float, float]:
    if not 0 < band_hz[0] < band_hz[1]:
        raise ValueError("a band is [low, high] in Hz, with 0 < low < high")
    return band_hz


NativeBandHz = Annotated[tuple[float, float], AfterValidator(_rising_band)]


class PickerSettings(Settings):
    """Of the local picker. A band is cut to what the channel's rate holds."""

    enabled: bool = True
    p_band_hz: NativeBandHz = (2.0, 15.0)
    sta_s: float = Field(0.5, ge=0.1, le=1)
    lta_s: float = Field(4.0, ge=2, le=30)
    trigger_ratio: float = Field(5.0, gt=1, description="STA/LTA of power")
    s_band_hz: NativeBandHz = (1.0, 10.0)
    s_ratio: float = Field(2.5, gt=1, description="rise of the horizontal power that may be S")
    longest_s_delay_s: float = Field(45.0, ge=2, le=60)
    delay_s: float = Field(0.0, ge=-5, le=5, description="the site's delay, taken off its picks")


class LocalPickerSettings(PickerSettings):
    channels: dict[str, PickerSettings] = Field({}, description="what differs, by a pattern of NET.STA.LOC.CHA")

    def of_channel(self, channel: str) -> PickerSettings:
        """Every pattern that matches applies, the later over the earlier."""
        settings: PickerSettings = self
        for pattern, own in self.channels.items():
            if fnmatchcase(channel.upper(), pattern.upper()):
                settings = settings.model_copy(update=own.model_dump(exclude_unset=True))
        return settings


class ArraySettings(Settings):
    named: dict[str, Annotated[tuple[str, ...], Field(min_length=1)]] = Field({}, description="patterns of NET.STA")
    group_within_km: float = Field(ge=0, le=10, description="neighbours this near group by themselves; 0 for never")
    least_grouped: int = Field(ge=3, description="stations that such a group needs")
    widest_km: float = Field(gt=0, le=100, description="a wider group is a network")
    bands_hz: tuple[BandHz, ...] = Field(min_length=1)
    window_s: float = Field(ge=1, le=10)
    least_coherence: float = Field(gt=0, lt=1)
    slowness_error_s_deg: PositiveFloat = Field(description="left by the crust under the array")


class StationSettings(Settings):
    version: Version1
    disorder_wait_s: float = Field(ge=0, le=60, description="how long a packet out of order is waited for")
    detector: DetectorSettings
    polarisation: PolarisationSettings
    s_onset: SOnsetSettings
    intensity: IntensitySettings
    local_picker: LocalPickerSettings | None = None
    arrays: ArraySettings
