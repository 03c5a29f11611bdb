"""Asking for a forecast without waiting for it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from tsunamiwarn.core.datamodel.sea_level import EnsembleForecast, Place
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.engine.rules import Rules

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
