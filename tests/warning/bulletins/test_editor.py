"""The coast's bulletins with several events in hand, and their pace. All of it is synthetic."""

import pytest

from tests.warning.bulletins.story import KAMCHATKA, KURILS, ORIGIN, PRIMORYE, Story, cap_values
from tsunamiwarn.core.datamodel.assessments import Level, ZoneAssessment


def due(zone, level, arrival_s, height_m=None):
    return {zone: ZoneAssessment(zone, Level(level), height_m, arrival_time=ORIGIN + arrival_s)}


def test_an_aftershock_gives_the_level_that_stands_and_never_an_all_clear():
    story = Story()
    story.tell(60, {KAMCHATKA: "strong"}, mw=8.8)
    story.tell(600, {KAMCHATKA: "possible"}, "after", mw=7.2)
    story.tell(900, {}, "after", mw=6.4)
    assert [(each.event, each.kind, each.levels) for each in story.issued[1:]] == [
        ("after", "update", {KAMCHATKA: "strong"})
    ] * 2
    text = story.issued[-1].text["en"]
    assert "THE ALERT STANDS FOR\n  - An earthquake, magnitude 8.8" in text
    assert "The earthquake below adds nothing to the alert." in text
    assert "AllClear" not in story.issued[-1].cap


def test_the_all_clear_comes_when_the_last_cause_lets_go():
    story = Story()
    story.tell(60, {KAMCHATKA: "strong"})
    story.tell(70, {KAMCHATKA: "weak"}, "e2")
    lowered, cleared = story.tell(80), story.tell(90, {}, "e2")
    assert (lowered.event, lowered.kind, lowered.levels) == ("e1", "update", {KAMCHATKA: "weak"})
    assert (cleared.event, cleared.kind, cap_values(cleared.cap, "responseType")[0]) == (
        "e2",
        "cancellation",
        "AllClear",
    )


def test_a_zone_has_the_soonest_arrival_and_the_greatest_height_of_any_cause():
    story = Story()
    story.tell(60, due(KAMCHATKA, "strong", 9000, 2.5))
    story.tell(70, due(KAMCHATKA, "weak", 7000, 3.0), "e2")
    (zone,) = story.tell(80, due(KAMCHATKA, "possible", 1500, 0.4), "e3").findings.zones
    assert (zone.level, zone.height_m, zone.arrival_time) == ("strong", 3.0, ORIGIN + 1500)


@pytest.mark.parametrize(("arrival_s", "gathered_s"), [(1500, 20), (9000, 120)])
def test_the_first_alert_and_the_first_strong_go_at_once_and_other_rises_are_gathered(arrival_s, gathered_s):
    story = Story(gathers=True)
    assert story.tell(30, due(KAMCHATKA, "possible", 900))
    assert not story.tell(31, due(KAMCHATKA, "weak", 900))
    assert story.tell(32, due(KAMCHATKA, "strong", 900))
    assert not story.tell(33, due(KAMCHATKA, "strong", 900) | due(KURILS, "strong", arrival_s))
    assert not story.wait(31 + gathered_s)
    assert story.wait(32.1 + gathered_s).levels == {KAMCHATKA: "strong", KURILS: "strong"}


def test_a_second_earthquake_and_a_zone_just_lowered_are_not_gathered():
    story = Story(gathers=True)
    both = due(KAMCHATKA, "strong", 9000) | due(KURILS, "weak", 9000)
    story.tell(30, both)
    assert story.tell(31, due(PRIMORYE, "possible", 9000), "e2", located=False)
    assert KURILS not in story.tell(32, due(KAMCHATKA, "strong", 9000)).levels
    assert KURILS in story.tell(33, both).levels


def test_a_centre_gets_a_copy_for_its_own_coast_or_the_earthquake_and_hourly_under_an_alert():
    story = Story()
    story.tell(0, {KAMCHATKA: "weak"})
    assert story.tell(10, {KAMCHATKA: "weak", KURILS: "weak"}).centres == ("yuzhno-sakhalinsk",)
    assert len(story.tell(200, {KAMCHATKA: "weak", KURILS: "weak"}, mw=8.4).centres) == 3
    assert not story.wait(3799)
    again = story.wait(3800)
    assert again.centres == ("petropavlovsk", "yuzhno-sakhalinsk")
    assert "update; the levels are unchanged" in again.text["en"]
    story.tell(3900)
    assert not story.wait(90_000)


def test_being_assessed_is_followed_by_the_verdict():
    story = Story()
    assert "being assessed" in story.tell(20, mw=6.0, bound=True).text["en"]
    assert not story.tell(60, mw=6.0)
    assert "No tsunami alert for your coast" in story.wait(140).text["en"]


def test_bulletins_of_one_moment_keep_their_order_in_time():
    story = Story()
    story.tell(10, {KAMCHATKA: "weak"}, "z")
    story.tell(10, {KAMCHATKA: "strong"}, "a")
    assert story.issued[1].at - story.issued[0].at > 0.001
