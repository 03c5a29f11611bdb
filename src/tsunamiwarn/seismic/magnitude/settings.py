"""The model of `rules/magnitudes.yaml`."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field, PositiveFloat, model_validator

from tsunamiwarn.core.files.documents import Settings, Version1


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if not 0 <= pair[0] < pair[1]:
        raise ValueError("a range is [from, to], with 0 <= from < to")
    return pair


def _in_order(rows: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
    if not rows or any(before[0] >= after[0] for before, after in pairwise(rows)):
        raise ValueError("give at least one row, with the first column rising")
    return rows


def _periods(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] <= 2:
        raise ValueError("periods must be longer than 2 s")
    return pair


Range = Annotated[tuple[float, float], AfterValidator(_rising)]
Periods = Annotated[Range, AfterValidator(_periods)]
Curve = Annotated[tuple[tuple[float, float], ...], AfterValidator(_in_order)]


class ScaleSettings(Settings):
    distance_deg: Range
    max_depth_km: PositiveFloat = 700
    least_snr: PositiveFloat
    scatter: PositiveFloat = Field(description="of one station's value")
    shared_error: PositiveFloat = Field(description="against Mw, whatever the number of stations")
    bias: float = Field(default=0, description="against Mw")
    saturates_at: float = Field(default=10, description="for a larger earthquake the scale is a lower bound")


class MwpSettings(ScaleSettings):
    window_s: float = Field(ge=10, le=300)
    distance_bias: tuple[float, ...] = Field(min_length=1)
    near_field_bias: Curve
    slope: PositiveFloat
    offset: float
    slope_from_deg: Range


class MwpdSettings(ScaleSettings):
    from_mwp: float
    long_rupture_s: Range
    long_rupture_gain: float
    long_rupture_pivot: float
    coda_s: Curve
    depth_terms: Curve


class StationGroup(Settings):
    branches: Annotated[tuple[tuple[float, float, float], ...], AfterValidator(_in_order)]
    stations: tuple[str, ...] = ()


class Ms20Settings(ScaleSettings):
    periods_s: Periods
    window_s: float = Field(gt=0, le=2000)
    groups: dict[str, StationGroup]
    default_group: str
    mw_terms: Curve = Field(((5, 0.43), (5.5, 0.25), (6, 0.1), (6.3, 0.04), (6.6, 0)), description="added, to give Mw")
    corrections: dict[str, float]

    @model_validator(mode="after")
    def _default_exists(self) -> Self:
        if self.default_group not in self.groups:
            raise ValueError(f"default_group must be one of the groups: {', '.join(self.groups)}")
        return self


class LongPeriodScale(Settings):
    name: str
    periods_s: Periods
    constant: float
    tau: Curve


class BandsSettings(ScaleSettings):
    window_s: float = Field(gt=0, le=2000)
    depth_terms: Curve
    scales: tuple[LongPeriodScale, ...] = Field(min_length=1)


class PgaSettings(ScaleSettings):
    vs30_m_s: PositiveFloat


class PgdSettings(ScaleSettings):
    coefficients: tuple[float, float, float]
    front_km_s: PositiveFloat
    least_pgd_m: PositiveFloat


class NearSettings(ScaleSettings):
    longest_period_s: float = Field(ge=5, le=50, description="longer ones are cut, since an accelerometer tilts")
    least_displacement_m: PositiveFloat


_NEAR = NearSettings(
    distance_deg=(0, 1.2),
    max_depth_km=70,
    least_snr=5,
    scatter=0.3,
    shared_error=0.2,
    bias=-0.2,
    saturates_at=6.0,
    longest_period_s=20,
    least_displacement_m=0.02,
)


class ShakingFloorSettings(Settings):
    strong_pga_m_s2: PositiveFloat
    path_s_per_km: float = Field(ge=0, description="lengthening of the shaking on its way")
    margin: float = Field(ge=0, description="taken off, so that the result is a floor")


class SlowSettings(Settings):
    from_magnitude: float
    great_magnitude: float = Field(description="from here on, length alone is no sign")
    least_signs: int = Field(ge=1, le=4)
    td_t50ex_s: PositiveFloat
    theta: float
    duration_ratio: PositiveFloat = Field(description="T0 against the usual duration for the magnitude")
    ms20_deficit: PositiveFloat = Field(description="of Ms(20R) against the preferred magnitude")


class MlSettings(ScaleSettings):
    """ML = lg A[nm] + spreading lg R + loss_per_km R + constant + the station's correction."""

    spreading: PositiveFloat
    loss_per_km: float = Field(ge=0)
    constant: float
    corrections: dict[str, float] = Field({}, description="added; by station code, or by NET.STA")
    preferred_below: float = Field(le=6, description="from this Mw or ML on, ML is not the preferred magnitude")


class EnergyClassSettings(Settings):
    """K = slope lg (Ap + As)[micrometres] + the term of the hypocentral distance + the station's correction."""

    slope: PositiveFloat
    distance_terms: Curve
    corrections: dict[str, float] = Field({}, description="added; by station code, or by NET.STA")


class MagnitudeSettings(Settings):
    version: Version1
    most_stations: int = Field(ge=3, le=500, description="measured for each event, spread over distance and azimuth")
    mwp: MwpSettings
    mwpd: MwpdSettings
    ms20r: Ms20Settings
    bands: BandsSettings
    pga: PgaSettings
    pgd: PgdSettings
    near: NearSettings = _NEAR
    shaking_floor: ShakingFloorSettings
    slow: SlowSettings
    ml: MlSettings | None = None
    energy_class: EnergyClassSettings | None = Field(None, description="read where and when ML is")
