"""Synthetic recordings, and feeds that read only from servers and folders which the test has made."""

import time

import numpy as np

from tests.inputs.waveforms.samples import T0, TABLE, folder_of, wiggle
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.inputs.live.hub import LiveFeeds
from tsunamiwarn.inputs.live.settings import FeedSettings
from tsunamiwarn.inputs.waveforms.recording import Recording

NAMES = ("XX.AAA..BHZ", "XX.AAA..BHN", "XX.BBB.00.BHZ")


def recording(seconds, names=NAMES):
    channels = [Channel(name, 53.0, 158.6, 0.0, 0.0, -90.0, Motion.VELOCITY, 1e9) for name in names]
    return Recording(tuple(Packet(c, T0, 20.0, wiggle(20 * seconds, i).astype(float)) for i, c in enumerate(channels)))


def link(port, **options):
    return {"host": "127.0.0.1", "port": port, "stations": ["*"], "retry_s": 0.01, **options}


def feeds(folder, exercise=True, now=lambda: T0 + 3600, **settings):
    folder_of(folder, {"stations.csv": TABLE})
    settings = FeedSettings.model_validate({"metadata": ["stations.csv"], "save_every_s": 0.02, **settings})
    return LiveFeeds(settings, folder / "state", exercise=exercise, now=now, base_folder=folder)


def samples(packets):
    by_channel = {}
    for packet in sorted(packets, key=lambda packet: packet.start):
        by_channel.setdefault(packet.channel.id, []).append(packet.counts)
    return {name: np.concatenate(parts).tolist() for name, parts in by_channel.items()}


class Reader:
    """Gathers what feeds bring."""

    def __init__(self):
        self.packets, self.reports, self.faults, self.gauges = [], [], [], []

    def until(self, live, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline, (len(self.packets), self.faults, live.servers())
            batch = live.poll(0.01)
            self.packets += batch.packets
            self.reports += batch.reports
            self.faults += batch.faults
            self.gauges += batch.gauges
        return self

    def until_count(self, live, count):
        return self.until(live, lambda: len(self.packets) >= count)
