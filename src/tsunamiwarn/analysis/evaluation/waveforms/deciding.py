"""The cheap half of a case, run for each rule set: the decision, taken again step by step."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from tsunamiwarn.analysis.evaluation.rule_sets import RuleSet, decider_of
from tsunamiwarn.analysis.evaluation.waveforms.chain import ChainLog, Step
from tsunamiwarn.core.datamodel.assessments import Assessment, Level, Potential
from tsunamiwarn.core.datamodel.readings import Shaking
from tsunamiwarn.warning.decision.decider import Decider
from tsunamiwarn.warning.decision.falls import Evidence, FallGuard


@dataclass(frozen=True, slots=True)
class EventAlerts:
    """`reached_at` has the first time at each level or above."""

    reached_at: Mapping[Level, float]
    had_potential: bool
    last_level: Level


@dataclass(frozen=True, slots=True)
class DecisionJob:
    log: ChainLog
    log_content: str
    rule_set: RuleSet

    def ingredients(self) -> object:
        return self.log_content, self.rule_set.content

    def __call__(self) -> dict[str, EventAlerts]:
        decider, alerts = decider_of(self.rule_set), {}
        for event, steps in self.log.steps.items():
            assessments = list(reassess(decider, event, steps))
            reached_at: dict[Level, float] = {}
            for each in assessments:
                reached_at = dict.fromkeys(tuple(Level)[1 : each.level.rank + 1], each.at) | reached_at
            had_potential = any(each.tsunami_potential is not Potential.NONE for each in assessments)
            last_level = Level.NONE if event in self.log.withdrawn else assessments[-1].level
            alerts[event] = EventAlerts(reached_at, had_potential, last_level)
        return alerts


def reassess(decider: Decider, event: str, steps: Sequence[Step]) -> Iterator[Assessment]:
    """As the dispatcher does when no officer steps in."""
    solution, shaking, falls = None, dict[str, Shaking](), FallGuard(decider)
    for step in steps:
        solution = step.solution or solution
        shaking |= {each.station: each for each in step.shaking}
        judged = decider.assess(event, step.at, solution, list(shaking.values()), falls.standing)
        yield falls.weigh(judged, Evidence(solution, own=solution, is_measuring=solution is not None))
