"""The cost of the live path, from miniSEED records to decisions, on synthetic three-component stations at 100 Hz.

python -m benchmarks.throughput [quiet] [scaling] [great] [memory] [day]

`day` follows memory for 24 simulated hours. It takes half an hour, so it runs only when named.
"""

import resource
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from obspy import Trace, UTCDateTime
from obspy.realtime import RtTrace
from scipy.signal import resample_poly

from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.model import Scenario
from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine.dispatcher import Dispatcher
from tsunamiwarn.engine.rules import load_rules
from tsunamiwarn.inputs.waveforms.recording import Recording

STATIONS, RATE_HZ, START = 250, 100, 1_735_689_600
RULES = load_rules()


def places(count):
    """Scattered over the Far East, west of the trench."""
    rng = np.random.default_rng(1)
    latitudes = rng.uniform(43, 62, count)
    return zip(latitudes, rng.uniform(135, 146 + 1.25 * (latitudes - 43)), strict=True)


def quiet_seconds(stations):
    """Each second's packets, without end."""
    axes = {"Z": (0, -90), "N": (0, 0), "E": (90, 0)}
    channels = [
        Channel(f"SY.S{number}..HH{letter}", latitude, longitude, 0, *axes[letter], Motion.VELOCITY, 1e9, 120.0)
        for number, (latitude, longitude) in enumerate(places(stations))
        for letter in axes
    ]
    rng = np.random.default_rng(2)
    noise = rng.normal(0, 200, 1 << 20).round()
    for second in range(START, 2 * START):
        offsets = rng.integers(len(noise) - RATE_HZ, size=len(channels)).tolist()
        yield (
            second,
            [Packet(c, second, RATE_HZ, noise[k : k + RATE_HZ]) for c, k in zip(channels, offsets, strict=True)],
        )


def feed(dispatcher, second, packets):
    for packet in packets:
        dispatcher.receive(packet)
    dispatcher.tick(second + 1)


def core_share(work, stations, warm_s, timed_s):
    seconds, spent = quiet_seconds(stations), 0.0
    for count in range(warm_s + timed_s):
        second, packets = next(seconds)
        started = time.process_time()
        work(second, packets)
        spent += (time.process_time() - started) * (count >= warm_s)
    return spent / timed_s


def engine_share(stations, timed_s=60):
    dispatcher = Dispatcher(RULES, Journal())
    return core_share(lambda second, packets: feed(dispatcher, second, packets), stations, 30, timed_s)


def obspy_share():
    traces = {}

    def work(second, packets):
        for packet in packets:
            if packet.channel.id not in traces:
                traces[packet.channel.id] = trace = RtTrace(max_length=600)
                trace.register_rt_process("integrate")
                trace.register_rt_process("integrate")
                trace.register_rt_process("boxcar", width=50)
            header = {"starttime": UTCDateTime(second), "sampling_rate": RATE_HZ}
            traces[packet.channel.id].append(Trace(packet.counts, header))

    return core_share(work, STATIONS, 2, 8)


def quiet():
    ours, theirs = engine_share(STATIONS), obspy_share()
    print(f"quiet, {STATIONS} stations: {ours:.1%} of a core; ObsPy RtTrace {theirs:.1%}; ratio {ours / theirs:.2f}")


def scaling():
    for stations in (25, 250, 2500):
        print(f"{stations} stations: {1e6 * engine_share(stations, 20) / stations:.0f} microseconds a station-second")


def great():
    """A packet waits for no more than the tick that follows it, so a tick's length bounds the time to a decision."""
    stations = [{"code": f"S{n}", "latitude": lat, "longitude": lon} for n, (lat, lon) in enumerate(places(STATIONS))]
    source = {"at_s": 60, "latitude": 50.5, "longitude": 158.5, "depth_km": 25, "mw": 9.0}
    recording = generate(Scenario.model_validate({"duration_s": 560, "stations": stations, "sources": [source]}))
    segments = [
        replace(
            each,
            rate_hz=RATE_HZ,
            counts=resample_poly(each.counts, RATE_HZ, round(each.rate_hz), padtype="line").round(),
        )
        for each in recording.segments
    ]
    by_second = {}
    for packet in Recording(tuple(segments)).packets(1.0):
        by_second.setdefault(int(packet.start), []).append(packet)
    with tempfile.TemporaryDirectory() as folder, Journal(Path(folder, "journal.sqlite"), durable=True) as journal:
        dispatcher, ticks_s = Dispatcher(RULES, journal), []
        for second, packets in by_second.items():
            started = time.perf_counter()
            feed(dispatcher, second, packets)
            ticks_s.append(time.perf_counter() - started)
        last = max(journal.latest(Solution), key=lambda solution: solution.stations)
        found = (
            f"{last.stations} stations, Mw {last.magnitude.value}, {journal.latest(Assessment, last.event)[0].level}"
        )
        found += f", {len(journal.latest(Solution))} event(s)"
    median, p99, worst = np.percentile(ticks_s[source["at_s"] :], [50, 99, 100])
    print(f"Mw 9 ({found}): packet to decision {median:.2f} s median, {p99:.2f} s at 99%, {worst:.2f} s at worst")


def memory(hours=(1 / 6, 1, 2)):
    with tempfile.TemporaryDirectory() as folder, Journal(Path(folder, "journal.sqlite")) as journal:
        dispatcher, seconds = Dispatcher(RULES, journal), quiet_seconds(STATIONS)
        marks = [round(3600 * each) for each in hours]
        for count in range(1, marks[-1] + 1):
            feed(dispatcher, *next(seconds))
            if count in marks:
                print(f"{STATIONS} stations after {count / 60:g} min: {resident_mb():.0f} MB", flush=True)


def resident_mb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


if __name__ == "__main__":
    if "day" in sys.argv:
        memory(hours=(1, 6, 12, 18, 24))
    # Memory goes first, before the others have left anything behind.
    for part in (memory, quiet, scaling, great):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
