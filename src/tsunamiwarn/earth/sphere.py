"""Great-circle geometry in degrees, for scalars or arrays that broadcast."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tsunamiwarn.core.numerics import Floats

RADIUS_KM = 6371.0  # The Earth's mean radius.
KM_PER_DEG = RADIUS_KM * np.pi / 180


def wrap_deg(angle_deg: ArrayLike) -> Any:
    """The same angle or longitude in -180..180."""
    return (np.asarray(angle_deg) + 180.0) % 360.0 - 180.0


def unit_vector(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Earth-centred x, y, z along a new last axis."""
    lat, lon = np.broadcast_arrays(np.radians(latitude), np.radians(longitude))
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def distance_deg(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Any:
    """The arc D by the haversine: sin^2(D/2) = sin^2(dlat/2) + cos(lat1) cos(lat2) sin^2(dlon/2)."""
    phi1, phi2, step = np.radians(lat1), np.radians(lat2), np.radians(np.subtract(lon2, lon1))
    haversine = np.sin((phi2 - phi1) / 2) ** 2 + np.cos(phi1) * np.cos(phi2) * np.sin(step / 2) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(np.minimum(haversine, 1.0))))


def distance_km(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Any:
    return KM_PER_DEG * distance_deg(lat1, lon1, lat2, lon2)


def azimuth_deg(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Any:
    """The bearing at the first point toward the second, 0..360."""
    phi1, phi2, step = np.radians(lat1), np.radians(lat2), np.radians(np.subtract(lon2, lon1))
    north = np.cos(phi1) * np.sin(phi2) - np.sin(phi1) * np.cos(phi2) * np.cos(step)
    return np.degrees(np.arctan2(np.cos(phi2) * np.sin(step), north)) % 360.0


def destination(latitude: ArrayLike, longitude: ArrayLike, bearing_deg: ArrayLike, arc_deg: ArrayLike) -> Any:
    """Latitude and longitude after going `arc_deg` along a bearing."""
    phi, bearing, arc = np.radians(latitude), np.radians(bearing_deg), np.radians(arc_deg)
    sine = np.clip(np.sin(phi) * np.cos(arc) + np.cos(phi) * np.sin(arc) * np.cos(bearing), -1.0, 1.0)
    step = np.arctan2(
        np.sin(bearing) * np.sin(arc), np.cos(phi) * np.cos(arc) - np.sin(phi) * np.sin(arc) * np.cos(bearing)
    )
    return np.degrees(np.arcsin(sine)), wrap_deg(np.add(longitude, np.degrees(step)))
