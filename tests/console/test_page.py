"""The page in Chromium, on journals that are written by hand or by a replay."""

import ast
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

from tests.console.rig import ORIGIN, assessment, client, served, solution, stage
from tsunamiwarn.cli.app import app
from tsunamiwarn.console.api.app import STATIC
from tsunamiwarn.core.datamodel.assessments import Level, Reason
from tsunamiwarn.core.datamodel.commands import SetLevels
from tsunamiwarn.core.datamodel.health import Problem, StationHealth, StationState
from tsunamiwarn.core.datamodel.readings import StationMagnitude
from tsunamiwarn.core.datamodel.solutions import Arrival, Rupture
from tsunamiwarn.core.errors import InputError

MARKUP = "<img src=x onerror=window.isBroken=1><em>A</em>"


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_markup_stays_text_on_every_screen(page):
    with served() as server:
        server.link.stations = (StationHealth(MARKUP, 56, 150, StationState.NOISY, dead_channels=(MARKUP,)),)
        server.link.problems = (Problem(MARKUP, ORIGIN, False, {"en": MARKUP}),)
        readings = {
            "arrivals": (Arrival(MARKUP, MARKUP, "P", ORIGIN + 20, 0.1, 1.0, 0.0, True),),
            "station_magnitudes": (StationMagnitude(MARKUP, MARKUP, 7.0, rejected=MARKUP),),
        }
        judged = assessment(30, {"kamchatka-east": "weak"}, reasons=(Reason("officer", {"en": MARKUP}),))
        order = SetLevels("e1", ORIGIN + 30, MARKUP, {"kamchatka-east": Level.WEAK}, MARKUP)
        server.journal.append(stage("detected"), solution(30, **readings), judged, order)
        page.goto(server.login_link(MARKUP))
        page.locator(".marker .station").hover(force=True)
        expect(page.locator(".leaflet-tooltip")).to_contain_text(MARKUP)
        screens = {"situation": "reasons", "evidence": "readings", "stations": "station-health", "messages": "log"}
        for screen, panel in (screens | {"report/e1": "report"}).items():
            page.evaluate("screen => location.hash = screen", screen)
            expect(page.locator(f"#{panel}")).to_contain_text(MARKUP)
            assert page.locator("em, img[src=x]").count() == 0
        assert not page.evaluate("window.isBroken")


def test_the_aleutians_draw_properly_across_180_degrees(page):
    with served() as server:
        places = {"SHEMYA": (52.7, 174.1), "ADAK": (51.9, -176.7)}
        server.link.stations = tuple(StationHealth(name, *at, StationState.GOOD) for name, at in places.items())
        slow = {"slow": True, "rupture": Rupture(140, False), "lower_bound": True}
        server.journal.append(stage("detected"), solution(30, 8.4, 51.2, -179.9, **slow))
        server.journal.append(assessment(30, {"chukotka": "weak", "commander-islands": "strong"}))
        page.goto(server.url)
        expect(page.locator("#source")).to_contain_text(
            re.compile(r"at least 8\.4.*Slow rupture.*at least 140 s, slow")
        )
        expect(page.locator("path.contour")).not_to_have_count(0)
        expect(page.locator("path.shore")).to_have_count(1)
        west, east = (middle(page.locator(f"[data-station={name}]"))[0] for name in places)
        degree, frame = (east - west) / 9.2, page.locator(".map").bounding_box()
        assert frame["x"] < west < east < frame["x"] + frame["width"]
        assert middle(page.locator(".epicentre"))[0] == pytest.approx(west + 6 * degree, abs=2)
        assert middle(page.locator("path.ellipse"))[0] == pytest.approx(west + 6 * degree, abs=2)
        assert page.locator("path.ellipse").bounding_box()["width"] < 4 * degree
        front, chukotka = (page.locator(name).first.bounding_box() for name in ("path.contour", "path.zone-chukotka"))
        for box in (front, chukotka):
            assert box["x"] < west + 5 * degree < west + 7 * degree < box["x"] + box["width"] < box["x"] + 30 * degree


def test_trouble_is_unmistakable_and_the_past_never_hides_the_present(page):
    with served() as server:
        server.journal.append(stage("detected"), solution(10), assessment(10, {}), stage("closed", 50))
        page.goto(server.url + "/#history")
        expect(page.locator("#health")).to_contain_text("System healthy")
        page.get_by_role("button", name="Play back").click()
        expect(page.locator("#slider")).to_contain_text("Past, not live")
        server.journal.append(stage("detected", 90, "e2"), assessment(90, {"magadan": "weak"}, "e2"))
        expect(page.locator("#banner")).to_contain_text("Magadan")
        expect(page.locator("#slider")).to_have_count(0)
        expect(page.locator("[data-zone=magadan]")).to_contain_text(re.compile("Weak.*23 min"))

        server.link.lag_s = 60
        expect(page.locator("#outage")).to_contain_text("Engine stalled")
        server.link.lag_s, server.link.problems = 0, (Problem("feed", ORIGIN, False, {"en": "Down", "ru": "Обрыв"}),)
        expect(page.locator("#outage")).to_have_count(0)
        page.click("#language")
        expect(page.locator("#health")).to_contain_text(re.compile("Есть неполадки.*Обрыв"))
        for width, height in ((1024, 768), (768, 1024)):
            page.set_viewport_size({"width": width, "height": height})
            assert page.evaluate("document.documentElement.scrollWidth") == width


def test_blocked_sound_is_announced_until_a_key_is_pressed(page):
    # Playwright's own scripts count as the user's gesture, so the block is imitated.
    page.add_init_script(
        "const Real = AudioContext; AudioContext = class extends Real { constructor() { super(); this.suspend(); } }"
    )
    with served() as server:
        page.goto(server.url)
        expect(page.locator("#health")).to_contain_text("System healthy")
        expect(page.locator("#sound-blocked")).to_be_visible()
        page.keyboard.press("Tab")
        expect(page.locator("#sound-blocked")).to_have_count(0)


def test_every_phrase_that_the_scripts_name_is_there_in_both_languages():
    entries = re.findall(
        r'^  "?([^\s":]+)"?: \[\s*"(.+?)",\s*"(.+?)",?\s*\]', (STATIC / "js/core/phrases.js").read_text(), re.M
    )
    phrases = {key: [set(re.findall(r"\{\w+\}", text)) for text in texts] for key, *texts in entries}
    scripts = "".join(path.read_text() for path in (STATIC / "js").rglob("*.js"))
    assert set(re.findall(r'\b(?:t|empty|refusal)\("([^"]+)"', scripts)) - set(phrases) == set()
    assert [key for key, (english, russian) in phrases.items() if english != russian] == []


def sentences(node):
    """The texts in this code that read as words, with 1 for each value. Docstrings are left out."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "1" for part in node.values)
    elif isinstance(node, ast.Constant):
        yield str(node.value)
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from sentences(child)


def test_what_the_engine_tells_an_officer_in_english_has_its_russian():
    package = STATIC.parents[1]
    sources = ["seismic/classification/events.py", "seismic/location/locator.py", "seismic/solutions.py"]
    sources += ["engine/commands.py", "engine/entering.py"]
    paths = [*(package / name for name in sources), *package.glob("seismic/magnitude/*.py")]
    texts = {text for path in paths if path.stem != "settings" for text in sentences(ast.parse(path.read_text()))}
    told = {text for text in texts if re.search(r"[a-z] [a-z]", text)}
    patterns = re.findall(r"\[/(.+?)/, ", (STATIC / "js/core/engine-phrases.js").read_text())
    assert "too close to the noise" in told
    assert {text for text in told if not any(re.match(pattern, text) for pattern in patterns)} == set()


def test_a_finished_replay_has_its_slider_waveforms_and_report_and_takes_no_orders(page, tmp_path):
    with pytest.raises(InputError, match=r"no journal\.sqlite"):
        CliRunner().invoke(app, ["console", str(tmp_path)], catch_exceptions=False)
    scenario = Path(__file__).with_name("kamchatka.yaml")
    assert CliRunner().invoke(app, ["replay", str(scenario), "--out", str(tmp_path)]).exit_code == 0
    command = [sys.executable, "-m", "tsunamiwarn", "console", str(tmp_path), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            page.goto(url := re.search(r"http\S+", process.stdout.readline())[0])
            expect(page.locator("#banner")).to_contain_text(re.compile("Exercise.*Strong tsunami!"))
            expect(page.get_by_role("button", name=re.compile("Log in|Acknowledge|Cancel alert"))).to_have_count(0)
            assert client(url).post("/api/earthquakes", json={}).status_code == 401
            page.get_by_role("slider").press("Home")
            expect(page.locator("#banner")).to_contain_text("No tsunami alert")
            page.get_by_role("slider").press("End")
            page.keyboard.press("2")
            expect(page.locator("#waveforms .trace")).to_have_count(5)
            expect(page.locator("#spectrogram canvas")).to_be_visible()
            expect(page.locator("#magnitudes canvas")).to_be_visible()
            page.keyboard.press("5")
            page.locator("#history tr", has_text="alerting").get_by_role("link", name="Report").click()
            page.emulate_media(media="print")
            expect(page.locator("#report")).to_contain_text(re.compile("EXERCISE.*South-east Kamchatka.*SY.PET", re.S))
            expect(page.locator("#top")).to_be_hidden()
        finally:
            process.send_signal(signal.SIGTERM)
    assert process.returncode == 0
