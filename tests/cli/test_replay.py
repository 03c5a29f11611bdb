"""`replay` and `check`, as their users run them."""

import json
import shutil
import time

import obspy
import pytest
from typer.testing import CliRunner

from tsunamiwarn.cli.app import app
from tsunamiwarn.core.datamodel.notes import RunStart
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.core.journal.store import FILE_NAME, Journal

SYNTHETIC = """
version: 1
title: "[red]Drill[/red] for $5 or $6"
duration_s: 130
stations:
  - {code: PET, latitude: 53.02, longitude: 158.65, accelerometer: true}
  - {code: SKR, latitude: 50.68, longitude: 156.12}
sources: [{at_s: 40, latitude: 52.4, longitude: 160.1, depth_km: 25, mw: 8.3}]
expected: {events: 1}
"""
QUIET = "version: 1\nduration_s: 20\nstations: [{code: PET, latitude: 53, longitude: 158}]\n"
SOLUTION_KEYS = "kind at event origin_time latitude longitude depth_km stations method magnitude magnitudes"


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="module")
def replay(tmp_path_factory):
    folder = tmp_path_factory.mktemp("replay")
    (folder / "drill.yaml").write_text(SYNTHETIC)
    return folder / "out", run("replay", folder / "drill.yaml", "--out", folder / "out").output


@pytest.fixture
def quiet(tmp_path):
    (tmp_path / "quiet.yaml").write_text(QUIET)
    return tmp_path / "quiet.yaml"


@pytest.fixture
def region(tmp_path):
    for name in ("rules", "zones"):
        shutil.copytree(bundled_folder() / name, tmp_path / "region" / name)
    return tmp_path / "region"


def test_timeline_keeps_the_contract(replay):
    lines = [json.loads(line) for line in (replay[0] / "timeline.jsonl").read_text().splitlines()]
    assert [line["at"] for line in lines] == sorted(line["at"] for line in lines)
    solution, alert = ([line for line in lines if line["kind"] == kind][-1] for kind in ("solution", "alert"))
    assert set(solution) >= {*SOLUTION_KEYS.split(), "tsunami_potential", "slow"}
    assert solution["at"].endswith("Z")
    assert solution["stations"] == 2
    assert alert["event"] == solution["event"]
    assert set(alert["levels"].values()) <= {"possible", "weak", "strong"}


def test_every_message_says_exercise(replay):
    caps, texts = (sorted((replay[0] / "messages").glob(pattern)) for pattern in ("*.cap.xml", "*.en.txt"))
    assert len(caps) == len(texts) > 0
    assert all("<status>Exercise</status>" in path.read_text() for path in caps)
    assert all(path.read_text().startswith("EXERCISE") for path in texts)


def test_summary_picture_and_quakeml(replay):
    out, printed = replay
    assert "[red]Drill[/red] for $5 or $6 (synthetic)" in printed
    assert "ok    events: 1" in printed
    assert (out / "overview.png").read_bytes().startswith(b"\x89PNG")
    assert obspy.read_events(out / "events.xml")[0].preferred_origin().latitude == pytest.approx(52.4, abs=0.5)


def test_saved_configuration_is_a_valid_region(replay):
    assert "valid rules" in run("check", replay[0] / "configuration").output


def test_earlier_results_are_replaced_only_when_asked(quiet, tmp_path):
    out = tmp_path / "out"
    assert "No earthquake" in run("replay", quiet, "--out", out).output
    (out / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="--overwrite"):
        run("replay", quiet, "--out", out)
    assert run("replay", quiet, "--out", out, "--overwrite", "--region", out / "configuration").exit_code == 0
    assert (out / "notes.txt").read_text() == "mine"
    assert len(obspy.read_events(out / "events.xml")) == 0


def test_live_journal_is_never_replaced(quiet, tmp_path):
    with Journal(tmp_path / FILE_NAME) as journal:
        journal.append(RunStart(0, "service", exercise=False, live=True))
    with pytest.raises(InputError, match="live service"):
        run("replay", quiet, "--out", tmp_path, "--overwrite")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere"], "nowhere: no such file, folder or scenario"),
        (["inland", "--speed", "0"], "--speed"),
        (["inland", "--profile", "lunar"], "no profile lunar"),
        (["inland", "--start", "soon"], "--start"),
        (["inland", "--region", "nowhere"], "must hold rules/ and zones/"),
    ],
)
def test_bad_arguments_are_named_and_nothing_is_written(tmp_path, arguments, cause):
    with pytest.raises(InputError, match=cause):
        run("replay", *arguments, "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_speed_paces_by_the_wall_clock(quiet, tmp_path, monkeypatch):
    slept = []
    monkeypatch.setattr(time, "monotonic", lambda: sum(slept))
    monkeypatch.setattr(time, "sleep", slept.append)
    run("replay", quiet, "--out", tmp_path / "out", "--speed", "4")
    assert sum(slept) == pytest.approx(5)


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("rules/station.yaml", "lta_s: 60", "lta_s: 6,5"),
        ("rules/network.yaml", "twin_s:", "twins_s:"),
        ("rules/magnitudes.yaml", "periods_s: [16, 25]", "periods_s: [25, 16]"),
        ("rules/dispatcher.yaml", "version: 1", "version: 2"),
        ("rules/decision.yaml", "dangerous_m: 0.5", "dangerous_m: high"),
    ],
)
def test_check_points_at_the_wrong_line(region, name, right, wrong):
    text = (region / name).read_text()
    (region / name).write_text(text.replace(right, wrong))
    line = text[: text.index(right)].count("\n") + 1
    with pytest.raises(InputError, match=f"{name}:{line}:"):
        run("check", region / name)


def test_check_reads_a_copy_of_the_rules_inside_a_region(region):
    copy = region / "rules" / "cautious.yaml"
    copy.write_text((region / "rules" / "decision.yaml").read_text().replace("dangerous_m: 0.5", "dangerous_m: high"))
    with pytest.raises(InputError, match=r"cautious\.yaml:\d+: levels\.dangerous_m"):
        run("check", copy)


def test_check_says_so_when_a_file_is_of_no_kind_that_it_knows(tmp_path):
    (tmp_path / "stations.csv").write_text("code,lat,lon\nPET,53,158\n")
    with pytest.raises(InputError, match="not a scenario, a service's configuration"):
        run("check", tmp_path / "stations.csv")
