import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest import mock

import pytest
from hypothesis import given, settings

from tests.inputs.live.rig import Reader, feeds
from tests.inputs.waveforms.samples import T0, damaged
from tsunamiwarn.inputs.catalogs.earthquakes import Earthquake
from tsunamiwarn.inputs.live import events
from tsunamiwarn.inputs.live.clock import Clock
from tsunamiwarn.inputs.live.events import EventFeed
from tsunamiwarn.inputs.live.inbox import Inbox
from tsunamiwarn.inputs.live.settings import EventFeedSettings

QUAKEML = b"""<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">
<eventParameters><event publicID="smi:a"><preferredMagnitudeID>mw</preferredMagnitudeID>
<origin><time><value>2025-03-01T12:00:00Z</value></time><latitude><value>-36</value></latitude>
<longitude><value>287</value></longitude><depth><value>23000</value></depth>
<creationInfo><agencyID>GFZ</agencyID></creationInfo></origin>
<magnitude publicID="mb"><mag><value>7.1</value></mag></magnitude>
<magnitude publicID="mw"><mag><value>8.8</value></mag></magnitude></event></eventParameters></q:quakeml>"""


def feature(name="a", mag=7.0, age_s=0, updated_s=60, **facts):
    times = {"time": 1000 * (T0 - age_s), "updated": 1000 * (T0 + updated_s)}
    place = {"coordinates": [-73, -36, 23]}
    return {"type": "Feature", "id": name, "properties": {"mag": mag, "net": "us", **times, **facts}, "geometry": place}


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        self.send_response(self.server.status)
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *_):
        pass


@pytest.fixture
def agency(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.paths, server.status, server.url = [], 200, f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def poller(agency, kind="geojson"):
    inbox = Inbox()
    feed = EventFeed(EventFeedSettings(url=agency.url, format=kind), inbox, {}, Clock(lambda: T0 + 600))

    def look(body, status=200):
        agency.body, agency.status = body, status
        feed.look()
        return [arrival.report for arrival in inbox.take(0) if arrival.report], [
            fault.cause for fault in inbox.take_faults()
        ]

    return look


def test_each_new_or_revised_report_comes_once(agency):
    look = poller(agency)

    def heard(*features):
        return [(report.id, report.magnitude) for report in look(geojson(*features))[0]]

    others = [
        feature("small", 5),
        feature("old", age_s=2e5),
        feature("ahead", age_s=-2e5),
        feature("x", status="deleted"),
    ]
    assert heard(feature(), *others) == [("a", 7)]
    assert heard(feature(updated_s=90)) == []
    assert heard(feature(mag=5.5, updated_s=120)) == [("a", 5.5)]
    assert heard(feature()) == []
    assert heard(feature(mag=6.5, updated_s=100)) == []
    assert heard(feature(updated_s=150)) == [("a", 7)]
    assert heard(feature(status="deleted", updated_s=180)) == [("a", 7)]


def test_with_no_stamp_an_earlier_version_comes_back_only_if_it_is_the_larger(agency):
    look = poller(agency)
    heard = [look(geojson(feature(mag=mag, updated=None)))[0] for mag in (7, 8, 7, 6.5, 8, 8)]
    assert [[report.magnitude for report in reports] for reports in heard] == [[7], [8], [], [6.5], [8], []]


def test_a_report_that_leaves_the_feed_is_told_once_and_a_renamed_one_is_followed(agency):
    look = poller(agency)

    def heard(*features, status=200):
        return [(each.id, each.unlisted, each.other_ids) for each in look(geojson(*features), status)[0]]

    heard(feature())
    assert heard(status=404) == heard(feature(mag="nan")) == []
    assert (heard(), heard()) == ([("a", True, ())], [])
    assert heard(feature()) == [("a", False, ())]
    assert heard(feature("b", 5.5, updated_s=90, ids=",a,b,")) == [("b", False, ("a",))]


def test_an_fdsn_service_is_asked_for_recent_events(agency):
    look = poller(agency, "fdsn")
    assert look(b"", 204) == ([], [])
    assert look(QUAKEML) == ([Earthquake("smi:a", T0, -36, -73, 23, 8.8, agency="GFZ", feed=agency.url)], [])
    assert look(QUAKEML) == ([], [])
    stamped = QUAKEML.replace(b"</agencyID>", b"</agencyID><creationTime>2025-03-01T12:05:00Z</creationTime>")
    assert look(stamped.replace(b"8.8", b"8.9"))[0][0].updated == T0 + 300
    assert agency.paths[0] == "/fdsnws/event/1/query?starttime=2025-02-28T00%3A10%3A00.000&minmagnitude=5"


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b"", 404, "HTTP 404"),
        (b"<html>", 200, "not valid XML"),
        (b"[" * 5000, 200, "nested too deeply"),
        (bytes(7000), 200, "limit"),
    ],
    ids=["absent", "html", "nested", "large"],
)
def test_a_bad_reply_is_one_fault_and_the_feed_goes_on(agency, monkeypatch, body, status, cause):
    monkeypatch.setattr(events, "MAX_REPLY_BYTES", 6000)
    look = poller(agency)
    assert cause in look(body, status)[1][0]
    assert look(body, status) == ([], [])
    reports, faults = look(geojson(feature("bad", "nan"), feature()))
    assert ([report.id for report in reports], faults) == (["a"], ["some of its entries cannot be read"])


def test_a_report_is_not_repeated_after_a_restart(agency, tmp_path):
    for features in ([feature()], [feature(age_s=0), feature("b", age_s=-1)]):
        agency.body, reader = geojson(*features), Reader()
        with feeds(tmp_path, events=[{"url": agency.url, "format": "geojson"}]) as live:
            reader.until(live, lambda reader=reader: reader.reports)
        assert [report.id for report in reader.reports] == [features[-1]["id"]]


@settings(max_examples=30)
@given(damaged(geojson(feature())) | damaged(QUAKEML))
def test_a_damaged_reply_never_stops_the_feed(body):
    inbox = Inbox()
    feed = EventFeed(EventFeedSettings(url="http://127.0.0.1", format="geojson"), inbox, {}, Clock(lambda: T0))
    with mock.patch.object(events, "fetch", side_effect=[body, geojson(feature("next"))]):
        feed.look()
        feed.look()
    assert "next" in [arrival.report.id for arrival in inbox.take(0)]


def test_a_key_in_the_address_is_sent_and_is_never_told_or_stored(agency, tmp_path):
    agency.body, agency.status, reader = geojson(feature()), 403, Reader()
    addresses = [{"url": f"{agency.url}/?key=hush{n}", "format": "geojson", "poll_s": 0.01} for n in (1, 2)]
    with feeds(tmp_path, events=addresses) as live:
        failures = reader.until(live, lambda: len(reader.faults) == 2) and live.failures()
        agency.status = 200
        reader.until(live, lambda: len(reader.reports) == 2)
    assert (len(failures), "/?key=hush1" in agency.paths) == (2, True)
    assert "hush" not in str([failures, reader.faults, *(tmp_path / "state").iterdir()])
