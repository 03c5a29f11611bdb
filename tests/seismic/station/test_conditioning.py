"""From counts to ground velocity, on synthetic records."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from tests.synthetic import START, listen, noise, packets, wave
from tsunamiwarn.core.datamodel.waveforms import Motion

SECONDS = np.arange(700 * 20) / 20
OMEGA = 2 * np.pi / 50
VERTICAL = {"Z": (0, -90)}


def sensor_of(segments):
    return listen(segments, packet_s=100)[2].by_sensor["SY.STA..BH"].sensor


@pytest.mark.parametrize(
    ("motion", "corner_period_s"),
    [(Motion.DISPLACEMENT, None), (Motion.VELOCITY, 120.0), (Motion.VELOCITY, 30.0), (Motion.ACCELERATION, None)],
)
def test_every_kind_of_sensor_gives_the_same_ground_velocity(motion, corner_period_s):
    record = (
        1e-4 * np.sin(OMEGA * SECONDS) * {Motion.DISPLACEMENT: 1 / OMEGA, Motion.ACCELERATION: OMEGA}.get(motion, 1)
    )
    if corner_period_s:
        corner = 2 * np.pi / corner_period_s
        record = signal.lsim(([1, 0, 0], [1, np.sqrt(2) * corner, corner**2]), record, SECONDS)[1]
    segments = packets(np.tile(record, (3, 1)), 20.0, VERTICAL, motion, corner_period_s=corner_period_s)
    assert np.ptp(np.diff(sensor_of(segments).vertical_seconds(START + 590, START + 690))) / (
        2 * OMEGA
    ) == pytest.approx(1e-4, rel=0.05)


@pytest.mark.parametrize(("limit", "is_clipped"), [(2e5, True), (1e7, False)])
def test_flat_tops_are_clipping(limit, is_clipped):
    (segment,) = packets(noise(60) + wave(60, 30, (1, 0, 0), peak=1e-3), axes=VERTICAL)
    sensor = sensor_of([replace(segment, counts=np.clip(segment.counts, -limit, limit))])
    assert sensor.clipped(START + 30, START + 40).any() == is_clipped
    assert not sensor.clipped(START, START + 29).any()


@pytest.mark.parametrize(("gap_s", "trouble"), [(1, "short gap bridged"), (20, "gap")])
def test_short_gap_is_bridged_and_a_long_one_stays_empty(gap_s, trouble):
    (segment,) = packets(noise(100), axes=VERTICAL)
    after = replace(segment, start=START + 40 + gap_s, counts=segment.counts[(40 + gap_s) * 40 :])
    sensor = sensor_of([replace(segment, counts=segment.counts[:1600]), after])
    assert dict(sensor.streams["SY.STA..BHZ"].troubles) == {trouble: 1}
    assert np.isnan(sensor.vertical(START + 10, START + 90)).sum() / 20 == pytest.approx(gap_s * (gap_s > 2), abs=0.5)


def test_repeated_packets_change_nothing():
    segments = packets(noise(60), axes=VERTICAL)
    once, twice = (sensor_of(each).vertical(START + 1, START + 55) for each in (segments, segments * 2))
    assert np.array_equal(once, twice)


def accelerometer(ground):
    segments = packets(ground, 100.0, VERTICAL, Motion.ACCELERATION, gain=1e6)
    return sensor_of(segments).vertical_seconds(START + 1, START + 58)


@pytest.mark.parametrize("seed", range(12))
def test_shaking_that_grows_fast_is_not_taken_for_a_jump(seed):
    band = signal.butter(2, (2, 40), "bandpass", fs=100, output="sos")
    growth = np.clip(np.arange(6000) / 100 - 30, 0, 10) / 10
    ground = noise(60, 100.0, 3e-5, seed) + growth * signal.sosfilt(band, noise(60, 100.0, 0.2, seed + 100))
    # One change lost would leave a step in acceleration, and centimetres a second.
    assert np.abs(accelerometer(ground)).max() < 3e-3


@pytest.mark.parametrize("spike", [*np.geomspace(3e-4, 1e-3, 6)[:, None], [5.0], [5.0, -2.0], [3.0, 5.0, 1.0]])
def test_spike_leaves_no_step_whether_or_not_it_is_taken_out(spike):
    ground = noise(60, 100.0, 3e-5)
    spiked = ground + np.pad(spike, (3000, 3000 - len(spike)))
    assert np.abs(accelerometer(spiked) - accelerometer(ground)).max() < 1.5e-5


def test_clipping_is_not_reported_as_spikes():
    seconds = np.arange(2400) / 40
    (segment,) = packets(noise(60) + 1e-6 * np.exp(seconds / 4) * np.sin(2 * seconds), axes=VERTICAL)
    sensor = sensor_of([replace(segment, counts=np.clip(segment.counts, -2e5, 2e5))])
    assert sensor.clipped(START + 35, START + 55).any()
    assert not sensor.streams["SY.STA..BHZ"].troubles
