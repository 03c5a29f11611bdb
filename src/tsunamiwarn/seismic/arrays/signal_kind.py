"""A signal's kind, from how it crosses an array."""

from tsunamiwarn.core.datamodel.readings import Beam
from tsunamiwarn.core.datamodel.solutions import Classification, SignalKind
from tsunamiwarn.seismic.arrays.beam import SLOWEST_SEISMIC_KM_S
from tsunamiwarn.seismic.classification.settings import ClassificationSettings


def classify_beam(beam: Beam | None, settings: ClassificationSettings) -> Classification:
    if beam is None:
        return Classification(SignalKind.NOISE, ("no plane wave crosses the array",))
    speed_km_s, (slowest_km_s, fastest_km_s) = beam.velocity_km_s, sorted(settings.acoustic_km_s)
    if slowest_km_s <= speed_km_s <= fastest_km_s:
        return Classification(
            SignalKind.ACOUSTIC, (f"crosses the array at {1000 * speed_km_s:.0f} m/s, as sound does",)
        )
    crossing = f"crosses the array at {speed_km_s:.1f} km/s"
    if speed_km_s < SLOWEST_SEISMIC_KM_S:
        return Classification(SignalKind.NOISE, (f"{crossing}, too slowly for an earthquake's waves",))
    if speed_km_s >= settings.distant_from_km_s:
        return Classification(SignalKind.DISTANT, (f"{crossing}, from deep in the mantle",))
    return Classification(SignalKind.REGIONAL, (f"{crossing}, as waves in the crust and just below it do",))
