"""The truth measured in the errors that a solution states for itself."""

import math

from tsunamiwarn.core.datamodel.solutions import Hypocentre, Magnitude
from tsunamiwarn.earth.sphere import azimuth_deg, distance_km

CONFIDENCE = 0.9
ELLIPSE_SIGMAS = math.sqrt(-2 * math.log(1 - CONFIDENCE))  # 2.146: a normal law in the plane.
RANGE_SIGMAS = 1.645  # A normal law on the line, 5% left on each side.


def epicentre_sigmas(found: Hypocentre, latitude: float, longitude: float) -> float:
    """How many times the stored ellipse must grow to reach this place: sqrt((along / major)^2 + (across / minor)^2)."""
    ends = found.latitude, found.longitude, latitude, longitude
    off_km, turn = float(distance_km(*ends)), math.radians(azimuth_deg(*ends) - found.ellipse.azimuth_deg)
    return math.hypot(
        _in_units(off_km * math.cos(turn), found.ellipse.major_km),
        _in_units(off_km * math.sin(turn), found.ellipse.minor_km),
    )


def magnitude_sigmas(found: Magnitude, true: float) -> float:
    """A lower bound claims nothing above itself, so a larger truth is no distance from it."""
    excess = found.value - true
    return _in_units(max(excess, 0.0) if found.lower_bound else excess, found.error)


def _in_units(miss: float, error: float) -> float:
    """A stated error of zero holds only an exact hit."""
    if error > 0:
        return abs(miss) / error
    return math.inf if abs(miss) > 1e-9 else 0.0
