import time
from dataclasses import replace

import pytest

from tests.console.rig import ORIGIN, StillLink, assessment, client, rules, served, solution, stage
from tests.service.rig import until
from tsunamiwarn.console.event_index import EventIndex
from tsunamiwarn.console.settings import TimeNorm
from tsunamiwarn.console.situation import Situation
from tsunamiwarn.core.datamodel.assessments import Level, Reason
from tsunamiwarn.core.datamodel.commands import EnterEarthquake, Inputs, Listing, SetLevels, ZoneOrder
from tsunamiwarn.core.datamodel.deliveries import Attempt, Countdown, Release, Reminder
from tsunamiwarn.core.datamodel.health import Health, Problem
from tsunamiwarn.core.datamodel.notes import RunStart
from tsunamiwarn.core.datamodel.officers import Acknowledgement
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.journal.store import Journal

ZONE = "kamchatka-east"


class Watch:
    def __init__(self, journal=None):
        self.journal = journal or Journal()
        self.book = EventIndex(self.journal, exercise=False)
        self.situation = Situation(self.book, rules().decider.coast, TimeNorm())

    def after(self, *records):
        self.journal.append(*records)
        self.book.catch_up()
        return self.situation.now()

    def causes(self, *records):
        return [alarm.cause for alarm in self.after(*records).alarms]

    def hear(self, alarm=None):
        alarm = alarm or self.after().alarms[0]
        return self.causes(Acknowledgement(ORIGIN, "duty", alarm.id, alarm.event))


def ordered(after_s, level):
    order = SetLevels("e1", ORIGIN + after_s, "duty", {ZONE: Level(level)}, "seen at the gauge")
    inputs = Inputs("e1", order.at, (ZoneOrder(order, ZONE, Level.WEAK, 1.0),))
    return order, inputs, assessment(after_s, {ZONE: level})


def test_the_alarm_sounds_for_news_and_for_worse_and_not_for_updates():
    watch = Watch()
    assert watch.causes(stage("detected"), assessment(1, {})) == ["earthquake"]
    assert watch.hear() == []
    assert watch.causes(assessment(2, {ZONE: "weak"})) == ["raised"]
    assert watch.hear() == []
    assert watch.causes(assessment(3, {ZONE: "weak"}), assessment(4, {ZONE: "possible"})) == []
    assert watch.causes(assessment(5, {ZONE: "possible", "magadan": "possible"})) == ["raised"]
    assert watch.hear() == []
    assert watch.causes(Reminder("e1", 2, ORIGIN + 6, ORIGIN, {ZONE: Level.POSSIBLE})) == ["reminder"]
    assert watch.causes(assessment(7, {})) == ["cleared"]


def test_acknowledging_older_news_does_not_silence_worse_even_after_a_restart():
    watch = Watch()
    (seen,) = watch.after(stage("detected"), assessment(1, {ZONE: "possible"})).alarms
    watch.after(assessment(2, {ZONE: "strong"}))
    assert watch.hear(seen) == ["raised"]
    assert Watch(watch.journal).hear() == []
    assert Watch(watch.journal).causes() == []


@pytest.mark.parametrize("level", ["none", "possible"])
def test_an_order_is_silent_and_its_fall_is_not(level):
    watch = Watch()
    watch.after(stage("detected"), assessment(1, {ZONE: "weak"}))
    watch.hear()
    state = watch.after(*ordered(2, level))
    assert (state.alarms, state.events[0].zones[0].order.officer) == ([], "duty")
    assert watch.causes(Inputs("e1", ORIGIN + 3), assessment(3, {ZONE: "strong"})) == ["overruled"]


def test_an_event_stays_until_its_alarm_is_heard_and_its_last_bulletin_has_gone():
    watch = Watch()
    watch.after(stage("detected"), assessment(1, {}), Countdown("e1", 1, ORIGIN, "information", ORIGIN + 60))
    assert watch.after(stage("closed", 2)).events[0].waiting.number == 1
    assert Watch(watch.journal).after().events[0].waiting.number == 1
    assert watch.after(Release("e1", 1, ORIGIN + 60, None, None)).events[0].waiting is None
    watch.hear()
    assert watch.after().events == []


def test_an_event_merged_into_another_does_not_sound_as_an_all_clear():
    records = assessment(1, {ZONE: "possible"}), assessment(2, {}, reasons=(Reason("merged", {}),))
    assert Watch().causes(stage("detected"), *records, stage("withdrawn", 2)) == []


def test_the_past_holds_nothing_later_and_keeps_its_mark_of_an_exercise():
    watch = Watch()
    watch.after(RunStart(ORIGIN, "drill", True, True), stage("detected", 10))
    watch.after(solution(10, 7.0), assessment(10, {ZONE: "possible"}), solution(20, 8.5), assessment(20, {}))
    watch.after(stage("closed", 30), RunStart(ORIGIN + 40, "real", False, True), stage("detected", 50, "e2"))
    for situation in (watch.situation, Watch(watch.journal).situation):
        (then,) = situation.at(ORIGIN + 15).events
        assert (then.level, then.solution.magnitude.value, then.exercise) == ("possible", 7.0, True)
        assert situation.at(ORIGIN + 5).events == []
        assert [(each.id, each.exercise) for each in situation.at(ORIGIN + 60).events] == [("e2", False)]


def test_the_worst_event_comes_first_and_a_far_one_has_the_longer_norm():
    far = stage("detected", 5, "far"), solution(5, 9.0, -30, -72, "far"), assessment(5, {ZONE: "possible"}, "far")
    events = Watch().after(stage("detected"), solution(1, 7.5), assessment(1, {ZONE: "weak"}), *far).events
    assert [(event.id, event.norm_s) for event in events] == [("e1", 420), ("far", 1200)]


def test_healthz_and_the_alarm_follow_the_problems():
    with served() as server:
        http, link, disk = client(server.url, "Duty One"), server.link, Problem("disk", ORIGIN, False, {"en": "Full"})

        def vitals():
            return (answer := http.get("/healthz")).status_code, answer.json()["status"]

        assert (vitals(), http.get("/metrics").text) == ((200, "ok"), "up 1\n")
        link.problems = (disk,)
        assert vitals() == (200, "degraded")
        link.problems = (replace(disk, grave=True),)
        assert vitals() == (503, "grave")
        (alarm,) = until(lambda: http.get("/api/state").json()["alarms"])
        http.post("/api/acknowledge", json={"alarms": [alarm["id"], "invented"]}).raise_for_status()
        assert http.get("/api/state").json()["alarms"] == []
        assert server.journal.records(Acknowledgement) == [Acknowledgement(link.clock, "Duty One", alarm["id"])]
        link.lag_s = float("inf")
        assert vitals() == (503, "stalled")
        assert until(lambda: (pulse := http.get("/api/pulse").json())["stalled"] and pulse)["engine_at"] is None


def test_in_a_fast_drill_an_engine_that_is_behind_is_stalled_only_once_it_stops():
    link, began, stopped_at = StillLink(), time.monotonic(), None
    link.exercise, link.now = True, lambda: ORIGIN + 20 * (time.monotonic() - began)
    link.health = lambda: Health((stopped_at or link.now()) - 1000)
    with served(link=link, stalled_after_s=0.2) as server:
        http = client(server.url)
        until(lambda: http.get("/api/pulse").json()["speed"] > 10)
        assert http.get("/healthz").status_code == 200
        stopped_at = link.now()
        until(lambda: http.get("/healthz").json()["status"] == "stalled")


def test_an_order_is_stamped_by_the_server_and_refused_on_older_evidence():
    with served() as server:
        server.journal.append(stage("detected"), assessment(1, {ZONE: "strong"}))
        http = client(server.url, "Duty One")

        def cancel(seen):
            order = {"levels": {ZONE: "none"}, "reason": "two\nlines", "seen": {ZONE: seen}}
            return http.post("/api/events/e1/levels", json=order)

        assert [cancel(seen).status_code for seen in ("weak", "strong")] == [412, 200]
        assert server.link.orders == [(SetLevels("e1", server.link.clock, "Duty One", {ZONE: "none"}, "two lines"),)]
        server.link.failure = InputError("no such zone")
        assert ((answer := cancel("strong")).status_code, answer.json()["detail"]) == (409, "no such zone")
        server.link.failure = TimeoutError()
        assert cancel("strong").status_code == 504


def test_tries_at_a_dead_recipient_do_not_read_a_closed_event_again_and_again(monkeypatch):
    watch = Watch()
    watch.after(stage("detected"), solution(1), stage("closed", 3600))
    with monkeypatch.context() as patch:
        patch.setattr("tsunamiwarn.console.event_index.EventHistory", None)
        assert watch.after(Attempt("dead", "id", "e1", ORIGIN + 4000, "HTTP 503")).events == []
    assert watch.book.delivery_revision("e1") == watch.journal.last_number


def test_the_state_gives_the_coast_with_each_zones_causes():
    watch = Watch()
    watch.after(stage("detected"), solution(1, 8.8), assessment(1, {ZONE: "strong"}))
    state = watch.after(stage("detected", 5, "e2"), assessment(5, {ZONE: "possible", "magadan": "weak"}, "e2"))
    causes = {zone.zone: (zone.level, [cause.event for cause in zone.causes]) for zone in state.coast}
    assert causes == {ZONE: ("strong", ["e1", "e2"]), "magadan": ("weak", ["e2"])}
    assert state.events[0].place["ru"] == "У восточного побережья Камчатки"
    assert [zone.level for zone in watch.situation.at(ORIGIN + 3).coast] == ["strong"]


def test_the_officer_is_told_when_a_report_leaves_its_feed():
    watch, report = Watch(), EnterEarthquake("us1", ORIGIN + 1, "us", ORIGIN, 52, 160, 25, 8.0)
    watch.after(stage("detected"), Inputs("e1", ORIGIN + 1, report=report), assessment(1, {ZONE: "weak"}))
    watch.hear()
    assert watch.causes(Inputs("e1", ORIGIN + 2, report=replace(report, listing=Listing.UNLISTED))) == ["report-gone"]
