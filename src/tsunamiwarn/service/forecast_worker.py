"""The program of the forecasting process."""

from collections.abc import Callable
from typing import Any

from tsunamiwarn.service.worker_process import serve


def _prepare(setup: Any) -> Callable[[Any], object]:
    from tsunamiwarn.ocean.forecast.waves import forecast_solution, warm_up

    coast, rules = setup
    warm_up(rules)
    return lambda request: forecast_solution(request[0], coast, request[1], rules)


def main() -> None:
    serve(_prepare)


if __name__ == "__main__":
    main()
