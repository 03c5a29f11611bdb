"""Picks, location, size and kind of a synthetic small source, recorded at 100 Hz in the Baikal profile's crust."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.synthetic import START, UPRIGHT, listen, replayed, rules
from tsunamiwarn.core.datamodel.solutions import Magnitude, SignalKind, Solution
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.earth.sphere import KM_PER_DEG, destination, distance_km
from tsunamiwarn.inputs.waveforms.recording import Recording
from tsunamiwarn.seismic.classification.events import classify
from tsunamiwarn.seismic.classification.settings import Quarry
from tsunamiwarn.seismic.magnitude.local_magnitudes import Peaks, read_ml
from tsunamiwarn.seismic.magnitude.seismogram import Seismogram
from tsunamiwarn.seismic.station.filters import band_pass

PLACE, ORIGIN_S = (52.0, 105.0), 20.0
THREE = ((10, 18.0), (130, 30.0), (250, 42.0))
SIX = (*THREE, (70, 6.0), (190, 25.0), (310, 35.0))
NOON = START + 4 * 3600


def travel_s(km, depth_km, km_s):
    return math.hypot(km, depth_km) / km_s


def station(number, bearing, km, depth_km=10.0, start=START, shots=1, sensor="EH", gain=1e9, tone_nm=0.0, late_s=0.0):
    """Velocity: bursts for P and S, each repeated every 0.2 s for `shots`; and a 5 Hz tone after S."""
    rng, times = np.random.default_rng(number), np.arange(6000) / 100 - ORIGIN_S - late_s
    ground = np.zeros((3, len(times)))
    for km_s, shares in ((6.15, (1, 0.3, 0.3)), (3.58, (1, 4, 4))):
        age_s = times - travel_s(km, depth_km, km_s)
        burst = band_pass(rng.normal(size=ground.shape), (2.0, 40.0), 100.0, 1) * np.exp(-np.abs(age_s)) * (age_s >= 0)
        ground += 3e-6 * np.array(shares)[:, None] * sum(np.roll(burst, 20 * k, axis=1) for k in range(shots))
    ground[1:] += 1e-8 * math.pi * tone_nm * np.sin(10 * math.pi * age_s) * np.sin(np.clip(age_s / 3, 0, 1) * math.pi)
    ground += rng.normal(0, 2e-8, ground.shape)
    place = [float(each) for each in destination(*PLACE, bearing, km / KM_PER_DEG)]
    return [
        Packet(
            Channel(f"SY.S{number}..{sensor}{letter}", *place, 0, *axis, Motion.VELOCITY, gain),
            start,
            100.0,
            np.clip(np.round(gain * row), -(2**23), 2**23),
        )
        for (letter, axis), row in zip(UPRIGHT.items(), ground, strict=True)
    ]


def solve(packets):
    (solution,) = replayed(Recording(tuple(packets)), profile="baikal").latest(Solution)
    return solution


@cache
def solved(layout, **options):
    return solve(packet for number, place in enumerate(layout) for packet in station(number, *place, **options))


def error_km(solution):
    return distance_km(*PLACE, solution.hypocentre.latitude, solution.hypocentre.longitude)


@pytest.mark.parametrize("km", [3.0, 30.0, 90.0])
def test_p_and_s_are_picked_to_hundredths_of_a_second(km):
    picks, _, _ = listen(station(1, 0, km), profile="baikal")
    (pick,) = [each for each in picks if each.is_local and each.phase == "P"]
    assert pick.time - START - ORIGIN_S == pytest.approx(travel_s(km, 10, 6.15), abs=0.03)
    assert pick.s_onsets[0].time - START - ORIGIN_S == pytest.approx(travel_s(km, 10, 3.58), abs=0.05)


def test_three_stations_suffice():
    solution = solved(THREE)
    source = solution.hypocentre
    assert (solution.stations, solution.method, solution.gap_deg) == (
        3,
        "grid search and Geiger",
        pytest.approx(120, abs=3),
    )
    assert error_km(solution) < 0.7 < source.ellipse.major_km < 5
    assert source.depth_km == pytest.approx(10, abs=2)
    assert solution.rms_s < 0.05
    assert solution.classification.kind is SignalKind.REGIONAL


@pytest.mark.parametrize("late_s", [1.2, 2.5])
def test_a_wrong_clock_leaves_the_source_within_its_error(late_s):
    """At 2.5 s the late P falls close to where S is due."""
    solution = solve(p for n, place in enumerate(SIX) for p in station(n, *place, late_s=late_s * (n == 4)))
    assert error_km(solution) < solution.hypocentre.ellipse.major_km < 2
    assert not any(each.used for each in solution.arrivals if (each.station, each.phase) == ("SY.S4", "P"))


def test_ml_is_iaspeis_and_a_sound_sensor_takes_over_from_a_clipped_one():
    packets = [p for n, place in enumerate(THREE) for p in station(n, *place, tone_nm=20_000)]
    solution = solve(packets + station(0, *THREE[0], sensor="HH", gain=1e11, tone_nm=20_000))
    readings = {(each.station, each.scale): each for each in solution.station_magnitudes}
    for number, (_, km) in enumerate(THREE):
        range_km, reading = math.hypot(km, 10), readings[f"SY.S{number}", "ML"]
        expected = math.log10(20_000) + 1.11 * math.log10(range_km) + 0.00189 * range_km - 2.09
        assert (reading.value, reading.lower_bound) == (pytest.approx(expected, abs=0.05), False)
        assert readings[f"SY.S{number}", "K"].value == pytest.approx(1.8 * expected + 4, abs=0.35)
    assert solution.magnitude.scale == "ML"


def test_sakhalins_ml_meets_iaspeis_at_17_km_and_takes_corrections():
    _, _, instruments = listen(station(1, 0, 17.0))

    def ml(km, profile, **changes):
        seismogram = Seismogram(instruments.by_station["SY.S1"][0], km / KM_PER_DEG, 0, 0, 0, True, 0, 0, 0, 0)
        settings = rules(profile).magnitudes.ml.model_copy(update=changes)
        return read_ml(seismogram, Peaks(0, 1000, 50, 1, False), settings).value

    assert ml(17, "sakhalin") == pytest.approx(ml(17, "baikal"), abs=0.01)
    assert ml(100, "sakhalin") == pytest.approx(3.82)
    assert ml(100, "sakhalin", corrections={"S1": -0.41}) == pytest.approx(3.41)


def test_a_ripple_fired_source_by_day_is_a_probable_blast():
    kind = solved(SIX, depth_km=0.0, start=NOON, shots=4).classification
    assert kind.kind is SignalKind.BLAST
    assert "12:00 local time" in kind.reasons[0]
    assert "modulated" in kind.reasons[1]
    assert solved(SIX, depth_km=0.0, start=NOON).classification.kind is SignalKind.REGIONAL


def test_a_blast_needs_two_signs_and_is_never_large_deep_or_widely_felt():
    settings, shallow = rules("baikal").classification, solved(SIX, depth_km=0.0, start=NOON)
    quarry = Quarry(name="North pit", latitude=PLACE[0], longitude=PLACE[1])
    settings = settings.model_copy(update={"blasts": settings.blasts.model_copy(update={"quarries": (quarry,)})})
    assert "quarry North pit" in classify(shallow, None, 0, settings).reasons[0]

    def moved(**changes):
        return replace(shallow, hypocentre=replace(shallow.hypocentre, **changes))

    assert classify(moved(origin_time=NOON + 12 * 3600), 0.0, 0, settings).is_earthquake
    assert classify(moved(depth_deciles_km=(8.0,) * 10), 1.0, 0, settings).is_earthquake
    assert classify(replace(shallow, magnitude=Magnitude("Mw", 4.0, 0.2, 3)), 1.0, 0, settings).is_earthquake
    assert classify(replace(shallow, magnitude=Magnitude("ML", 2.0, 0.2, 3, True)), 1.0, 0, settings).is_earthquake
    assert classify(shallow, 1.0, 2, settings).is_earthquake


def test_bare_onsets_are_noise_and_far_stations_make_a_distant_earthquake():
    settings, solution = rules().classification, solved(THREE)
    onsets = tuple(each for each in solution.arrivals if each.phase == "P")
    bare = replace(solution, at=START + 120, magnitude=None, arrivals=onsets)
    assert classify(bare, None, 0, settings).kind is SignalKind.NOISE
    assert classify(bare, None, 1, settings).is_earthquake
    far = replace(bare, arrivals=tuple(replace(each, distance_deg=30) for each in onsets))
    assert classify(far, None, 0, settings).kind is SignalKind.DISTANT
