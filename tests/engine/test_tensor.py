"""The W phase inside the engine, for a reported earthquake. All of it is synthetic."""

from dataclasses import replace

import pytest

from tests.engine.desk import Desk
from tests.seismic.tensor.network import MAGNITUDE, ORIGIN_S, PLACE, TRUTH, recording
from tests.synthetic import START, rules
from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.commands import DropStation
from tsunamiwarn.core.datamodel.notes import FaultNote
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.datamodel.tensors import Inversion, MomentTensor, Refusal
from tsunamiwarn.engine.dispatcher import Dispatcher

FIRST_S = ORIGIN_S + 360
THEIRS = MomentTensor(TRUTH, agency="GFZ")


def reported(magnitude, desk=None):
    """Only the W phase hears the records, so the hypocentre stays the agency's."""
    desk = desk or Desk(now=300)
    for packet in recording().segments:
        desk.dispatcher.tensors.history.receive(packet)
    report(desk, magnitude)
    return desk


def report(desk, magnitude, **others):
    desk.report(magnitude, ORIGIN_S, 17, PLACE, scale="mww", **others)


def test_it_comes_at_six_minutes_raises_a_low_report_and_survives_a_restart():
    desk = reported(7.0).run_until(FIRST_S, step=5)
    before = desk.last(Assessment)
    assert not desk.journal.records(Inversion)
    solution = desk.run_until(FIRST_S + 5).last(Solution)
    assert (solution.magnitude.scale, solution.at) == ("Mww", START + FIRST_S + 5)
    assert solution.magnitude.value == pytest.approx(MAGNITUDE, abs=0.05)
    assert desk.last(Assessment).level.rank > before.level.rank
    texts = desk.run_until(FIRST_S + 20, step=5).last(Bulletin).text
    assert "strike-slip" in texts["en"]
    assert "сдвиг" in texts["ru"]

    desk = desk.restarted().run_until(FIRST_S + 60, step=5)
    assert desk.last(Inversion).refusal is Refusal.FEW_CHANNELS
    assert (desk.last(Solution).magnitude, desk.last(Solution).tensor) == (solution.magnitude, solution.tensor)


def test_our_mechanism_lowers_heights_but_no_level_even_when_the_author_repeats_itself():
    desk = reported(7.9).run_until(FIRST_S, step=5)
    before = desk.last(Assessment)
    desk.run_until(FIRST_S + 5)
    report(desk, 7.9, updated=START + FIRST_S)
    after = desk.run_until(3000, step=100).last(Assessment)
    unheld = rules().decider.assess("e", after.at, desk.last(Solution))
    assert after.levels == before.levels != unheld.levels
    assert max(zone.height_m for zone in unheld.zones if zone.height_m) < 0.6 * max(
        z.height_m or 0 for z in before.zones
    )
    # Once more for the station at 14 degrees, and not again, as no window is new.
    assert [each.tried for each in desk.journal.records(Inversion)] == [15, 18]


def test_an_author_still_takes_back_its_own_magnitude():
    desk = reported(8.6).run_until(FIRST_S + 5, step=5)
    before = desk.last(Assessment).levels
    report(desk, 7.8, updated=START + FIRST_S)
    assert len(desk.last(Assessment).levels) < len(before)


@pytest.mark.parametrize(("author", "falls"), [({}, True), ({"id": "gfz1", "agency": "GFZ", "feed": "gfz"}, False)])
def test_only_the_authors_own_mechanism_is_decisive(author, falls):
    desk = Desk(now=200)
    report(desk, 7.9)
    before = desk.last(Assessment).levels
    report(desk, 7.85, tensor=THEIRS, **author)
    assert desk.last(Solution).tensor == THEIRS
    assert (desk.last(Assessment).levels != before) is falls


def test_dropping_stations_takes_the_tensor_back():
    desk = reported(7.0).run_until(FIRST_S + 5, step=5)
    for packet in recording().segments[:12:3]:
        desk.dispatcher.instruments.receive(replace(packet, counts=packet.counts[:5]))
    for station in range(4):
        desk.order(DropStation, f"SY.S{station}")
    solution = desk.run_until(FIRST_S + 45, step=5).last(Solution)
    assert (solution.tensor, solution.magnitude.value) == (None, 7.0)


def test_a_small_earthquake_is_not_inverted():
    assert not reported(6.2).run_until(FIRST_S + 10, step=10).journal.records(Inversion)


def test_an_inversion_that_fails_is_journalled_and_tried_again():
    class Broken:
        asked = 0

        def ask(self, request, clock):
            self.asked += 1
            return lambda _: 1 / 0

    desk, broken = Desk(now=300), Broken()
    desk.dispatcher = Dispatcher(rules(), desk.journal, inverter=broken)
    reported(7.9, desk)
    for second in range(FIRST_S, FIRST_S + 320, 10):
        desk.dispatcher.tick(START + second)
    assert broken.asked == 3
    assert "ZeroDivisionError" in desk.last(FaultNote).cause
    assert desk.last(Assessment).levels
