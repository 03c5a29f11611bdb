"""Station states and coverage, on synthetic noise."""

import math
import shutil
import threading
from dataclasses import replace
from unittest import mock

import numpy as np
import pytest

from tests.warning.bulletins.story import KAMCHATKA
from tests.warning.delivery.rig import Rig, until
from tsunamiwarn.core.datamodel.notes import FaultNote
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine.rules import load_rules
from tsunamiwarn.inputs.live.intake import StationCounts
from tsunamiwarn.inputs.live.settings import FeedSettings
from tsunamiwarn.inputs.waveforms.contents import Authority, Description, Position
from tsunamiwarn.seismic.location.reach import Listener, reaction_time_s
from tsunamiwarn.seismic.station.instruments import Instruments
from tsunamiwarn.seismic.station.processing import run_stations
from tsunamiwarn.service.channels import ChannelLog
from tsunamiwarn.service.health.board import Board, Symptom
from tsunamiwarn.service.health.coverage import Coverage
from tsunamiwarn.service.health.roster import draw_roster
from tsunamiwarn.service.health.settings import load_health_rules
from tsunamiwarn.service.health.stations import StationWatch
from tsunamiwarn.service.health.symptoms import of_delivery

T0 = 1.7e9
PET, YSS, MA2, ADK = Listener(53.0, 158.7), Listener(47.0, 142.8), Listener(59.6, 150.8), Listener(51.9, -176.7)


@pytest.fixture(scope="module")
def rules():
    return load_rules()


@pytest.fixture(scope="module")
def health(rules):
    return load_health_rules(rules)


def ail(station, letter, time, counts):
    """Ten seconds of one channel as that station sends them, or None."""
    if station == "NOISY":
        return 300 * counts
    if station == "CLIP" and time >= 280:
        return np.clip(counts * 1e6, -(2**23), 2**23)
    if (station, letter) in (("FLATZ", "Z"), ("FLATE", "E")) and time >= 100:
        return np.full(len(counts), 17.0)
    is_lost = {"GAPPY": time % 50 == 40, "STOPS": time >= 100, "LOSTN": letter == "N" and time >= 100}
    return None if is_lost.get(station) else counts


@pytest.fixture(scope="module")
def surveys(rules, health):
    names = ("GOOD", "LATE", "GAPPY", "NOISY", "CLIP", "FLATZ", "FLATE", "LOSTN", "STOPS")
    instruments, log, chance, counts = Instruments(rules.station), ChannelLog(), np.random.default_rng(1), {}
    watch, guard = StationWatch(health, instruments, log, {"XX.NEVER": Position(50, 150, 0)}), Guard(Journal())
    surveys = []
    for clock in range(10, 310, 10):
        for name in names:
            latency_s = 60 if name == "LATE" else 0
            time = clock - 10 - latency_s
            for letter, azimuth, dip in (("Z", 0, -90), ("N", 0, 0), ("E", 90, 0)):
                if (samples := ail(name, letter, time, chance.normal(0, 100, 200))) is not None:
                    channel = Channel(f"XX.{name}..BH{letter}", 53, 158, 0, azimuth, dip, Motion.VELOCITY, 1e9)
                    instruments.receive(packet := Packet(channel, T0 + time, 20.0, samples))
                    log.note(packet)
                    counts[channel.station] = StationCounts(channel.station, 1, {}, packet.end, latency_s)
        run_stations(instruments, T0 + clock, guard)
        surveys.append(watch.survey(T0 + clock, counts, 1.0, is_shaking=False))
    return surveys


def test_each_ailment_gives_its_state(surveys):
    stations = {each.station[3:]: each for each in surveys[-1].stations}
    assert {name: each.state for name, each in stations.items()} == {
        "GOOD": "good",
        "LATE": "late",
        "GAPPY": "gappy",
        "NOISY": "noisy",
        "CLIP": "clipping",
        "FLATZ": "dead-channel",
        "FLATE": "dead-channel",
        "LOSTN": "dead-channel",
        "STOPS": "silent",
        "NEVER": "silent",
    }
    assert (stations["LATE"].latency_s, stations["GAPPY"].gaps, stations["GOOD"].gaps) == (60, 5, 0)
    assert stations["LOSTN"].dead_channels == ("XX.LOSTN..BHN",)
    # White noise of 1e-7 m/s up to 10 Hz, of which the band holds a fifth of the power.
    assert stations["GOOD"].noise_m_s == pytest.approx(1e-7 * math.sqrt(0.2), rel=0.4)


def test_a_station_never_heard_is_given_time_to_start(surveys):
    assert [each.state for each in surveys[5].stations if each.station == "XX.NEVER"] == ["starting"]


def test_only_a_live_vertical_counts_toward_coverage_with_its_delay_and_its_noise(surveys):
    listeners = sorted((each.range_deg, each.latency_s) for each in surveys[-1].listeners)
    assert listeners == [(5, 0), *[(90, 0)] * 5, (90, 60)]


def test_reaction_takes_p_at_two_stations_or_s_at_one():
    # In ak135, P takes 141 s and S 253 s to 10 degrees, and P 270 s to 20 degrees.
    near, far = Listener(0, 10), Listener(0, -20)
    assert reaction_time_s(0, 0, [near]) == pytest.approx(253 + 15, abs=3)
    assert reaction_time_s(0, 0, [near, near]) == pytest.approx(141 + 15, abs=3)
    assert reaction_time_s(0, 0, [replace(near, latency_s=100), far]) == pytest.approx(270 + 15, abs=3)
    for deaf in ([], [replace(near, range_deg=5)], [Listener(0, 60)]):
        assert reaction_time_s([0, 1], [0, 1], deaf).tolist() == [math.inf] * 2


def test_zones_go_blind_as_stations_are_lost(rules, health):
    coverage = Coverage((zone.outline for zone in rules.decider.source_zones), health.coverage)
    assert coverage.blind_zones((PET, YSS, MA2, ADK)) == []
    blind = {zone.id for zone in coverage.blind_zones((ADK,))}
    assert {"sea-of-japan", "south-kurils"} <= blind
    assert not blind & {"west-aleutians", "pacific"}
    assert len(coverage.blind_zones((replace(PET, latency_s=600), replace(YSS, latency_s=600)))) == 8


def test_the_roster_has_what_is_asked_for_and_still_open():
    def described(name, **epoch):
        return Description(name, Authority.INVENTORY, position=Position(50, 150, 0), **epoch)

    stations = ["IU.*", "XX.ANY", "XX.TYPO"]
    settings = FeedSettings(metadata=["x"], seedlink=[{"host": "127.0.0.1", "stations": stations}])
    known = [described("IU.PET..BHZ"), described("IU.OLD..BHZ", end=0), described("*.ANY.*.*"), described("II.A..BHZ")]
    roster = draw_roster(settings, known, T0)
    assert (set(roster.positions), roster.undescribed) == ({"IU.PET", "XX.ANY"}, ("XX.TYPO",))


def test_a_problem_is_told_once_it_has_lasted_and_is_journalled_at_both_ends(health):
    journal = Journal()
    board, down = Board(health, journal), Symptom("feed", True, "a:1", {"cause": "{name} failed"}, after_s=10)
    assert [board.update(found, now) for found, now in (([down], 0), ([], 5), ([down], 10), ([down], 15))] == [()] * 4
    (problem,) = board.update([down], 20)
    assert (problem.key, problem.since, set(problem.text)) == ("feed:a:1", 10, {"ru", "en"})
    assert problem.text["en"] == "No data from the feed a:1 ({name} failed)."
    assert (board.update([down], 25), board.update([], 30)) == ((problem,), ())
    notes = [(note.at, note.cause.partition(":")[0]) for note in journal.records(FaultNote)]
    assert notes == [(20, "problem began"), (30, "problem ended")]


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("late_s: 30", "late_s: 0", r"health.yaml:8: stations.late_s"),
        ("[pacific]", "[atlantic]", "atlantic is not a source zone"),
        ("  archive:", "  archives:", "wording.archives: unknown key"),
        ("has {free_mb}", "has {free}", r"wording.disk.en: nothing fills in \{free\}"),
        ('ru: "Служба', 'de: "Служба', "wording.starting: ru is missing"),
    ],
)
def test_mistakes_in_the_health_rules_are_named(tmp_path, rules, old, new, complaint):
    path = shutil.copytree(rules.folder / "rules", tmp_path / "rules") / "health.yaml"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=complaint):
        load_health_rules(replace(rules, folder=tmp_path))


def test_a_recipient_that_hangs_without_failing_is_a_grave_problem(tmp_path):
    rig, freed = Rig(tmp_path), threading.Event()
    with (
        mock.patch("tsunamiwarn.warning.delivery.routes.write_bulletin", side_effect=lambda *_: freed.wait(90)),
        rig.delivery,
    ):
        rig.tell(10, {KAMCHATKA: "strong"})
        try:
            until(lambda: list(of_delivery(rig.delivery.counters(), 0)), timeout_s=60)
            (symptom,) = of_delivery(rig.delivery.counters(), 0)
            assert (symptom.key, symptom.grave) == ("recipient:pet", True)
            assert list(of_delivery(rig.delivery.counters(), 3600)) == []
        finally:
            freed.set()
