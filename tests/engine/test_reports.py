"""Agencies that disagree, revise, rename and come late. Every report is synthetic."""

import pytest

from tests.engine.desk import HOME, Desk
from tests.synthetic import START
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.commands import Inputs, Listing
from tsunamiwarn.core.datamodel.solutions import Solution

OTHER = {"id": "gfz1", "agency": "GFZ", "feed": "gfz"}
CHILE, MEXICO = (-38.2, -73.4), (16.5, -99.5)


@pytest.fixture
def desk():
    desk = Desk(now=200)
    desk.report(8.8, scale="mww", updated=START + 190)
    return desk


@pytest.mark.parametrize(
    "later",
    [
        {"magnitude": 7.0, "scale": "mb"},
        {"magnitude": 6.5, "scale": "ML"},
        {"magnitude": 7.4, "scale": "Ms_20"},
        {"magnitude": 6.5, "scale": "Mj"},
        {"magnitude": 6.5, "updated": START + 100},
        {"magnitude": 6.5, "listing": Listing.WITHDRAWN},
        {"magnitude": 8.8, "listing": Listing.UNLISTED},
        {"magnitude": 6.5, **OTHER},
        {"magnitude": 6.5, "other_ids": ("us1",), **OTHER},
        {"magnitude": 7.0, "scale": "mb", "depth_km": 600, **OTHER},
        {"magnitude": 8.9, "depth_km": 600, **OTHER},
        {"magnitude": 9.9, "scale": "mb", "place": (53, 159), **OTHER},
    ],
    ids=str,
)
def test_what_is_not_decisive_lowers_nothing_even_after_a_restart(desk, later):
    before = desk.last(Bulletin).levels
    desk.report(**later)
    desk = desk.restarted().run_until(2000, step=300)
    assert desk.last(Bulletin).levels == desk.dispatcher.announcer.coast.levels == before
    assert len({solution.event for solution in desk.journal.records(Solution)}) == 1


@pytest.mark.parametrize("is_restarted", [False, True])
@pytest.mark.parametrize(
    "revision",
    [
        {"magnitude": 6.0, "scale": "Mwc"},
        {"magnitude": 8.8, "depth_km": 600},
        {"magnitude": 6.0, "id": "us2", "agency": "PTWC", "other_ids": ("us1",)},
    ],
    ids=str,
)
def test_its_own_author_takes_a_report_back_and_may_return_to_it(desk, revision, is_restarted):
    desk = desk.restarted() if is_restarted else desk
    desk.report(**revision, updated=START + 191)
    assert (desk.level(), len(desk.last(Inputs).reports)) == (Level.NONE, 1)
    desk.report(8.8, id=revision.get("id", "us1"), updated=START + 192)
    assert desk.kinds == ["alert", "cancellation", "alert"]


def test_a_revision_falls_only_as_far_as_the_next_agency(desk):
    desk.report(7.3, **OTHER)
    desk.report(6.0)
    assert desk.last(Solution).magnitude.value == 7.3
    assert Level.NONE is not desk.level() is not Level.STRONG


def test_a_lesser_agencys_revision_does_not_release_what_a_withdrawn_report_raised(desk):
    desk.report(7.0, **OTHER)
    desk.report(8.8, listing=Listing.WITHDRAWN)
    desk.report(6.0, **OTHER)
    assert desk.level() is Level.STRONG


@pytest.mark.parametrize(("origin_s", "events"), [(62, 1), (100, 2)])
def test_another_id_of_one_agency_at_another_time_is_another_earthquake(desk, origin_s, events):
    desk.report(6.4, origin_s, id="us2")
    assert (len(desk.dispatcher.book.open), desk.level()) == (events, Level.STRONG)
    assert "AllClear" not in "".join(bulletin.cap for bulletin in desk.journal.records(Bulletin))


def test_an_explosion_is_named_as_one():
    desk = Desk(now=200)
    desk.report(6.3, depth_km=0, place=(41.3, 129.0), scale="mb", is_explosion=True)
    text = desk.last(Bulletin).text
    assert text["en"].startswith("EXERCISE! This is not a real alert. EXPLOSION INFORMATION.")
    assert "ВЗРЫВ (" in text["ru"]
    assert "Северная Корея" in text["ru"]


@pytest.mark.parametrize(
    ("place", "magnitude", "hours", "kinds"),
    [
        (CHILE, 9.5, 20, ["alert"]),
        (CHILE, 9.5, 34, []),
        (MEXICO, 8.1, 0.2, ["information"]),
        (MEXICO, 8.1, 6, ["information"]),
        (MEXICO, 8.1, 20, []),
        (MEXICO, 7.0, 0.2, []),
        ((52.4, 160.1), 6.0, 4, []),
    ],
)
def test_a_report_counts_while_its_wave_may_still_come(place, magnitude, hours, kinds):
    desk = Desk(now=round(3600 * hours))
    desk.report(magnitude, place=place)
    assert desk.kinds == kinds
    if kinds == ["information"]:
        assert "puts no coast of the centres addressed under tsunami alert" in desk.last(Bulletin).text["en"]


def test_an_order_on_the_coast_overrules_every_cause_or_those_that_it_names(desk):
    after = desk.report(7.8, 150, id="us2")
    desk.order_coast({HOME: Level.NONE}, (after,))
    assert desk.level() is Level.STRONG
    assert after not in [cause.event for cause in desk.dispatcher.announcer.coast.causes[HOME]]
    known = len(desk.kinds)
    desk.order_coast(dict.fromkeys(desk.last(Bulletin).levels, Level.NONE))
    assert (desk.kinds[known:], desk.last(Bulletin).ordered_by) == (["cancellation"], "Ivanova")
    desk.report(8.0, 190, id="us3")
    assert desk.level() is not Level.NONE


def test_an_officer_is_a_cause_with_no_earthquake_in_hand():
    desk = Desk(now=200)
    assert desk.order_coast({HOME: Level.NONE}) is None
    desk.order_coast({HOME: Level.WEAK})
    desk = desk.restarted().run_until(3000, step=700)
    (bulletin,) = desk.journal.records(Bulletin)
    assert (bulletin.centres, bulletin.findings.causes[HOME][0].kind) == (("petropavlovsk",), "officer")
    assert "earthquake" not in bulletin.text["en"].lower()
    desk.order_coast({HOME: Level.NONE})
    assert desk.kinds == ["alert", "cancellation"]
