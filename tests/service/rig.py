"""A configuration file, the service on a thread or in a process, and the centres that it tells. All on loopback."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import yaml

from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.commands import EnterEarthquake
from tsunamiwarn.core.journal.store import FILE_NAME, Journal
from tsunamiwarn.inputs.live.drill.server import DrillServer
from tsunamiwarn.inputs.live.drill.stations import write_stations
from tsunamiwarn.service.service import open_service
from tsunamiwarn.service.settings import load_configuration

TIMEOUT_S = 180


def until(condition):
    deadline = time.monotonic() + TIMEOUT_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def configure(folder, **settings):
    path = folder / "service.yaml"
    usual = {
        "version": 1,
        "state": "state",
        "console": None,
        "forecast": False,
        "signature": {"sender": "duty@centre.test"},
    }
    path.write_text(yaml.safe_dump(usual | settings))
    return path


def drop(name="drop", centre="petropavlovsk", **rest):
    return {"name": name, "centre": centre, "language": "en", "drills": True, "folder": {"path": name}} | rest


@contextmanager
def drill(folder, recording, speed, server=DrillServer):
    """Yields the server, and the feed settings for it."""
    write_stations(recording, folder / "stations.csv")
    with server(recording, speed=speed, original_times=True, wait_for_client=True) as playing:
        link = {"host": "127.0.0.1", "port": playing.port, "stations": ["*"], "retry_s": 0.01, "backfill_s": 3600}
        yield playing, {"metadata": ["stations.csv"], "seedlink": [link]}


@contextmanager
def running(path):
    stop = threading.Event()
    with open_service(load_configuration(path)) as service:
        thread = threading.Thread(target=service.run, args=(stop,))
        thread.start()
        try:
            until(lambda: "starting" not in problems(service) or not thread.is_alive())
            assert thread.is_alive()
            yield service
        finally:
            stop.set()
            thread.join()


def problems(service):
    return {problem.key: problem for problem in service.link.health().problems}


def great_earthquake(service, **changes):
    """Synthetic, as an officer would type it."""
    now = service.link.now()
    facts = {"origin_time": now - 60, "latitude": 52.5, "longitude": 160.3, "depth_km": 25, "magnitude": 8.7}
    return EnterEarthquake(at=now, agency="officer", officer="duty", **{"id": "typed-1"} | facts | changes)


def is_delivered(service):
    counters = service.delivery.counters()
    return counters.released_total and not counters.waiting and not any(each.pending for each in counters.recipients)


def decisions(journal):
    """What the centres would do differently: each change of levels."""
    levels = [(each.event, dict(each.levels)) for each in journal.records(Bulletin)]
    return [each for each, before in zip(levels, [None, *levels], strict=False) if each != before]


def read_journal(folder):
    return Journal(folder / "state" / FILE_NAME, read_only=True)


class Process(subprocess.Popen):
    """`tsunamiwarn run`, with its log in a file."""

    def __init__(self, path, **environment):
        self._log = path.with_name(f"log-{time.monotonic_ns()}")
        with self._log.open("w") as log:
            command = [sys.executable, "-m", "tsunamiwarn", "run", str(path)]
            super().__init__(command, stderr=log, env=os.environ | environment)

    def __exit__(self, *failure):
        self.kill()
        super().__exit__(*failure)

    def log(self, message=None):
        lines = [json.loads(line) for line in self._log.read_text().split("\n")[:-1]]
        return [line for line in lines if message in (None, line["message"])]

    def wait_for(self, condition):
        until(lambda: self.poll() is not None or condition())
        assert self.poll() is None, self._log.read_text()
