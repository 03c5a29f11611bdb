import base64
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from tests.console.rig import ORIGIN, rules
from tsunamiwarn.analysis.replay.traces import FILE_NAME, SavedTraces, TraceWriter
from tsunamiwarn.console.signals import envelope, high_passed, spectrogram
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.seismic.station.instruments import Instruments


@pytest.mark.parametrize("steps", [10, 100, 5000])
def test_an_envelope_keeps_a_single_spike_in_its_place_and_shows_gaps(steps):
    values = np.zeros(1600)
    values[510], values[1000:1400] = -3e-6, np.nan
    trace = envelope("A", (0.0, 20.0, values), 0, 100, steps)
    assert trace.peak_m_s == 3e-6
    assert trace.low.index(-10_000) == pytest.approx(0.255 * steps, abs=1.5)
    assert (trace.high[int(0.55 * steps)], trace.high[round(0.7 * steps)], trace.high[-1]) == (None, 0, None)


def test_the_filter_shows_nothing_before_an_onset_and_goes_on_after_a_gap():
    values = np.full(2000, 5.0)
    values[300:400], values[1000:] = np.nan, 6.0
    filtered = high_passed((0.0, 20.0, values), 1.0)[2]
    assert np.flatnonzero(np.nan_to_num(filtered))[0] == 1000
    assert np.isnan(filtered).sum() == 100


def test_a_spectrogram_puts_a_tone_at_its_frequency_and_after_its_onset():
    times = np.arange(6000) / 20
    picture = spectrogram((0.0, 20.0, 1e-5 * np.sin(2 * np.pi * 2 * times) * (times > 150)), 0, 300)
    cells = np.frombuffer(base64.b64decode(picture.cells), np.uint8).reshape(picture.rows, picture.columns)
    hertz = np.geomspace(picture.highest_hz, picture.lowest_hz, picture.rows)
    assert hertz[cells[:, -1].argmax()] == pytest.approx(2, rel=0.05)
    assert (cells[:, :12].max(), cells[:, 13:150].max()) == (0, 1)


def test_saved_traces_are_the_engines_own_and_coarse_while_all_is_quiet(tmp_path):
    channel = Channel("SY.A..BHZ", 50, 150, 0, 0, -90, Motion.VELOCITY, 1e9)
    counts = np.random.default_rng(1).normal(size=20 * 1000) * np.geomspace(1e2, 1e6, 20 * 1000)
    instruments, writer = Instruments(rules().station), TraceWriter(tmp_path)
    instruments.receive(Packet(channel, ORIGIN, 20.0, counts))
    sensor = instruments.by_sensor[channel.sensor].sensor
    for second in range(1, 1001):
        sensor.step(ORIGIN + second)
        writer.follow(instruments, ORIGIN + second, is_busy=second > 600, is_last=second == 1000)
    with SavedTraces(tmp_path) as saved:
        start, rate_hz, values = saved.read("SY.A", ORIGIN + 500, ORIGIN + 1000)
        assert rate_hz == 20
        np.testing.assert_allclose(values, sensor.vertical(start, saved.end), rtol=1e-3)
        assert saved.read("SY.A", ORIGIN, ORIGIN + 100)[1] == 1
        assert len(saved.read("SY.A", ORIGIN, ORIGIN + 1000)[2]) == 20 * 1000
        assert saved.read("SY.B", ORIGIN, ORIGIN + 1000) is None
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(InputError, match="format version 2"):
        SavedTraces(tmp_path)
