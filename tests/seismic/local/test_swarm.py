"""The local profile on synthetic scenarios: a swarm, and the great earthquake of which it must still warn."""

from tests.synthetic import replayed
from tsunamiwarn.analysis.replay.folder import final_solutions
from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.library import shipped_scenarios
from tsunamiwarn.analysis.scenario.model import Scenario, load_scenario
from tsunamiwarn.analysis.scenario.outcome import check_outcome
from tsunamiwarn.core.datamodel.assessments import Assessment, Level
from tsunamiwarn.core.datamodel.solutions import Solution

COAST = [(53.02, 158.65), (52.6, 158.3), (53.2, 159.6), (53.4, 158.9), (52.2, 158.2), (53.7, 159.7)]


def test_the_swarm_is_located_without_a_phantom():
    swarm = load_scenario(shipped_scenarios()["swarm"])
    journal = replayed(generate(swarm), profile=swarm.profile)
    checks = check_outcome(swarm, final_solutions(journal), journal.records(Assessment))
    assert len(swarm.sources) == 60
    assert [(check.what, check.holds) for check in checks[:2]] == [
        ("located from magnitude 2.5", True),
        ("phantoms", True),
    ]
    assert not any(each.levels for each in journal.records(Assessment))


def test_a_great_earthquake_seconds_after_its_foreshock_raises_the_alarm():
    place = {"latitude": 52.6, "longitude": 159.6, "depth_km": 25}
    stations = [
        {"code": f"K{number}", "latitude": latitude, "longitude": longitude, "accelerometer": number < 2}
        for number, (latitude, longitude) in enumerate(COAST)
    ]
    sources = [place | {"at_s": 50, "mw": 3.2}, place | {"at_s": 62, "mw": 8.5}]
    scenario = Scenario.model_validate({"duration_s": 160, "stations": stations, "sources": sources})
    journal = replayed(generate(scenario), profile="local")
    alerts = [each for each in journal.records(Assessment) if each.levels]
    assert alerts[0].at - scenario.start_time - 62 < 60
    assert alerts[-1].level is Level.STRONG
    (great,) = [each for each in journal.latest(Solution) if each.magnitude and each.magnitude.value > 6]
    assert great.magnitude.scale == "Mw"
    assert great.classification.is_earthquake
