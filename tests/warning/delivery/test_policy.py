import pytest

from tests.warning.bulletins.story import KAMCHATKA, KURILS, ORIGIN, cap_values, referenced
from tests.warning.delivery.rig import Rig
from tsunamiwarn.core.datamodel.deliveries import Hold, Release, Reminder
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.warning.delivery.status import bulletin_statuses, released_bulletins

POSSIBLE, WEAK, STRONG = ({KAMCHATKA: level} for level in ("possible", "weak", "strong"))


@pytest.fixture
def rig(tmp_path):
    return Rig(tmp_path, possible=300, weak=60, cancellation=200)


@pytest.mark.parametrize(("zones", "wait_s"), [(POSSIBLE, 300), (WEAK, 60), (POSSIBLE | {KURILS: "weak"}, 60)])
def test_a_bulletin_waits_the_time_of_its_level_then_goes_by_itself(rig, zones, wait_s):
    rig.tell(10, zones)
    rig.wait(9 + wait_s)
    (status,) = bulletin_statuses(rig.journal)
    assert (status.state, status.countdown.due_at, rig.queued()) == ("waiting", ORIGIN + 10 + wait_s, [])
    (preview,) = rig.delivery.preview("e1")
    rig.wait(10 + wait_s)
    assert [copy.parcel.bulletin for copy in rig.copies()] == [preview.bulletin]
    assert rig.journal.records(Release)[0].officer is None
    assert rig.delivery.preview("e1") == []


def test_the_officer_releases_it_once(rig):
    rig.tell(10, WEAK)
    rig.delivery.release("e1", 1, "duty")
    rig.delivery.release("e1", 1, "duty")
    rig.wait(100)
    assert [(release.officer, release.at) for release in rig.journal.records(Release)] == [("duty", ORIGIN + 10)]


def test_a_higher_level_overtakes_and_reads_as_the_first_alert(rig):
    rig.tell(10, POSSIBLE)
    rig.tell(20, STRONG)
    rig.wait(1000)
    assert (rig.states(), rig.queued()) == (["overtaken", "released"], [(2, "alert")])
    for bulletin in (rig.copies()[0].parcel.bulletin, *released_bulletins(rig.journal)):
        assert (cap_values(bulletin.cap, "msgType"), referenced(bulletin.cap)) == (["Alert"], [])


def test_updates_cannot_put_an_alert_off(rig):
    rig.tell(0, WEAK)
    rig.tell(50, POSSIBLE)
    rig.wait(60)
    assert rig.queued() == [(2, "alert")]


def test_an_alert_cancelled_while_it_waits_becomes_information(rig):
    rig.tell(10, WEAK)
    rig.tell(20)
    rig.wait(1000)
    assert rig.queued() == [(2, "information")]
    assert "CANCELLED" not in rig.copies()[0].parcel.bulletin.text["en"]


def test_nobody_hears_of_a_false_event_that_never_went_out(rig):
    rig.tell(10, WEAK, located=False)
    rig.tell(20, located=False, reportable=False)
    rig.wait(1000)
    assert (rig.queued(), released_bulletins(rig.journal), rig.delivery.counters().waiting) == ([], [], 0)


def test_a_cancellation_waits_its_own_time_and_refers_to_what_went_out(rig):
    rig.tell(10, STRONG)
    rig.tell(20, WEAK)
    rig.tell(30)
    rig.wait(229)
    assert rig.states() == ["released", "overtaken", "waiting"]
    rig.wait(230)
    alert, cancellation = (copy.parcel.bulletin for copy in rig.copies())
    assert (cancellation.kind, referenced(cancellation.cap)) == ("cancellation", [alert.id])


def test_an_alert_that_returns_stops_its_waiting_cancellation(rig):
    for after_s, zones in ((10, STRONG), (20, {}), (30, STRONG)):
        rig.tell(after_s, zones)
    rig.wait(1000)
    assert rig.queued() == [(1, "alert"), (3, "update")]


def test_a_hold_is_journalled_outlasts_a_restart_and_ends(rig):
    rig.tell(10, WEAK)
    rig.delivery.hold("e1", 1, "duty", "checking PET")
    rig.restart()
    rig.tell(200, WEAK, mw=8.4)
    rig.wait(609)
    assert rig.journal.records(Hold) == [Hold("e1", 1, ORIGIN + 10, "duty", ORIGIN + 610, "checking PET")]
    assert (rig.states(), rig.delivery.counters().held) == (["overtaken", "held"], 1)
    rig.wait(610)
    assert rig.queued() == [(2, "alert")]


@pytest.mark.parametrize(("worse", "goes_at_s"), [(STRONG, 100), (WEAK | {KURILS: "possible"}, 160)])
def test_worse_news_breaks_a_hold(rig, worse, goes_at_s):
    rig.tell(10, WEAK)
    rig.delivery.hold("e1", 1, "duty")
    rig.tell(100, worse)
    for after_s in (159, 160):
        rig.wait(after_s)
    assert [(release.number, release.at - ORIGIN) for release in rig.journal.records(Release)] == [(2, goes_at_s)]


def test_orders_on_what_the_officer_has_not_seen_are_refused(rig):
    rig.tell(10, POSSIBLE)
    rig.draft(20, WEAK)
    for order in (rig.delivery.release, rig.delivery.hold):
        with pytest.raises(InputError, match="overtaken by bulletin 2"):
            order("e1", 1, "duty")
        with pytest.raises(InputError, match="no bulletin 1"):
            order("e9", 1, "duty")
        with pytest.raises(InputError, match="officer's name"):
            order("e1", 2, " ")
    for duration_s in (0, 601, float("nan")):
        with pytest.raises(InputError, match="600 s"):
            rig.delivery.hold("e1", 2, "duty", duration_s=duration_s)
    rig.wait(80)
    with pytest.raises(InputError, match="too late"):
        rig.delivery.hold("e1", 2, "duty")


def test_a_clock_set_back_does_not_strand_an_alert(rig):
    rig.tell(10, WEAK)
    rig.wait(-3600)
    rig.wait(-3540)
    assert rig.queued() == [(1, "alert")]


def test_the_officer_is_reminded_until_the_alert_is_cancelled(rig):
    rig.tell(0, STRONG)
    rig.tell(1000, STRONG | {KURILS: "weak"})
    for after_s in (1799, 1800, 1801, 3599, 3600):
        rig.restart()
        rig.wait(after_s)
    rig.tell(3700)
    rig.wait(3900)
    rig.wait(100_000)
    reminders = rig.journal.records(Reminder)
    assert [(r.at - ORIGIN, r.since, r.number) for r in reminders] == [(1800, ORIGIN, 2), (3600, ORIGIN, 2)]
    assert rig.delivery.counters().standing_alerts == 0


def test_a_waiting_cancellation_is_stopped_by_another_events_alert(rig):
    rig.tell(10, STRONG)
    rig.tell(20)
    rig.tell(30, POSSIBLE, event="e2")
    rig.wait(329)
    assert rig.queued() == [(1, "alert")]
    rig.wait(330)
    assert [(c.parcel.event, c.parcel.bulletin.levels) for c in rig.copies()[1:]] == [
        ("e1", POSSIBLE),
        ("e2", POSSIBLE),
    ]


def test_a_waiting_lesser_alert_never_follows_a_greater_one(rig):
    rig.tell(10, POSSIBLE)
    rig.tell(20, STRONG, event="e2")
    rig.wait(1000)
    assert [copy.parcel.bulletin.levels for copy in rig.copies()] == [STRONG, STRONG]


def test_news_of_another_earthquake_waits_with_a_held_alert_and_goes_with_it(rig):
    rig.tell(10, WEAK)
    rig.delivery.hold("e1", 1, "duty")
    rig.tell(20, event="small", mw=5.6)
    rig.restart()
    rig.wait(500)
    assert (rig.states(), rig.queued()) == (["held", "held"], [])
    rig.delivery.release("e1", 1, "duty")
    assert [(each.event, each.officer) for each in rig.journal.records(Release)] == [("e1", "duty"), ("small", "duty")]


def test_a_bulletin_is_not_released_over_another_events_news_that_the_officer_has_not_seen(rig):
    rig.tell(10, POSSIBLE)
    rig.tell(20, WEAK, event="e2")
    with pytest.raises(InputError, match="overtaken by bulletin 1 of event e2"):
        rig.delivery.release("e1", 1, "duty")
