import re
import socket
import ssl
import time
from contextlib import ExitStack

import httpx
import pytest
import trustme
import yaml
from pydantic import ValidationError
from typer.testing import CliRunner

from tests.console.rig import OFFICERS, PASSWORD, assessment, client, served, stage
from tsunamiwarn.cli.app import app
from tsunamiwarn.console import gate, listener
from tsunamiwarn.console.logins import Logins
from tsunamiwarn.console.passwords import hash_password, matches
from tsunamiwarn.console.settings import ConsoleSettings
from tsunamiwarn.core.datamodel.officers import Login
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.journal.store import Journal

ORDER = {"levels": {"kamchatka-east": "none"}, "reason": "a drill"}
LEVELS = "/api/events/e1/levels"
NAMED = {"Host": "console.test"}


@pytest.fixture(scope="module")
def server():
    with served(allowed_hosts=["console.test"]) as running:
        running.journal.append(stage("detected"))
        yield running


@pytest.fixture(scope="module")
def officer(server):
    return client(server.url, "duty  one")


def routes(server, method):
    paths = client(server.url).get("/openapi.json").json()["paths"]
    return [re.sub(r"\{\w+\}", "1", p) for p, methods in paths.items() if method in methods]


def test_every_action_needs_a_login_its_token_and_the_right_to_act(server, officer):
    actions = set(routes(server, "post")) - {"/api/login", "/api/logout"}
    assert len(actions) == 8
    nobody, wall = client(server.url), client(server.url, "wall")
    for path in actions:
        assert nobody.post(path, json=ORDER).status_code == 401
        assert wall.post(path, json=ORDER).status_code == 403
        assert officer.post(path, json=ORDER, headers={"X-CSRF-Token": wall.headers["X-CSRF-Token"]}).status_code == 403
    assert not server.link.orders


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
        ({"Host": "other.test"}, 400),
        ({"Host": "127.0.0.1.other.test"}, 400),
        ({"Host": "localhost:80@other.test"}, 400),
    ],
)
def test_other_sites_and_names_are_refused(server, officer, headers, status):
    assert officer.post(LEVELS, json=ORDER, headers=headers).status_code == status
    assert officer.get("/api/state", headers=headers).status_code == status
    assert not server.link.orders


def test_under_any_name_but_loopback_viewing_needs_a_login(server, officer):
    nobody = client(server.url)
    for path in set(routes(server, "get")) - {"/api/session", "/healthz", "/login/1"}:
        assert nobody.get(path, headers=NAMED).status_code == 401, path
    assert nobody.get("/api/state").status_code == 200
    cookie = "; ".join(f"{name}={value}" for name, value in officer.cookies.items())
    assert nobody.get("/api/state", headers=NAMED | {"Cookie": cookie}).status_code == 200


def test_bound_to_another_address_even_a_loopback_name_needs_a_login(monkeypatch):
    monkeypatch.setattr("tsunamiwarn.console.server.listen", lambda _, port: listener.listen("127.0.0.1", port))
    with served(host="0.0.0.0", without_login=["metrics"]) as server:
        url = server.url.replace("localhost", "127.0.0.1")
        statuses = [client(url).get(path).status_code for path in ("/api/state", "/feed", "/metrics", "/healthz", "/")]
        assert statuses == [401, 401, 200, 200, 200]
        assert client(url, "wall").get("/api/state").status_code == 200


def test_guessing_is_limited_and_does_not_log_the_officer_out():
    with served() as server:
        officer, guesser = client(server.url, "Duty One"), client(server.url)
        tries = [
            guesser.post("/api/login", json={"name": "Duty One", "password": word}, headers={"X-Forwarded-For": word})
            for word in [*"abcde", PASSWORD.encode().hex()]
        ]
        assert [each.status_code for each in tries] == [401] * 5 + [429]
        assert guesser.post("/api/login", json={"name": "Duty One", "password": PASSWORD}).status_code == 429
        assert officer.post(LEVELS, json=ORDER).status_code == 200


def test_a_login_link_works_once(server):
    link, first, second = server.login_link("visitor"), client(server.url), client(server.url)
    cookie = first.get(link).headers["set-cookie"].lower()
    assert "httponly" in cookie
    assert "samesite=strict" in cookie
    assert "set-cookie" not in second.get(link).headers
    assert [each.get("/api/session").json()["officer"] for each in (first, second)] == ["visitor", None]


def test_a_login_outlasts_a_restart_but_not_a_logout_a_new_password_or_its_time(monkeypatch):
    journal = Journal()

    def restarted(officers=OFFICERS):
        return Logins(ConsoleSettings(officers=officers), journal, time.time)

    token, other = (restarted().with_password("", "Duty One", PASSWORD) for _ in range(2))
    assert token not in str(journal.records(Login))
    restarted().end(restarted().session(other))
    assert restarted().session(token).officer == "Duty One"
    assert restarted().session(other) is None
    assert restarted([]).session(token) is None
    assert restarted([OFFICERS[0] | {"password_hash": hash_password("another", 10)}]).session(token) is None
    tomorrow = time.time() + 25 * 3600
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    assert restarted().session(token) is None


@pytest.mark.parametrize(
    ("path", "body", "status"),
    [
        (LEVELS, b"{", 422),
        (LEVELS, b"[" * 5000, 400),
        (LEVELS, b" " * 20_000, 413),
        (LEVELS, b'{"levels": {"a": "huge"}, "reason": "x"}', 422),
        (LEVELS, b'{"levels": {"a": "none"}, "reason": " \\n "}', 409),
        (LEVELS, b'{"levels": {"a": "none"}, "reason": "\\u0000"}', 422),
        (LEVELS, b'{"levels": {"a": "none"}, "reason": "\\ud800"}', 422),
        (LEVELS, b'{"levels": {"a": "none"}, "reason": "x", "officer": "another"}', 422),
        ("/api/events/e1/move-pick", b'{"station": "a", "time": "0001-01-01"}', 422),
        ("/api/events/e1/bulletins/1/hold", b'{"duration_s": NaN}', 422),
        ("/api/earthquakes", b'{"origin_time": "2025-01-01", "latitude": 1e999}', 422),
    ],
    ids=range(11),
)
def test_bad_orders_never_reach_the_engine(server, officer, path, body, status):
    answer = officer.post(path, content=body, headers={"Content-Type": "application/json"})
    assert answer.status_code == status
    assert answer.json()["detail"]
    assert not server.link.orders


def test_the_page_allows_no_outside_script_and_serves_nothing_beside_its_files(server):
    http = client(server.url)
    assert "default-src 'self'" in http.get("/").headers["content-security-policy"]
    assert http.get("/static/%2e%2e/server.py").status_code == 404


def test_idle_and_deaf_connections_shut_nobody_out(monkeypatch):
    monkeypatch.setattr(listener, "MOST_CONNECTIONS", 20)
    with served() as server, ExitStack() as sockets:
        address = ("127.0.0.1", httpx.URL(server.url).port)
        hostile = [sockets.enter_context(socket.create_connection(address, 30)) for _ in range(5)]
        for deaf in hostile:
            deaf.sendall(b"GET /api/stream HTTP/1.1\r\nHost: localhost\r\n\r\n")
        idle = [sockets.enter_context(socket.create_connection(address, 30)) for _ in range(40)]
        server.journal.append(stage("detected"), assessment(1, {"kamchatka-east": "strong"}))
        assert client(server.url, "Duty One").post(LEVELS, json=ORDER).status_code == 200
        assert idle[0].recv(1) == b""
        assert client(server.url).get("/api/state").json()["events"][0]["level"] == "strong"


def test_a_flood_is_refused_while_the_officer_is_served(monkeypatch):
    with served() as server:
        officer, flooder = client(server.url, "Duty One"), client(server.url)
        for name, value in {"_REQUESTS_A_SECOND": 0.01, "_BURST_S": 350, "_LONGEST_WAIT_S": 0.01}.items():
            monkeypatch.setattr(gate, name, value)
        assert [flooder.get("/api/pulse").status_code for _ in range(4)] == [200, 200, 200, 429]
        assert officer.post(LEVELS, json=ORDER).status_code == 200


def test_tls(tmp_path):
    authority, pem = trustme.CA(), tmp_path / "console.pem"
    tls, trust = {"certificate_file": pem, "key_file": pem}, ssl.create_default_context()
    with pytest.raises(InputError, match=r"console\.pem"), served(tls=tls):
        pass
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    authority.configure_trust(trust)
    with served(tls=tls) as server:
        assert "Secure" in httpx.get(server.login_link("a"), verify=trust, trust_env=False).headers["set-cookie"]


def test_a_taken_port_is_a_clear_error(server):
    with pytest.raises(InputError, match="in use"), served(port=httpx.URL(server.url).port):
        pass


def test_the_officer_command_prints_an_entry_for_the_settings():
    printed = CliRunner().invoke(app, ["officer", "Дежурный: 1"], input=f"\ufeff{PASSWORD}\r\n").stdout
    (entry,) = ConsoleSettings(officers=yaml.safe_load(printed)).officers
    assert entry.name == "Дежурный: 1"
    assert matches(PASSWORD, entry.password_hash)
    assert isinstance(CliRunner().invoke(app, ["officer", "a"], input="short\n").exception, InputError)


def test_a_password_in_place_of_its_hash_is_refused():
    with pytest.raises(ValidationError, match="not a hash"):
        ConsoleSettings(officers=[{"name": "a", "password_hash": "secret"}])
