"""The sea-level step, on Tohoku entered as magnitude 7.9. Gauges are synthetic, except where a test takes `corpus`."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.synthetic import rules
from tsunamiwarn.analysis.evaluation.waveforms.endings import read_endings
from tsunamiwarn.core.datamodel.assessments import Assessment, Level
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.commands import EnterEarthquake, SetLevels
from tsunamiwarn.core.datamodel.notes import FaultNote, StageChange
from tsunamiwarn.core.datamodel.sea_level import GaugeSamples, Place, SeaReport
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.engine.dispatcher import Dispatcher
from tsunamiwarn.engine.forecasting import ReplayForecaster
from tsunamiwarn.inputs.gauges.tables import read_sea_level
from tsunamiwarn.ocean.forecast.waves import forecast_solution
from tsunamiwarn.warning.decision.reports import reported_solution

ORIGIN = from_iso("2011-03-11T05:46:24Z")
REPORT = EnterEarthquake("typed", ORIGIN + 180, "officer", ORIGIN, 38.297, 142.373, 29, 7.9, "Ivanova")
BUOY = Place("21418", 38.718, 148.698)
KURILS = HOME, *_ = ("south-kurils", "iturup-urup", "central-kurils")
TIMES_S = np.arange(-8 * 3600, 5 * 3600, 60.0)


def changed(**sections):
    old = rules().forecast
    new = {name: getattr(old, name).model_copy(update=values) for name, values in sections.items()}
    return replace(rules(), forecast=old.model_copy(update=new))


@cache
def forecast():
    coast = rules().decider.coast
    coast = replace(coast, zones={zone: coast.zones[zone] for zone in KURILS})
    quick = changed(model={"hours": 4, "margin_deg": 5}).forecast
    return forecast_solution(reported_solution("", REPORT), coast, [BUOY], quick)


class Shelf:
    """Gives the one real forecast, times `factor`, to whoever asks."""

    def __init__(self, factor=1.0, failures=0):
        self.asked, self.factor, self.failures = [], factor, failures

    def ask(self, solution, gauges, clock):
        self.asked.append(solution.magnitude.value)
        self.failures -= 1
        zones = tuple(replace(zone, height_m=self.factor * zone.height_m) for zone in forecast().zones)
        made = replace(forecast(), zones=zones, places=forecast().places if gauges else ())
        return lambda now: 1 / 0 if self.failures >= 0 else made


def buoy(*pulses, until_s=np.inf):
    level_m = 0.5 * np.sin(TIMES_S / 7116) + np.random.default_rng(0).normal(0, 0.001, len(TIMES_S))
    for height_m, at_s in pulses:
        level_m += height_m * np.exp(-(((TIMES_S - at_s) / 200) ** 2))
    return GaugeSamples(BUOY, ORIGIN + TIMES_S[until_s > TIMES_S], level_m[until_s > TIMES_S])


class Watch:
    """Times count from the origin."""

    def __init__(self, gauge=None, shelf=None, own_rules=None, before=None):
        self.journal, self.now = (before.journal, before.now) if before else (Journal(), 180)
        self.dispatcher = Dispatcher(own_rules or rules(), self.journal, shelf or Shelf())
        if gauge:
            self.dispatcher.sea.gauges.receive(gauge)
        if before:
            self.dispatcher.restore(ORIGIN + self.now, ORIGIN + self.now)
        else:
            self.report()
        self.first = self.last(Assessment)

    def report(self, **changes):
        self.dispatcher.command(replace(REPORT, at=ORIGIN + self.now, **changes))

    def run_until(self, second, step=120):
        for self.now in range(self.now + step, second + 1, step):  # noqa: B020
            self.dispatcher.tick(ORIGIN + self.now)
        assert all("ZeroDivision" in note.cause for note in self.journal.records(FaultNote))
        return self

    def cancel(self, zones):
        order = SetLevels(self.first.event, ORIGIN + self.now, "Ivanova", dict.fromkeys(zones, Level.NONE), "calm")
        self.dispatcher.command(order)

    def last(self, kind):
        return self.journal.latest(kind)[0]

    def level(self, zone=HOME):
        return self.last(Assessment).levels.get(zone, Level.NONE)


def test_real_record_of_21418_raises_the_kurils(corpus):
    times, level_m, _ = read_sea_level(corpus / "sea-level" / "21418.txt")
    watch = Watch(GaugeSamples(BUOY, times, level_m)).run_until(1500, step=60)
    before = [watch.level(zone).rank for zone in KURILS]
    assert watch.last(Assessment).measurements == ()  # The shaking at the buoy is no wave.
    watch.run_until(2280, step=60)
    assert all(watch.level(zone).rank > rank for zone, rank in zip(KURILS, before, strict=True))
    assert watch.level() is Level.STRONG
    assert ORIGIN + watch.now < next(zone.arrival_time for zone in watch.last(Assessment).zones if zone.zone == HOME)
    assert "Gauge 21418: wave from 06:1" in watch.last(Bulletin).text["en"]
    assert "Датчик 21418: волна с 06:1" in watch.last(Bulletin).text["ru"]
    assert watch.last(Bulletin).findings.measurements[0].wave_m == pytest.approx(1.87, rel=0.2)
    assert watch.run_until(9000, step=600).level() is Level.STRONG


def test_forecast_alone_raises_but_never_lowers():
    low, high = (Watch(shelf=Shelf(factor)).run_until(600) for factor in (0.01, 30))
    figures = [[(z.level, z.height_m) for z in each.zones] for each in (low.first, low.last(Assessment))]
    assert low.last(SeaReport).state == "ready"
    assert figures[0] == figures[1]
    assert high.level() is Level.STRONG is not high.first.levels[HOME]
    high.report(depth_km=600)
    assert high.last(Assessment).levels == {}


def test_all_clear_waits_for_the_officer_and_outlasts_its_witness():
    watch = Watch(buoy(until_s=6600)).run_until(3000)
    assert (watch.last(SeaReport).proposal, watch.last(Assessment).measurements) == (None, ())
    told = watch.last(Bulletin).number
    proposal = watch.run_until(6000).last(SeaReport).proposal
    assert HOME in proposal.zones
    assert watch.level() is Level.POSSIBLE
    assert watch.last(Bulletin).number > told
    assert "Gauge 21418: no wave above 0.03 m" in watch.last(Bulletin).text["en"]
    ending = next(each for each in read_endings(watch.journal) if each.zone == HOME)
    assert 3600 < ending.saved_s == ending.unaided_at - ending.proposed_at
    watch.cancel(watch.last(Assessment).levels)
    watch.run_until(13000, step=500)
    assert (watch.last(Assessment).levels, watch.last(StageChange).stage) == ({}, "cleared")
    assert watch.run_until(15500, step=500).last(StageChange).stage == "closed"


def test_automatic_all_clear_is_taken_back_by_a_later_wave():
    watch = Watch(buoy((1.0, 7000)), own_rules=changed(lowering={"all_clear": "automatic"}))
    assert watch.run_until(6000).level() is Level.NONE
    assert watch.run_until(7400).level().rank >= Level.WEAK.rank


def test_silent_gauge_cancels_nothing():
    watch = Watch(buoy(until_s=1500), own_rules=changed(lowering={"all_clear": "automatic"})).run_until(9000, step=300)
    assert watch.level().rank >= watch.first.levels[HOME].rank
    assert not any(report.proposal for report in watch.journal.records(SeaReport))


def test_wave_overrules_an_early_cancellation_after_a_restart():
    before = Watch(buoy((1.5, 4200))).run_until(600)
    before.cancel(before.last(Assessment).levels)
    assert before.run_until(3800, step=400).last(StageChange).stage == "cleared"
    assert Watch(buoy((1.5, 4200)), before=before).run_until(4600).level() is Level.STRONG


def test_measured_wave_outlasts_a_restart_that_lost_its_record():
    after = Watch(before=Watch(buoy((1.5, 2000))).run_until(2400)).run_until(3000)
    assert after.last(SeaReport).forecast_at > ORIGIN + 2400
    assert after.level() is Level.STRONG
    assert after.last(Assessment).measurements[0].wave_m == pytest.approx(1.5, rel=0.1)


def test_wave_of_a_larger_earthquake_raises_nothing_for_its_aftershock():
    watch = Watch(buoy((1.5, 2000))).run_until(900)
    watch.report(id="second", origin_time=ORIGIN + 800, magnitude=7.5)
    reports = watch.run_until(2400).journal.latest(SeaReport)
    assert sorted((each.magnitude, each.observations[0].state) for each in reports) == [(7.5, "silent"), (7.9, "wave")]


def test_forecast_is_run_again_after_a_failure_and_for_another_source():
    shelf = Shelf(failures=1)
    watch = Watch(shelf=shelf).run_until(240, step=30)
    assert (watch.last(SeaReport).state, watch.last(Assessment)) == ("failed", watch.first)
    for magnitude in (7.9, 8.0, 8.3):
        watch.report(magnitude=magnitude)
        watch.run_until(watch.now + 180, step=30)
    assert shelf.asked == [7.9, 7.9, 8.3]


def test_replay_forecast_comes_at_a_fixed_time(monkeypatch):
    monkeypatch.setattr("tsunamiwarn.ocean.forecast.waves.forecast_solution", lambda *_: "made")
    pending = ReplayForecaster(rules()).ask(reported_solution("", REPORT), [], 100.0)
    assert [pending(159.0), pending(160.0)] == [None, "made"]


def test_forecast_of_a_source_that_has_since_changed_raises_nothing():
    shelf = Shelf(30)
    watch = Watch(shelf=shelf).run_until(300)
    watch.report(magnitude=7.5)
    unaided = watch.level()
    watch.run_until(330, step=30)
    assert (watch.last(SeaReport).magnitude, watch.level()) == (7.9, unaided)
    assert unaided is not Level.STRONG


def test_witness_of_a_smaller_earthquake_does_not_hold_a_larger_one_down():
    watch = Watch(buoy()).run_until(6000)
    assert watch.level() is Level.POSSIBLE
    watch.report(magnitude=9.1)
    assert watch.level() is Level.STRONG
