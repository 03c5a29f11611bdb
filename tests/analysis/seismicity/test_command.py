import csv
import io
import json
import sqlite3
import threading

import obspy
import pytest
from obspy.io.quakeml.core import _validate
from PIL import Image
from typer.testing import CliRunner

from tests.analysis.seismicity.story import journal_in, long_run, mixed, solved, tell
from tsunamiwarn.cli.app import app
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.catalogs.reading import read_catalog


def run(*arguments):
    return CliRunner().invoke(app, ["catalog", *map(str, arguments)], catch_exceptions=False)


def rows(text):
    return {row["id"]: row for row in csv.DictReader(io.StringIO(text))}


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    mixed(journal_in(folder := tmp_path_factory.mktemp("real"))).close()
    return folder


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ("", "plain moved blast aleutian typed agency small unsized"),
        ("--start 2024-12-21 --end 23.12.2024", "moved blast"),
        ("--start 2024-12-28T06:00:01Z", "unsized"),
        ("--end 2024-12-21T05:59", "plain"),
        ("--box 40 60 170 -170", "aleutian"),
        ("--box -30 0 280 300", "typed agency"),
        ("--near 52.5 143.2 20", "moved"),
        ("--min-depth 100", "aleutian"),
        ("--max-depth 0", "blast"),
        ("--min-mag 3.5 --max-mag 4.2", "plain moved blast"),
        ("--scale k --min-mag 10.4 --max-mag 12", "moved blast"),
        ("--kind noise,blast --kind Distant", "blast noise aleutian"),
        ("--kind earthquake --min-mag 3.5 --max-mag 5", "plain moved"),
        ("--status reviewed", "moved typed"),
        ("--status automatic --min-mag 3 --max-mag 3.4", "moved"),
    ],
)
def test_filters(real, options, names):
    assert list(rows(run(real, "--format", "csv", *options.split()).stdout)) == names.split()


def test_the_export_keeps_automatic_and_reviewed_apart(real, tmp_path):
    assert "Events: 9; 7 automatic, 2 reviewed" in run(real, "--out", tmp_path, "--kind", "all").stdout
    automatic, reviewed = (rows((tmp_path / f"{name}.csv").read_text()) for name in ("automatic", "reviewed"))
    assert (list(reviewed), "typed" in automatic) == (["moved", "typed"], False)
    assert [(each["moved"]["ML"], each["moved"]["K"]) for each in (automatic, reviewed)] == [
        ("3.40", "10.12"),
        ("4.20", "11.56"),
    ]
    assert automatic["agency"]["author"].startswith("'=A")
    assert (automatic["aleutian"]["longitude"], automatic["plain"]["exercise"]) == ("-179.0000", "false")
    assert [each.magnitude for each in read_catalog(tmp_path / "reviewed.csv").earthquakes] == [4.2, 7.0]

    assert _validate(str(tmp_path / "catalog.xml"), verbose=True)
    events = {event.resource_id.id.split("/")[-1]: event for event in obspy.read_events(tmp_path / "catalog.xml")}
    moved = events["moved"]
    assert [(each.evaluation_mode, each.latitude) for each in moved.origins] == [("automatic", 52), ("manual", 52.5)]
    assert (moved.preferred_origin().evaluation_status, moved.preferred_magnitude().mag) == ("reviewed", 4.2)
    assert [(p.waveform_id.station_code, p.phase_hint) for p in moved.picks if p.evaluation_mode == "manual"] == [
        ("S1", "P")
    ]
    assert [events[name].event_type for name in ("blast", "noise", "unsized")] == [
        "quarry blast",
        "not existing",
        "earthquake",
    ]
    assert "Duty One" not in (tmp_path / "catalog.xml").read_text()
    # Neither the blast, the noise, the distant earthquake nor a reported one is counted.
    assert json.loads((tmp_path / "gutenberg-richter.json").read_text())["cumulative"][0] == 3
    with pytest.raises(InputError, match="--overwrite"):
        run(real, "--out", tmp_path)
    assert "Events: 0" in run(real, "--out", tmp_path, "--overwrite", "--min-mag", 9).stdout


def test_a_long_run_gives_its_b_value_and_pictures(tmp_path):
    long_run(journal_in(tmp_path), 1000).close()
    assert "The last 40" in run(tmp_path, "--out", tmp_path / "out", "--no-picks").stdout
    law = json.loads((tmp_path / "out/gutenberg-richter.json").read_text())["law"]
    assert law["b"] == pytest.approx(1, abs=2 * law["b_error"])
    assert "<pick" not in (tmp_path / "out/catalog.xml").read_text()
    assert all(Image.open(tmp_path / "out" / name).width > 900 for name in ("map.png", "gutenberg-richter.png"))
    assert "b = 0.5" in run(tmp_path, "--scale", "K", "--completeness", 7.6).stdout


@pytest.mark.parametrize("exercise", [True, None])
def test_an_exercise_never_passes_as_real(real, tmp_path, exercise):
    mixed(journal_in(tmp_path, exercise)).close()
    assert all("EXERCISE" in run(tmp_path, "--format", form).stdout for form in ("table", "quakeml"))
    assert {row["exercise"] for row in rows(run(tmp_path, "--format", "csv").stdout).values()} == {"true"}
    assert "EXERCISE" not in run(real, "--format", "quakeml").stdout
    with pytest.raises(InputError, match="never share"):
        run(real, tmp_path)


def test_folders_are_joined_and_an_event_is_listed_once(real, tmp_path):
    with journal_in(tmp_path) as journal:
        tell(journal, solved("plain", 0, 5.0))
        tell(journal, solved("early", -1))
    result = run(real, tmp_path, "--format", "csv")
    assert [(name, row["magnitude"]) for name, row in rows(result.stdout).items()][:2] == [
        ("early", "4.00"),
        ("plain", "3.50"),
    ]
    assert "taken from the first: 1" in result.stderr


def test_it_works_while_the_service_writes(tmp_path):
    with journal_in(tmp_path) as journal:
        writer = threading.Thread(target=long_run, args=(journal, 300))
        writer.start()
        counts = []
        while writer.is_alive():
            counts.append(len(rows(run(tmp_path, "--format", "csv").stdout)))
        counts.append(len(rows(run(tmp_path, "--format", "csv").stdout)))
        assert (counts, counts[-1], journal.failure) == (sorted(counts), 300, None)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--start yesterday", "not a time"),
        ("--start 2025-01-02 --end 2025-01-01", "limits of time"),
        ("--min-mag nan", "limits of magnitude"),
        ("--box 140 150 45 55", "SOUTH NORTH"),
        ("--near 50 140 -1", "radius"),
        ("--kind comet", "not one of"),
        ("--scale Mb", "there are K, ML"),
        ("--completeness inf", "must be a magnitude"),
        ("--out {}/journal.sqlite", "cannot be written"),
        ("{}/missing", "no such folder"),
    ],
)
def test_bad_options_are_named(real, options, cause):
    with pytest.raises(InputError, match=cause):
        run(real, *options.format(real).split())


def test_bad_journals_are_named(tmp_path):
    with pytest.raises(InputError, match="holds no journal"):
        run(tmp_path)
    mixed(journal_in(tmp_path)).close()
    with sqlite3.connect(tmp_path / "journal.sqlite") as database:
        database.execute("UPDATE entries SET body = '{' WHERE kind = 'solution'")
    database.close()
    with pytest.raises(InputError, match=r"journal\.sqlite: the journal cannot be read"):
        run(tmp_path)
