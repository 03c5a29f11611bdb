"""The long periods of a source with a mechanism, from the W phase's own library.

An inversion of such records shares their Green's functions, so it tests the machinery and not the physics.
"""

import numpy as np
from scipy import fft, signal
from scipy.interpolate import CubicSpline

from tsunamiwarn.analysis.scenario.pulses import moment_released
from tsunamiwarn.analysis.scenario.rays import Ray
from tsunamiwarn.analysis.scenario.stations import Station
from tsunamiwarn.core.datamodel.tensors import NodalPlane
from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.mechanism import double_couple
from tsunamiwarn.earth.rupture import rupture_length_km
from tsunamiwarn.earth.sphere import KM_PER_DEG, azimuth_deg
from tsunamiwarn.seismic.location.geocentric import arc_deg
from tsunamiwarn.seismic.tensor import library

_NEAREST_DEG = 1.0
_FADE_IN_S, _FADE_OUT_S = 10.0, 100.0
_AZIMUTHS_DEG, _DIPS_DEG = np.array([0.0, 0.0, 90.0]), np.array([-90.0, 0.0, 0.0])  # Up, north and east.


def long_waves_end_s(ray: Ray) -> float:
    """After the origin. Zero with no mechanism, beyond the library, and so near that the rupture is no point."""
    nearest_deg = max(_NEAREST_DEG, rupture_length_km(ray.source.mw) / KM_PER_DEG)
    if ray.source.plane is None or not nearest_deg <= ray.distance_deg <= library.DISTANCES_DEG[-1]:
        return 0.0
    return float(ray.times_s["P"] + library.window_s(ray.distance_deg) + library.MARGIN_S)


def with_long_waves(velocity_m_s: Floats, ray: Ray, station: Station, elapsed_s: Floats) -> Floats:
    """The velocity (up, north, east) with the library's long periods in place of its own, up to `long_waves_end_s`.

    Both are cut by the library's `roll_off`. That spreads them ahead of P, so the change is faded in from P.
    """
    if not (end_s := long_waves_end_s(ray)) or ray.source.plane is None:
        return velocity_m_s
    seconds, step_s = np.arange(end_s), elapsed_s[1] - elapsed_s[0]
    own_m = np.array([np.interp(seconds, elapsed_s, row) for row in np.cumsum(velocity_m_s, axis=1) * step_s])
    change_m = _library_m(ray, ray.source.plane, station, seconds) - _rolled_off(own_m)
    spline, span = CubicSpline(seconds, change_m, axis=1), slice(np.searchsorted(elapsed_s, seconds[-1]))
    times_s = elapsed_s[span]
    moved_m = spline(times_s) * _rise((times_s - ray.times_s["P"]) / _FADE_IN_S)
    changed = velocity_m_s.copy()
    changed[:, span] += np.diff(moved_m, prepend=0.0) / step_s * _rise((seconds[-1] - times_s) / _FADE_OUT_S)
    return changed


def _library_m(ray: Ray, plane: NodalPlane, station: Station, seconds: Floats) -> Floats:
    source, there = ray.source, (station.latitude, station.longitude)
    here = source.latitude, source.longitude
    path = (
        np.full(3, each) for each in (arc_deg(*here, *there), azimuth_deg(*here, *there), azimuth_deg(*there, *here))
    )
    table = library.greens(library.nearest_depth_km(source.depth_km), None)
    waves = library.unit_waves(table, library.Paths._make((*path, _AZIMUTHS_DEG, _DIPS_DEG)))
    step_m = library.to_unknowns(double_couple(plane, source.mw)) @ waves
    step_m = CubicSpline(library.STEP_S * np.arange(step_m.shape[1]), step_m, axis=1)(seconds)
    released = moment_released(source, seconds + 0.5) - moment_released(source, seconds - 0.5)
    return np.asarray(signal.fftconvolve(step_m, released[None])[:, : len(seconds)])


def _rolled_off(displacement_m: Floats) -> Floats:
    """Filtered as velocity, which ends near zero where displacement does not."""
    count, size = displacement_m.shape[1], fft.next_fast_len(2 * displacement_m.shape[1], real=True)
    spectrum = fft.rfft(np.diff(displacement_m, prepend=0.0), size) * library.roll_off(fft.rfftfreq(size))
    velocity = fft.irfft(spectrum, size)
    ahead_of_origin = velocity[:, -count // 2 :].sum(axis=1, keepdims=True)
    return np.asarray(ahead_of_origin + np.cumsum(velocity[:, :count], axis=1))


def _rise(share: Floats) -> Floats:
    return np.asarray(np.sin(np.pi / 2 * np.clip(share, 0, 1)) ** 2)
