"""Taking up the work where the last run left it."""

import math

from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.notes import RunStart, Stage, StageChange
from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine.dispatcher import Dispatcher
from tsunamiwarn.inputs.live.hub import LiveFeeds
from tsunamiwarn.ocean.forecast.settings import MAX_HOURS
from tsunamiwarn.service.channels import ChannelLog

_LONGEST_RERUN_S = 120.0  # Of the wall clock. Data from a longer break are treated as late, so no bulletin is stale.
_BEFORE_ORIGIN_S = 300.0  # For the detectors' averages, and the noise against which magnitudes are judged.
_PACKET_S = 30.0
_TIDE_HISTORY_S = 6 * 3600.0
_ENGINE_KINDS = (RunStart, Pick, StageChange, Solution, Assessment, Bulletin)


def resume_time(journal: Journal, now: float, speed: float) -> float:
    """The engine's clock to go on from: its last word in the journal, if that is recent."""
    if not journal.latest(RunStart):
        return float(math.floor(now))
    earliest = now - _LONGEST_RERUN_S * speed
    times = (entry.at or earliest for entry in journal.entries(_ENGINE_KINDS, since=earliest))
    return min(max(times, default=earliest), now)


def recover(
    dispatcher: Dispatcher, journal: Journal, feeds: LiveFeeds, log: ChannelLog, resume: float, longest_s: float
) -> None:
    """Restore the events, and refill the stations' histories from before the oldest that is still being measured.

    Whatever fails here is journalled, and the service starts all the same.
    """
    dispatcher.guard.run("recovery", _refill_gauges, dispatcher, journal, feeds, resume)
    start = dispatcher.guard.run("recovery", _refill, dispatcher, journal, feeds, log, resume, longest_s) or resume
    dispatcher.guard.run("recovery", dispatcher.restore, start, max(start, min(resume, log.newest)) + 1)


def _open_origins(journal: Journal) -> list[float]:
    events = [each.event for each in journal.latest(StageChange) if each.stage not in (Stage.CLOSED, Stage.WITHDRAWN)]
    return [each.hypocentre.origin_time for event in events for each in journal.latest(Solution, event)]


def _refill_gauges(dispatcher: Dispatcher, journal: Journal, feeds: LiveFeeds, resume: float) -> None:
    """With the hours that the tide filter needs before the oldest earthquake whose wave is still watched."""
    first = min([resume, *(origin for origin in _open_origins(journal) if resume - origin < 3600 * MAX_HOURS)])
    for samples in feeds.refill_gauges(first - _TIDE_HISTORY_S, resume):
        dispatcher.sea.gauges.receive(samples)


def _refill(
    dispatcher: Dispatcher, journal: Journal, feeds: LiveFeeds, log: ChannelLog, resume: float, longest_s: float
) -> float:
    """Returns the time of the first sample."""
    open_for_s = dispatcher.rules.dispatcher.open_for_s
    first = min([resume, *(origin for origin in _open_origins(journal) if resume - origin < open_for_s)])
    start = resume
    for packet in feeds.refill(min(resume - first + _BEFORE_ORIGIN_S, longest_s) / 60, resume, _PACKET_S):
        start = min(start, packet.start)
        dispatcher.receive(packet)
        log.note(packet)
    return start
