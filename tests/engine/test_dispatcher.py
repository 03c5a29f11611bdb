"""The life of an event, on synthetic records."""

from dataclasses import replace

import pytest

from tests.engine.desk import HOME, Desk
from tests.synthetic import START, cut, large_earthquake, off_petropavlovsk, replayed, scenario
from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.core.datamodel.assessments import Assessment, Level
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.commands import DropStation, EnterEarthquake, MovePick, SetLevels
from tsunamiwarn.core.datamodel.notes import FaultNote
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.waveforms.recording import Recording
from tsunamiwarn.seismic.magnitude import estimator
from tsunamiwarn.seismic.station import follower
from tsunamiwarn.warning.decision.decider import Decider


def test_alert_stands_until_it_is_cancelled_and_only_then_does_the_event_close():
    desk = Desk(cut(large_earthquake(), START + 130)).run_until(130).run_until(9000, step=100)
    assert desk.stages[0] == "detected"
    assert desk.stages[-1] == "alerting"
    assert HOME in desk.last(Assessment).levels
    desk.cancel()
    desk.run_until(9002)
    assert desk.stages[-2:] == ["cleared", "closed"]
    bulletins = desk.journal.records(Bulletin)
    assert [each.number for each in bulletins] == list(range(1, len(bulletins) + 1))
    assert bulletins[-1].kind == "cancellation"
    assert "Ivanova): gauges are calm {event}" in desk.last(Assessment).reasons[0].text["en"]


@pytest.mark.parametrize(("mw", "kinds"), [(4.6, set()), (6.0, {"information"})])
def test_small_event_stays_in_the_journal_and_a_moderate_one_is_reported(mw, kinds):
    journal = replayed(generate(scenario(off_petropavlovsk(mw), duration_s=150)))
    assert journal.latest(Solution)[0].magnitude.value == pytest.approx(mw, abs=0.3)
    assert {bulletin.kind for bulletin in journal.records(Bulletin)} == kinds


@pytest.mark.parametrize("later_s", [40, 100])
def test_foreshock_does_not_hide_a_great_earthquake(later_s):
    sources = off_petropavlovsk(5.8), off_petropavlovsk(8.3, at_s=60 + later_s)
    journal = replayed(generate(scenario(*sources, duration_s=later_s + 220)))
    assert max(each.level.rank for each in journal.latest(Assessment)) == Level.STRONG.rank
    assert "cancellation" not in {bulletin.kind for bulletin in journal.records(Bulletin)}


def test_strong_shaking_raises_an_alarm_with_no_location():
    # The accelerometer comes back from a restart just before P, too late for the detector.
    segments = [each for each in large_earthquake().segments if ".PET..HN" in each.channel.id]
    late = [replace(each, start=START + 78, counts=3 * each.counts[round(78 * each.rate_hz) :]) for each in segments]
    journal = replayed(Recording(tuple(late)))
    assert journal.records(Solution) == []
    assert journal.latest(Assessment)[0].levels == {HOME: Level.POSSIBLE}
    assert journal.records(Bulletin)[0].kind == "alert"


@pytest.mark.parametrize(
    ("module", "name"), [(follower, "measure_polarisation"), (follower, "find_s_onset"), (estimator, "read_p_wave")]
)
def test_module_that_throws_is_journalled_and_the_alert_still_goes(monkeypatch, module, name):
    monkeypatch.setattr(module, name, lambda *_: 1 / 0)
    journal = replayed(cut(large_earthquake(), START + 150), may_fail=True)
    faults = [note.subject for note in journal.records(FaultNote) if "ZeroDivisionError" in note.cause]
    assert 0 < len(faults) == len(set(faults))
    assert HOME in journal.latest(Assessment)[0].levels


def test_officer_gets_through_when_the_rules_fail(monkeypatch):
    monkeypatch.setattr(Decider, "assess", lambda *_: 1 / 0)
    desk = Desk(now=100)
    desk.report(8.5)
    desk.order(SetLevels, {HOME: Level.STRONG}, "felt here")
    assert desk.last(Bulletin).levels == {HOME: Level.STRONG}


def test_alert_is_cleared_when_the_source_proves_deep():
    desk = Desk(now=200)
    desk.report(8.3)
    desk.report(8.3, depth_km=600)
    assert [bulletin.kind for bulletin in desk.journal.records(Bulletin)] == ["alert", "cancellation"]


def test_order_outlasts_updates_but_not_worse_evidence():
    desk = Desk(now=200)
    desk.report(7.8)
    desk.cancel()
    desk.report(7.75)
    assert desk.last(Assessment).levels == {}
    desk.report(8.9)
    assert desk.last(Assessment).levels[HOME] is Level.STRONG


def test_raised_zone_is_not_lowered_by_the_engine():
    desk = Desk(now=200)
    desk.report(6.0)
    desk.order(SetLevels, {"magadan": Level.WEAK}, "a wave was seen")
    desk.report(5.0)
    assert desk.last(Assessment).levels == {"magadan": Level.WEAK}


def test_report_merges_with_our_own_event():
    desk = Desk(large_earthquake()).run_until(140)
    own = desk.last(Solution)
    assert desk.report(8.6, origin_s=62, place=(52.5, 160.3)) == own.event
    merged = desk.run_until(150).last(Solution)
    assert (merged.magnitude.value, merged.method, desk.stages.count("detected")) == (8.6, own.method, 1)


def test_our_own_event_merges_with_an_earlier_report():
    desk = Desk(large_earthquake()).run_until(65)
    desk.report(7.0, officer="Ivanova")
    assert desk.run_until(170).last(Solution).magnitude.value > 7.6
    assert desk.stages.count("detected") == 1


def test_report_whose_wave_is_long_past_raises_nothing_unless_an_officer_enters_it():
    desk = Desk(now=120_000)
    assert desk.report(9.0, place=(-36, -73)) is None
    assert desk.report(9.0, place=(-36, -73), officer="Ivanova")
    assert desk.last(Assessment).levels


@pytest.mark.parametrize("fields", [{"latitude": 91}, {"magnitude": float("nan")}, {"origin_time": START + 9000}])
def test_impossible_report_is_refused(fields):
    desk = Desk(now=200)
    with pytest.raises(InputError, match="us1"):
        desk.dispatcher.command(replace(EnterEarthquake("us1", START + 200, "USGS", START, 52, 160, 25, 8), **fields))
    assert desk.stages == []


def test_dropping_a_station_and_moving_a_pick_recompute_the_solution():
    desk = Desk(large_earthquake()).run_until(150)
    arrivals = {each.station: each for each in desk.last(Solution).arrivals if each.phase == "P"}
    desk.order(DropStation, "SY.SKR")
    assert "SY.SKR" not in {
        each.station for each in desk.last(Solution).arrivals + desk.last(Solution).station_magnitudes
    }
    desk.order(DropStation, "SY.SKR", False)
    desk.order(MovePick, "SY.PET", arrivals["SY.PET"].time - 1.5)
    moved = {each.station: each.time for each in desk.run_until(160).last(Solution).arrivals if each.phase == "P"}
    assert moved["SY.PET"] == arrivals["SY.PET"].time - 1.5
    assert "SY.SKR" in moved
    with pytest.raises(InputError, match="no such zone"):
        desk.order(SetLevels, {"atlantis": Level.WEAK}, "why not")


@pytest.mark.parametrize("refilled_from", [0, None], ids=["refilled", "data lost"])
def test_restart_goes_on_with_the_same_event_orders_and_numbers(refilled_from):
    before = Desk(large_earthquake()).run_until(110)
    before.order(SetLevels, {"chukotka": Level.WEAK}, "to be safe")
    standing = before.last(Assessment).levels
    after = Desk(large_earthquake() if refilled_from == 0 else None, before.journal, now=119)
    after.dispatcher.restore(START, START + 120)
    after.run_until(170)
    assert after.stages.count("detected") == 1
    assert all(after.last(Assessment).levels[zone].rank >= level.rank for zone, level in standing.items())
    numbers = [each.number for each in after.journal.records(Bulletin)]
    assert numbers == list(range(1, len(numbers) + 1))
    assert (after.last(Solution).at > START + 120) == (refilled_from == 0)
