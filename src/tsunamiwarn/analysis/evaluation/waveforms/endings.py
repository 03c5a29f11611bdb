"""How much sooner the sea ends an alarm than waiting for the wave would."""

from collections.abc import Iterator
from dataclasses import dataclass

from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.sea_level import SeaReport
from tsunamiwarn.core.journal.store import Journal

# With no gauge, an officer is taken to cancel a zone this long after its wave was due (judgement).
UNAIDED_WAIT_S = 2 * 3600.0


@dataclass(frozen=True, slots=True)
class Ending:
    """One zone's alarm. The all-clear stood proposed from `proposed_at` on; None if it never did, or was taken back."""

    event: str
    zone: str
    unaided_at: float
    proposed_at: float | None

    @property
    def saved_s(self) -> float:
        return 0.0 if self.proposed_at is None else max(self.unaided_at - self.proposed_at, 0.0)


def read_endings(journal: Journal) -> Iterator[Ending]:
    """For the events that had gauges. A zone that the seismic chain itself cleared is left out."""
    for last in (report for report in journal.latest(SeaReport) if report.gauges):
        due, proposed_at, alerted = dict[str, float](), dict[str, float](), set[str]()
        for entry in journal.entries([Assessment, SeaReport], event=last.event):
            record = entry.record
            if isinstance(record, Assessment):
                for zone in record.levels.keys() - alerted:
                    proposed_at.pop(zone, None)
                alerted = set(record.levels)
                due |= {each.zone: each.arrival_time or record.at for each in record.zones if each.zone in alerted}
            else:
                zones = record.proposal.zones if record.proposal else ()
                kept = {zone: at for zone, at in proposed_at.items() if zone in zones or zone not in alerted}
                proposed_at = dict.fromkeys(zones, record.at) | kept
        for zone in (zone for zone in due if zone in alerted or zone in proposed_at):
            yield Ending(last.event, zone, due[zone] + UNAIDED_WAIT_S, proposed_at.get(zone))
