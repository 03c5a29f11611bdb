"""Where jobs run: in this process, in a pool of processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import Protocol, TypeVar

from tsunamiwarn.analysis.evaluation.fingerprints import code_fingerprint
from tsunamiwarn.core.errors import InputError

_Result = TypeVar("_Result")
_CONNECT_S = 15


class Workers(Protocol):
    def run(self, calls: Mapping[str, Callable[[], _Result]]) -> Generator[tuple[str, _Result], None, None]:
        """Each result with its key, as soon as it is ready."""

    def close(self) -> None: ...


def hire(count: int | None, scheduler: str | None) -> Workers:
    """Raises InputError."""
    if scheduler and count:
        raise InputError("give --jobs or --scheduler, not both: a cluster has its own number of workers")
    if scheduler:
        return Cluster(scheduler)
    return Pool(count or (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1))


class Pool:
    """Starts its processes only when there is more than one thing to do."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pool: ProcessPoolExecutor | None = None
        self._strangers = set(multiprocessing.active_children())

    def run(self, calls: Mapping[str, Callable[[], _Result]]) -> Generator[tuple[str, _Result], None, None]:
        if min(self._count, len(calls)) <= 1:
            yield from ((key, call()) for key, call in calls.items())
            return
        if self._pool is None:
            for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
                os.environ.setdefault(name, "1")
            self._pool = ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _follow_parent)
        try:
            keys = {self._pool.submit(call): key for key, call in calls.items()}
            yield from ((keys.pop(future), future.result()) for future in as_completed(keys))
        except BrokenProcessPool as error:
            raise InputError("a worker died, perhaps for lack of memory; run again with fewer --jobs") from error

    def close(self) -> None:
        """Does not wait for the jobs in hand."""
        if self._pool:
            for worker in set(multiprocessing.active_children()) - self._strangers:
                worker.terminate()
            self._pool.shutdown()


def _follow_parent() -> None:
    """Ctrl-C is the parent's to handle, and no worker outlives a parent that was killed."""

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'tsunamiwarn[dask]'") from None
        self._address = address
        try:
            self._client = Client(address, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"{address}: no Dask scheduler answers there: {error}") from error

    def run(self, calls: Mapping[str, Callable[[], _Result]]) -> Generator[tuple[str, _Result], None, None]:
        import distributed

        code = code_fingerprint()
        try:
            keys = {self._client.submit(_on_same_code, code, call, pure=False): key for key, call in calls.items()}
            for future in distributed.as_completed(list(keys), loop=self._client.loop):
                yield keys.pop(future), future.result()
        except Exception as error:  # Dask has no one class for a lost worker, a lost scheduler or a failed import.
            raise InputError(f"{self._address}: the cluster failed: {error or type(error).__name__}") from error

    def close(self) -> None:
        self._client.close()


# ObsPy's readers are not safe in threads, of which a Dask worker may have several.
_ONE_AT_A_TIME = threading.Lock()


def _on_same_code(code: str, call: Callable[[], _Result]) -> _Result:
    if code != code_fingerprint():
        raise InputError("a worker has another release of tsunamiwarn, Python or a numerical library")
    with _ONE_AT_A_TIME:
        return call()
