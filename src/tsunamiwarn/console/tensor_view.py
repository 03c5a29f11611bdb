"""An event's moment tensor as the page draws it: the beach ball, and the observed waves against the computed."""

from tsunamiwarn.console.event_history import EventHistory
from tsunamiwarn.console.views import Time, View
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.datamodel.tensors import (
    Centroid,
    FaultKind,
    FitQuality,
    Inversion,
    MomentTensor,
    NodalPlane,
    Refusal,
    WaveFit,
)
from tsunamiwarn.earth.mechanism import compression_outlines, fault_kind, nodal_planes
from tsunamiwarn.engine.logs import TensorLog


class TensorView(View):
    """`outlines` are the ball's dark parts, as rings of east and north, to be cut to a radius of 1."""

    magnitude: float
    kind: FaultKind
    planes: tuple[NodalPlane, NodalPlane]
    centroid: Centroid | None
    half_duration_s: float | None
    agency: str | None
    outlines: list[list[list[float]]]


class InversionView(View):
    at: Time
    refusal: Refusal | None
    tried: int
    quality: FitQuality | None
    magnitude_error: float
    is_lower_bound: bool
    has_mechanism: bool


class TensorEvidence(View):
    """`own` and its `fits` are those of the `accepted` inversion, which the `latest` may not be.

    `reported` is another agency's tensor, if the decision uses it.
    """

    own: TensorView | None
    accepted: InversionView | None
    latest: InversionView | None
    fits: tuple[WaveFit, ...]
    reported: TensorView | None


def tensor_evidence(file: EventHistory, at: float) -> TensorEvidence | None:
    inversions, solution = [each for each in file.inversions if each.at <= at], file.last(Solution, at)
    accepted: Inversion | None = TensorLog(inversions).accepted
    reported = solution.tensor if solution and solution.tensor and solution.tensor.agency else None
    if not (inversions or reported):
        return None
    return TensorEvidence(
        own=_drawn(accepted.tensor) if accepted and accepted.tensor else None,
        accepted=accepted,
        latest=inversions[-1] if inversions else None,
        fits=accepted.fits if accepted else (),
        reported=_drawn(reported) if reported else None,
    )


def _drawn(tensor: MomentTensor) -> TensorView:
    return TensorView(
        magnitude=round(tensor.magnitude, 2),
        kind=fault_kind(tensor.elements_n_m),
        planes=nodal_planes(tensor.elements_n_m),
        centroid=tensor.centroid,
        half_duration_s=tensor.half_duration_s,
        agency=tensor.agency,
        outlines=[ring.round(3).tolist() for ring in compression_outlines(tensor.elements_n_m)],
    )
