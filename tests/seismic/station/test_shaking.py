from dataclasses import replace

import numpy as np
import pytest

from tests.synthetic import listen, noise, packets
from tsunamiwarn.core.datamodel.waveforms import Motion
from tsunamiwarn.inputs.waveforms.strong_motion import read_jma_record
from tsunamiwarn.seismic.station.filters import band_pass

OFFICIAL = {"AA06EA01": 5.1, "Q4149CF2": 5.7, "Q4169D2004": 4.6}


def accelerometer(ground, sensor="SY.STA..HN"):
    return packets(ground, 100.0, motion=Motion.ACCELERATION, sensor=sensor, gain=2e5)


def synthetic_shaking():
    ground = band_pass(noise(70, 100.0, 3.0, seed=3), (0.5, 6.0), 100.0)
    return noise(70, 100.0, 1e-4) + ground * np.exp(-0.5 * ((np.arange(7000) - 4500) / 400) ** 2)


@pytest.mark.parametrize(("name", "official"), OFFICIAL.items())
def test_intensity_matches_the_official_value(corpus, name, official):
    record = read_jma_record(next((corpus / "intensity").glob(f"*{name}*")))
    north, east, up = np.asarray(record.acceleration_gal) / 100
    shaking = listen(accelerometer(np.array([up, north, east])))[1]
    assert shaking.intensity_jma == pytest.approx(official, abs=0.1001)
    assert shaking.intensity_msk == pytest.approx(1.5 * shaking.intensity_jma + 0.75)
    assert shaking.pga_m_s2 == pytest.approx(np.hypot(north - north.mean(), east - east.mean()).max(), rel=0.05)


@pytest.mark.parametrize("row", range(3))
def test_one_wild_channel_is_not_strong_shaking(row):
    ground = noise(70, 100.0, 1e-4)
    ground[row] = synthetic_shaking()[row]
    shaking = listen(accelerometer(ground))[1]
    assert shaking is None or shaking.intensity_msk < 2


def test_one_signal_on_all_three_wires_is_not_shaking():
    assert listen(accelerometer(np.tile(synthetic_shaking()[0], (3, 1))))[1] is None


def test_sensor_that_shakes_alone_is_overruled_by_its_neighbour():
    assert listen(accelerometer(synthetic_shaking()) + accelerometer(noise(70, 100.0, 1e-4), "SY.STA.10.HN"))[1] is None


def test_clipped_reading_is_a_lower_bound_until_an_accelerometer_takes_over():
    whole = accelerometer(synthetic_shaking())
    velocity = band_pass(np.cumsum(synthetic_shaking(), axis=1) / 100, (0.1, 40.0), 100.0)
    clipped = [replace(each, counts=np.clip(each.counts, -8e6, 8e6)) for each in packets(velocity, 100.0)]
    truth, alone, together = (listen(each)[1] for each in (whole, clipped, clipped + whole))
    assert alone.lower_bound
    assert alone.intensity_jma < truth.intensity_jma
    assert together == truth
    assert not truth.lower_bound
