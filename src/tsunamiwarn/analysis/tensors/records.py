"""Tensors and inversions as the JSON of the commands and the timeline."""

from dataclasses import asdict
from typing import Any

from tsunamiwarn.core.datamodel.tensors import ELEMENT_NAMES, Inversion, MomentTensor
from tsunamiwarn.earth.mechanism import fault_kind, nodal_planes


def tensor_record(tensor: MomentTensor) -> dict[str, Any]:
    centroid, elements = tensor.centroid, tensor.elements_n_m
    return {
        "mw": round(tensor.magnitude, 2),
        **{name: float(f"{value:.4g}") for name, value in zip(ELEMENT_NAMES, elements, strict=True)},
        "latitude": centroid and round(centroid.latitude, 2),
        "longitude": centroid and round(centroid.longitude, 2),
        "depth_km": centroid and centroid.depth_km,
        "half_duration_s": tensor.half_duration_s,
        "faulting": fault_kind(elements),
        "planes": [{name: round(angle) for name, angle in asdict(plane).items()} for plane in nodal_planes(elements)],
        "agency": tensor.agency,
    }


def inversion_record(inversion: Inversion) -> dict[str, Any]:
    """A refused one has its reason, and no tensor."""
    attempt = {
        "refusal": inversion.refusal,
        "band_mhz": [round(1000 * edge, 2) for edge in inversion.band_hz],
        "channels_tried": inversion.tried,
        **(asdict(inversion.quality) if inversion.quality else {}),
    }
    if (tensor := inversion.accepted) is None:
        return attempt
    return {
        **tensor_record(tensor),
        "known_after_s": inversion.known_after_s,
        "mw_error": inversion.magnitude_error,
        "mw_is_lower_bound": inversion.is_lower_bound,
        "has_mechanism": inversion.has_mechanism,
        **attempt,
    }
