"""How large an earthquake can be, so that other sources' waves and faulty stations do not swell it."""

import math
import statistics

from tsunamiwarn.seismic.magnitude.measurements import MWP, PGA, Measurements
from tsunamiwarn.seismic.magnitude.seismogram import TOO_NOISY

# In magnitude units. These guards are this project's own, and their figures are judgement.
_MOST_ABOVE_MWP, _MOST_ABOVE_PGA = 0.8, 0.2
_ABOVE_SILENCE = 0.5  # Over the median Mwp that noise gives at the stations that saw nothing,
_SILENT_FOR_S = 20  # each of which has this much record after P was due.


def most_credible(measured: Measurements) -> float:
    """How far later waves may outgrow P. Strong shaking cannot come from afar, so it vouches for them."""
    shaking = measured.magnitudes[PGA].value if PGA in measured.magnitudes else -math.inf
    return max(measured.magnitudes[MWP].value + _MOST_ABOVE_MWP, shaking + _MOST_ABOVE_PGA)


def ceiling(measured: Measurements) -> float:
    """Later waves far larger than a finished P allows belong to something else. So does one station's P when the
    others, listening at the right time, heard nothing like it."""
    mwp, readings = measured.magnitudes.get(MWP), measured.readings[MWP]
    if mwp and not mwp.lower_bound and mwp.stations > 1 and mwp.value < 7:
        return most_credible(measured)
    listened = {
        each.sensor.station for each, wave in measured.waves.items() if len(wave.displacement_m) >= _SILENT_FOR_S
    }
    silent = [each.value or 0.0 for name, each in readings.items() if each.rejected == TOO_NOISY and name in listened]
    if silent and (mwp is None or mwp.stations == 1):
        return statistics.median(silent) + _ABOVE_SILENCE
    return math.inf
