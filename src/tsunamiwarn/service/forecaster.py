"""Forecasts from another process. A thread does all the talking to it, so the engine's thread never waits."""

import contextlib
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import IO, Self, cast

from tsunamiwarn.core.datamodel.sea_level import EnsembleForecast, Place
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.engine.forecasting import Pending
from tsunamiwarn.engine.rules import Rules

_COMMAND = (sys.executable, "-P", "-m", "tsunamiwarn.service.forecast_worker")
_ATTEMPTS = 2


class ProcessForecaster:
    """A context manager. A worker that has died, or has run past the time limit, is replaced."""

    def __init__(self, rules: Rules) -> None:
        self._coast, self._rules = rules.decider.coast, rules.forecast
        self._thread = ThreadPoolExecutor(1, "forecast")
        self._lock = threading.Lock()
        self._is_closed = False
        self.process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self._thread.submit(self._worker)
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._is_closed = True
            if self.process:
                self.process.kill()
        self._thread.shutdown(cancel_futures=True)
        self._discard()

    def ask(self, solution: Solution, gauges: Sequence[Place], clock: float) -> Pending:
        answer = self._thread.submit(self._forecast, solution, gauges)
        return lambda _: answer.result() if answer.done() else None

    def _forecast(self, solution: Solution, gauges: Sequence[Place]) -> EnsembleForecast:
        for _ in range(_ATTEMPTS):
            try:
                answer = self._exchange(self._worker(), (solution, gauges))
            except (OSError, EOFError, pickle.UnpicklingError):
                self._discard()
                continue
            if isinstance(answer, Exception):
                raise answer
            return cast(EnsembleForecast, answer)
        raise ChildProcessError("the forecasting process died, or ran past its time limit")

    def _exchange(self, process: subprocess.Popen[bytes], request: object) -> object:
        limit = threading.Timer(self._rules.watch.time_limit_s, process.kill)
        limit.start()
        try:
            _send(process, request)
            return pickle.load(cast(IO[bytes], process.stdout))
        finally:
            limit.cancel()

    def _worker(self) -> subprocess.Popen[bytes]:
        if self.process and self.process.poll() is None:
            return self.process
        self._discard()
        with self._lock:
            if self._is_closed:
                raise ChildProcessError("the service is stopping")
            # A group of its own keeps Ctrl-C from it. A session of its own would be scheduled as the service's equal.
            process = subprocess.Popen(_COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, process_group=0)
            self.process = process
        _send(process, (self._coast, self._rules))
        return process

    def _discard(self) -> None:
        with self._lock:
            process, self.process = self.process, None
        if process:
            with contextlib.suppress(OSError), process:
                process.kill()


def _send(process: subprocess.Popen[bytes], message: object) -> None:
    pipe = cast(IO[bytes], process.stdin)
    pickle.dump(message, pipe)
    pipe.flush()
