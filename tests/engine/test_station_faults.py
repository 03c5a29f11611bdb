"""Real records with one station spoiled."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.synthetic import replayed
from tsunamiwarn.core.datamodel.assessments import Assessment, Level
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.earth.sphere import distance_km, wrap_deg
from tsunamiwarn.inputs.waveforms.recording import Recording, read_recording


@cache
def segments(corpus, case, end):
    return read_recording([corpus / "records" / case], end=from_iso(end)).segments


def kamchatka(corpus):
    return segments(corpus, "2025-07-29-kamchatka", "2025-07-29T23:32:30")


def with_gain_error(factor):
    return lambda segment: replace(segment, channel=replace(segment.channel, gain=segment.channel.gain / factor))


def spoil(original, station, fault):
    return Recording(tuple(fault(each) if station in each.channel.id else each for each in original))


FAULTS = {
    "clock": lambda segment: replace(segment, start=segment.start + 30),
    "reversed vertical": lambda segment: replace(
        segment, counts=segment.counts * (-1 if segment.channel.dip_deg else 1)
    ),
    "dead": lambda segment: replace(segment, counts=np.zeros_like(segment.counts)),
    "gain high": with_gain_error(300),
    "gain low": with_gain_error(1 / 300),
}


@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_great_earthquake_is_not_missed(corpus, fault):
    journal = replayed(spoil(kamchatka(corpus), "YAK", fault))
    (solution,) = journal.latest(Solution)
    assert distance_km(solution.hypocentre.latitude, solution.hypocentre.longitude, 52.498, 160.264) < 120
    assert solution.magnitude.value == pytest.approx(8.8, abs=0.5)
    assert journal.latest(Assessment)[0].level is Level.STRONG


@pytest.mark.parametrize(
    ("case", "end", "station"),
    [
        ("2017-09-03-dprk-test", "2017-09-03T03:34:00", "MDJ"),
        ("2014-08-24-napa-one-station", "2014-08-24T10:25:00", "HELL"),
    ],
)
def test_wrong_gain_makes_no_tsunami(corpus, case, end, station):
    journal = replayed(spoil(segments(corpus, case, end), station, with_gain_error(1000)))
    assert {each.tsunami_potential for each in journal.records(Assessment)} == {"none"}


def test_drift_of_a_lone_vertical_during_p_makes_no_tsunami(corpus):
    def drift(segment):
        age = np.maximum(segment.start + np.arange(len(segment.counts)) / segment.rate_hz - onset, 0) / 30
        return replace(segment, counts=np.round(segment.counts + 5e6 * age * np.exp(1 - age)))

    onset = from_iso("2014-08-24T10:21:36")
    journal = replayed(spoil(segments(corpus, "2014-08-24-napa-one-station", "2014-08-24T10:25:00"), "BHZ", drift))
    assert {each.tsunami_potential for each in journal.records(Assessment)} == {"none"}


def test_slight_local_event_does_not_capture_the_picks_of_a_great_one(corpus):
    # Under this profile the start of the records passes for a tiny earthquake at ADK, six minutes before P.
    recording = Recording(segments(corpus, "2013-05-24-okhotsk-deep", "2013-05-24T05:50:40"))
    journal = replayed(recording, profile="local")
    great = max(journal.latest(Solution), key=lambda each: each.stations).hypocentre
    assert distance_km(great.latitude, great.longitude, 54.892, 153.221) < 120
    assert not any(each.levels for each in journal.records(Assessment))


def test_network_turned_across_180_degrees_gives_the_turned_epicentre(corpus):
    def turn(segment):
        return replace(
            segment, channel=replace(segment.channel, longitude=float(wrap_deg(segment.channel.longitude + 20)))
        )

    (solution,) = replayed(spoil(kamchatka(corpus), "", turn)).latest(Solution)
    assert distance_km(solution.hypocentre.latitude, solution.hypocentre.longitude, 52.498, -179.736) < 120
