"""The geometry of a moment tensor: its axes, its nodal planes and its kind (Aki & Richards 2002, box 4.4).

Vectors are north, east and down.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from tsunamiwarn.core.datamodel.solutions import Hypocentre
from tsunamiwarn.core.datamodel.tensors import FaultKind, MomentTensor, NodalPlane
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.rupture import seismic_moment_n_m

# The plunges of the T, and of the P or null axis, from which a mechanism is of one kind (Frohlich 1992).
_THRUST_PLUNGE_DEG, _OTHER_PLUNGE_DEG = 50.0, 60.0
_RADIATION_GRID = 61


def as_matrix(elements: Sequence[float]) -> Floats:
    rr, tt, pp, rt, rp, tp = elements
    return np.array([[tt, -tp, rt], [-tp, pp, -rp], [rt, -rp, rr]])


def double_couple(plane: NodalPlane, magnitude: float) -> tuple[float, ...]:
    """The elements in N m of M0 (n d' + d n'), with n the plane's normal and d the direction of slip."""
    strike, dip, rake = np.radians([plane.strike_deg, plane.dip_deg, plane.rake_deg])
    along, up_dip = _in_plane(strike, dip)
    pair = np.outer(np.cross(along, up_dip), np.cos(rake) * along + np.sin(rake) * up_dip)
    (nn, ne, nd), (_, ee, ed), (_, _, dd) = (seismic_moment_n_m(magnitude) * (pair + pair.T)).tolist()
    return dd, nn, ee, nd, -ed, -ne


def principal_axes(elements: Sequence[float]) -> Floats:
    """Rows P, null and T."""
    return np.asarray(np.linalg.eigh(as_matrix(elements)).eigenvectors.T)


def nodal_planes(elements: Sequence[float]) -> tuple[NodalPlane, NodalPlane]:
    """Of the best double couple, the flatter first. Normal and slip are (T + P) and (T - P), over sqrt(2)."""
    pressure, _, tension = principal_axes(elements)
    one, other = (tension + pressure) / math.sqrt(2), (tension - pressure) / math.sqrt(2)
    flatter, steeper = sorted((_plane(one, other), _plane(other, one)), key=lambda plane: plane.dip_deg)
    return flatter, steeper


def dip_slip_share(elements: Sequence[float]) -> float:
    """1 - sin^2 of the null axis's plunge: 0 for pure strike-slip on an upright fault, and 1 for pure dip-slip."""
    return 1 - float(principal_axes(elements)[1, 2]) ** 2


def fault_kind(elements: Sequence[float]) -> FaultKind:
    """By the steep axis (Frohlich 1992). A flat thrust has none, so a level null axis also marks dip-slip."""
    pressure, null, tension = np.degrees(np.arcsin(np.minimum(np.abs(principal_axes(elements)[:, 2]), 1)))
    if null >= _OTHER_PLUNGE_DEG:
        return FaultKind.STRIKE_SLIP
    if tension >= _THRUST_PLUNGE_DEG or pressure >= _OTHER_PLUNGE_DEG or null <= 90 - _OTHER_PLUNGE_DEG:
        return FaultKind.THRUST if tension > pressure else FaultKind.NORMAL
    return FaultKind.OBLIQUE


def kagan_angle_deg(one: Sequence[float], other: Sequence[float]) -> float:
    """The least rotation from one double couple to the other (Kagan 1991), 0 to 120 degrees."""
    first, second = principal_axes(one), principal_axes(other)
    turn = first @ second.T
    p, b, t = np.sign(np.linalg.det(turn)) * np.diag(turn)
    trace = max(p + b + t, p - b - t, b - p - t, t - p - b)
    return math.degrees(math.acos(min((trace - 1) / 2, 1.0)))


def at_centroid_depth(source: Hypocentre, tensor: MomentTensor | None) -> Hypocentre:
    """The hypocentre with the centroid's depth and its doubt, where the tensor has one."""
    if tensor is None or (centroid := tensor.centroid) is None:
        return source
    deciles_km = np.maximum(centroid.depth_km + centroid.depth_error_km * ndtri(np.arange(0.05, 1, 0.1)), 0)
    return replace(source, depth_km=centroid.depth_km, depth_deciles_km=tuple(deciles_km.tolist()))


def compression_outlines(elements: Sequence[float]) -> list[Floats]:
    """The beach ball's dark parts, as rings of (east, north) to be filled by the even-odd rule and cut to radius 1.

    They are where a ray g leaves with g' M g > 0, on an equal-area projection of the lower hemisphere.
    """
    from contourpy import contour_generator  # Only pictures need it.

    east, north = np.meshgrid(*2 * [np.linspace(-1.05, 1.05, _RADIATION_GRID)])
    squared = np.minimum(east**2 + north**2, 2.0)
    rays = np.stack([north * np.sqrt(2 - squared), east * np.sqrt(2 - squared), 1 - squared], axis=-1)
    radiation = np.einsum("...i,ij,...j", rays, as_matrix(elements), rays)
    filled = contour_generator(east, north, radiation, fill_type="OuterOffset").filled(0.0, math.inf)
    return [ring for points, ends in zip(*filled, strict=True) for ring in np.split(points, ends[1:-1])]


def _in_plane(strike: float, dip: float) -> tuple[Floats, Floats]:
    """Unit vectors along the strike and up the dip."""
    along = np.array([math.cos(strike), math.sin(strike), 0.0])
    return along, np.array([math.cos(dip) * along[1], -math.cos(dip) * along[0], -math.sin(dip)])


def _plane(normal: Floats, slip: Floats) -> NodalPlane:
    if normal[2] > 0:
        normal, slip = -normal, -slip
    strike, dip = math.atan2(-normal[0], normal[1]), math.acos(min(-normal[2], 1.0))
    along, up_dip = _in_plane(strike, dip)
    rake = math.atan2(slip @ up_dip, slip @ along)
    return NodalPlane(math.degrees(strike) % 360, math.degrees(dip), math.degrees(rake))
