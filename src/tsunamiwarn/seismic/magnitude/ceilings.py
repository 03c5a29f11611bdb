"""How large an earthquake can be, so that other sources' waves and faulty stations do not swell it."""

import math
import statistics

import numpy as np

from tsunamiwarn.seismic.magnitude.measurements import BANDS, MWP, PGA, Measurements
from tsunamiwarn.seismic.magnitude.seismogram import TOO_NOISY

# In magnitude units. These guards are this project's own, and their figures are judgement.
_MOST_ABOVE_MWP, _MOST_ABOVE_PGA = 0.8, 0.2
_ABOVE_SILENCE = 0.5  # Over the median Mwp that noise gives at the stations that saw nothing,
_SILENT_FOR_S = 20  # each of which has this much record after P was due.
# Waves decay from the source when so many stations, the farther half this many times as far as the nearer,
_DECAY_STATIONS, _DECAY_SPAN = 4, 1.5
_MOST_RISE = 0.1  # read no more than this above the nearer.


def most_credible(measured: Measurements) -> float:
    """How far later waves may outgrow P. Strong shaking cannot come from afar, so it vouches for them."""
    shaking = measured.magnitudes[PGA].value if PGA in measured.magnitudes else -math.inf
    return max(measured.magnitudes[MWP].value + _MOST_ABOVE_MWP, shaking + _MOST_ABOVE_PGA)


def decays_from_source(measured: Measurements, scale: str) -> bool:
    """Waves from afar are equally strong everywhere, so they read the higher the farther a station is from here."""
    distances_deg = {each.sensor.station: each.distance_deg for each in measured.seismograms}
    rows = sorted(
        (distances_deg[station], reading.value)
        for station, reading in measured.readings[scale].items()
        if reading.value is not None and not reading.rejected and reading.progress >= 1
    )
    if len(rows) < _DECAY_STATIONS:
        return False
    (near_deg, near), (far_deg, far) = (np.median(half, axis=0) for half in np.array_split(rows, 2))
    return bool(far_deg >= _DECAY_SPAN * near_deg and far - near <= _MOST_RISE)


def ceiling(measured: Measurements) -> float:
    """Later waves far larger than a finished P allows belong to something else, unless they spread from this place:
    then that P was a foreshock's. One station's P is capped when the others, listening, heard nothing like it."""
    mwp, readings = measured.magnitudes.get(MWP), measured.readings[MWP]
    if mwp and not mwp.lower_bound and mwp.stations > 1 and mwp.value < 7:
        spreading = measured.magnitudes[BANDS].value if measured.bands_decay else -math.inf
        return max(most_credible(measured), spreading)
    listened = {
        each.sensor.station for each, wave in measured.waves.items() if len(wave.displacement_m) >= _SILENT_FOR_S
    }
    silent = [each.value or 0.0 for name, each in readings.items() if each.rejected == TOO_NOISY and name in listened]
    if silent and (mwp is None or mwp.stations == 1):
        return statistics.median(silent) + _ABOVE_SILENCE
    return math.inf
