"""A scenario's gauges: a synthetic tide, noise, and the wave of sources that need not be those the ground felt."""

import zlib
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np
from pydantic import Field, NonNegativeFloat, model_validator

from tsunamiwarn.analysis.scenario.stations import Latitude, Longitude
from tsunamiwarn.core.datamodel.sea_level import GaugeSamples, Place
from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.core.files.documents import Settings
from tsunamiwarn.core.numerics import Flags, Floats
from tsunamiwarn.ocean.forecast.settings import load_forecast_rules

_HISTORY_S = 12 * 3600.0
_LEAST_MW = 6.0
_TIDE_SHARES_BY_PERIOD_H = {12.4206: 0.5, 12.0: 0.15, 23.9345: 0.2, 25.8193: 0.15}  # M2, S2, K1, O1


class Gauge(Settings):
    name: str = Field(min_length=1, max_length=40)
    latitude: Latitude
    longitude: Longitude
    depth_m: float | None = Field(None, ge=0, le=11_000, description="0 for the coast; by default the relief's.")
    interval_s: float = Field(60.0, ge=1, le=900)
    tide_m: float = Field(0.6, ge=0, le=10, description="The most that the tide reaches.")
    noise_m: float = Field(0.002, ge=0, le=1)
    silent_from_s: float | None = None
    silent_until_s: float | None = None


class WaveSource(Settings):
    at_s: NonNegativeFloat = 120.0
    latitude: float = Field(ge=-79, le=79)
    longitude: Longitude
    depth_km: float = Field(ge=0, le=700)
    mw: float = Field(ge=_LEAST_MW, le=9.6)
    slow: bool = False


class Sea(Settings):
    hours: float = Field(4.0, gt=0, le=48, description="How long the gauges go on, from the start of the records.")
    gauges: tuple[Gauge, ...] = Field(min_length=1, max_length=100)
    waves: tuple[WaveSource, ...] | None = Field(None, max_length=10, description="By default the scenario's sources.")

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        if len({gauge.name for gauge in self.gauges}) < len(self.gauges):
            raise ValueError("gauges: two have the same name")
        return self


def gauge_records(sea: Sea, felt: Sequence[Settings], start_time: float, seed: int) -> Iterator[GaugeSamples]:
    """They begin 12 hours before the other records, so that the tide is known."""
    places = [Place(gauge.name, gauge.latitude, gauge.longitude, gauge.depth_m) for gauge in sea.gauges]
    alike = (WaveSource.model_construct(**each.model_dump(include=set(WaveSource.model_fields))) for each in felt)
    sources = [each for each in alike if each.mw >= _LEAST_MW] if sea.waves is None else sea.waves
    waves = [_wave(source, places, sea.hours, seed) for source in sources]
    for index, (gauge, place) in enumerate(zip(sea.gauges, places, strict=True)):
        rng = np.random.default_rng([seed, zlib.crc32(gauge.name.encode())])
        times_s = np.arange(-_HISTORY_S, 3600 * sea.hours, gauge.interval_s)
        level_m = np.zeros_like(times_s)
        for period_h, share in _TIDE_SHARES_BY_PERIOD_H.items():
            level_m += gauge.tide_m * share * np.sin(2 * np.pi * (times_s / (3600 * period_h) + rng.random()))
        level_m += rng.normal(0, gauge.noise_m, len(times_s))
        for wave_s, waves_m in waves:
            level_m += np.interp(times_s, wave_s, waves_m[index], left=0)
        heard = ~_is_silent(gauge, times_s)
        yield GaugeSamples(place, start_time + times_s[heard], level_m[heard])


def _is_silent(gauge: Gauge, times_s: Floats) -> Flags:
    first_s, last_s = gauge.silent_from_s, gauge.silent_until_s
    if first_s is None and last_s is None:
        return np.zeros(len(times_s), bool)
    return (times_s >= (-np.inf if first_s is None else first_s)) & (times_s < (np.inf if last_s is None else last_s))


def _wave(source: WaveSource, places: Sequence[Place], hours: float, seed: int) -> tuple[Floats, list[Floats]]:
    """One of the ruptures that this source may stand for, by the engine's own model: it tests logic, not physics."""
    from tsunamiwarn.ocean.forecast.ensemble import (
        SourceEstimate,
        ensemble_sources,
        reported_hypocentre,  # Slow to import.
    )
    from tsunamiwarn.ocean.forecast.simulation import simulate
    from tsunamiwarn.ocean.forecast.waves import basin_for, positions

    rules = load_forecast_rules(bundled_folder())
    earthquake = SourceEstimate(
        reported_hypocentre(source.latitude, source.longitude, source.depth_km), source.mw, slow=source.slow
    )
    members = ensemble_sources(earthquake, rules.ensemble.model_copy(update={"magnitude_error": 1e-3}))
    exact = [member for member in members if abs(member.magnitude - source.mw) < 0.01]
    rupture = [exact[seed % len(exact)]]
    simulation = simulate(
        rupture, basin_for(rupture, positions(places), hours, rules.model), places, hours, rules.model
    )
    return source.at_s + simulation.times_s, [place.series_m[0] for place in simulation.places]
