"""CPU time of the live feeds for 250 stations x 3 channels x 100 Hz of synthetic noise, in one-second packets."""

import io
import multiprocessing
import tempfile
import time
from pathlib import Path

import numpy as np
import obspy

from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.inputs.live.drill.playback import encode
from tsunamiwarn.inputs.live.drill.server import HOST, DrillServer
from tsunamiwarn.inputs.live.drill.stations import write_stations
from tsunamiwarn.inputs.live.hub import LiveFeeds
from tsunamiwarn.inputs.live.intake import Intake
from tsunamiwarn.inputs.live.settings import FeedSettings, IntakeSettings
from tsunamiwarn.inputs.waveforms.folders import read_paths
from tsunamiwarn.inputs.waveforms.metadata import Metadata
from tsunamiwarn.inputs.waveforms.recording import Recording

STATIONS, SECONDS, WARM_UP_S, START = 250, 26, 6, 1.7e9


def network():
    rng = np.random.default_rng(0)
    names = [f"SY.S{number}..HH{letter}" for number in range(STATIONS) for letter in "ZNE"]
    channels = [Channel(name, 50.0, 150.0, 0.0, 0.0, -90.0, Motion.VELOCITY, 1e9) for name in names]
    return Recording(tuple(Packet(c, START, 100.0, rng.normal(0, 300, 100 * SECONDS).round()) for c in channels))


def microseconds_each(function, arguments):
    began = time.process_time()
    for each in arguments:
        function(*each)
    return 1e6 * (time.process_time() - began) / len(arguments)


def serve(ports):
    with DrillServer(network(), wait_for_client=True) as server:
        ports.put(server.port)
        server.playback.finished.wait()
        time.sleep(5)


def share_of_a_core(folder, protocol):
    """From the socket to packets, with the archive and bookmarks; the server is another process."""
    ports = multiprocessing.Queue()
    server = multiprocessing.Process(target=serve, args=(ports,), daemon=True)
    server.start()
    link = {"host": HOST, "port": ports.get(), "stations": ["*"], "protocol": protocol}
    settings = FeedSettings(metadata=["stations.csv"], seedlink=[link], archive={"path": f"sds{protocol}"})
    count, began = 0, None
    with LiveFeeds(settings, folder / f"state{protocol}", exercise=True, base_folder=folder) as feeds:
        while count < 3 * STATIONS * SECONDS:
            time.sleep(0.1)
            count += len(feeds.poll().packets)
            if began is None and count >= 3 * STATIONS * WARM_UP_S:
                began = (time.process_time(), time.monotonic())
        share = (time.process_time() - began[0]) / (time.monotonic() - began[1])
    server.terminate()
    return share


def main():
    recording = network()
    arrivals = [(raw, packet.end) for packet in recording.packets() for raw in encode(packet, 0)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_stations(recording, folder / "stations.csv")
        intake = Intake(IntakeSettings(), Metadata(read_paths([folder]).descriptions), print)
        first = 3 * STATIONS
        microseconds_each(intake.receive, arrivals[:first])
        print(f"intake, record to packet: {microseconds_each(intake.receive, arrivals[first:]):.1f} us")
        obspy.read(io.BytesIO(arrivals[0][0]), "MSEED")
        baseline = microseconds_each(lambda raw, _: obspy.read(io.BytesIO(raw), "MSEED"), arrivals[:first])
        print(f"baseline, obspy.read of one record: {baseline:.0f} us")
        for protocol in (4, 3):
            print(
                f"SeedLink {protocol}, socket to packets and archive: {share_of_a_core(folder, protocol):.1%} of a core"
            )


if __name__ == "__main__":
    main()
