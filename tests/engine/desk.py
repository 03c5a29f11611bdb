"""A dispatcher that a test drives, on synthetic records and reports."""

from dataclasses import replace

from tests.synthetic import START, rules
from tsunamiwarn.core.datamodel.assessments import Assessment, Level
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.commands import EnterEarthquake, SetCoastLevels, SetLevels
from tsunamiwarn.core.datamodel.notes import FaultNote, StageChange
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine.dispatcher import Dispatcher

HOME = "kamchatka-southeast"


class Desk:
    """Times count from the start of the records."""

    def __init__(self, recording=None, journal=None, now=0):
        self.journal, self.now = journal or Journal(), now
        self.dispatcher = Dispatcher(rules(), self.journal)
        for segment in recording.segments if recording else ():
            self.dispatcher.receive(segment)

    def run_until(self, second, step=1):
        for self.now in range(self.now + step, second + 1, step):  # noqa: B020
            self.dispatcher.tick(START + self.now)
        assert not [note for note in self.journal.records(FaultNote) if note.cause.startswith("module")]
        return self

    def order(self, kind, *fields):
        return self.dispatcher.command(kind(self.last(StageChange).event, START + self.now, "Ivanova", *fields))

    def report(self, magnitude, origin_s=60, depth_km=25, place=(52.4, 160.1), **others):
        report = EnterEarthquake("us1", START + self.now, "USGS", START + origin_s, *place, depth_km, magnitude)
        return self.dispatcher.command(replace(report, **others))

    def cancel(self):
        self.order(SetLevels, dict.fromkeys(self.last(Assessment).levels, Level.NONE), "gauges are calm {event}")

    def last(self, kind):
        return self.journal.records(kind)[-1]

    def restarted(self):
        after = Desk(journal=self.journal, now=self.now)
        after.dispatcher.restore(START + self.now, START + self.now)
        return after

    def order_coast(self, levels, events=None):
        return self.dispatcher.command(SetCoastLevels(START + self.now, "Ivanova", levels, "as seen", events))

    def level(self, zone=HOME):
        return self.dispatcher.announcer.coast.levels.get(zone, Level.NONE)

    @property
    def kinds(self):
        return [bulletin.kind for bulletin in self.journal.records(Bulletin)]

    @property
    def stages(self):
        return [change.stage for change in self.journal.records(StageChange)]
