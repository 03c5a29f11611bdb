"""When a bulletin goes out. Each states the whole coast, so only the newest has a countdown of its own."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from tsunamiwarn.core.datamodel.assessments import highest, raised_zones
from tsunamiwarn.core.datamodel.bulletins import Bulletin, BulletinKind
from tsunamiwarn.core.datamodel.deliveries import Countdown, Grade, Hold
from tsunamiwarn.warning.delivery.ledger import Ledger
from tsunamiwarn.warning.delivery.settings import Waits

_CLOCK_SLACK_S = 5.0


def start_countdown(ledger: Ledger, bulletin: Bulletin, waits: Waits, now: float) -> Countdown:
    """It takes over the countdown of the bulletin that it overtakes, so that updates cannot put an alert off."""
    grade = _grade(bulletin, ledger.alert_since is not None)
    fresh = Countdown(bulletin.event, bulletin.number, now, grade, now + getattr(waits, grade))
    running = ledger.countdown
    if running is None or bool(ledger.draft_of(running).levels) != bool(bulletin.levels):
        return fresh
    if running.hold and covers(ledger.cases[running.hold.event].drafts[running.hold.number], bulletin):
        return replace(fresh, due_at=running.due_at, hold=running.hold)
    return replace(fresh, due_at=min(fresh.due_at, running.due_at))


def with_followers(ledger: Ledger, countdown: Countdown) -> list[Countdown]:
    """The bulletins of other events that wait take this countdown too."""
    others = (each for each in ledger.waiting.values() if each.event != countdown.event)
    return [*(replace(countdown, event=o.event, number=o.number, behind=countdown.event) for o in others), countdown]


def going_with(ledger: Ledger, newest: Bulletin) -> list[Bulletin]:
    """The waiting bulletins of other events, restated with the coast as the `newest` has it, and then that one."""
    others = [ledger.draft_of(each) for each in ledger.waiting.values() if each.event != newest.event]
    zones, causes = newest.findings.zones, newest.findings.causes
    if causes is not None:
        others = [replace(each, findings=replace(each.findings, zones=zones, causes=causes)) for each in others]
    return [*others, newest]


def held(countdown: Countdown, hold: Hold) -> Countdown:
    """A hold never brings a release forward, unless it replaces a longer hold."""
    due_at = hold.until if countdown.hold else max(hold.until, countdown.due_at)
    return replace(countdown, at=hold.at, due_at=due_at, hold=hold)


def covers(seen: Bulletin, later: Bulletin) -> bool:
    """Whether a hold on `seen` holds `later` too: it raises no zone, and does not end the alert."""
    return not raised_zones(seen.levels, later.levels) and bool(later.levels) == bool(seen.levels)


def all_go_at_once(ledger: Ledger, bulletins: Sequence[Bulletin], waits: Waits) -> bool:
    """If so, bulletins that are found together all go. Otherwise the newest overtakes the rest."""
    standing = ledger.alert_since is not None
    return not any(getattr(waits, _grade(b, standing or b.kind is BulletinKind.CANCELLATION)) for b in bulletins)


def after_clock_step(countdown: Countdown, now: float) -> Countdown | None:
    """The same wait from now, if the clock has been set back; the alert would otherwise wait for it to catch up."""
    if now >= countdown.at - _CLOCK_SLACK_S:
        return None
    return replace(countdown, at=now, due_at=now + countdown.due_at - countdown.at)


def _grade(bulletin: Bulletin, alert_stands: bool) -> Grade:
    if bulletin.levels:
        return cast(Grade, highest(bulletin.levels).value)
    return "cancellation" if alert_stands else "information"
