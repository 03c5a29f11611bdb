"""What the summary says when there is no location or no size. Synthetic, but for the last test."""

from dataclasses import replace

import pytest

from tsunamiwarn.analysis.replay.player import play
from tsunamiwarn.analysis.replay.summary import summarise
from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.model import load_scenario
from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.notes import FaultNote
from tsunamiwarn.core.datamodel.readings import Pick, Shaking
from tsunamiwarn.core.datamodel.solutions import SignalKind, Solution
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.engine.rules import load_rules
from tsunamiwarn.inputs.waveforms.recording import Recording, read_recording
from tsunamiwarn.inputs.waveforms.sample_units import NOT_COUNTS

GREAT = """version: 1
duration_s: 130
stations:
  - {code: PET, latitude: 53.02, longitude: 158.65, accelerometer: true}
  - {code: SPN, latitude: 53.10, longitude: 160.01}
  - {code: RUS, latitude: 52.43, longitude: 158.51}
  - {code: SKR, latitude: 50.68, longitude: 156.12}
sources: [{at_s: 40, latitude: 52.4, longitude: 160.1, depth_km: 25, mw: 8.3}]
"""


@pytest.fixture(scope="module")
def rules():
    return load_rules()


def told(journal, rules, channels):
    return " ".join(map(str, summarise(journal, rules.decider.coast, [], channels, rules.network)))


def pick(number, time=0.0, snr=50.0, **more):
    station = f"SY.S{number}"
    return Pick(f"{station}@{time}", station, f"{station}..BHZ", 50 + number / 10, 150, time, 0.1, snr, 1e-5, **more)


def network(letters):
    return [
        Channel(f"SY.S{number}..BH{letter}", 50 + number / 10, 150, 0, 0, 0, Motion.VELOCITY, 1e9)
        for number in range(12)
        for letter in letters
    ]


@pytest.mark.parametrize(
    ("picks", "letters", "words"),
    [
        ([], "ZNE", "No station picked"),
        ([pick(0)], "Z", "one station is too few, and without three components it gives no azimuth"),
        ([pick(0, snr=2.5)], "ZNE", "too weak: 2.5 times the noise"),
        ([pick(0)], "ZNE", "unless it gives both an azimuth and a distance"),
        ([pick(0, in_coda=True)], "ZNE", "still shaking"),
        ([pick(0), pick(1, 500)], "ZNE", "No two stations picked close enough in time"),
        ([pick(0), pick(1, 2)], "Z", "two stations are too few without an azimuth"),
        ([pick(0), pick(1, 2)], "ZNE", "unless their azimuths and S waves agree"),
        ([pick(n, n, snr=3) for n in range(3)], "ZNE", "The onsets are weak: at most 3.0"),
        ([pick(9, -900, 99), *(pick(n, n) for n in range(4))], "ZNE", "at 4 stations fit no one source"),
        ([pick(n, phase="S") for n in range(2)], "ZNE", "only GNSS receivers picked, and too few of them (2)"),
        ([pick(n, phase="S") for n in range(12)], "ZNE", "these 12 did not move as in an earthquake"),
    ],
)
def test_the_summary_says_why_nothing_was_located(rules, picks, letters, words):
    journal = Journal()
    journal.append(*picks, at=0)
    assert words in told(journal, replace(rules, network=without_local(rules.network)), network(letters))


def without_local(settings):
    return settings.model_copy(update={"locator": settings.locator.model_copy(update={"local": None})})


def test_a_dense_network_needs_its_least_stations():
    rules, journal = load_rules(profile="local"), Journal()
    journal.append(pick(0), pick(1, 1), at=0)
    assert "that many must pick, and only 2 did" in told(journal, rules, network("ZNE"))


def test_a_note_on_units_is_not_lost_among_other_faults(rules):
    journal = Journal()
    journal.append(*(FaultNote(0, f"S{n}", f"{n} gap(s)") for n in range(20)), FaultNote(0, "LAST", NOT_COUNTS))
    journal.append(*(FaultNote(0, f"R{n}", "shared") for n in range(5)))
    text = told(journal, rules, network("Z"))
    assert all(part in text for part in ("around: 26", "R0, R1, R2, R3, R4: shared", f"LAST: {NOT_COUNTS}", "S19"))


def test_stations_with_no_gain_locate_and_give_no_size_shaking_or_alert(rules, tmp_path):
    (tmp_path / "great.yaml").write_text(GREAT)
    segments = generate(load_scenario(tmp_path / "great.yaml")).segments
    recording = Recording(tuple(replace(each, channel=replace(each.channel, has_gain=False)) for each in segments))
    journal = Journal()
    list(play(recording, rules, journal, "synthetic"))
    (last,) = journal.latest(Solution)
    assert distance_km(52.4, 160.1, last.hypocentre.latitude, last.hypocentre.longitude) < 50
    assert not any(each.magnitude or each.magnitudes for each in journal.records(Solution))
    assert not journal.records(Shaking) + journal.records(Bulletin)
    assert not any(each.levels for each in journal.records(Assessment))
    text = told(journal, rules, recording.channels)
    assert "E, no size can be given" in text
    assert "the gain is not known for any station" in text
    assert "not located" not in text


def test_a_real_earthquake_with_no_size_is_not_taken_for_noise(rules, corpus):
    window = from_iso("2014-08-24T10:19:00Z"), from_iso("2014-08-24T10:24:00Z")
    segments = read_recording([corpus / "records" / "2014-08-24-napa-one-station"], *window).segments
    recording = Recording(tuple(replace(each, channel=replace(each.channel, has_gain=False)) for each in segments))
    journal = Journal()
    list(play(recording, rules, journal, "Napa"))
    (last,) = journal.latest(Solution)
    assert (last.magnitude, last.classification.kind) == (None, SignalKind.REGIONAL)
