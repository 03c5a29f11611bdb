"""What a rule set decides when it is told the source."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.inputs.catalogs.earthquakes import Earthquake
from tsunamiwarn.warning.decision.decider import Decider
from tsunamiwarn.warning.decision.reports import reported_solution

ALERT_LEVELS = tuple(Level)[1:]


@dataclass(frozen=True, slots=True)
class Decision:
    """Probabilities are of a dangerous wave: on any coast on Earth, and in each zone that has a chance."""

    levels: Mapping[str, Level] = field(default_factory=dict)
    probability: float | None = None
    zone_probabilities: Mapping[str, float] = field(default_factory=dict)

    def level(self, zone: str | None = None) -> Level:
        """Of one zone, or the highest of all."""
        if zone is not None:
            return self.levels.get(zone, Level.NONE)
        return max(self.levels.values(), key=lambda level: level.rank, default=Level.NONE)


def decide(decider: Decider, earthquake: Earthquake, slow: bool = False) -> Decision:
    """As `tsunamiwarn assess` does."""
    solution = replace(reported_solution(earthquake.id, earthquake.report()), slow=slow or None)
    assessment = decider.assess(solution.event, solution.at, solution)
    chances = {zone.zone: zone.probability for zone in assessment.zones if zone.probability}
    return Decision(assessment.levels, assessment.probability, chances)
