"""The engine's loop, turned by hand on a clock that the test sets. The earthquakes are synthetic."""

from dataclasses import replace
from types import SimpleNamespace
from unittest import mock

import pytest

from tests.console.rig import ORIGIN, rules
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.commands import EnterEarthquake, SetLevels
from tsunamiwarn.core.datamodel.deliveries import Release
from tsunamiwarn.core.datamodel.notes import FaultNote
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine.dispatcher import Dispatcher
from tsunamiwarn.inputs.catalogs.earthquakes import Earthquake
from tsunamiwarn.inputs.live.hub import Batch
from tsunamiwarn.service.channels import ChannelLog
from tsunamiwarn.service.loop import EngineLoop
from tsunamiwarn.service.pace import Pacer
from tsunamiwarn.warning.delivery.service import Delivery
from tsunamiwarn.warning.delivery.settings import DeliverySettings

QUAKE = Earthquake("a", ORIGIN, 52.5, 160.3, 25, 8.0)
NOW = ORIGIN + 30
WAITS = DeliverySettings(release={"wait_s": dict.fromkeys(("possible", "weak", "strong", "cancellation"), 3600)})


def start(journal, clock=NOW, reports=()):
    """As after a start, before the first tick."""
    dispatcher, batches = Dispatcher(rules(), journal), [Batch([], list(reports), [])]
    dispatcher.restore(clock, clock)
    feeds = SimpleNamespace(
        poll=lambda: batches.pop() if batches else Batch([], [], []), now=lambda: NOW, drill_speed=None
    )
    delivery = Delivery(WAITS, journal, rules().desk, feeds.now)
    pacer = Pacer(clock, ChannelLog(), iter(range(10**6)).__next__)
    return EngineLoop(dispatcher, feeds, delivery, pacer, mock.Mock())


@pytest.fixture
def waiting():
    """A loop and its journal, where bulletin 2 has overtaken bulletin 1 and waits."""
    loop = start(journal := Journal())
    for magnitude in (7.6, 8.8):
        loop.carry_out(replace(QUAKE.report(), magnitude=magnitude, officer="duty"))
    return loop, journal, journal.records(Bulletin)[1]


def released(journal):
    return [(each.number, each.officer) for each in journal.records(Release)]


def test_an_order_that_was_queued_during_a_restart_releases_its_own_bulletin_alone(waiting):
    _, journal, alert = waiting
    start(journal).carry_out(SetLevels(alert.event, 0, "duty", {next(iter(alert.levels)): Level.NONE}, "it is calm"))
    assert released(journal) == [(3, "duty")]


def test_an_order_for_the_levels_that_already_wait_releases_them(waiting):
    loop, journal, alert = waiting
    loop.carry_out(SetLevels(alert.event, 0, "duty", alert.levels, "confirmed"))
    assert released(journal) == [(2, "duty")]


def test_an_order_whose_bulletin_could_not_be_drafted_does_not_release_the_one_it_was_against(waiting):
    loop, journal, alert = waiting
    with mock.patch.object(type(rules().desk), "word", side_effect=RuntimeError):
        loop.carry_out(SetLevels(alert.event, 0, "duty", dict.fromkeys(alert.levels, Level.NONE), "a mistake"))
    assert released(journal) == []


def test_a_report_waits_for_an_engine_that_is_catching_up_and_one_from_the_future_is_refused():
    loop = start(journal := Journal(), NOW - 120, [replace(QUAKE, id="ahead", origin_time=NOW + 100), QUAKE])
    for _ in range(300):
        loop.turn()
    assert [each.id for each in journal.records(EnterEarthquake)] == ["a"]
    assert [note.subject for note in journal.records(FaultNote)] == ["ahead"]
