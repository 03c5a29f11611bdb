"""A catalogue decided by each rule set, in batches."""

from collections.abc import Sequence
from dataclasses import dataclass

from tsunamiwarn.analysis.evaluation.decisions import Decision, decide
from tsunamiwarn.analysis.evaluation.jobs import Failure, Runner
from tsunamiwarn.analysis.evaluation.rule_sets import RuleSet, decider_of
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.catalogs.earthquakes import Earthquake

_BATCH = 400


@dataclass(frozen=True, slots=True)
class _Batch:
    rule_set: RuleSet
    earthquakes: tuple[Earthquake, ...]

    def ingredients(self) -> object:
        return self.rule_set.content, self.earthquakes

    def __call__(self) -> list[Decision]:
        """Of classical rules and of a sweep's steps only the levels count, and a small earthquake raises none."""
        decider, least = decider_of(self.rule_set), float("-inf")
        if decider.rules.decides == "classical":
            least = min((source.possible for source in decider.rules.sources.values()), default=least)
        elif self.rule_set.step:
            least = decider.rules.levels.least_magnitude
        return [decide(decider, each) if each.magnitude >= least else Decision() for each in self.earthquakes]


def decide_catalog(
    earthquakes: Sequence[Earthquake], rule_sets: Sequence[RuleSet], runner: Runner
) -> dict[RuleSet, list[Decision]]:
    """Raises InputError: a count with a batch missing would mislead."""
    parts = [tuple(earthquakes[first : first + _BATCH]) for first in range(0, len(earthquakes), _BATCH)]
    batches = [_Batch(rule_set, part) for rule_set in rule_sets for part in parts]
    decided: dict[RuleSet, list[Decision]] = {rule_set: [] for rule_set in rule_sets}
    for batch, result in zip(batches, runner.run("Deciding", batches, list[Decision]), strict=True):
        if isinstance(result, Failure):
            raise InputError(f"{batch.rule_set.name}: {result.cause}")
        decided[batch.rule_set] += result
    return decided
