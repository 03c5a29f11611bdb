"""The FDSN event service, through ObsPy's client, and the catalogue's page. The journals are synthetic."""

import time
import warnings
from io import BytesIO

import pytest
from obspy import UTCDateTime
from obspy.clients.fdsn import Client
from obspy.clients.fdsn.header import FDSNNoDataException
from obspy.io.quakeml.core import _validate
from playwright.sync_api import expect

from tests.analysis.seismicity.story import long_run, mixed, solved
from tests.console.rig import StillLink, client, served
from tsunamiwarn.console.api import fdsn
from tsunamiwarn.core.datamodel.notes import RunStart, Stage, StageChange
from tsunamiwarn.core.journal.store import Journal

QUERY = "/fdsnws/event/1/query"


@pytest.fixture(scope="module")
def server():
    with served(mixed(Journal())) as server:
        yield server


@pytest.fixture(scope="module")
def obspy_client(server):
    with warnings.catch_warnings(), pytest.MonkeyPatch.context() as patch:
        warnings.filterwarnings("error", module="obspy")
        patch.setenv("no_proxy", "127.0.0.1")
        yield Client(server.url)


def listed(server, query=""):
    lines = client(server.url).get(f"{QUERY}?format=text&{query}").raise_for_status().text.splitlines()
    return {line.split("|")[0]: line.split("|") for line in lines[1:]}


def test_obspy_discovers_the_service(obspy_client):
    assert obspy_client.get_webservice_version("event") == [1, 2, 0]
    assert obspy_client.services["available_event_catalogs"] == {"tsunamiwarn"}
    assert obspy_client.services["available_event_contributors"] == {"tsunamiwarn"}


@pytest.mark.parametrize(
    ("parameters", "names"),
    [
        ({"minmagnitude": 0}, "agency typed aleutian blast moved plain"),
        ({"starttime": UTCDateTime(2024, 12, 21, 6), "endtime": UTCDateTime(2024, 12, 24)}, "blast moved"),
        ({"minlatitude": 40, "minlongitude": 170, "maxlongitude": -170}, "aleutian"),
        ({"latitude": 52, "longitude": 143, "minradius": 0.1, "maxradius": 1}, "moved"),
        ({"mindepth": 5, "maxdepth": 20, "orderby": "time-asc"}, "plain moved"),
        ({"magnitudetype": "K", "minmagnitude": 11, "maxmagnitude": 12}, "moved"),
        ({"eventtype": "quarry blast,explosion"}, "blast"),
        ({"orderby": "magnitude-asc", "offset": 2, "limit": 2}, "blast moved"),
        ({"orderby": "magnitude", "maxmagnitude": 6, "limit": 1}, "aleutian"),
        ({"updatedafter": UTCDateTime(2024, 12, 27), "catalog": "tsunamiwarn", "contributor": "tsunamiwarn"}, "agency"),
    ],
)
def test_obspy_queries(obspy_client, parameters, names):
    assert [event.resource_id.id.split("/")[-1] for event in obspy_client.get_events(**parameters)] == names.split()


def test_detail_comes_only_when_asked_for(obspy_client):
    (brief,) = obspy_client.get_events(eventid="moved")
    assert (len(brief.origins), len(brief.magnitudes), brief.picks) == (1, 1, [])
    assert (brief.preferred_magnitude().mag, brief.preferred_origin().evaluation_mode) == (4.2, "manual")
    everything = dict.fromkeys(("includeallorigins", "includeallmagnitudes", "includearrivals"), True)
    (full,) = obspy_client.get_events(eventid="moved", **everything)
    assert (len(full.origins), len(full.magnitudes), len(full.preferred_origin().arrivals)) == (2, 4, 4)


@pytest.mark.parametrize("name", ["small", "unsized", "noise", "withdrawn"])
def test_what_is_not_published_cannot_be_asked_for(obspy_client, name):
    with pytest.raises(FDSNNoDataException):
        obspy_client.get_events(eventid=name, magnitudetype="K", minmagnitude=-5)


def test_both_formats_keep_an_agencys_name_as_text(server):
    assert _validate(BytesIO(client(server.url).get(QUERY).content), verbose=True)
    rows = listed(server, "minmag=4&start=2024-12-21")
    assert {len(row) for row in rows.values()} == {14}
    assert rows["moved"][1:5] + rows["moved"][9:11] == [
        *("2024-12-21T06:00:00.000", "52.5000", "143.2000", "10.0"),
        *("ML", "4.20"),
    ]


@pytest.mark.parametrize(
    ("query", "status"),
    [
        ("minmag=9", 204),
        ("catalog=other", 204),
        ("minmag=9&nodata=404", 404),
        ("includearrivals=TRUE", 413),
        *(
            (query, 400)
            for query in [
                "colour=red",
                "minmag=nan",
                "minmag=1&minmagnitude=2",
                "minlat=91",
                "start=soon",
                "start=2025-01-02&end=2025-01-01",
                "orderby=size",
                "limit=0",
                "offset=0",
                "format=json",
                "nodata=x",
                "nodata=500",
                "minradius=5&maxradius=1",
                "minmag=",
            ]
        ),
    ],
)
def test_status_codes(server, query, status, monkeypatch):
    monkeypatch.setattr(fdsn, "MOST_EVENTS_WITH_ARRIVALS", 3)
    response = client(server.url).get(f"{QUERY}?{query}")
    assert response.status_code == status
    assert response.text.startswith(f"Error {status}: ") if status != 204 else not response.content


def test_it_follows_the_journal_and_the_settings():
    with served(mixed(Journal()), publication={"min_magnitude": 4.5, "reviewed_only": True}) as server:
        assert list(listed(server)) == ["typed"]
        server.journal.append(solved("moved", 1, 4.6, after_s=900), StageChange("typed", 0, Stage.WITHDRAWN))
        deadline = time.monotonic() + 30
        while list(listed(server)) != ["moved"]:
            assert time.monotonic() < deadline
            time.sleep(0.05)
        assert client(server.url).post(QUERY).status_code == 405


@pytest.mark.parametrize(("opened", "status"), [([], 401), (["fdsn"], 200)])
def test_outsiders_get_at_most_the_published_part(opened, status):
    with served(mixed(Journal()), allowed_hosts=["centre.example"], without_login=opened) as server:
        http, outside = client(server.url), {"Host": "centre.example"}
        paths = (QUERY, "/api/catalog", "/api/catalog.csv")
        assert [http.get(path, headers=outside).status_code for path in paths] == [status, 401, 401]


@pytest.mark.parametrize("is_drill", [True, False])
def test_an_exercise_never_passes_as_real(is_drill):
    (link := StillLink()).exercise, journal = is_drill, Journal()
    journal.append(RunStart(0, "drill", exercise=True, live=True))
    with served(mixed(journal), link) as server:
        marks = {(row[6], row[12]) for row in listed(server).values()}
        assert marks == ({("tsunamiwarn-exercise", "EXERCISE")} if is_drill else set())
        assert ("EXERCISE" in client(server.url).get(QUERY).text) == is_drill


def test_the_page(page):
    with served(long_run(mixed(Journal()), 200)) as server:
        page.goto(f"{server.url}/#catalog")
        expect(page.locator("#catalog tbody tr")).to_have_count(50)
        expect(page.locator("#recurrence .law")).to_contain_text("±")
        expect(page.locator("#seismicity canvas")).to_be_visible()
        page.get_by_role("button", name="Reviewed").click()
        expect(page.locator("#catalog tbody tr")).to_have_count(2)
        expect(page.locator("#recurrence")).to_contain_text("Too few")
        with page.expect_download() as download:
            page.get_by_role("link", name="CSV").click()
        assert len(download.value.path().read_text().splitlines()) == 3
        page.locator("#language").click()
        expect(page.locator("#catalog")).to_contain_text("Событий: 2")
        assert "catalog." not in page.locator("main").inner_text()
