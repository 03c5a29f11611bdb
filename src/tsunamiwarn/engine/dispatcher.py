"""The dispatcher. Replay and the live service differ only in who calls `receive` and `tick`."""

import math
from collections.abc import Sequence

from tsunamiwarn.core.datamodel.commands import Command, DropStation, MovePick, SetCoastLevels, SetLevels
from tsunamiwarn.core.datamodel.notes import Site, Stage
from tsunamiwarn.core.datamodel.waveforms import Packet
from tsunamiwarn.core.guard import Guard
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine import commands
from tsunamiwarn.engine.announcing import Announcer
from tsunamiwarn.engine.book import EventBook
from tsunamiwarn.engine.deciding import Assessor
from tsunamiwarn.engine.event import Event
from tsunamiwarn.engine.forecasting import Forecaster
from tsunamiwarn.engine.rules import Rules
from tsunamiwarn.engine.tracking import Tracker
from tsunamiwarn.engine.wave_watch import WaveWatch
from tsunamiwarn.seismic.arrays.combiner import ArrayCombiner
from tsunamiwarn.seismic.location.associator import Associator
from tsunamiwarn.seismic.location.locator import Locator
from tsunamiwarn.seismic.magnitude.estimator import MagnitudeEstimator
from tsunamiwarn.seismic.source import Solver
from tsunamiwarn.seismic.station.instruments import Instruments
from tsunamiwarn.seismic.station.processing import StationNews, note_troubles, run_stations
from tsunamiwarn.seismic.warm_up import warm_up

_TROUBLES_EVERY_S = 30.0


class Dispatcher:
    """Not for sharing between threads. All that it learns and decides goes into the journal."""

    def __init__(self, rules: Rules, journal: Journal, forecaster: Forecaster | None = None) -> None:
        self.clock = -math.inf
        self.rules = rules
        self.instruments = Instruments(rules.station)
        self.guard = Guard(journal)
        self.book = EventBook(journal, rules, lambda: MagnitudeEstimator(rules.magnitudes, self.guard.run))
        self.sea = WaveWatch(rules, journal, self.guard, forecaster)
        self._journal = journal
        locator = Locator(rules.network.locator)
        self._associator = Associator(locator, rules.network.associator)
        self._solver = Solver(self.instruments, rules, self.guard)
        self._arrays = ArrayCombiner(self.instruments, rules.station.arrays, rules.classification, self.guard)
        self._assessor = Assessor(rules, journal, self.guard)
        self.announcer = Announcer(rules, journal, self.guard)
        self._tracker = Tracker(
            self.book,
            self._associator,
            self.instruments,
            self._assessor,
            self.announcer.editor,
            journal,
            self.guard,
        )
        self._troubles_noted_at = -math.inf
        warm_up(rules, locator)

    def receive(self, packet: Packet) -> None:
        """Keep the packet until the clock has passed its samples."""
        channel = packet.channel
        if channel.station not in self.instruments.by_station:
            self._journal.append(Site(packet.start, channel.station, channel.latitude, channel.longitude))
        self.guard.run(channel.id, self.instruments.receive, packet)

    def tick(self, clock: float) -> None:
        """The technological chain, on all that came before `clock`. Call it about once a second."""
        self.clock = self.guard.clock = clock
        run = self.guard.run
        news = run_stations(self.instruments, clock, self.guard)  # Detect, azimuth, S onset, intensity.
        were_open = list(self.book.open)
        run("network", self._associate_and_locate, news)
        run("network", self._tracker.follow_clusters)
        run("network", self._tracker.follow_shaking, news)
        run("sea", self.sea.follow, self.book.open, clock)  # Wave forecast, sea level.
        for event in self.book.open:
            run(event.name, self._solve, event)  # Magnitudes.
            run(event.name, self._assessor.decide, event)
        self._speak(were_open)
        run("network", self._tidy)

    def command(self, command: Command) -> str | None:
        """Carry it out at once. Returns its event, or None if it changes nothing. Raises InputError."""
        self.clock = self.guard.clock = max(self.clock, command.at)
        parts: Sequence[commands.EventCommand]
        if isinstance(command, SetCoastLevels):
            parts = commands.orders_by_event(command, self.announcer.coast, self.book, self.rules)
        else:
            parts = [command]
        were_open = list(self.book.open)
        events = [event for part in parts if (event := self._carry_out(part))]
        officer = command.officer if isinstance(command, SetLevels | SetCoastLevels) else None
        self._speak([*were_open, *events], at_once=bool(events), officer=officer)
        return events[0].name if events else None

    def _carry_out(self, command: commands.EventCommand) -> Event | None:
        event = commands.enter(command, self.book, self.instruments, self.rules)
        if event is None:
            return None
        self._journal.append(command, event.inputs)
        if event.cluster and isinstance(command, DropStation | MovePick):
            commands.apply_to_cluster(event, self.instruments)
            event.sizer.chooser.forget_told_magnitude()
            self._associator.relocate(event.cluster, self.clock, self._arrays.heeded(self.instruments.watches()))
            self._tracker.follow_clusters()
        event.solved_at, event.has_news = -math.inf, True
        for step in (self._solve, self._assessor.decide):
            if event.stage is not Stage.WITHDRAWN:
                self.guard.run(event.name, step, event)
        if event.is_open:
            self.book.keep_open(event)
        return event

    def _speak(self, touched: list[Event], at_once: bool = False, officer: str | None = None) -> None:
        """An event that was `touched` in this step has its last word even if it has just ended."""
        events = list(dict.fromkeys([*self.book.open, *touched]))
        self.guard.run("coast", self.announcer.combine, events)
        self.guard.run("bulletins", self.announcer.announce, events, at_once, officer)

    def restore(self, start: float, clock: float) -> None:
        """After a restart: take up the journal's events, and run silently over the packets received since `start`."""
        self.guard.clock = clock
        self.book.restore(clock, self.guard)
        self.announcer.restore(list(self.book.events.values()))
        for second in range(math.floor(start), math.floor(clock)):
            news = run_stations(self.instruments, second, self.guard)
            self.clock = second
            self.guard.run("network", self._associate_and_locate, news, is_silent=True)
            for cluster in self._associator.clusters:
                if known := self.book.with_source(cluster.predicted.hypocentre, lambda _: True):
                    self._solver.note_extent(cluster, known.solution)

    def _associate_and_locate(self, news: StationNews, is_silent: bool = False) -> None:
        picks, detections = self.guard.run("arrays", self._arrays.combine, news.picks, self.clock) or (news.picks, [])
        new = [pick for _, pick in sorted(picks.items()) if self._associator.add(pick)]
        if (new or detections) and not is_silent:
            self._journal.append(*detections, *new, at=self.clock)
        if not self._associator.is_idle:
            self._associator.update(self.clock, self._arrays.heeded(self.instruments.watches()))

    def _solve(self, event: Event) -> None:
        if solution := self._solver.next_solution(event, self.book.open, self.clock):
            event.solution, event.has_news = solution, True
            self._journal.append(solution)
            event.move("locate", self.clock, solution.method)
            if solution.magnitude:
                event.move("size", self.clock)

    def _tidy(self) -> None:
        for cluster in self.book.retire(self.clock):
            self._associator.close(cluster)
        if self.clock - self._troubles_noted_at >= _TROUBLES_EVERY_S:
            self._troubles_noted_at = self.clock
            note_troubles(self.instruments, self.guard)
