"""A rule set's alerts over all cases."""

from collections.abc import Sequence
from dataclasses import dataclass

from tsunamiwarn.analysis.evaluation.rule_sets import RuleSet
from tsunamiwarn.analysis.evaluation.waveforms.scoring import CaseResult
from tsunamiwarn.core.datamodel.assessments import Level


@dataclass(frozen=True, slots=True)
class Tally:
    """`caught_s` has the delay of each alert that was due. A phantom is an event that no true source explains."""

    due: int
    caught_s: tuple[float, ...]
    undue: int
    phantoms: int
    in_noise: int

    @property
    def caught(self) -> int:
        return len(self.caught_s)

    @property
    def false_alarms(self) -> int:
        return self.undue + self.phantoms + self.in_noise


def tally(results: Sequence[CaseResult], rules: RuleSet, level: Level) -> Tally:
    delays = [
        (each.is_alert_due, result.reached_s(each, rules, level)) for result in results for each in result.findings
    ]
    return Tally(
        sum(is_due for is_due, _ in delays),
        tuple(delay_s for is_due, delay_s in delays if is_due and delay_s is not None),
        sum(not is_due and delay_s is not None for is_due, delay_s in delays),
        sum(len(result.phantoms(rules, level)) for result in results if not result.is_quiet),
        sum(len(result.phantoms(rules, level)) for result in results if result.is_quiet),
    )
