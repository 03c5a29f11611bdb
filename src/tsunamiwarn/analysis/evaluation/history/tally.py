"""The statistics that the Far East warning service keeps of itself."""

from collections.abc import Iterable
from dataclasses import dataclass

from tsunamiwarn.analysis.evaluation.decisions import Decision
from tsunamiwarn.analysis.evaluation.history.past import PastEarthquake
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.warning.decision.settings import LevelRules

Decided = tuple[PastEarthquake, Decision]


@dataclass(frozen=True, slots=True)
class Tally:
    """The service's N, T, T1, W and W1, and then T1 and W1 again for waves of the strong height.

    N takes in any earthquake under the threshold that raised an alarm or a tsunami, so the others are parts of it.
    """

    earthquakes: int
    tsunamis: int
    dangerous: int
    alarms: int
    justified: int
    strong: int
    strong_justified: int

    @property
    def missed(self) -> int:
        return self.dangerous - self.justified

    @property
    def false_alarms(self) -> int:
        return self.alarms - self.justified


def tally(decided: Iterable[Decided], heights: LevelRules, least: Level, zone: str | None = None) -> Tally:
    """An alarm is `least` or higher, in one zone or in any."""
    marks, rank = [], least.rank
    for past, decision in decided:
        height_m = past.coast_height_m if zone is None else past.zone_heights_m.get(zone)
        is_over = bool(past.criterion_coasts) if zone is None else zone in past.criterion_coasts
        is_tsunami = height_m is not None
        if is_over or is_tsunami or decision.levels:
            alarm = decision.level(zone).rank >= rank
            dangerous, strong = ((height_m or 0.0) >= each for each in (heights.dangerous_m, heights.strong_m))
            counts = is_over or is_tsunami or decision.level(zone) is not Level.NONE
            marks.append((counts, is_tsunami, dangerous, alarm, alarm and dangerous, strong, alarm and strong))
    return Tally(*map(sum, zip((0,) * 7, *marks, strict=True)))


def verdict(past: PastEarthquake, decision: Decision, dangerous_m: float) -> str | None:
    """On the coast as a whole; None where there was neither alarm nor danger."""
    if (past.coast_height_m or 0.0) >= dangerous_m:
        return "caught" if decision.levels else "missed"
    return "false alarm" if decision.levels else None
