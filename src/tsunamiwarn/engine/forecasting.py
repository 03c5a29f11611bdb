"""Asking for a forecast without waiting for it, and telling when it no longer fits the source."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from tsunamiwarn.core.datamodel.sea_level import EnsembleForecast, Place
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.engine.rules import Rules
from tsunamiwarn.ocean.forecast.settings import WatchRules

Pending = Callable[[float], EnsembleForecast | None]
"""Given the clock, the forecast once it is ready. It raises if the forecast has failed."""


class Forecaster(Protocol):
    def ask(self, solution: Solution, gauges: Sequence[Place], clock: float) -> Pending: ...


class ReplayForecaster:
    """Each forecast is ready a fixed span of data time after it was asked for, however long it takes to compute."""

    def __init__(self, rules: Rules) -> None:
        self._coast, self._rules = rules.decider.coast, rules.forecast

    def ask(self, solution: Solution, gauges: Sequence[Place], clock: float) -> Pending:
        from tsunamiwarn.ocean.forecast.waves import forecast_solution  # Slow to import.

        ready_at = clock + self._rules.watch.replay_delay_s
        return lambda now: forecast_solution(solution, self._coast, gauges, self._rules) if now >= ready_at else None


def without_unreached_zones(forecast: EnsembleForecast, source: Solution, rules: Rules) -> EnsembleForecast:
    """Ripples that run ahead of the wave pass for its arrival, so the travel time says which zones were reached."""
    size = source.magnitude.value if source.magnitude else 0.0
    travel_s = rules.decider.arrivals.at_zones(source.hypocentre.latitude, source.hypocentre.longitude, size)
    last_s = forecast.times_s[-1] - rules.forecast.watch.follows_for_s
    zones = (
        zone
        if travel_s.get(zone.zone, np.inf) <= last_s
        else replace(zone, arrival_s=np.full_like(zone.arrival_s, np.inf))
        for zone in forecast.zones
    )
    return replace(forecast, zones=tuple(zones))


def has_grown(old: Solution, new: Solution, rules: WatchRules) -> bool:
    if old.magnitude is None or new.magnitude is None:
        return False
    is_larger = round(new.magnitude.value - old.magnitude.value, 6) >= rules.rerun_magnitude
    return is_larger or bool(new.slow and not old.slow)


def is_another_source(old: Solution, new: Solution, rules: WatchRules) -> bool:
    if old.magnitude is None or new.magnitude is None:
        return False
    was, now = old.hypocentre, new.hypocentre
    return bool(
        round(abs(new.magnitude.value - old.magnitude.value), 6) >= rules.rerun_magnitude
        or distance_km(was.latitude, was.longitude, now.latitude, now.longitude) >= rules.rerun_epicentre_km
        or abs(now.depth_km - was.depth_km) >= rules.rerun_depth_km
        or abs(now.origin_time - was.origin_time) >= rules.rerun_origin_s
        or bool(new.slow) != bool(old.slow)
    )
