"""Echoes of P: fresh steep onsets after P has died down, which the locator tries as pP and sP."""

import numpy as np

from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.seismic.station.conditioning import WORK_RATE_HZ
from tsunamiwarn.seismic.station.filters import band_pass, fits, unbroken
from tsunamiwarn.seismic.station.onset import akaike_onset
from tsunamiwarn.seismic.station.sensor import Sensor

# After P; about sP - P of the deepest earthquakes. The rest of this group is judgement.
LONGEST_DELAY_S = 230.0
_BAND_HZ = (0.15, 1.5)
_LEAD_IN_S = 20
_WINDOW_S = 6
_LEAST_RISE = 4.0  # Of an echo's power over the lull before it.
_MOST_ECHOES = 3


def find_echoes(sensor: Sensor, pick: Pick, elapsed_s: float) -> tuple[float, ...]:
    """The times of up to three echoes of P on the vertical, by a test of this project's own.

    Power at 0.15-1.5 Hz is summed over 6 s. Once it has fallen under 15% of P's peak, an echo is a fourfold rise to
    between 0.1 and 6 times that peak. The Akaike criterion times it.

    A long rupture also comes in bursts, but does not fall quiet between them, and its bursts outgrow the first.
    """
    if not fits(_BAND_HZ, sensor.rate_hz):
        return ()
    rate = int(WORK_RATE_HZ)
    until = min(pick.time + elapsed_s, pick.s_onset.time if pick.s_onset else np.inf)
    record, p_index = unbroken(sensor.vertical(pick.time - _LEAD_IN_S, until), _LEAD_IN_S * rate)
    seconds = (len(record) - p_index) // rate
    if seconds < 3 * _WINDOW_S:
        return ()
    record = band_pass(record, _BAND_HZ)[p_index : p_index + seconds * rate]
    power = np.convolve(np.square(record).reshape(seconds, rate).mean(axis=1), np.ones(_WINDOW_S), "valid")
    echoes: list[float] = []
    second = 2 * _WINDOW_S
    while second < len(power) and len(echoes) < _MOST_ECHOES:
        earlier, now = power[: second - _WINDOW_S + 1], power[second]
        p_power, p_peak_s = earlier.max(), int(earlier.argmax()) + _WINDOW_S / 2
        p_is_over = second > 3 * p_peak_s and earlier[-max(second // 5, 1) :].mean() < 0.15 * p_power
        if p_is_over and now > _LEAST_RISE * earlier[-max(second // 10, 1) :].mean() and 0.1 < now / p_power < 6:
            first = (second - _WINDOW_S) * rate
            echoes.append(pick.time + (first + akaike_onset(record[first : (second + _WINDOW_S) * rate])) / rate)
            second += 2 * _WINDOW_S
        second += 1
    return tuple(echoes)
