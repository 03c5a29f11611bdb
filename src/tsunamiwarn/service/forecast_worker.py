"""The program of the forecasting process. It takes pickles from its parent, and ends when the parent does."""

import os
import pickle
import sys


def main() -> None:
    os.nice(19)  # Before the heavy imports.
    from tsunamiwarn.ocean.forecast.waves import forecast_solution, warm_up

    requests, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    try:
        coast, rules = pickle.load(requests)
        warm_up(rules)
        while True:
            solution, gauges = pickle.load(requests)
            try:
                answer: object = forecast_solution(solution, coast, gauges, rules)
            except Exception as error:
                answer = RuntimeError(f"{type(error).__name__}: {error}")
            pickle.dump(answer, answers)
            answers.flush()
    except (EOFError, pickle.UnpicklingError, BrokenPipeError):
        os._exit(0)  # Nobody is left to flush anything to.


if __name__ == "__main__":
    main()
