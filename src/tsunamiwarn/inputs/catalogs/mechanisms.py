"""Another agency's mechanism, checked."""

import math

from tsunamiwarn.core.datamodel.tensors import Centroid, MomentTensor, NodalPlane
from tsunamiwarn.earth.mechanism import as_matrix, double_couple

_LEAST_SHEAR_SHARE = 0.01


def from_plane(
    strike: float, dip: float, rake: float, magnitude: float, agency: str, centroid: Centroid | None = None
) -> MomentTensor:
    """Raises ValueError for an angle out of range."""
    _check_ranges(strike=(strike, 0, 360), dip=(dip, 0, 90), rake=(rake, -180, 360), magnitude=(magnitude, -3, 10))
    return checked(MomentTensor(double_couple(NodalPlane(strike, dip, rake), magnitude), centroid, agency=agency))


def checked(tensor: MomentTensor) -> MomentTensor:
    """Raises ValueError for one that describes no fault."""
    if not 0 < tensor.moment_n_m < math.inf:
        raise ValueError("the tensor's elements must be finite, and not all zero")
    if abs(as_matrix(tensor.elements_n_m).trace()) / math.sqrt(6) > (1 - _LEAST_SHEAR_SHARE) * tensor.moment_n_m:
        raise ValueError("the tensor is a change of volume, with no fault")
    if at := tensor.centroid:
        _check_ranges(
            latitude=(at.latitude, -90, 90), longitude=(at.longitude, -180, 360), depth=(at.depth_km, -10, 800)
        )
    return tensor


def _check_ranges(**figures: tuple[float, float, float]) -> None:
    for name, (value, low, high) in figures.items():
        if not low <= value <= high:
            raise ValueError(f"{name}: {value:g} is outside {low:g} to {high:g}")
