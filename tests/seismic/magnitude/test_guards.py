"""What keeps other sources and faulty sensors out of a magnitude. The readings are synthetic."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from tests.synthetic import START, listen, noise, p_ray, packets, rules, wave
from tsunamiwarn.core.datamodel.solutions import Magnitude
from tsunamiwarn.core.datamodel.waveforms import Motion
from tsunamiwarn.seismic.magnitude.ceilings import ceiling, decays_from_source
from tsunamiwarn.seismic.magnitude.displacement import have_most_moved
from tsunamiwarn.seismic.magnitude.estimator import MagnitudeEstimator
from tsunamiwarn.seismic.magnitude.measurements import BANDS, MWP, Measurements
from tsunamiwarn.seismic.magnitude.seismogram import TOO_NOISY, Reading, Seismogram


@pytest.mark.parametrize(
    ("by_distance", "most"),
    [
        ({3: 7.9, 5: 7.8, 10: 7.9, 15: 7.8}, 7.8),
        ({3: 7.4, 5: 7.7, 10: 7.9, 15: 8.0}, 7.2),
        ({10: 7.9, 11: 7.8, 12: 7.9, 13: 7.8}, 7.2),
        ({3: 7.9, 10: 7.8}, 7.2),
    ],
    ids=["from here", "from afar", "at one distance", "too few"],
)
def test_a_foreshocks_p_caps_only_waves_that_do_not_spread_from_it(by_distance, most):
    measured = Measurements([SimpleNamespace(sensor=SimpleNamespace(station=d), distance_deg=d) for d in by_distance])
    measured.readings["Ms(80)"] = {distance: Reading(value) for distance, value in by_distance.items()}
    measured.magnitudes = {MWP: Magnitude(MWP, 6.4, 0.2, 9), BANDS: Magnitude(BANDS, 7.8, 0.2, 4)}
    measured.bands_decay = decays_from_source(measured, "Ms(80)")
    assert ceiling(measured) == pytest.approx(most)


def test_a_few_wandering_receivers_give_no_magnitude():
    calm, moved = Reading(6.0, rejected=TOO_NOISY), Reading(7.5)
    assert not have_most_moved([moved, calm, calm])
    assert have_most_moved([moved, *[replace(calm, weight=0.1)] * 5])


@pytest.mark.parametrize("slow_sensor", ["SY.STA..AH", "SY.STA..LH"])
def test_an_accelerometer_is_held_against_every_seismometer_of_its_site(slow_sensor):
    wild = noise(90, level=1e-5) + wave(90, 60, p_ray(0), peak=1.0)
    segments = packets(wild, motion=Motion.ACCELERATION, sensor="SY.STA..HN", gain=1e6)
    segments += packets(noise(90)) + packets(noise(90, 1.0), 1.0, sensor=slow_sensor)
    at = {"origin_time": START + 40, "onset": START + 60, "s_time": START + 80, "surface_waves_end": START + 90}
    seismograms = [
        Seismogram(each, distance_deg=1.5, depth_km=20, is_picked=True, p_magnitude=0, rupture_s=10, **at)
        for each in listen(segments)[2].by_station["SY.STA"]
    ]
    measured = Measurements(seismograms)
    MagnitudeEstimator(rules().magnitudes, lambda _, module, each: module(each)).measure_p_waves(measured)
    assert {each.sensor.name for each in measured.seismograms} == {"SY.STA..BH", slow_sensor}
