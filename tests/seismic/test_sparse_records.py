"""Real near and sparse records, with stations added and the noise before P cut short."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest
import yaml

from tests.synthetic import replayed
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.earth.sphere import KM_PER_DEG, distance_km
from tsunamiwarn.earth.travel_times import travel_time_s
from tsunamiwarn.inputs.waveforms.recording import Recording, read_recording

# Each with the seconds after its origin that are replayed.
CASES = {
    "near/2016-11-13-kaikoura-near": 45,
    "near/2018-01-24-aomori-knet": 50,
    "near/2019-07-06-ridgecrest": 30,
    "near/2022-01-11-cyprus": 330,
    "records/2020-10-30-samos": 90,
    "records/2014-08-24-napa-one-station": 120,
}


@cache
def case(corpus, name):
    folder = corpus / name
    truth = yaml.safe_load((folder.parent / "truth.yaml").read_text())[folder.name]["truth"]
    truth["time"] = from_iso(truth["time"])
    return truth, read_recording([folder], end=truth["time"] + CASES[name]).segments


def apart_km(place, truth):
    return float(distance_km(place.latitude, place.longitude, truth["latitude"], truth["longitude"]))


def found(segments, truth):
    """The event's last solution, if it lies within 100 km or four of its own errors."""
    solutions = replayed(Recording(tuple(segments))).latest(Solution)
    for solution in sorted(solutions, key=lambda each: -each.stations):
        source = solution.hypocentre
        is_near = apart_km(source, truth) < max(100, 4 * source.ellipse.major_km)
        if is_near and abs(source.origin_time - truth["time"]) < 120:
            return solution
    return None


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", [name for name in CASES if "one-station" not in name])
def test_one_more_station_loses_no_earthquake(corpus, name, seed):
    truth, segments = case(corpus, name)
    by_range = sorted(segments, key=lambda each: apart_km(each.channel, truth))
    stations = list(dict.fromkeys(each.channel.station for each in by_range))[:9]
    order = random.Random(seed).sample(stations, min(len(stations), 5))
    is_found = [
        found([each for each in segments if each.channel.station in order[:count]], truth) is not None
        for count in range(1, len(order) + 1)
    ]
    assert is_found == sorted(is_found), order
    assert is_found[-1], order


@pytest.mark.parametrize("name", CASES)
def test_ten_seconds_of_noise_before_p_lose_no_earthquake(corpus, name):
    truth, segments = case(corpus, name)

    def triggered(segment):
        p_time = truth["time"] + travel_time_s("P", apart_km(segment.channel, truth) / KM_PER_DEG, truth["depth_km"])
        first = max(math.ceil((p_time - 10 - segment.start) * segment.rate_hz), 0)
        return replace(segment, start=segment.start + first / segment.rate_hz, counts=segment.counts[first:])

    solution = found([each for each in map(triggered, segments) if len(each.counts)], truth)
    assert solution is not None
    assert solution.magnitude.value < truth["magnitude"] + 0.5


def test_magnitude_on_top_of_the_rupture_is_known_in_half_a_minute(corpus):
    truth, segments = case(corpus, "near/2019-07-06-ridgecrest")
    magnitudes = {each.scale: each.value for each in found(segments, truth).magnitudes}
    assert magnitudes["Mwp"] + 0.3 < magnitudes["Mw(near)"] == pytest.approx(truth["magnitude"], abs=0.6)
