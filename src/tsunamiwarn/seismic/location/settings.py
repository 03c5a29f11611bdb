"""The model of `rules/network.yaml`."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field, PositiveFloat

from tsunamiwarn.core.files.documents import Settings, Version1


class KappaDistance(Settings):
    """The hypocentral distance is about `at_zero_km + km_per_s * kappa`, within `factor` either way."""

    at_zero_km: PositiveFloat
    km_per_s: float = Field(ge=0)
    factor: float = Field(gt=1)


class Layer(Settings):
    top_km: float = Field(ge=0, le=700, description="below sea level")
    p_km_s: float = Field(ge=1, le=12)
    s_km_s: float = Field(ge=0.2, le=7)


def _checked_layers(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
    if not layers or layers[0].top_km != 0 or any(a.top_km >= b.top_km for a, b in pairwise(layers)):
        raise ValueError("list the layers from the top down, the first with top_km 0")
    if any(layer.s_km_s >= layer.p_km_s for layer in layers):
        raise ValueError("S must be slower than P in each layer")
    return layers


class LocalSettings(Settings):
    layers: Annotated[tuple[Layer, ...], Field(max_length=50), AfterValidator(_checked_layers)]
    reach_km: float = Field(ge=10, le=1000, description="hypocentral distance to which the layers hold")
    site_error_s: PositiveFloat = Field(description="of a P time, from the ground under the station")
    path_error_share: float = Field(ge=0, le=0.2, description="of any travel time, from the velocities")
    s_error_factor: float = Field(ge=1, description="how much larger the site's error is for S")
    least_error_km: PositiveFloat
    least_stations: int = Field(ge=3, description="needed wherever that many are listening within `neighbours_km`")
    neighbours_km: PositiveFloat
    least_phases: int = Field(ge=3, description="P and S that must fit, if the picks are weak or in a coda")
    twin_s: PositiveFloat = Field(description="two small sources at one place and closer in time are one")

    def model_error_s(self, phase: str, travel_time_s: float) -> float:
        return self.site_error_s * (self.s_error_factor if phase == "S" else 1) + self.path_error_share * travel_time_s


class LocatorSettings(Settings):
    max_distance_deg: float = Field(gt=0, le=180, description="the search reaches this far from the first station")
    finest_cell_deg: PositiveFloat = Field(description="the scale of the first grid next to that station")
    near_time_error_s: PositiveFloat = Field(description="error of the travel-time model at the source")
    regional_time_error_s: PositiveFloat = Field(description="the same from 4 to 25 degrees")
    far_time_error_s: PositiveFloat = Field(description="the same beyond 30 degrees")
    regional_azimuth_error_deg: float = Field(ge=0, description="bending of rays within 10 degrees")
    least_error_km: PositiveFloat = Field(description="error of the epicentre that no number of stations removes")
    most_stations: int = Field(ge=4, le=500, description="picks from more stations are checked but not fitted")
    kappa: KappaDistance
    local: LocalSettings | None = None


class AssociatorSettings(Settings):
    least_evidence: float = Field(description="natural log of the odds against a chance grouping, to publish")
    least_evidence_in_coda: float = Field(description="the same for picks made in the coda of another earthquake")
    least_stations_in_coda: int = Field(ge=2)
    least_snr_alone: PositiveFloat = Field(description="signal to noise of a pick that locates an event alone")
    most_error_km: PositiveFloat = Field(description="a vaguer epicentre is not yet published")
    tolerance_s: PositiveFloat = Field(description="residual, beyond the uncertainty of the location, that is still P")
    twin_s: PositiveFloat = Field(description="two sources at one place and closer in time are one rupture")
    twin_km: PositiveFloat


class NetworkSettings(Settings):
    version: Version1
    locator: LocatorSettings
    associator: AssociatorSettings
