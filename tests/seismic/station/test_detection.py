"""Detection, azimuth, S onset and kappa, on synthetic records."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import fft

from tests.synthetic import START, UPRIGHT, listen, noise, p_ray, packets, wave
from tsunamiwarn.core.datamodel.waveforms import Motion
from tsunamiwarn.earth.sphere import wrap_deg


@pytest.mark.parametrize("rate_hz", [10.0, 20.0, 40.0, 62.5, 100.0, 250.0])
def test_onset_is_found_at_any_rate(rate_hz):
    picks, _, _ = listen(packets(noise(70, rate_hz) + wave(70, 45.3, p_ray(0), rate_hz), rate_hz))
    assert [pick.time - START for pick in picks] == pytest.approx([45.3], abs=0.2)


def test_one_hertz_channel_picks_long_period_p():
    ground = noise(200, 1.0) + wave(200, 120, p_ray(80), 1.0, frequency_hz=0.15, decay_s=30)
    (pick,), _, _ = listen(packets(ground, 1.0))
    assert pick.time - START == pytest.approx(120, abs=2.5)
    assert pick.polarisation.back_azimuth_deg == pytest.approx(80, abs=3)


@pytest.mark.parametrize(("onset_s", "peak", "count"), [(2, 1e-5, 0), (6, 1e-5, 1), (6, 3.6e-7, 0), (26, 3.6e-7, 1)])
def test_detector_is_wary_after_5_seconds_and_ready_after_25(onset_s, peak, count):
    assert len(listen(packets(noise(50) + wave(50, onset_s, p_ray(0), peak=peak, decay_s=2)))[0]) == count


def test_p_soon_after_a_gap_is_picked_with_its_azimuth():
    before = packets(noise(40))
    after = [replace(each, start=START + 60) for each in packets(noise(40) + wave(40, 7, p_ray(130)))]
    (pick,), _, _ = listen(before + after)
    assert pick.time - START == pytest.approx(67, abs=0.2)
    assert pick.polarisation.back_azimuth_deg == pytest.approx(130, abs=3)


def test_noise_after_a_start_is_not_picked():
    assert not [pick for seed in range(40) for pick in listen(packets(noise(24, seed=seed)))[0]]


@pytest.mark.parametrize("in_counts", [True, False])
def test_coarse_accelerometer_is_quiet_not_dead(in_counts):
    ground = noise(70, 100.0, level=1.3e-5) + wave(70, 50, p_ray(0), 100.0, peak=2e-2)
    recorded = packets(ground, 100.0, motion=Motion.ACCELERATION, sensor="SY.STA..HN", gain=1e4)
    assert 0 < np.count_nonzero(recorded[0].counts[:5000]) < 10 or 0 < np.count_nonzero(recorded[1].counts[:5000]) < 10
    if not in_counts:
        recorded = [
            replace(each, channel=replace(each.channel, gain=1.0), counts=each.counts / 1e4) for each in recorded
        ]
    picks, _, instruments = listen(recorded)
    assert [pick.time - START for pick in picks] == pytest.approx([50], abs=0.3)
    assert not instruments.by_sensor["SY.STA..HN"].sensor.clipped(START, START + 69).any()


def test_lively_accelerometer_that_falls_flat_is_dead():
    ground = noise(60, 100.0, level=1e-3)
    ground[:, 3000:] = 0
    _, _, instruments = listen(packets(ground, 100.0, motion=Motion.ACCELERATION, sensor="SY.STA..HN", gain=1e4))
    assert np.isnan(instruments.by_sensor["SY.STA..HN"].sensor.vertical(START + 40, START + 50)).all()


@pytest.mark.parametrize(("seconds", "is_shaking"), [(60, True), (150, False)])
def test_event_ends_when_the_record_is_calm_again(seconds, is_shaking):
    _, _, instruments = listen(packets(noise(seconds) + wave(seconds, 40, p_ray(0))))
    assert instruments.by_sensor["SY.STA..BH"].follower.detector.in_event is is_shaking


MOUNTINGS = {
    "upright": UPRIGHT,
    "turned": {"Z": (0, -90), "1": (217, 0), "2": (307, 0)},
    "inverted vertical": {"Z": (0, 90), "N": (0, 0), "E": (90, 0)},
    "left-handed": {"Z": (0, -90), "1": (100, 0), "2": (10, 0)},
    "triaxial": {"U": (0, -35.3), "V": (120, -35.3), "W": (240, -35.3)},
}


@pytest.mark.parametrize("axes", MOUNTINGS.values(), ids=MOUNTINGS)
@pytest.mark.parametrize(("back_azimuth_deg", "sign"), [(20, 1), (200, -1), (359, -1)])
def test_azimuth_follows_the_real_mounting(axes, back_azimuth_deg, sign):
    (pick,), _, _ = listen(packets(noise(70) + sign * wave(70, 40, p_ray(back_azimuth_deg)), axes=axes))
    assert abs(wrap_deg(pick.polarisation.back_azimuth_deg - back_azimuth_deg)) < 2
    assert pick.polarisation.incidence_deg == pytest.approx(35, abs=2)


def test_vertical_alone_gives_a_pick_and_no_azimuth():
    (pick,), _, _ = listen(packets(noise(70) + wave(70, 40, p_ray(20)), axes={"Z": (0, -90)}))
    assert pick.polarisation is None


def test_dead_horizontal_gives_no_azimuth():
    ground = noise(70) + wave(70, 40, p_ray(45))
    ground[2] = 0
    assert [pick.polarisation for pick in listen(packets(ground))[0]] == [None]


def local_earthquake():
    return noise(110) + wave(110, 40, p_ray(90), decay_s=15) + wave(110, 58, (0, 1, 0), peak=6e-5)


def test_s_is_the_rise_across_the_p_ray():
    assert listen(packets(local_earthquake()))[0][0].s_onset.time - START == pytest.approx(58, abs=0.7)


def test_second_p_is_not_taken_for_s():
    ground = noise(110) + wave(110, 40, p_ray(90), decay_s=15) + wave(110, 58, p_ray(90), peak=6e-5)
    assert listen(packets(ground))[0][0].s_onset is None


@pytest.mark.parametrize(
    "delay_s",
    [lambda packet: 17.0 * (packet.channel.id[-1] != "Z"), lambda packet: 3.0 * (round(packet.start) % 4 == 1)],
    ids=["late horizontals", "packets out of order"],
)
def test_poor_link_changes_no_reading(delay_s):
    segments = packets(local_earthquake())
    assert listen(segments, delay_s)[0] == listen(segments)[0]


@pytest.mark.parametrize("fault", ["spike", "step"])
@pytest.mark.parametrize("motion", [Motion.VELOCITY, Motion.ACCELERATION])
def test_spike_or_step_is_neither_a_pick_nor_shaking(fault, motion):
    ground = noise(80, 100.0)
    ground[:, 5000 : 5001 if fault == "spike" else None] += 5e-3 if motion is Motion.VELOCITY else 5.0
    picks, shaking, instruments = listen(packets(ground, 100.0, motion=motion))
    assert (picks, shaking) == ([], None)
    assert all(
        each.troubles["spike or step removed"] for each in instruments.by_sensor["SY.STA..BH"].sensor.streams.values()
    )


@pytest.mark.parametrize("kappa_s", [0.01, 0.04])
def test_kappa_is_the_decay_of_the_spectrum(kappa_s):
    burst = fft.rfft(noise(10, 100.0, 1e-3, seed=1))
    burst = fft.irfft(burst * np.exp(-np.pi * kappa_s * fft.rfftfreq(1000, 0.01)))
    ground = noise(50, 100.0, 1e-7)
    ground[:, 4000:] += burst
    picks, _, _ = listen(packets(ground, 100.0, motion=Motion.ACCELERATION))
    assert picks[0].kappa_s == pytest.approx(kappa_s, abs=0.006)
