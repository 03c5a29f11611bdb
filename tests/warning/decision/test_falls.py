"""When a level may fall, on synthetic solutions of our own."""

from dataclasses import replace

import pytest

from tests.synthetic import rules
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre, Magnitude, Solution
from tsunamiwarn.warning.decision.falls import Evidence, FallGuard

NEAR, FAR = "kamchatka-southeast", "south-kurils"


class Course:
    """It starts at Mw 8.8 off Kamchatka. Times count from the origin."""

    def __init__(self):
        self.decider = rules().decider
        self.guard = FallGuard(self.decider)
        self.first = self.at(100, 8.8)

    def at(self, second, mw, depth_km=25.0, slow=False, ms=None, **evidence):
        source = Hypocentre(0.0, 52.4, 160.1, depth_km, Ellipse(20.0, 20.0, 0.0), (depth_km,) * 10)
        size = Magnitude("Mw", mw, 0.2, 5)
        scales = (size, replace(size, scale="Ms", value=ms or 5.0))
        solution = Solution("e", second, source, "times", 5, size, scales, slow=slow)
        judged = self.decider.assess("e", second, solution, previous=self.guard.standing)
        return self.guard.weigh(judged, Evidence(solution, solution, **{"is_measuring": True} | evidence)).levels


@pytest.fixture
def course():
    return Course()


def test_a_settled_magnitude_lowers_after_ten_minutes_but_clears_no_coast_whose_wave_is_near(course):
    assert course.at(200, 6.0) == course.at(799, 6.0) == course.first
    assert course.guard.standing.has_reason("held")
    assert next(zone.height_m for zone in course.guard.standing.zones if zone.zone == NEAR) > 2
    levels = course.at(800, 6.0)
    assert (levels[NEAR], FAR in levels, FAR in course.first) == (Level.POSSIBLE, False, True)
    assert course.at(50_000, 6.0)[NEAR] is Level.POSSIBLE


def test_a_scale_that_rises_starts_the_ten_minutes_again(course):
    course.at(200, 6.0)
    course.at(500, 6.0, ms=5.05)
    course.at(700, 6.0, ms=5.12)
    assert course.at(1299, 6.0, ms=5.12) == course.first != course.at(1300, 6.0, ms=5.12)


def test_nothing_falls_while_the_verdict_on_slowness_can_still_come(course):
    course.at(200, 6.0, slow=None)
    assert course.at(2000, 6.0, slow=None) == course.first != course.at(2001, 6.0, slow=None, is_measuring=False)


def test_our_own_depth_is_decisive_once_it_has_lasted(course):
    course.at(200, 8.8, 600)
    course.at(230, 8.8)
    assert course.at(240, 8.8, 600) == course.at(299, 8.8, 600) == course.first
    assert course.at(300, 8.8, 600) == {}


def test_a_witness_lowers_its_own_zone_at_once(course):
    assert course.at(200, 6.0, witnessed={NEAR}) == {zone: lv for zone, lv in course.first.items() if zone != NEAR}


def test_an_agencys_revision_does_not_take_back_what_our_own_magnitude_raised(course):
    assert course.at(200, 6.0, revised_from=8.8) == course.first
