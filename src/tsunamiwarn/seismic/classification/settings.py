"""The model of `rules/classification.yaml`."""

from pydantic import Field, PositiveFloat

from tsunamiwarn.core.files.documents import Settings, Version1


class Quarry(Settings):
    name: str = Field(min_length=1)
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    radius_km: float = Field(2.0, gt=0, le=50)


class BlastSettings(Settings):
    quarries: tuple[Quarry, ...] = ()
    utc_offset_h: float | None = Field(None, ge=-12, le=14, description="of local time; none takes solar time")
    from_hour: float = Field(ge=0, le=24, description="local hours of blasting")
    to_hour: float = Field(ge=0, le=24)
    deepest_km: PositiveFloat = Field(description="the depth must allow this")
    most_error_km: PositiveFloat = Field(description="a vaguer epicentre is near no quarry")
    least_modulation: float = Field(gt=0, lt=1)


class ClassificationSettings(Settings):
    version: Version1
    regional_within_km: PositiveFloat = Field(description="of the nearest station")
    earthquake_from_magnitude: float = Field(le=5.5, description="whatever else speaks against it")
    acoustic_km_s: tuple[PositiveFloat, PositiveFloat]
    distant_from_km_s: PositiveFloat = Field(description="apparent velocity across an array")
    blasts: BlastSettings
