"""An officer's work in Chromium, against the real service."""

import re
from pathlib import Path

import httpx
import pytest
from playwright.sync_api import expect

from tests.console.rig import OFFICERS, PASSWORD, client
from tests.service.rig import configure, drill, great_earthquake, running, until
from tests.warning.delivery.rig import SECRET, SECRET_ENV, Receiver
from tsunamiwarn.analysis.replay.sources import open_source
from tsunamiwarn.core.datamodel.commands import DropStation, MovePick, SetLevels
from tsunamiwarn.core.datamodel.deliveries import Hold, Release
from tsunamiwarn.core.datamodel.officers import Acknowledgement
from tsunamiwarn.core.times import to_iso

SCENARIO = Path(__file__).with_name("kamchatka.yaml")
WAITS = {"wait_s": dict.fromkeys(["possible", "weak", "strong", "cancellation"], 3600), "max_hold_s": 3600}
RECORD_BANNER = """() => {
  const note = () => window.levels.add(document.querySelector("#banner").dataset.level);
  window.levels = new Set();
  note();
  new MutationObserver(note).observe(document.querySelector("#banner"), { attributes: true });
}"""


@pytest.fixture
def receiver(monkeypatch):
    monkeypatch.setenv(SECRET_ENV, SECRET)
    with Receiver() as server:
        yield server
        server.shutdown()


def configured(folder, receiver, port=0, **settings):
    centre = {"name": "pet", "centre": "petropavlovsk", "language": "en", "drills": True, "webhook": receiver.route()}
    delivery = {"recipients": [centre], "release": WAITS}
    return configure(folder, delivery=delivery, console={"port": port, "officers": OFFICERS}, **settings)


def press(page, name):
    """In the dialog on top, if there is one."""
    scope = page.locator("dialog").last if page.locator("dialog").count() else page
    scope.get_by_role("button", name=name, exact=True).click()


def finish(page, name):
    press(page, name)
    expect(page.locator("dialog")).to_have_count(0)


def log_in(page, password=PASSWORD):
    page.get_by_label("Name", exact=True).fill("duty one")
    page.get_by_label("Password").fill(password)
    page.keyboard.press("Enter")


def acknowledge_all(page):
    def is_quiet():
        page.keyboard.press("a")
        page.wait_for_timeout(200)
        return not page.locator("#alarm").count()

    until(is_quiet)


def test_a_scenario_from_the_first_alarm_to_the_cancellation(page, receiver, tmp_path):
    recording = open_source([str(SCENARIO)]).recording
    with (
        drill(tmp_path, recording, speed=15) as (server, feeds),
        running(configured(tmp_path, receiver, exercise=True, feeds=feeds)) as service,
    ):
        url, journal, html = until(lambda: service.console.server).url, service.journal, page.locator("html")
        page.goto(url)
        expect(page.locator("#exercise")).to_contain_text("EXERCISE")
        page.evaluate(RECORD_BANNER)

        expect(page.locator("#banner")).to_contain_text("Strong tsunami!")
        seen = page.evaluate("[...window.levels]")
        assert len(seen) > 1
        assert seen[-1] == "strong"
        expect(html).to_have_attribute("data-sounding", "alert")
        expect(page.locator("#magnitude")).to_contain_text("at least")
        expect(page.locator("[data-zone=kamchatka-southeast]")).to_contain_text(re.compile(r"Strong.*%"))
        expect(page.locator("#reasons")).to_contain_text("Magnitude-geographic criterion")
        expect(page.locator("path.contour")).not_to_have_count(0)

        # No login, no action.
        page.click("#acknowledge")
        log_in(page, "wrong")
        expect(page.locator("dialog")).to_contain_text("The name or the password is wrong")
        assert not journal.records(Acknowledgement)
        log_in(page)
        expect(page.locator("#officer")).to_have_text("Duty One")
        # The alert may have risen during the login, and an acknowledgement of the older alarm does not count.
        acknowledge_all(page)
        assert journal.records(Acknowledgement)[0].officer == "Duty One"

        until(lambda: server.playback.finished.is_set() and service.link.health().at > recording.end + 15)
        page.keyboard.press("2")
        expect(page.locator("#waveforms .trace")).to_have_count(5)
        expect(page.locator("#waveforms .pick[data-phase=P]")).to_have_count(5)
        expect(page.locator("#spectrogram canvas")).to_be_visible()
        page.locator("#readings tr", has_text="SY.KBG").get_by_role("button", name="Move P…").click()
        expect(page.locator("dialog .trace")).to_be_visible()
        page.keyboard.press("ArrowRight")
        finish(page, "Move and recompute")
        expect(page.locator("#readings tr", has_text="SY.KBG")).to_contain_text("moved")
        page.locator("#readings tr", has_text="SY.PALN").get_by_role("button", name="Drop…").click()
        finish(page, "Drop and recompute")
        expect(page.locator("#readings tr", has_text="SY.PALN")).to_contain_text("dropped")
        assert [each.officer for kind in (MovePick, DropStation) for each in journal.records(kind)] == ["Duty One"] * 2

        page.keyboard.press("1")
        acknowledge_all(page)
        assert not any(message["levels"] for message in receiver.messages())
        press(page, "Preview and release…")
        expect(page.locator("dialog pre")).to_contain_text("STRONG TSUNAMI")
        finish(page, "Release now")
        until(lambda: any("strong" in message["levels"].values() for message in receiver.messages()))
        assert "Duty One" in {release.officer for release in journal.records(Release)}

        press(page, "Cancel alert…")
        page.get_by_label("Reason").fill("The gauges show no wave")
        press(page, "Review")
        expect(page.locator("dialog")).to_contain_text("goes to the centres at once")
        assert not journal.records(SetLevels)
        finish(page, "Confirm the cancellation")
        (cancel,) = until(lambda: [each for each in receiver.messages() if "<msgType>Cancel<" in each["cap"]])
        assert "The gauges show no wave" in cancel["text"]
        expect(page.locator("#banner")).to_contain_text("Alert cancelled")

        page.keyboard.press("4")
        expect(page.locator("#bulletins tr", has_text="Cancellation")).to_contain_text("delivered at")
        expect(page.locator("#log")).to_contain_text("Dropped station SY.PALN")
        http = client(url)
        newest = re.search(r'href="([^"]+\.cap\.xml)"', http.get("/feed").text)[1]
        assert "<msgType>Cancel<" in http.get(newest).text


def test_a_typed_earthquake_is_held_and_the_page_survives_a_restart(page, receiver, tmp_path):
    with running(configured(tmp_path, receiver)) as service:
        console = until(lambda: service.console.server)
        page.goto(console.login_link("Duty One"))
        expect(page.locator("#banner")).to_contain_text("No tsunami alert")
        expect(page.locator("#exercise")).to_have_count(0)
        press(page, "Enter earthquake…")
        typed = {"Origin": to_iso(service.link.now() - 60), "Latitude": "52,5", "Longitude": "160.3", "Depth": "25"}
        for label, text in (typed | {"Magnitude": "87"}).items():
            page.locator("dialog").get_by_label(label).fill(text)
        press(page, "Review")
        expect(page.locator("dialog")).to_contain_text("The magnitude is a number from 0 to 10")
        page.locator("dialog").get_by_label("Magnitude").fill("8,7")
        press(page, "Review")
        expect(page.locator("dialog")).to_contain_text("52.50° N, 160.30° E")
        finish(page, "Enter it")
        expect(page.locator("#banner")).to_contain_text("Strong tsunami!")
        press(page, "Hold…")
        finish(page, "Hold")
        expect(page.locator(".waiting")).to_contain_text("held by Duty One")
        assert service.journal.records(Hold)[0].officer == "Duty One"
        page.evaluate("window.isSamePage = true")

    expect(page.locator("#outage")).to_contain_text("No connection")
    expect(page.locator("#banner")).to_contain_text("Strong tsunami!")

    with running(configured(tmp_path, receiver, httpx.URL(console.url).port)) as service:
        expect(page.locator("#outage")).to_have_count(0)
        expect(page.locator(".waiting")).to_contain_text("held by Duty One")
        acknowledge_all(page)
        page.locator("[data-zone=kamchatka-northwest] button.bare").click()
        page.locator("dialog [value=strong]").check()
        page.get_by_label("Reason").fill("A wave was seen")
        press(page, "Review")
        finish(page, "Confirm and send")
        until(lambda: any(each["levels"].get("kamchatka-northwest") == "strong" for each in receiver.messages()))
        assert page.evaluate("window.isSamePage")


def test_the_table_shows_the_coast_and_an_order_says_what_still_holds_it(page, receiver, tmp_path):
    def enter(name, age_s, magnitude):
        origin_time = service.link.now() - age_s
        return service.link.command(great_earthquake(service, origin_time=origin_time, magnitude=magnitude, id=name))

    with running(configured(tmp_path, receiver)) as service:
        great, row = enter("great", 4000, 8.8), page.locator("#zones [data-zone=kamchatka-southeast]")
        enter("small", 2000, 6.0)
        page.goto(until(lambda: service.console.server).login_link("Duty One"))
        page.locator("#events button", has_text="M 6.0 · Off the east coast of Kamchatka").click()
        expect(row).to_contain_text(re.compile(r"Strong.*min ago"))
        expect(page.locator(".waiting")).to_have_count(1)
        row.locator("button.fold").click()
        expect(page.locator("#zones .cause")).to_contain_text("M 8.8")
        page.set_viewport_size({"width": 390, "height": 800})
        arrival = row.locator("td.quiet").bounding_box()
        assert arrival["x"] + arrival["width"] <= 390
        page.set_viewport_size({"width": 1920, "height": 1080})

        press(page, "Cancel alert…")
        page.get_by_label("Reason").fill("The gauges are calm")
        press(page, "Review")
        second = enter("second", 60, 7.2)
        expect(page.locator("dialog [data-zone=kamchatka-southeast]")).to_contain_text(re.compile("Possible.*M 7.2"))
        expect(page.locator("#magnitude")).to_contain_text("6.0")
        finish(page, "Confirm the cancellation")
        expect(page.locator("#banner")).to_contain_text("Tsunami possible!")
        until(lambda: any(message["held_by"] == [second] for message in receiver.messages()))
        assert not any("AllClear" in message["cap"] for message in receiver.messages())
        assert service.journal.records(Release, great)[-1].officer == "Duty One"
