"""CPU time and memory of one W-phase inversion of 100 channels, and the idle cost of keeping their records.

    python benchmarks/tensor.py

The records are synthetic, at 5-90 degrees, and one in five is noise. The baseline is ObsPy removing the same records'
response and band-passing them, which is only an inversion's first step.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np
from scipy import signal

from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre
from tsunamiwarn.core.datamodel.tensors import NodalPlane
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.earth.mechanism import double_couple
from tsunamiwarn.earth.sphere import destination
from tsunamiwarn.seismic.tensor import library
from tsunamiwarn.seismic.tensor.fitting import paths_to
from tsunamiwarn.seismic.tensor.history import LongPeriodHistory
from tsunamiwarn.seismic.tensor.inversion import invert
from tsunamiwarn.seismic.tensor.settings import TensorSettings
from tsunamiwarn.seismic.tensor.windows import LAST_WINDOW_END_S, LEAD_S, gather

CHANNELS, MAGNITUDE, ORIGIN = 100, 8.4, 1_735_689_600.0
SOURCE = Hypocentre(ORIGIN, 52.4, 160.1, 26.0, Ellipse(20, 20, 0), (26.0,) * 10)


def cpu_s(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def records() -> list[Packet]:
    """Accelerometers, in counts of nm/s2."""
    random = np.random.default_rng(1)
    places = zip(*destination(52.4, 160.1, random.uniform(0, 360, CHANNELS), np.linspace(6, 89, CHANNELS)), strict=True)
    channels = [Channel(f"SY.S{k}..LNZ", *at, 0, 0, -90, Motion.ACCELERATION, 1e9) for k, at in enumerate(places)]
    waves = library.unit_waves(library.greens(SOURCE.depth_km, None), paths_to(channels, 52.7, 160.5))
    step_m = library.to_unknowns(double_couple(NodalPlane(215, 18, 90), MAGNITUDE)) @ waves
    step_m = np.pad(signal.resample_poly(step_m, 4, 1, axis=1, padtype="edge"), ((0, 0), (int(LEAD_S), 0)))
    counts = 1e9 * np.diff(signal.lfilter(np.bartlett(61) / 30, 1, step_m), 2)
    counts += np.where(np.arange(CHANNELS) % 5, 100, 30_000)[:, None] * random.standard_normal(counts.shape)
    return [Packet(channel, ORIGIN - LEAD_S + 1, 1.0, row) for channel, row in zip(channels, counts, strict=True)]


def baseline() -> None:
    from obspy import Trace

    response = {"poles": [], "zeros": [0j, 0j], "gain": 1.0, "sensitivity": 1e9}
    traces = [Trace(packet.counts) for packet in records()]

    def remove_responses() -> None:
        for trace in traces:
            trace.simulate(paz_remove=response).filter("bandpass", freqmin=0.001, freqmax=0.005)

    remove_responses()  # Its imports are not counted.
    print(f"baseline, ObsPy removing the responses: {cpu_s(remove_responses):.2f} s")


def main() -> None:
    history, settings, found = LongPeriodHistory(), TensorSettings(), []
    for packet in records():
        history.receive(packet)
    asked, clock = [], ORIGIN + LAST_WINDOW_END_S
    spent_s = cpu_s(lambda: asked.append(gather("bench", SOURCE, MAGNITUDE, history, clock, settings)))
    print(f"cutting {len(asked[0].windows)} windows, which the engine's thread does: {1000 * spent_s:.0f} ms")
    spent_s = cpu_s(lambda: found.append(invert(asked[0], settings)))
    kept, magnitude = found[0].quality.channels, found[0].accepted.magnitude
    print(f"one inversion, with the library read: {spent_s:.2f} s (limit 5); {kept} kept, Mww {magnitude:.2f}")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB (limit 300)")
    channel = asked[0].windows[0].channel
    seconds = [Packet(channel, clock + k, 100.0, np.ones(100)) for k in range(20_000)]
    spent_s = cpu_s(lambda: [history.receive(packet) for packet in seconds])
    print(f"keeping one second of a 100 Hz channel: {1e6 * spent_s / len(seconds):.1f} µs", flush=True)
    subprocess.run([sys.executable, __file__, "baseline"], check=True)  # Apart, so that its memory is not counted.


if __name__ == "__main__":
    baseline() if sys.argv[1:] else main()
