"""On synthetic records, but for the last test."""

from dataclasses import replace

import pytest

from tsunamiwarn.analysis.evaluation.rule_sets import Region, choose_rule_sets, decider_of
from tsunamiwarn.analysis.evaluation.waveforms.cases import Case, find_cases
from tsunamiwarn.analysis.evaluation.waveforms.chain import ChainJob, ChainLog, Step, read_log
from tsunamiwarn.analysis.evaluation.waveforms.deciding import DecisionJob, reassess
from tsunamiwarn.analysis.evaluation.waveforms.monte_carlo import Draw, draw_cases
from tsunamiwarn.analysis.evaluation.waveforms.scoring import CaseResult, find_sources
from tsunamiwarn.analysis.evaluation.waveforms.tally import Tally, tally
from tsunamiwarn.analysis.evaluation.waveforms.truth import TrueSource, read_truth
from tsunamiwarn.analysis.replay.player import play
from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.model import load_scenario
from tsunamiwarn.analysis.scenario.stations import load_network
from tsunamiwarn.core.datamodel.assessments import Assessment, Level
from tsunamiwarn.core.datamodel.commands import EnterEarthquake
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine.rules import load_rules
from tsunamiwarn.warning.decision.reports import reported_solution

STATIONS = """version: 1
stations:
  - {code: PET, latitude: 53.02, longitude: 158.65, accelerometer: true}
  - {code: KBG, latitude: 56.25, longitude: 162.71}
  - {code: SKR, latitude: 50.68, longitude: 156.12}
  - {code: BKI, latitude: 55.20, longitude: 165.97}
"""
GREAT = STATIONS + "duration_s: 290\nsources: [{at_s: 100, latitude: 52.6, longitude: 159.6, depth_km: 25, mw: 8.5}]\n"
QUIET = STATIONS + "duration_s: 216\nfaults: [{kind: outage, station: BKI, at_s: 108}]\n"
TRUTH = """version: 1
known:
  truth: {time: "2011-03-11T05:46:24Z", latitude: 38.3, longitude: 142.4, magnitude: 9.1}
  profile: local
quiet:
"""


@pytest.fixture(scope="module")
def graded():
    return choose_rule_sets(Region.at(None), ["graded"], None)[0]


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    folder = tmp_path_factory.mktemp("synthetic-cases")
    (folder / "great.yaml").write_text(GREAT)
    (folder / "quiet.yaml").write_text(QUIET)
    (folder / "broken").mkdir()
    (folder / "broken" / "data.mseed").write_text("not a waveform")
    return folder


def test_a_folder_is_scored_and_a_sweep_does_not_replay_it_again(cases, evaluate, rows, tmp_path):
    first = evaluate("waveforms", cases, "--out", tmp_path, "--jobs", 1)
    assert str(first.exception).startswith("1 left out:\nbroken: ")
    assert "Magnitude against time" in first.stdout
    (source,) = rows(tmp_path / "sources.csv")
    assert float(source["epicentre_error_km"]) < 100
    assert 0 < float(source["located_s"]) <= float(source["sized_s"]) < 120
    (magnitudes,) = rows(tmp_path / "magnitudes.csv", case="great", true_mw="8.5")
    assert float(magnitudes["mw_3_min"]) == pytest.approx(8.5, abs=0.7)
    (alerts,) = rows(tmp_path / "levels.csv", level="possible", rule_set="graded")
    assert [alerts[key] for key in ("due", "caught", "phantoms", "noise_alarms")] == ["1", "1", "0", "0"]
    (stated,) = rows(tmp_path / "coverage-by-source.csv", case="great")
    (inside,) = rows(tmp_path / "coverage.csv", measure="Epicentre", count="1")
    assert inside["inside"] == {"yes": "1", "no": "0"}[stated["in_ellipse"]]
    assert all("within the stated 90% errors" in x for x in (first.stdout, (tmp_path / "report.html").read_text()))
    station_days = 3.5 * 216 / 86400
    assert float(alerts["noise_station_days"]) == pytest.approx(station_days, rel=0.01)
    assert float(alerts["noise_alarms_per_station_day_high"]) == pytest.approx(3.689 / station_days, rel=0.01)

    second = evaluate("waveforms", cases, "--out", tmp_path, "--jobs", 1, "--sweep", "levels.least_magnitude=6,7.9")
    assert "Replaying: 3 job(s), 2 done in an earlier run" in second.stderr
    eager, wary = (float(row["median_alert_s"] or "inf") for row in rows(tmp_path / "sweep.csv", level="possible"))
    assert eager <= float(alerts["median_alert_s"]) <= wary
    # Shaking raises "possible" whatever the magnitude, so the threshold shows in the next level.
    eager, wary = (float(row["median_alert_s"] or "inf") for row in rows(tmp_path / "sweep.csv", level="weak"))
    assert eager < wary


def test_deciding_again_gives_what_the_dispatcher_decided(cases):
    rules, recording, journal = load_rules(), generate(load_scenario(cases / "great.yaml")), Journal()
    list(play(recording, rules, journal, "synthetic"))
    log = read_log(journal, recording)
    assert any(step.shaking for steps in log.steps.values() for step in steps)
    assert any(each.levels for each in journal.records(Assessment))
    for event, steps in log.steps.items():
        assert list(reassess(rules.decider, event, steps)) == [a for a in journal.records(Assessment, event) if a.zones]


def step(event, at, magnitude, origin=0.0, latitude=52.5, stations=5):
    report = EnterEarthquake(event, at, "synthetic", origin, latitude, 160.3, 25.0, magnitude)
    return Step(at, replace(reported_solution(event, report), stations=stations), ())


def result_of(rules, sources, steps, withdrawn=()):
    log = ChainLog(steps, withdrawn)
    findings = find_sources(sources, log, decider_of(rules))
    return CaseResult(Case("synthetic", None, sources), log, findings, {rules: DecisionJob(log, "", rules)()})


def source(magnitude, **more):
    return (TrueSource(time=0, latitude=52.5, longitude=160.3, depth_km=25, magnitude=magnitude, **more),)


def test_a_merged_event_counts_for_its_source_and_a_duplicate_is_a_phantom(graded):
    steps = {
        "merged": (step("merged", 40, 8.0, stations=1),),
        "main": (step("main", 200, 8.1), step("main", 300, 8.3), step("main", 301, 8.4, latitude=53.5)),
        "duplicate": (step("duplicate", 250, 8.0, origin=60, stations=2),),
    }
    result = result_of(graded, source(8.6), steps, ("merged",))
    (finding,) = result.findings
    assert [finding.magnitude_at(after_s) for after_s in (30, 180, 300, 600)] == [None, 8.0, 8.3, 8.4]
    assert (finding.epicentre_error_km, finding.magnitude_error) == pytest.approx((111.2, -0.2), abs=0.01)
    assert tally([result], graded, Level.POSSIBLE) == Tally(1, (40,), 0, 1, 0)


def test_misses_and_each_kind_of_false_alarm(graded):
    alarm = {"event": (step("event", 60, 8.0),)}
    results = [
        result_of(graded, source(8.6), {}),
        result_of(graded, source(6.0, height_m=1), {"event": (step("event", 60, 6.0),)}),
        result_of(graded, source(6.0), alarm),
        result_of(graded, (), alarm),
    ]
    assert tally(results, graded, Level.POSSIBLE) == Tally(2, (), 1, 0, 1)


def test_cases_get_their_truth_and_are_known_by_content(tmp_path):
    for name in ("known", "quiet", "unknown"):
        (tmp_path / name / "waveforms").mkdir(parents=True)
        (tmp_path / name / "waveforms" / "a.mseed").write_text("one")
    (tmp_path / "truth.yaml").write_text(TRUTH)
    (known, quiet, unknown), _ = find_cases([str(tmp_path)], None, tmp_path / "out")
    assert (known.sources[0].magnitude, known.profile, quiet.sources, unknown.sources) == (9.1, "local", (), None)
    assert find_cases([str(tmp_path / "known")], None, tmp_path / "out")[0] == [known]
    (tmp_path / "known" / "waveforms" / "a.mseed").write_text("two")
    (edited,), _ = find_cases([str(tmp_path / "known")], None, tmp_path / "out")
    assert (
        ChainJob(edited.data, Region.at(None), None).ingredients()
        != ChainJob(known.data, Region.at(None), None).ingredients()
    )
    with pytest.raises(InputError, match="inside the case known"):
        find_cases([str(tmp_path)], None, tmp_path / "known" / "out")


def test_an_event_file_in_a_case_is_its_truth(tmp_path):
    (tmp_path / "a.mseed").write_text("records")
    feature = '"id": "x", "properties": {"mag": 8.1, "time": 1e12}, "geometry": {"coordinates": [150, 45, 30]}'
    (tmp_path / "event.geojson").write_text(f'{{"type": "Feature", {feature}}}')
    (case,), _ = find_cases([str(tmp_path)], None, tmp_path.parent / "out")
    assert case.sources == (TrueSource(time=1e9, latitude=45, longitude=150, depth_km=30, magnitude=8.1),)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("truth:", "truht:", ":3: known.truht: unknown key"),
        ("T05:46:24Z", "", "not a date and time"),
        ("38.3", "138.3", "known.truth.latitude"),
        ("version: 1", "version: 2", "format version 1"),
    ],
)
def test_a_mistake_in_the_truth_is_pointed_at(tmp_path, old, new, cause):
    (tmp_path / "truth.yaml").write_text(TRUTH.replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_truth(tmp_path / "truth.yaml")


def test_a_monte_carlo_set_follows_its_seed_and_its_chances(graded):
    area, stations = decider_of(graded).responsibility, load_network("far-east")
    draw = Draw(7, 40, 1, (7.0, 8.0), 0.25, 0.0, 300.0)
    *quakes, noise = draw_cases(draw, stations, area)
    assert draw_cases(replace(draw, earthquakes=2), stations, area) == [*quakes[:2], noise]
    assert draw_cases(replace(draw, earthquakes=1, seed=8), stations, area)[0] != quakes[0]
    sources = [case.sources[0] for case in quakes]
    assert noise.sources == ()
    assert all(area.holds(each.latitude, each.longitude) and 7 <= each.magnitude <= 8 for each in sources)
    assert sum(each.depth_km < 70 for each in sources) > 20
    assert sum(len(case.data.faults) for case in quakes) / (40 * len(stations)) == pytest.approx(0.25, abs=0.05)


def test_a_network_that_is_out_misses_the_earthquake(evaluate, rows, tmp_path):
    (tmp_path / "one.csv").write_text("station,lat,lon\nTIXI,71.65,128.87\n")
    options = "--count", 2, "--noise-cases", 0, "--outage", 1, "--minutes", 1, "--network", tmp_path / "one.csv"
    result = evaluate("monte-carlo", *options, "--min-mag", 8.8, "--jobs", 1, "--out", tmp_path / "out")
    assert "0 of 2 true source(s) were located" in result.stdout
    assert "(synthetic)" in (tmp_path / "out" / "report.html").read_text()
    assert {row["outcome"] for row in rows(tmp_path / "out" / "misses.csv")} == {"missed"}


def test_the_corpus_has_a_truth_for_every_case(corpus, tmp_path):
    found, mistakes = find_cases([str(corpus / "records")], None, tmp_path)
    assert not mistakes
    assert all(case.sources is not None for case in found)
    assert next(case for case in found if "tohoku" in case.name).sources[0].magnitude == 9.1


def test_a_scenario_is_evaluated_under_its_own_profile(tmp_path):
    found, _ = find_cases(["swarm", "calm-sea", "inland"], None, tmp_path)
    assert [case.profile for case in found] == ["local", "unattended", None]
