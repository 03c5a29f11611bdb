"""Long computations in another process. A thread does all the talking to it, so the engine's thread never waits."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import IO, Any, Self, cast

_ATTEMPTS = 2


class WorkerProcess:
    """A context manager. A worker that has died, or has run past the time limit, is replaced.

    `module` is its program, which calls `serve`. `task` names it in messages.
    """

    def __init__(self, module: str, task: str, setup: object, time_limit_s: float) -> None:
        self._command = (sys.executable, "-P", "-m", module)
        self._task, self._setup, self._time_limit_s = task, setup, time_limit_s
        self._thread = ThreadPoolExecutor(1, task)
        self._lock = threading.Lock()
        self._is_closed = False
        self.process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._is_closed = True
            if self.process:
                self.process.kill()
        self._thread.shutdown(cancel_futures=True)
        self._discard()

    def start(self) -> None:
        """Ahead of the first request, which would otherwise start it."""
        self._thread.submit(self._worker)

    def submit(self, request: object) -> Callable[[float], Any]:
        """A function of the clock that gives the answer once it is in, or raises the worker's failure."""
        answer = self._thread.submit(self._answer, request)
        return lambda _: answer.result() if answer.done() else None

    def _answer(self, request: object) -> object:
        for _ in range(_ATTEMPTS):
            try:
                answer = self._exchange(self._worker(), request)
            except (OSError, EOFError, pickle.UnpicklingError):
                self._discard()
                continue
            if isinstance(answer, Exception):
                raise answer
            return answer
        raise ChildProcessError(f"the {self._task} process died, or ran past its time limit")

    def _exchange(self, process: subprocess.Popen[bytes], request: object) -> object:
        limit = threading.Timer(self._time_limit_s, process.kill)
        limit.start()
        try:
            _send(cast(IO[bytes], process.stdin), request)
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
            process = subprocess.Popen(self._command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, process_group=0)
            self.process = process
        _send(cast(IO[bytes], process.stdin), self._setup)
        return process

    def _discard(self) -> None:
        with self._lock:
            process, self.process = self.process, None
        if process:
            with contextlib.suppress(OSError), process:
                process.kill()


def serve(prepare: Callable[[Any], Callable[[Any], object]]) -> None:
    """The worker's side: it takes pickles from its parent, and ends when the parent does.

    `prepare` is given the setup, and returns what answers each request. The heavy imports belong inside it.
    """
    os.nice(19)
    requests, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    try:
        compute = prepare(pickle.load(requests))
        while True:
            request = pickle.load(requests)
            try:
                answer = compute(request)
            except Exception as error:
                answer = RuntimeError(f"{type(error).__name__}: {error}")
            _send(answers, answer)
    except (EOFError, pickle.UnpicklingError, BrokenPipeError):
        os._exit(0)  # Nobody is left to flush anything to.


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()
