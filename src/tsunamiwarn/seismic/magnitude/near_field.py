"""Size from the strong motion near the source: peak acceleration, its duration and its extent."""

from collections.abc import Sequence

import numpy as np

from tsunamiwarn.core.numerics import Floats
from tsunamiwarn.earth.ground_motion import kanno_pga_m_s2
from tsunamiwarn.earth.rupture import rupture_duration_s, rupture_length_km
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.seismic.magnitude.seismogram import AFTER_S_S, TOO_NOISY, Reading, Seismogram
from tsunamiwarn.seismic.magnitude.settings import MagnitudeSettings, PgaSettings
from tsunamiwarn.seismic.station.shaking import STIRS_M_S2

_MAGNITUDES = np.arange(2.0, 9.6, 0.02)  # The grid on which the relations are inverted. The limits below are judgement.
# A main shock may start in the coda of its foreshock, where it gives no picks. Its shaking must still count.
_RENEWAL_S = 600.0
_LEAST_PGA_MW = 3.5  # Kanno's relation was fitted from about Mw 5.5 (unverified).
_FLOOR_MAX_DEPTH_KM = 70.0
# A lower floor says nothing that the strength of the shaking has not said.
_LEAST_FLOOR_MW = 5.0
_KANNO_SCATTER = 10**0.37  # One standard deviation of PGA for shallow sources (Kanno et al. 2006).


def read_pga(seismogram: Seismogram, settings: PgaSettings) -> Reading | None:
    """The Mw for which Kanno's relation gives this peak. A long rupture comes nearer than its hypocentre.

    The peak is that of the horizontal vector in m/s2. At epicentral distance r, each trial Mw of length L is given

        X = hypot(max(r - L / 4, r / 2), depth)

    as its distance to the fault, all in km. That is this project's own; the relation is `kanno_pga_m_s2`.
    """
    peaks = _horizontal_peaks(seismogram, seismogram.onset + _RENEWAL_S)
    if not peaks.any() or seismogram.outside(settings):
        return None
    before = seismogram.instrument.meter.horizontal_peaks.read(seismogram.onset - 20, seismogram.onset - 1)
    snr = float(peaks.max() / np.nanmax(before, initial=STIRS_M_S2))
    along_km = np.maximum(seismogram.distance_km - rupture_length_km(_MAGNITUDES) / 4, seismogram.distance_km / 2)
    expected = kanno_pga_m_s2(
        _MAGNITUDES, np.hypot(along_km, seismogram.depth_km), seismogram.depth_km, settings.vs30_m_s
    )
    value = min(float(np.interp(peaks.max(), np.maximum.accumulate(expected), _MAGNITUDES)), settings.saturates_at)
    progress = min(len(peaks) / (_shaking_ends(seismogram) - seismogram.onset - 1), 1.0)
    if seismogram.sensor.clipped(seismogram.onset, seismogram.onset + len(peaks)).any():
        progress = min(progress, 0.5)
    if value < _LEAST_PGA_MW:
        return Reading(rejected="too weak for Kanno's relation")
    return Reading(value, snr, progress, TOO_NOISY if snr < settings.least_snr else None)


def shaking_floor(seismograms: Sequence[Seismogram], settings: MagnitudeSettings) -> tuple[float, int] | None:
    """The least Mw that can shake so long or so widely, and the stations that shook. It takes two of them.

    The method is this project's own. It takes the larger of two magnitudes, less `margin`. One has a
    `rupture_duration_s` equal to the stations' median duration: the time from 5% to 90% of the summed squares of each
    second's peak acceleration, less `path_s_per_km` times the distance. The other has a `_widest_extent_km` equal to
    the span of the stations that shook.
    """
    limits = settings.shaking_floor
    lasting: dict[str, float] = {}
    places = {}
    for seismogram in seismograms:
        peaks = _horizontal_peaks(seismogram, _shaking_ends(seismogram))
        if peaks.max(initial=0.0) >= limits.strong_pga_m_s2 and seismogram.depth_km <= _FLOOR_MAX_DEPTH_KM:
            channel = seismogram.sensor.channel
            energy = np.cumsum(np.square(peaks))
            strong_s = float(np.diff(np.searchsorted(energy, energy[-1] * np.array([0.05, 0.9])))[0])
            lasting[channel.station] = strong_s - limits.path_s_per_km * seismogram.distance_km
            places[channel.station] = (channel.latitude, channel.longitude)
    if len(places) < 2:
        return None
    from_duration = np.interp(
        np.quantile(list(lasting.values()), 0.5, method="lower"), rupture_duration_s(_MAGNITUDES), _MAGNITUDES
    )
    latitudes, longitudes = np.transpose(list(places.values()))
    apart_km = distance_km(latitudes[:, None], longitudes[:, None], latitudes, longitudes)
    # Without whichever station widens it most, since that one may be shaking from something else.
    extent_km = min(np.delete(np.delete(apart_km, each, 0), each, 1).max() for each in range(len(places)))
    from_extent = np.interp(extent_km, _widest_extent_km(limits.strong_pga_m_s2, settings.pga.vs30_m_s), _MAGNITUDES)
    floor = float(max(from_duration, from_extent)) - limits.margin
    return (floor, len(places)) if floor >= _LEAST_FLOOR_MW else None


def _widest_extent_km(pga_m_s2: float, vs30_m_s: float) -> Floats:
    """For each magnitude: the rupture's length, and at both ends the reach of shaking one deviation above the mean."""
    reaches_km = np.geomspace(1, 1000, 100)
    shakes = (
        _KANNO_SCATTER * kanno_pga_m_s2(_MAGNITUDES[:, None], reaches_km, _FLOOR_MAX_DEPTH_KM, vs30_m_s) >= pga_m_s2
    )
    return np.asarray(rupture_length_km(_MAGNITUDES) + 2 * (shakes * reaches_km).max(axis=1))


def _shaking_ends(seismogram: Seismogram) -> float:
    return seismogram.surface_waves_end + seismogram.rupture_s + AFTER_S_S


def _horizontal_peaks(seismogram: Seismogram, end: float) -> Floats:
    """Each second's, from P on; zero where the ground was still. A gap ends them, as a restart's swing may follow."""
    start, end = seismogram.onset, min(seismogram.until, end)
    is_missing = np.isnan(seismogram.sensor.peak_accelerations(start, end))
    gaps = np.flatnonzero(is_missing[1:] & ~is_missing[:-1])
    peaks = seismogram.instrument.meter.horizontal_peaks.read(start, end)
    return np.nan_to_num(peaks[: gaps[0] + 1] if len(gaps) else peaks)
