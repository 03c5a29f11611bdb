"""The engine's thread: packets in, ticks on the clock, bulletins out."""

from collections import deque
from dataclasses import replace
from time import monotonic

from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.datamodel.commands import Command, SetCoastLevels, SetLevels
from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.engine.dispatcher import Dispatcher
from tsunamiwarn.inputs.catalogs.earthquakes import Earthquake
from tsunamiwarn.inputs.live.hub import LiveFeeds
from tsunamiwarn.service.metrics import Metrics
from tsunamiwarn.service.pace import Pacer
from tsunamiwarn.warning.delivery.service import Delivery

_LONGEST_TURN_S = 0.1
_CAUGHT_UP_S = 5.0


class EngineLoop:
    def __init__(
        self, dispatcher: Dispatcher, feeds: LiveFeeds, delivery: Delivery, pacer: Pacer, metrics: Metrics
    ) -> None:
        self._dispatcher, self._feeds, self._delivery = dispatcher, feeds, delivery
        self._pacer, self._metrics = pacer, metrics
        self._reports: deque[Earthquake] = deque()

    def turn(self) -> bool:
        """Take in what has come and tick what is due. True if it left off, to let orders in, with more to do."""
        dispatcher, pacer, feeds = self._dispatcher, self._pacer, self._feeds
        batch, speed = feeds.poll(), feeds.drill_speed or 1.0
        if step_s := pacer.follow_step(feeds.now(), speed):
            self._note_step(step_s)
        for fault in batch.faults:
            dispatcher.guard.note(fault)
        for packet in batch.packets:
            dispatcher.receive(packet)
            pacer.note(packet)
        for samples in batch.gauges:
            dispatcher.sea.gauges.receive(samples)
        self._reports += batch.reports
        self._enter_reports()
        deadline = monotonic() + _LONGEST_TURN_S
        while (began := monotonic()) < deadline:
            if (clock := pacer.next_tick(feeds.now(), speed)) is None:
                return False
            dispatcher.guard.run("engine", dispatcher.tick, clock)
            self._hand_over()
            self._metrics.tick_s.observe(monotonic() - began)
        return True

    def carry_out(self, command: Command) -> str | None:
        """The command is stamped with the engine's clock, which must not leap. Raises InputError."""
        event = self._dispatcher.command(replace(command, at=self._pacer.between_ticks(self._feeds.now())))
        self._hand_over()
        if isinstance(command, SetLevels | SetCoastLevels):
            self._release_as_ordered(command)
        return event

    def _release_as_ordered(self, order: SetLevels | SetCoastLevels) -> None:
        """An order's own bulletin has gone by now. One that was already waiting with those levels goes too."""
        last = self._dispatcher.announcer.editor.last
        if last and all(last.levels.get(zone, Level.NONE) == level for zone, level in order.levels.items()):
            self._delivery.release(last.event, last.number, order.officer)

    def _enter_reports(self) -> None:
        """An engine that is catching up would take a fresh earthquake for one in the future, so that one waits."""
        while self._reports:
            at = self._pacer.between_ticks(now := self._feeds.now())
            if at < min(self._reports[0].origin_time or at, now - _CAUGHT_UP_S):
                return
            self._dispatcher.guard.run("reports", self._enter_report, self._reports.popleft(), at)
            self._hand_over()

    def _enter_report(self, quake: Earthquake, at: float) -> None:
        note = self._dispatcher.guard.note
        if quake.withdrawn or quake.unlisted:
            change = "the agency has withdrawn this earthquake" if quake.withdrawn else "it has left its feed"
            note(Fault(quake.id, f"{change}; that lowers no alert"))
        try:
            self._dispatcher.command(quake.report(at))
        except InputError as error:
            note(Fault(quake.id, str(error)))

    def _hand_over(self) -> None:
        """Straight to delivery, which then needs neither its next tick nor a readable journal."""
        if drafted := self._dispatcher.announcer.drafted:
            self._delivery.poll(*drafted)
            drafted.clear()

    def _note_step(self, step_s: float) -> None:
        self._dispatcher.clock = self._dispatcher.guard.clock = self._pacer.clock
        self._dispatcher.guard.note(Fault("clock", f"the clock was set {step_s:+.0f} s"))
        for event in self._dispatcher.book.open:
            event.source.measure_again()
