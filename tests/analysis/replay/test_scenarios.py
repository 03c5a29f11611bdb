"""Every shipped scenario, through the whole engine. They are synthetic."""

import pytest

from tests.synthetic import cut, off_petropavlovsk, replayed, scenario
from tsunamiwarn.analysis.replay.folder import final_solutions
from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.library import shipped_scenarios
from tsunamiwarn.analysis.scenario.model import Scenario, load_scenario
from tsunamiwarn.analysis.scenario.outcome import check_outcome
from tsunamiwarn.analysis.scenario.stations import load_network
from tsunamiwarn.core.datamodel.assessments import Assessment, Level
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.notes import StageChange
from tsunamiwarn.core.datamodel.solutions import Solution

NAMES = "great-kamchatka moderate-kuril sea-of-japan deep-okhotsk inland far-earthquake two-at-once faulty-quiet-day"


@pytest.mark.parametrize("name", NAMES.split())
def test_scenario_has_its_expected_outcome(name):
    shipped = load_scenario(shipped_scenarios()[name])
    journal = replayed(generate(shipped))
    checks = check_outcome(shipped, final_solutions(journal), journal.records(Assessment))
    assert checks
    assert [check for check in checks if not check.holds] == []
    assert "withdrawn" not in {change.stage for change in journal.latest(StageChange)}


def test_far_east_network_alerts_in_90_seconds_and_says_strong_in_four_minutes(corpus):
    great = load_scenario(shipped_scenarios()["great-kamchatka"])
    stations = load_network(str(corpus / "far-east-stations.csv"))
    origin = great.start_time + great.sources[0].at_s
    recording = generate(great.model_copy(update={"stations": stations}))
    assessments = replayed(cut(recording, origin + 240)).records(Assessment)
    assert len(stations) == 26
    assert next(each.at for each in assessments if each.levels) - origin <= 90
    assert next(each.at for each in assessments if each.level is Level.STRONG) - origin <= 240


@pytest.mark.parametrize("slow", [True, False])
def test_slow_source_is_named_in_the_bulletin(slow):
    far = [{"code": f"F{k}", "latitude": 45 + 7 * k, "longitude": 128} for k in range(4)]
    plan = scenario(off_petropavlovsk(7.6, slow=slow, depth_km=12)).model_dump()
    journal = replayed(generate(Scenario.model_validate(plan | {"stations": far, "duration_s": 620})))
    assert journal.latest(Solution)[0].slow is slow
    assert ("weak shaking" in journal.records(Bulletin)[-1].text["en"].lower()) is slow
