"""One earthquake's size, measured again and again as its waves come in."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Protocol

from tsunamiwarn.records.solutions import Magnitude, Rupture
from tsunamiwarn.sizing.averaging import network_magnitude, wrong_gains
from tsunamiwarn.sizing.ceilings import most_credible
from tsunamiwarn.sizing.choice import MagnitudeChooser
from tsunamiwarn.sizing.duration import measure_duration, network_duration
from tsunamiwarn.sizing.local_magnitudes import Peaks, read_energy_class, read_ml, read_peaks, window_end
from tsunamiwarn.sizing.near_field import read_pga, read_pgd, shaking_floor
from tsunamiwarn.sizing.p_magnitudes import read_mwp, read_mwpd
from tsunamiwarn.sizing.p_wave import PWave, read_p_wave
from tsunamiwarn.sizing.settings import MagnitudeSettings, ScaleSettings
from tsunamiwarn.sizing.sighting import Reading, Sighting, along
from tsunamiwarn.sizing.size import BANDS, ENERGY_CLASS, FLOOR, ML, MS20R, MWP, MWPD, PGA, PGD, Size
from tsunamiwarn.sizing.slow_verdict import SlownessJudge
from tsunamiwarn.sizing.surface_waves import read_long_period, read_ms20r
from tsunamiwarn.station.plausibility import has_suspect_gain, is_belied

_TELLING_DURATION_S = 20
_IMPOSSIBLE_MAGNITUDE = 9.8
_FLOOR_ERROR = 0.42


class Guarded(Protocol):
    """Runs one module on one sensor, so that its failure stops no other."""

    def __call__(
        self, subject: str, module: Callable[[Sighting], Reading | None], sighting: Sighting, /
    ) -> Reading | None: ...


class Sizer:
    def __init__(self, settings: MagnitudeSettings, guarded: Guarded) -> None:
        self._settings = settings
        self._guarded = guarded
        self.chooser = MagnitudeChooser(settings)
        self.slowness = SlownessJudge(settings.slow)
        # The short periods are forgotten after minutes, so what was read from them is kept, by sensor and onset.
        self._peaks: dict[tuple[str, int, bool], Peaks] = {}

    def measure_p_waves(self, size: Size) -> None:
        """Duration, Mwp and Mwpd. A sensor whose gain is plainly wrong leaves the survey."""
        settings = self._settings
        implausible = {each.sensor.name for each in size.sightings if has_suspect_gain(each.sensor, each.onset)}
        _dismiss(size, implausible, "noise impossibly low or high: the gain is suspect")
        _dismiss(size, _belied(size.sightings), "the seismometer beside it felt no such shaking")
        self._read(size, MWP, lambda sighting: self._mwp(size, sighting))
        if suspects := wrong_gains(size.growth):
            _dismiss(size, suspects, "far from all others: the gain is suspect")
            self._read(size, MWP, lambda sighting: self._mwp(size, sighting))
        mwp = self._average(size, MWP, settings.mwp)
        far = [
            replace(
                found, seconds=max(found.seconds - along(settings.mwpd.coda_s, each.distance_deg), found.seconds / 3)
            )
            for each, found in size.durations.items()
            if each.distance_deg >= settings.mwpd.distance_deg[0]
        ]
        duration = network_duration(far)
        if duration and (duration.is_over or duration.seconds >= _TELLING_DURATION_S):
            size.rupture = Rupture(round(duration.seconds), duration.is_over)
        if duration and mwp and mwp.value >= settings.mwpd.from_mwp:
            self._read(size, MWPD, lambda each: self._mwpd(size, each, duration.seconds))
            self._average(size, MWPD, settings.mwpd)

    def measure_surface_waves(self, size: Size) -> None:
        settings, bands = self._settings, self._settings.bands
        self._read(size, MS20R, lambda sighting: read_ms20r(sighting, settings.ms20r))
        self._average(size, MS20R, settings.ms20r)
        found = []
        for scale in bands.scales:
            self._read(size, scale.name, partial(read_long_period, scale=scale, settings=bands))
            found.append(self._average(size, scale.name, bands))
        if largest := max(filter(None, found), key=lambda each: each.value, default=None):
            value = largest.value - bands.bias + along(bands.depth_terms, size.sightings[0].depth_km)
            # A lone station may be sitting on the rupture, where no calibration holds.
            if largest.stations == 1 and MWP in size.magnitudes:
                value = min(value, most_credible(size))
            is_bound = any(each.lower_bound for each in filter(None, found))
            size.magnitudes[BANDS] = replace(largest, scale=BANDS, value=value, lower_bound=is_bound)

    def measure_near_field(self, size: Size) -> None:
        settings = self._settings
        self._read(size, PGA, lambda sighting: read_pga(sighting, settings.pga))
        self._average(size, PGA, settings.pga)
        nearest_km = min((each.distance_km for each in size.sightings if each.sensor.is_gnss), default=0.0)
        self._read(size, PGD, lambda sighting: read_pgd(sighting, nearest_km, settings.pgd))
        self._average(size, PGD, settings.pgd)
        if floor := shaking_floor(size.sightings, settings):
            size.magnitudes[FLOOR] = Magnitude(FLOOR, floor[0], _FLOOR_ERROR, floor[1], lower_bound=True)

    def measure_local(self, size: Size) -> None:
        """ML and the energy class."""
        ml, energy, peaks = self._settings.ml, self._settings.energy_class, cache(self._peaks_of)
        if ml is None:
            return
        self._read(size, ML, lambda each: read_ml(each, own, ml) if (own := peaks(each)) else None)
        self._average(size, ML, ml)
        if energy:
            self._read(
                size,
                ENERGY_CLASS,
                lambda each: read_energy_class(each, own, ml, energy) if (own := peaks(each)) else None,
            )
            errors = {"scatter": energy.slope * ml.scatter, "shared_error": energy.slope * ml.shared_error}
            self._average(size, ENERGY_CLASS, ml.model_copy(update=errors))

    def _peaks_of(self, sighting: Sighting) -> Peaks | None:
        end = window_end(sighting)
        key = (sighting.sensor.name, round(end / 2), sighting.overtaken_at < end)
        peaks = self._peaks.get(key) or read_peaks(sighting)
        if peaks and peaks.progress >= 1:
            self._peaks[key] = peaks
        return peaks

    def _mwp(self, size: Size, sighting: Sighting) -> Reading | None:
        wave = read_p_wave(sighting)
        if not isinstance(wave, PWave):
            return Reading(rejected=wave) if wave else None
        size.waves[sighting] = wave
        duration = measure_duration(sighting, wave)
        if duration and sighting.is_picked:
            size.durations[sighting] = duration
        reading = read_mwp(sighting, wave, duration, self._settings)
        if not reading.rejected:
            size.growth[sighting.sensor.name] = reading.growth
        return reading

    def _mwpd(self, size: Size, sighting: Sighting, network_duration_s: float) -> Reading | None:
        if (duration := size.durations.get(sighting)) is None:
            return None
        return read_mwpd(sighting, size.waves[sighting], duration, network_duration_s, self._settings)

    def _read(self, size: Size, scale: str, read: Callable[[Sighting], Reading | None]) -> None:
        """Each station's best sensor speaks for it, so an accelerometer takes over from a clipped seismometer."""
        best = size.readings[scale]
        for sighting in size.sightings:
            sensor = sighting.sensor
            new, old = self._guarded(f"{sensor.name} {scale}", read, sighting), best.get(sensor.station)
            if new and new.value and new.value > _IMPOSSIBLE_MAGNITUDE and scale != ENERGY_CLASS:
                new = replace(new, rejected="larger than any earthquake")
            if new and (old is None or _merit(new) > _merit(old)):
                best[sensor.station] = new

    def _average(self, size: Size, name: str, scale: ScaleSettings) -> Magnitude | None:
        if magnitude := network_magnitude(name, size.readings[name].values(), scale):
            size.magnitudes[name] = magnitude
        return magnitude


def _belied(sightings: Sequence[Sighting]) -> set[str]:
    """The seismometers of suspect gain must have been dismissed."""
    seismometers = {each.sensor.station: each.sensor for each in sightings if not each.sensor.is_accelerometer}
    return {
        each.sensor.name
        for each in sightings
        if each.sensor.is_accelerometer
        and (beside := seismometers.get(each.sensor.station))
        and is_belied(each.sensor, beside, each.onset)
    }


def _dismiss(size: Size, sensors: set[str], reason: str) -> None:
    for each in [each for each in size.sightings if each.sensor.name in sensors]:
        size.sightings.remove(each)
        size.durations.pop(each, None)
        size.readings[MWP][each.sensor.station] = Reading(rejected=reason)


def _merit(reading: Reading) -> tuple[bool, float, float]:
    return not reading.rejected, round(reading.progress, 1), reading.snr or 0.0
