"""A console over a journal that the test writes, with a link whose health the test sets. All of it is synthetic."""

from contextlib import contextmanager
from functools import cache

import httpx
import numpy as np

from tsunamiwarn.console.passwords import hash_password
from tsunamiwarn.console.server import ConsoleServer
from tsunamiwarn.console.settings import ConsoleSettings
from tsunamiwarn.core.datamodel.assessments import Assessment, Level, Potential, ZoneAssessment
from tsunamiwarn.core.datamodel.health import Health, StationHealth, StationState
from tsunamiwarn.core.datamodel.notes import Stage, StageChange
from tsunamiwarn.core.datamodel.solutions import Ellipse, Hypocentre, Magnitude, Solution
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine.rules import load_rules

ORIGIN = 1_735_689_600.0
PASSWORD = "пароль дежурного"
OFFICERS = [
    {"name": "Duty One", "password_hash": hash_password(PASSWORD, cost=10)},
    {"name": "wall", "password_hash": hash_password(PASSWORD, cost=10), "view_only": True},
]

rules = cache(load_rules)


class StillLink:
    """Its clock stands still, and it only notes the orders that it gets."""

    exercise = False

    def __init__(self):
        self.clock, self.lag_s, self.problems, self.orders, self.failure = ORIGIN + 100, 0.0, (), [], None
        self.stations = (StationHealth("SY.PET", 53.02, 158.65, StationState.GOOD, 1.0),)

    def now(self):
        return self.clock

    def health(self):
        return Health(self.clock - self.lag_s, self.stations, self.problems)

    def metrics(self):
        return "up 1\n"

    def waveform(self, station, start, end):
        channel = Channel(f"{station}..BHZ", 0, 0, 0, 0, -90, Motion.VELOCITY, 1.0)
        return Packet(channel, start, 20.0, 1e-6 * np.sin(np.arange(round(20 * (end - start)))))

    def command(self, *order):
        if self.failure:
            raise self.failure
        self.orders.append(order)
        return "e1"

    release = hold = command

    def preview(self, event):
        return []


@contextmanager
def served(journal=None, link=None, **settings):
    """Yields the server, with its `journal` and `link`."""
    journal, link = journal or Journal(), link or StillLink()
    with ConsoleServer(
        ConsoleSettings(**{"port": 0, "officers": OFFICERS} | settings), journal, rules(), link
    ) as server:
        server.journal, server.link = journal, link
        yield server


def client(url, name=None):
    """With a name it is logged in, and sends its CSRF token."""
    http = httpx.Client(base_url=url, trust_env=False, timeout=60)
    if name:
        session = http.post("/api/login", json={"name": name, "password": PASSWORD}).raise_for_status().json()
        http.headers["X-CSRF-Token"] = session["csrf_token"]
    return http


def stage(name, after_s=0, event="e1"):
    return StageChange(event, ORIGIN + after_s, Stage(name))


def solution(after_s, magnitude=8.0, latitude=52.4, longitude=160.1, event="e1", lower_bound=False, **rest):
    source = Hypocentre(ORIGIN, latitude, longitude, 25.0, Ellipse(40.0, 20.0, 90.0), (25.0,) * 10)
    size = Magnitude("Mw", magnitude, 0.2, 3, lower_bound)
    return Solution(event, ORIGIN + after_s, source, "arrival times", 3, size, (size,), **rest)


def assessment(after_s, levels, event="e1", reasons=()):
    zones = tuple(ZoneAssessment(zone, Level(level), arrival_time=ORIGIN + 1500) for zone, level in levels.items())
    return Assessment(event, ORIGIN + after_s, Potential.REGIONAL, True, zones, reasons)
