"""What one reader has been told. Messages about all events make one series, and the newest speaks for the coast."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

from tsunamiwarn.core.datamodel.assessments import Level, ZoneAssessment
from tsunamiwarn.core.datamodel.bulletins import Bulletin, BulletinKind, Findings
from tsunamiwarn.core.datamodel.coast import Cause, Causes, holding_events
from tsunamiwarn.warning.decision.coast import worst_of

# Longer than the engine remembers an event that holds no zone.
_REMEMBERED_S = 3 * 86_400.0
_IN_FORCE_S = 86_400.0


@dataclass(frozen=True)
class Told:
    """`newest` has the last message about each event. `speaking` are the messages that give the coast's levels.

    That is the last one alone, but for stored bulletins that speak only of their own event's zones.
    """

    newest: Mapping[str, Bulletin] = field(default_factory=dict)
    speaking: tuple[Bulletin, ...] = ()
    in_force: tuple[Bulletin, ...] = ()

    @property
    def last(self) -> Bulletin | None:
        return self.speaking[-1] if self.speaking else None

    @cached_property
    def zones(self) -> dict[str, ZoneAssessment]:
        zones: dict[str, ZoneAssessment] = {}
        for zone in (zone for message in self.speaking for zone in message.findings.zones):
            zones[zone.zone] = worst_of([zones[zone.zone], zone]) if zone.zone in zones else zone
        return zones

    @cached_property
    def levels(self) -> dict[str, Level]:
        return {name: zone.level for name, zone in self.zones.items()}

    @cached_property
    def causes(self) -> Causes:
        if self.last and self.last.findings.causes is not None:
            return self.last.findings.causes
        causes: dict[str, tuple[Cause, ...]] = {}
        for message in self.speaking:
            for zone in message.findings.zones:
                causes[zone.zone] = (*causes.get(zone.zone, ()), Cause(message.event, zone.cause, zone.level))
        return causes

    def after(self, *messages: Bulletin) -> "Told":
        return reduce(Told._after, messages, self)

    def kind_of(self, findings: Findings) -> BulletinKind:
        if self.levels:
            return BulletinKind.UPDATE if findings.zones else BulletinKind.CANCELLATION
        return BulletinKind.ALERT if findings.zones else BulletinKind.INFORMATION

    def superseded_by(self, message: Bulletin) -> list[Bulletin]:
        """Every alert in force, and all on its own event. Information after a cancellation amends that."""
        superseded = [old for old in self.in_force if old.levels or old.event == message.event]
        last = self.newest.get(message.event)
        return superseded or ([last] if last and message.kind is BulletinKind.INFORMATION else [])

    def _after(self, message: Bulletin) -> "Told":
        message = replace(message, text={}, brief={}, cap="")
        causes = message.findings.causes
        holding = holding_events(causes or {})
        newest = {
            event: old for event, old in self.newest.items() if event in holding or message.at - old.at < _REMEMBERED_S
        }
        others = [old for old in self.speaking if causes is None and old.levels and old.event != message.event]
        in_force = [*_recent(self.in_force, message.at), message]
        if message.kind is BulletinKind.CANCELLATION:
            in_force = [old for old in in_force if old.event != message.event and (old in others or not old.levels)]
        return Told(newest | {message.event: message}, (*others, message), tuple(in_force))


def _recent(messages: Iterable[Bulletin], at: float) -> list[Bulletin]:
    return [message for message in messages if at - message.at < _IN_FORCE_S]
