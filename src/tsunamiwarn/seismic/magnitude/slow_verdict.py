"""Whether an earthquake is slow, from the signs at all its stations."""

import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace

from tsunamiwarn.seismic.magnitude import slowness
from tsunamiwarn.seismic.magnitude.measurements import MS20R, Measurements
from tsunamiwarn.seismic.magnitude.seismogram import Seismogram
from tsunamiwarn.seismic.magnitude.settings import SlowSettings

_SHALLOW_KM = 70.0  # A deeper source is never called slow. Judgement; the usual limit of shallow earthquakes.


class SlownessJudge:
    def __init__(self, settings: SlowSettings) -> None:
        self._settings = settings
        # The short periods are forgotten after minutes, so what was read from them is kept, by sensor and onset.
        self._periods_s: dict[tuple[str, int], float | None] = {}
        self._fluxes_j_m2: dict[tuple[str, int], float | None] = {}

    def judge_slowness(self, measured: Measurements) -> None:
        """No verdict while a large rupture may still be running: a great earthquake starts like a slow one."""
        magnitude, rupture, settings = measured.preferred, measured.rupture, self._settings
        if magnitude is None or not measured.seismograms:
            return
        if magnitude.value >= settings.from_magnitude and rupture and measured.seismograms[0].depth_km <= _SHALLOW_KM:
            periods_s, thetas = self._periods(measured), self._thetas(measured, magnitude.value)
            rupture = measured.rupture = replace(rupture, td_t50ex_s=_median(periods_s), theta=_median(thetas))
            if rupture.is_over:
                ms20 = measured.magnitudes.get(MS20R)
                full_ms20 = ms20.value if ms20 and not ms20.lower_bound else None
                signs = (rupture.duration_s, rupture.td_t50ex_s, rupture.theta, full_ms20)
                measured.slow = slowness.is_slow(magnitude.value, *signs, settings)
        elif not magnitude.lower_bound:
            ms20 = measured.magnitudes.get(MS20R)
            is_deep, is_small = (
                measured.seismograms[0].depth_km > _SHALLOW_KM,
                magnitude.value < settings.from_magnitude,
            )
            if is_deep or is_small or (ms20 and magnitude.value - ms20.value < settings.ms20_deficit):
                measured.slow = False

    def _periods(self, measured: Measurements) -> list[float | None]:
        found = []
        for seismogram, key in _within(measured, slowness.PERIOD_DISTANCE_DEG, slowness.PERIOD_WINDOW_S).items():
            if key not in self._periods_s:
                self._periods_s[key] = slowness.period_times_exceedance_s(seismogram, measured.waves[seismogram])
            found.append(self._periods_s[key])
        return found

    def _thetas(self, measured: Measurements, mw: float) -> list[float | None]:
        found: list[float | None] = []
        for seismogram, key in _within(measured, slowness.ENERGY_DISTANCE_DEG, slowness.ENERGY_WINDOW_S).items():
            wave, duration = measured.waves[seismogram], measured.durations[seismogram]
            if key not in self._fluxes_j_m2 and (duration.is_over or not wave.is_open):
                window_s = max(duration.seconds, slowness.ENERGY_WINDOW_S)
                self._fluxes_j_m2[key] = slowness.energy_flux_j_m2(seismogram, wave, window_s)
            if flux_j_m2 := self._fluxes_j_m2.get(key):
                found.append(slowness.theta(flux_j_m2, seismogram.distance_deg, mw))
        return found


def _within(
    measured: Measurements, distance_deg: tuple[float, float], window_s: float
) -> Mapping[Seismogram, tuple[str, int]]:
    return {
        each: (each.sensor.name, measured.waves[each].start)
        for each in measured.durations
        if distance_deg[0] <= each.distance_deg <= distance_deg[1]
        and len(measured.waves[each].displacement_m) >= window_s
    }


def _median(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return round(statistics.median(known), 2) if known else None
