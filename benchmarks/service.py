"""The whole service, console included, on synthetic noise from a drill server in another process.

python benchmarks/service.py [quiet] [restart] [memory]
"""

import json
import logging
import multiprocessing
import resource
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest import mock

import numpy as np

from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.engine.dispatcher import Dispatcher
from tsunamiwarn.inputs.live.archive import Archive
from tsunamiwarn.inputs.live.drill.playback import encode
from tsunamiwarn.inputs.live.drill.server import HOST, DrillServer
from tsunamiwarn.inputs.live.drill.stations import write_stations
from tsunamiwarn.inputs.live.hub import LiveFeeds
from tsunamiwarn.inputs.waveforms.recording import Recording
from tsunamiwarn.service.service import open_service
from tsunamiwarn.service.settings import load_configuration

AXES = {"Z": (0, -90), "N": (0, 0), "E": (90, 0)}


def network(stations, seconds, rate_hz=100, start=1.7e9):
    rng = np.random.default_rng(0)
    noise = rng.normal(0, 200, rate_hz * seconds + 100_000).round()
    channels = [
        Channel(f"SY.S{number}..HH{letter}", 43 + number % 19, 140 + number % 23, 0, *axis, Motion.VELOCITY, 1e9)
        for number in range(stations)
        for letter, axis in AXES.items()
    ]
    offsets = rng.integers(100_000, size=len(channels))
    samples = (noise[first : first + rate_hz * seconds] for first in offsets)
    return Recording(tuple(Packet(c, start, rate_hz, counts) for c, counts in zip(channels, samples, strict=True)))


def serve(ports, folder, speed, shape):
    write_stations(recording := network(*shape), folder / "stations.csv")
    with DrillServer(recording, speed=speed, wait_for_client=True) as server:
        ports.put(server.port)
        threading.Event().wait()


@contextmanager
def service_in(folder, feeds):
    settings = {"version": 1, "state": "state", "exercise": True, "feeds": feeds, "console": {"port": 0}}
    (folder / "service.json").write_text(json.dumps(settings))
    stop = threading.Event()
    with open_service(load_configuration(folder / "service.json")) as service:
        thread = threading.Thread(target=service.run, args=(stop,))
        thread.start()
        try:
            while any(problem.key == "starting" for problem in service.link.health().problems):
                time.sleep(0.05)
            yield service, time.pthread_getcpuclockid(thread.ident)
        finally:
            stop.set()
            thread.join()


@contextmanager
def drill(speed, *shape):
    with tempfile.TemporaryDirectory() as name:
        ports = multiprocessing.Queue()
        server = multiprocessing.Process(target=serve, args=(ports, Path(name), speed, shape), daemon=True)
        server.start()
        link = {"host": HOST, "port": ports.get(), "stations": ["*"]}
        feeds = {"metadata": ["stations.csv"], "seedlink": [link]}
        with service_in(Path(name), feeds) as running:
            yield running
        server.terminate()


def quiet(warm_s=35, timed_s=40):
    spent, delays_s, arrivals = Counter(), [], {}

    def poll(feeds, original=LiveFeeds.poll):
        began = time.thread_time()
        batch = original(feeds)
        spent["feeds"] += time.thread_time() - began
        # They came at some time since the last poll; the earliest is assumed.
        arrivals.update({each.end: spent["polled at"] for each in batch.packets[-1:]})
        spent["polled at"] = time.monotonic()
        return batch

    def tick(dispatcher, clock, original=Dispatcher.tick):
        began = time.thread_time()
        original(dispatcher, clock)
        spent["ticks"] += time.thread_time() - began
        delays_s.extend(time.monotonic() - arrivals.pop(end) for end in list(arrivals) if end <= clock)

    with ExitStack() as stack:
        stack.enter_context(mock.patch.object(LiveFeeds, "poll", poll))
        stack.enter_context(mock.patch.object(Dispatcher, "tick", tick))
        _, thread_clock = stack.enter_context(drill(1, 250, warm_s + timed_s + 15))

        def read():
            time.sleep(timed_s if delays_s else warm_s)
            return np.array([time.process_time(), time.clock_gettime(thread_clock), spent["ticks"], spent["feeds"]])

        delays_s.clear()
        before = read()
        whole, thread, ticks, feeds = (read() - before) / timed_s
    print(f"250 stations x 3 x 100 Hz in real time: {whole:.1%} of a core in all")
    print(f"  the engine's ticks {ticks:.1%}; the feeds' decoding {feeds:.1%}; other threads {whole - thread:.1%}")
    print(f"  the loop, health and handing packets to the engine {thread - ticks - feeds:.1%}")
    print(f"  from a second's last packet to the end of its tick: at most {max(delays_s[-timed_s:]):.2f} s")


def write_archive(folder, minutes):
    recording = network(250, 60 * minutes + 120, start=round(time.time()) - 60 * minutes)
    write_stations(recording, folder / "stations.csv")
    archive = Archive(folder / "state" / "archive", 1, exercise=True)
    for segment in recording.segments:
        archive.add(segment.channel.id, segment.start, b"".join(encode(segment, 0)))
        archive.flush()


def start(folder, minutes):
    with (
        mock.patch("tsunamiwarn.service.recovery._BEFORE_ORIGIN_S", 60 * minutes),
        service_in(folder, {"metadata": ["stations.csv"]}),
    ):
        spent_s = time.process_time()
    print(f"start with {minutes} min of 250 stations refilled: {spent_s:.0f} s of CPU, {peak_mb():.0f} MB at the peak")


def restart():
    with tempfile.TemporaryDirectory() as name:
        apart(write_archive, Path(name), 20)
        for minutes in (5, 20):
            apart(start, Path(name), minutes)


def memory():
    with drill(500, 3, 86400, 20) as (service, _):
        began = service.link.health().at
        for hours in (2, 12, 23.9):
            while service.link.health().at < began + 3600 * hours:
                service.link.metrics()
                time.sleep(1)
            resident_mb = int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6
            print(f"3 stations after {hours:.0f} h of a fast drill: {resident_mb:.0f} MB")


def apart(function, *arguments):
    """In a process of its own, so that its memory is its own."""
    process = multiprocessing.Process(target=function, args=arguments)
    process.start()
    process.join()
    if process.exitcode:
        sys.exit(1)


def peak_mb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


if __name__ == "__main__":
    logging.disable()
    for part in (quiet, restart, memory):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            apart(part)
