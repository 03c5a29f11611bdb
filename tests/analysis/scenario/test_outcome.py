from tsunamiwarn.analysis.scenario.library import find_scenario
from tsunamiwarn.analysis.scenario.model import Expected, load_scenario
from tsunamiwarn.analysis.scenario.outcome import check_outcome
from tsunamiwarn.core.datamodel.assessments import Assessment, Level, Potential, ZoneAssessment
from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre, Magnitude, Solution

SCENARIO = load_scenario(find_scenario("two-at-once"))


def solution(index, after_s=60, north_deg=0.0, excess=0.0):
    source = SCENARIO.sources[index]
    origin = SCENARIO.start_time + source.at_s
    place = Hypocentre(origin, source.latitude + north_deg, source.longitude, 20, Ellipse(9, 9, 0), (20,))
    return Solution(f"e{index}", origin + after_s, place, "times", 5, Magnitude("Mwp", source.mw + excess, 0.2, 5))


def alert(after_s, level):
    at = SCENARIO.start_time + SCENARIO.sources[0].at_s + after_s
    return Assessment("e0", at, Potential.LOCAL, True, (ZoneAssessment("kamchatka-east", level),))


def failed(solutions, assessments, scenario=SCENARIO):
    return [check.what for check in check_outcome(scenario, solutions, assessments) if not check.holds]


def test_each_source_is_judged_by_its_own_last_solution():
    assert failed([solution(1), solution(0, 30, north_deg=5), solution(0)], [alert(90, Level.WEAK)]) == []


def test_each_miss_is_named():
    assessments = [alert(200, Level.WEAK), alert(300, Level.NONE)]
    assert failed([solution(0, north_deg=1), solution(1, excess=0.6)], assessments) == [
        "epicentre of source 1",
        "magnitude of source 2",
        "first alert",
        "ends clear",
    ]


def test_silence_fails_every_check():
    assert len(failed([], [])) == len(check_outcome(SCENARIO, [], [])) == 8


def test_zones_are_checked_both_ways():
    expected = Expected(alerted_zones=["magadan"], quiet_zones=["kamchatka-east", "chukotka"])
    scenario = SCENARIO.model_copy(update={"expected": expected})
    assert failed([], [alert(90, Level.WEAK)], scenario) == ["alert for magadan", "alert for kamchatka-east"]
