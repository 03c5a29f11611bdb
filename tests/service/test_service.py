"""The service on a thread, with synthetic earthquakes that are typed in or come from a feed on loopback."""

import json
import socket
import threading
import time
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import httpx
import numpy as np
import pytest
import uvicorn
from prometheus_client.parser import text_string_to_metric_families

from tests.inputs.live.rig import recording
from tests.service.rig import configure, drill, drop, great_earthquake, is_delivered, problems, running, until
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.commands import EnterEarthquake, SetCoastLevels, SetLevels
from tsunamiwarn.core.datamodel.deliveries import Release
from tsunamiwarn.core.datamodel.notes import FaultNote, RunStart, Site
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.journal.store import FILE_NAME, Journal
from tsunamiwarn.engine.dispatcher import Dispatcher
from tsunamiwarn.service import service as service_module
from tsunamiwarn.service.health.stations import StationWatch
from tsunamiwarn.service.orders import OrderQueue
from tsunamiwarn.service.state import Reserve, open_journal

LONG_WAITS = {"wait_s": dict.fromkeys(("possible", "weak", "strong", "cancellation"), 3600)}


@pytest.fixture(autouse=True)
def _frequent_checks(monkeypatch):
    from tsunamiwarn.service import settings

    load = settings.load_health_rules
    often = {"every_s": 0.25, "link_down_s": 0}
    monkeypatch.setattr(settings, "load_health_rules", lambda rules: load(rules).model_copy(update=often))


def dropped(folder):
    return [path.read_text() for path in sorted((folder / "drop").glob("*.cap.xml"))]


def test_an_alert_waits_stands_through_a_restart_and_is_cancelled_by_order(tmp_path):
    path = configure(tmp_path, delivery={"recipients": [drop(drills=False)], "release": LONG_WAITS})
    with running(path) as service:
        link = service.link
        event = link.command(great_earthquake(service))
        assert [parcel.recipient for parcel in link.preview(event)] == ["drop"]
        link.hold(event, 1, "duty", "checking", 60)
        assert dropped(tmp_path) == []
        link.release(event, 1, "duty")
        until(lambda: is_delivered(service))
        with pytest.raises(InputError, match="no such zone"):
            link.command(SetLevels(event, link.now(), "duty", {"atlantis": Level.NONE}, "test"))
    with running(path) as service:
        (alert,) = service.journal.records(Bulletin)
        assert (service.delivery.counters().standing_alerts, alert.exercise) == (1, False)
        order = SetLevels(event, 0.0, "relief", dict.fromkeys(alert.levels, Level.NONE), "the gauges are calm")
        assert service.link.command(order) == event
        assert [(each.number, each.officer) for each in service.journal.records(Release)] == [
            (1, "duty"),
            (2, "relief"),
        ]
        assert service.journal.records(SetLevels)[0].at > alert.at
    assert ["<msgType>Cancel" in cap for cap in dropped(tmp_path)] == [False, True]
    with running(path) as service:
        started = service.link.health().at
        until(lambda: service.link.health().at > started)
        assert len(service.journal.records(Bulletin)) == 2, "a restart undid the officer's order"


def test_what_is_pending_is_delivered_before_the_refill(tmp_path, monkeypatch):
    path = configure(tmp_path, delivery={"recipients": [drop(folder={"path": "drop", "must_exist": True})]})
    with running(path) as service:
        service.link.command(great_earthquake(service))
        until(lambda: "recipient:drop" in problems(service))
    (tmp_path / "drop").mkdir()
    recover = service_module.recover
    monkeypatch.setattr(service_module, "recover", lambda *given: until(lambda: dropped(tmp_path)) and recover(*given))
    with running(path):
        assert len(dropped(tmp_path)) == 1


def test_a_feed_raises_one_event_for_a_new_earthquake_and_none_for_an_old_one(tmp_path):
    def publish(**magnitudes):
        places = {"new": (now - 600, 160.3, 52.5), "old": (now - 20 * 3600, 147.0, 43.5)}
        features = [
            {
                "type": "Feature",
                "id": name,
                "properties": {"mag": magnitude, "time": 1000 * places[name][0], "net": "us"},
                "geometry": {"type": "Point", "coordinates": [*places[name][1:], 20]},
            }
            for name, magnitude in magnitudes.items()
        ]
        (tmp_path / "draft").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        (tmp_path / "draft").replace(tmp_path / "feed.json")

    now = round(time.time())
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/feed.json"
        feeds = {"events": [{"url": url, "format": "geojson", "poll_s": 0.1}]}
        with running(configure(tmp_path, feeds=feeds, delivery={"recipients": [drop()]})) as service:
            until(lambda: f"feed:{url}" in problems(service))
            publish(old=8.8, new=8.0)
            until(lambda: dropped(tmp_path))
            publish(old=8.9, new=8.8)
            until(lambda: len(dropped(tmp_path)) == 2 and f"feed:{url}" not in problems(service))
            assert len({each.event for each in service.journal.records(Bulletin)}) == 1
            assert [each.magnitude for each in service.journal.records(EnterEarthquake)] == [8.0, 8.8]
        server.shutdown()


def test_a_full_disk_and_a_failed_archive_stop_no_warning_and_the_journal_catches_up(tmp_path):
    (tmp_path / "not-a-folder").touch()
    with drill(tmp_path, recording(600), 10) as (_, feeds):
        feeds["archive"] = {"path": "not-a-folder/archive"}
        with running(configure(tmp_path, exercise=True, feeds=feeds, delivery={"recipients": [drop()]})) as service:
            until(lambda: "archive" in problems(service))
            with service.journal._lock:
                service.journal._database.execute("PRAGMA max_page_count = 1")
            service.link.command(great_earthquake(service))
            until(lambda: dropped(tmp_path))
            assert "full" in until(lambda: problems(service).get("journal")).text["en"]
            assert not (tmp_path / "state" / "journal.reserve").exists()
            with service.journal._lock:
                service.journal._database.execute("PRAGMA max_page_count = 1000000")
            until(lambda: "journal" not in problems(service))
            with Journal(tmp_path / "state" / FILE_NAME, read_only=True) as saved:
                assert [each.number for each in saved.records(Release)] == [1]


def test_a_console_that_cannot_start_stops_no_warning_and_later_serves_health_and_metrics(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        port = squatter.getsockname()[1]
        with running(configure(tmp_path, console={"port": port}, delivery={"recipients": [drop()]})) as service:
            until(lambda: "console" in problems(service))
            service.link.command(great_earthquake(service))
            until(lambda: is_delivered(service))
            squatter.close()
            until(lambda: "console" not in problems(service))
            assert {key: each.grave for key, each in problems(service).items() if not key.startswith("disk")} == {
                "no_stations": False,
                "unserved_centres": False,
            }
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as client:
                assert "no_stations" in client.get("/healthz").text
                families = text_string_to_metric_families(client.get("/metrics").text)
    values = {sample.name: sample.value for family in families for sample in family.samples}
    assert (values["tsunamiwarn_standing_alerts"], values["tsunamiwarn_deliveries_total"]) == (1, 1)
    assert values["tsunamiwarn_tick_seconds_count"] > 0


def test_a_console_whose_server_dies_is_told_of_and_started_again(tmp_path, monkeypatch):
    monkeypatch.setattr("tsunamiwarn.service.console._RETRY_S", 0.01)
    deaths, on_tick = [], uvicorn.Server.on_tick

    async def mortal(server, counter):
        if deaths:
            raise deaths.pop()
        return await on_tick(server, counter)

    monkeypatch.setattr(uvicorn.Server, "on_tick", mortal)
    with running(configure(tmp_path, console={"port": 0})) as service:
        first = until(lambda: service.console.server)
        with httpx.stream("GET", f"{first.url}/api/stream", trust_env=False, timeout=60):
            deaths.append(MemoryError())
            second = until(lambda: service.console.server is not first and service.console.server)
        assert httpx.get(f"{second.url}/api/pulse", trust_env=False, timeout=60).status_code == 200
        assert any(
            note.subject == "console" and "MemoryError" in note.cause for note in service.journal.records(FaultNote)
        )


def test_waveforms_are_ground_velocity_and_a_failing_tick_is_survived_and_told(tmp_path, monkeypatch):
    played = recording(900)
    with (
        drill(tmp_path, played, 500) as (_, feeds),
        running(configure(tmp_path, exercise=True, feeds=feeds)) as service,
    ):
        link, end = service.link, played.end
        until(lambda: (last := link.waveform("XX.BBB", end - 10, end)) and last.end > end - 1)
        recent, whole = link.waveform("XX.BBB", end - 60, end + 60), link.waveform("XX.BBB", -np.inf, np.inf)
        assert (recent.start, recent.rate_hz, whole.rate_hz, len(whole.counts)) == (end - 60, 20, 1, 3600)
        assert recent.counts.std() == pytest.approx(played.segments[2].counts[-1200:].std() / 1e9, rel=0.5)
        assert np.isnan(whole.counts[0])
        assert [link.waveform("XX.NONE", 0, end), link.waveform("XX.BBB", np.nan, end)] == [None, None]
        with monkeypatch.context() as broken:
            broken.setattr(Dispatcher, "_tidy", lambda self: 1 / 0)
            assert "ZeroDivisionError" in until(lambda: problems(service).get("module:network")).text["en"]
            broken.setattr(StationWatch, "survey", lambda *_: 1 / 0)
            assert until(lambda: problems(service).get("module:health")).grave
        clock = link.health().at
        until(lambda: link.health().at > clock)


def test_a_real_service_takes_nothing_from_a_drill(tmp_path):
    with drill(tmp_path, recording(60), 10) as (server, feeds), running(configure(tmp_path, feeds=feeds)) as service:
        problem = until(lambda: problems(service).get(f"feed:127.0.0.1:{server.port}"))
        assert (problem.grave, service.journal.records(Site)) == (True, [])
        assert any("refused" in note.cause for note in service.journal.records(FaultNote))


@pytest.mark.parametrize(
    ("run", "exercise", "complaint"),
    [
        (RunStart(0, "", exercise=True, live=True), False, "holds an exercise"),
        (RunStart(0, "", exercise=False, live=True), True, "holds real work"),
        (RunStart(0, "", exercise=True, live=False), True, "of a replay"),
    ],
)
def test_a_journal_holds_one_kind_of_run(tmp_path, run, exercise, complaint):
    with Journal(tmp_path / FILE_NAME) as journal:
        journal.append(run)
    with pytest.raises(InputError, match=complaint), open_journal(tmp_path, exercise):
        pass


def test_a_journal_has_one_service_by_whatever_path(tmp_path):
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / FILE_NAME).symlink_to(tmp_path / "state" / FILE_NAME)
    with (
        open_journal(tmp_path / "state", False),
        pytest.raises(InputError, match="another service"),
        open_journal(tmp_path / "other", False),
    ):
        pass
    with open_journal(tmp_path / "other", False) as journal:
        assert journal.last_number == 0


def test_an_order_that_timed_out_is_never_carried_out():
    orders, done = OrderQueue(timeout_s=0.01), []
    with pytest.raises(TimeoutError, match="not carried out"):
        orders.submit("an order")
    orders.serve(done.append, 0.0)
    assert done == []


def test_a_reserve_that_was_left_empty_by_a_kill_is_filled(tmp_path):
    (path := tmp_path / "journal.reserve").touch()
    Reserve(tmp_path).keep()
    assert path.stat().st_size == 32 * 1024**2


def test_an_order_that_needs_no_wait_is_released_in_the_officers_name(tmp_path):
    with running(configure(tmp_path, delivery={"recipients": [drop()]})) as service:
        service.link.command(great_earthquake(service))
        service.link.command(SetCoastLevels(0, "duty", {"kamchatka-southeast": Level.NONE}, "calm"))
        assert [release.officer for release in service.journal.records(Release)] == [None, "duty"]
        assert "<sender>duty@centre.test<" in service.journal.records(Bulletin)[0].cap


def test_real_work_under_the_placeholder_sender_is_a_standing_problem(tmp_path, caplog):
    with running(configure(tmp_path, signature=None)) as service:
        assert "placeholder_sender:tsunamiwarn@example.org" in problems(service)
    assert "PLACEHOLDER SENDER" in caplog.text
