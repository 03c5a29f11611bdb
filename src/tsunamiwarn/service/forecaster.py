"""Forecasts from another process."""

from collections.abc import Sequence
from typing import Self

from tsunamiwarn.core.datamodel.sea_level import Place
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.engine.forecasting import Pending
from tsunamiwarn.engine.rules import Rules
from tsunamiwarn.service.worker_process import WorkerProcess


class ProcessForecaster(WorkerProcess):
    def __init__(self, rules: Rules) -> None:
        setup, limit_s = (rules.decider.coast, rules.forecast), rules.forecast.watch.time_limit_s
        super().__init__("tsunamiwarn.service.forecast_worker", "forecasting", setup, limit_s)

    def __enter__(self) -> Self:
        self.start()  # Its solver takes long to compile.
        return self

    def ask(self, solution: Solution, gauges: Sequence[Place], clock: float) -> Pending:
        return self.submit((solution, gauges))
