"""Running jobs, with progress, and skipping those whose results are saved."""

import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, Protocol, TypeVar, cast

from pydantic import ConfigDict, TypeAdapter
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from tsunamiwarn.analysis.evaluation.fingerprints import code_fingerprint, fingerprint
from tsunamiwarn.analysis.evaluation.store import Store
from tsunamiwarn.analysis.evaluation.workers import Workers
from tsunamiwarn.core.errors import InputError

_Result = TypeVar("_Result")
_Made = TypeVar("_Made", covariant=True)
_LOG_EVERY_S = 10.0


class Job(Protocol[_Made]):
    def ingredients(self) -> object:
        """All that the result depends on, but for the code."""

    def __call__(self) -> _Made: ...


@dataclass(frozen=True, slots=True)
class Failure:
    """Never saved, so that the next run tries again."""

    cause: str


class Runner:
    """Every result passes through the same JSON, so it is the same whether new or saved, from here or a cluster."""

    def __init__(self, store: Store, workers: Workers) -> None:
        self._store, self._workers = store, workers

    def run(self, title: str, jobs: Sequence[Job[_Result]], kind: type[_Result]) -> list[_Result | Failure]:
        """The results in the order of the jobs. One that fails does not stop the rest."""
        keys = [fingerprint(code_fingerprint(), type(job).__name__, job.ingredients()) for job in jobs]
        by_key, adapter = dict(zip(keys, jobs, strict=True)), _adapter(cast(Hashable, kind))
        done: dict[str, bytes | Failure] = {key: saved for key in by_key if (saved := self._store.get(key))}
        calls = {key: partial(_attempt, job, kind) for key, job in by_key.items() if key not in done}
        with _progress(title, len(done), len(by_key)) as advance, closing(self._workers.run(calls)) as results:
            for key, result in results:
                done[key] = result
                if isinstance(result, bytes):
                    self._store.put(key, result)
                advance()
        return [adapter.validate_json(each)[0] if isinstance(each := done[key], bytes) else each for key in keys]


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    # A dataclass takes no configuration of its own, but a list of them does.
    return TypeAdapter(list[kind], config=ConfigDict(ser_json_inf_nan="strings"))


def _attempt(job: Job[object], kind: Any) -> bytes | Failure:
    try:
        return _adapter(kind).dump_json([job()], warnings=False)
    except InputError as error:
        return Failure(str(error))
    except Exception as error:  # A fault of the engine in one case must not cost the other thousand.
        return Failure(f"{type(error).__name__}: {error}")


@contextmanager
def _progress(title: str, saved: int, total: int) -> Iterator[Callable[[], None]]:
    """A bar on a terminal, and a line now and then in a log."""
    console, logged_at = Console(stderr=True, highlight=False, soft_wrap=True), time.monotonic()
    console.print(f"{title}: {total} job(s), {saved} done in an earlier run")
    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(title, total=total, completed=saved)

        def advance() -> None:
            nonlocal logged_at
            bar.advance(task)
            if not console.is_terminal and time.monotonic() - logged_at > _LOG_EVERY_S:
                logged_at = time.monotonic()
                console.print(f"{title}: {bar.tasks[0].completed:.0f} of {total}")

        yield advance
