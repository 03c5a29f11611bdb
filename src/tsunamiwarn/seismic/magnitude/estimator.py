"""One earthquake's magnitudes, measured again and again as its waves come in."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Protocol

from tsunamiwarn.core.datamodel.solutions import Magnitude, Rupture
from tsunamiwarn.seismic.magnitude.averaging import network_magnitude, wrong_gains
from tsunamiwarn.seismic.magnitude.ceilings import decays_from_source, most_credible
from tsunamiwarn.seismic.magnitude.displacement import have_most_moved, read_near_displacement, read_pgd
from tsunamiwarn.seismic.magnitude.duration import measure_duration, network_duration
from tsunamiwarn.seismic.magnitude.local_magnitudes import Peaks, read_energy_class, read_ml, read_peaks, window_end
from tsunamiwarn.seismic.magnitude.measurements import (
    BANDS,
    ENERGY_CLASS,
    FLOOR,
    ML,
    MS20R,
    MWP,
    MWPD,
    NEAR,
    PGA,
    PGD,
    Measurements,
)
from tsunamiwarn.seismic.magnitude.near_field import read_pga, shaking_floor
from tsunamiwarn.seismic.magnitude.p_magnitudes import read_mwp, read_mwpd
from tsunamiwarn.seismic.magnitude.p_wave import PWave, read_p_wave
from tsunamiwarn.seismic.magnitude.preferred import MagnitudeChooser
from tsunamiwarn.seismic.magnitude.seismogram import Reading, Seismogram, along
from tsunamiwarn.seismic.magnitude.settings import MagnitudeSettings, ScaleSettings
from tsunamiwarn.seismic.magnitude.slow_verdict import SlownessJudge
from tsunamiwarn.seismic.magnitude.surface_waves import read_long_period, read_ms20r
from tsunamiwarn.seismic.station.plausibility import disagrees_with_seismometer, has_suspect_gain

# A rupture that has run less than this says nothing yet (judgement).
_TELLING_DURATION_S = 20
# The largest on record is 9.5.
_IMPOSSIBLE_MAGNITUDE = 9.8
# Just rough enough that the floor from shaking never overrules a fine scale.
_FLOOR_ERROR = 0.42


class Guarded(Protocol):
    """Runs one module on one sensor, so that its failure stops no other."""

    def __call__(
        self, subject: str, module: Callable[[Seismogram], Reading | None], seismogram: Seismogram, /
    ) -> Reading | None: ...


class MagnitudeEstimator:
    def __init__(self, settings: MagnitudeSettings, guarded: Guarded) -> None:
        self._settings = settings
        self._guarded = guarded
        self.chooser = MagnitudeChooser(settings)
        self.slowness = SlownessJudge(settings.slow)
        # The short periods are forgotten after minutes, so what was read from them is kept, by sensor and onset.
        self._peaks: dict[tuple[str, int, bool], Peaks] = {}

    def measure_p_waves(self, measured: Measurements) -> None:
        """Duration, Mwp and Mwpd. A sensor whose gain is plainly wrong is left out of every scale."""
        settings = self._settings
        implausible = {each.sensor.name for each in measured.seismograms if has_suspect_gain(each.sensor, each.onset)}
        _dismiss(measured, implausible, "noise impossibly low or high: the gain is suspect")
        _dismiss(
            measured,
            _contradicted_accelerometers(measured.seismograms),
            "the seismometer beside it felt no such shaking",
        )
        self._read(measured, MWP, lambda seismogram: self._mwp(measured, seismogram))
        if suspects := wrong_gains(measured.growth):
            _dismiss(measured, suspects, "far from all others: the gain is suspect")
            self._read(measured, MWP, lambda seismogram: self._mwp(measured, seismogram))
        mwp = self._average(measured, MWP, settings.mwp)
        far = [
            replace(
                found, seconds=max(found.seconds - along(settings.mwpd.coda_s, each.distance_deg), found.seconds / 3)
            )
            for each, found in measured.durations.items()
            if each.distance_deg >= settings.mwpd.distance_deg[0]
        ]
        duration = network_duration(far)
        if duration and (duration.is_over or duration.seconds >= _TELLING_DURATION_S):
            measured.rupture = Rupture(round(duration.seconds), duration.is_over)
        if duration and mwp and mwp.value >= settings.mwpd.from_mwp:
            self._read(measured, MWPD, lambda each: self._mwpd(measured, each, duration.seconds))
            self._average(measured, MWPD, settings.mwpd)

    def measure_surface_waves(self, measured: Measurements) -> None:
        settings, bands = self._settings, self._settings.bands
        self._read(measured, MS20R, lambda seismogram: read_ms20r(seismogram, settings.ms20r))
        self._average(measured, MS20R, settings.ms20r)
        found = []
        for scale in bands.scales:
            self._read(measured, scale.name, partial(read_long_period, scale=scale, settings=bands))
            found.append(self._average(measured, scale.name, bands))
        if largest := max(filter(None, found), key=lambda each: each.value, default=None):
            value = largest.value - bands.bias + along(bands.depth_terms, measured.seismograms[0].depth_km)
            # A lone station may be sitting on the rupture, where no calibration holds.
            if largest.stations == 1 and MWP in measured.magnitudes:
                value = min(value, most_credible(measured))
            measured.bands_decay = decays_from_source(measured, largest.scale)
            is_bound = any(each.lower_bound for each in filter(None, found))
            measured.magnitudes[BANDS] = replace(largest, scale=BANDS, value=value, lower_bound=is_bound)

    def measure_near_field(self, measured: Measurements) -> None:
        settings = self._settings
        self._read(measured, PGA, lambda seismogram: read_pga(seismogram, settings.pga))
        self._average(measured, PGA, settings.pga)
        nearest_km = min((each.distance_km for each in measured.seismograms if each.sensor.is_gnss), default=0.0)
        self._read(measured, PGD, lambda seismogram: read_pgd(seismogram, nearest_km, settings.pgd))
        if have_most_moved(measured.readings[PGD].values()):
            self._average(measured, PGD, settings.pgd)
        self._read(measured, NEAR, lambda each: read_near_displacement(each, settings.near, settings.pgd))
        self._average(measured, NEAR, settings.near)
        if floor := shaking_floor(measured.seismograms, settings):
            measured.magnitudes[FLOOR] = Magnitude(FLOOR, floor[0], _FLOOR_ERROR, floor[1], lower_bound=True)

    def measure_local(self, measured: Measurements) -> None:
        """ML and the energy class."""
        ml, energy, peaks = self._settings.ml, self._settings.energy_class, cache(self._peaks_of)
        if ml is None:
            return
        self._read(measured, ML, lambda each: read_ml(each, own, ml) if (own := peaks(each)) else None)
        self._average(measured, ML, ml)
        if energy:
            self._read(
                measured,
                ENERGY_CLASS,
                lambda each: read_energy_class(each, own, ml, energy) if (own := peaks(each)) else None,
            )
            errors = {"scatter": energy.slope * ml.scatter, "shared_error": energy.slope * ml.shared_error}
            self._average(measured, ENERGY_CLASS, ml.model_copy(update=errors))

    def _peaks_of(self, seismogram: Seismogram) -> Peaks | None:
        end = window_end(seismogram)
        key = (seismogram.sensor.name, round(end / 2), seismogram.overtaken_at < end)
        peaks = self._peaks.get(key) or read_peaks(seismogram)
        if peaks and peaks.progress >= 1:
            self._peaks[key] = peaks
        return peaks

    def _mwp(self, measured: Measurements, seismogram: Seismogram) -> Reading | None:
        wave = read_p_wave(seismogram)
        if not isinstance(wave, PWave):
            return Reading(rejected=wave) if wave else None
        measured.waves[seismogram] = wave
        duration = measure_duration(seismogram, wave)
        if duration and seismogram.is_picked:
            measured.durations[seismogram] = duration
        reading = read_mwp(seismogram, wave, duration, self._settings)
        if not reading.rejected:
            measured.growth[seismogram.sensor.name] = reading.growth
        return reading

    def _mwpd(self, measured: Measurements, seismogram: Seismogram, network_duration_s: float) -> Reading | None:
        if (duration := measured.durations.get(seismogram)) is None:
            return None
        return read_mwpd(seismogram, measured.waves[seismogram], duration, network_duration_s, self._settings)

    def _read(self, measured: Measurements, scale: str, read: Callable[[Seismogram], Reading | None]) -> None:
        """Each station's best sensor speaks for it, so an accelerometer takes over from a clipped seismometer."""
        best = measured.readings[scale]
        for seismogram in measured.seismograms:
            sensor = seismogram.sensor
            new, old = self._guarded(f"{sensor.name} {scale}", read, seismogram), best.get(sensor.station)
            if new and new.value and new.value > _IMPOSSIBLE_MAGNITUDE and scale != ENERGY_CLASS:
                new = replace(new, rejected="larger than any earthquake")
            if new and (old is None or _merit(new) > _merit(old)):
                best[sensor.station] = new

    def _average(self, measured: Measurements, name: str, scale: ScaleSettings) -> Magnitude | None:
        if magnitude := network_magnitude(name, measured.readings[name].values(), scale):
            measured.magnitudes[name] = magnitude
        return magnitude


def _contradicted_accelerometers(seismograms: Sequence[Seismogram]) -> set[str]:
    """The seismometers of suspect gain must have been dismissed."""
    seismometers = [each.sensor for each in seismograms if not each.sensor.is_accelerometer]
    return {
        each.sensor.name
        for each in seismograms
        for beside in seismometers
        if each.sensor.is_accelerometer
        and beside.station == each.sensor.station
        and disagrees_with_seismometer(each.sensor, beside, each.onset)
    }


def _dismiss(measured: Measurements, sensors: set[str], reason: str) -> None:
    for each in [each for each in measured.seismograms if each.sensor.name in sensors]:
        measured.seismograms.remove(each)
        measured.durations.pop(each, None)
        measured.readings[MWP][each.sensor.station] = Reading(rejected=reason)


def _merit(reading: Reading) -> tuple[bool, float, float]:
    return not reading.rejected, round(reading.progress, 1), reading.snr or 0.0
