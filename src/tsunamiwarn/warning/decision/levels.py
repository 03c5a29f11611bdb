"""From probabilities to levels, and how a level that has been given is held.

The rules are this project's own, not an official regulation. Their thresholds are in `rules/decision.yaml`.
"""

from typing import NamedTuple

from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.datamodel.solutions import Hypocentre, Magnitude
from tsunamiwarn.warning.decision.odds import Odds
from tsunamiwarn.warning.decision.settings import DecisionRules, LevelRules

LEVELS = tuple(Level)
HIGHEST = len(LEVELS) - 1
# A log-normal tail has no end, but earthquakes have raised hardly any wave higher than this. Judgement.
_HIGHEST_M = 40.0
_RANGE_AND_MEDIAN = (0.1, 0.5, 0.9)


class Verdict(NamedTuple):
    """Ranks: that which the evidence `raises` by itself, and the highest that it fails to rule out."""

    raises: int
    holds: int

    def after(self, previous: int) -> int:
        return max(self.raises, min(previous, self.holds))

    def capped(self, ceiling: "Verdict") -> "Verdict":
        return Verdict(min(self.raises, ceiling.raises), min(self.holds, ceiling.holds))


NO_EVIDENCE = Verdict(0, HIGHEST)
HARMLESS = Verdict(0, 0)


def growth(rules: DecisionRules, magnitude: Magnitude) -> float:
    return rules.hold.growth if magnitude.lower_bound else 0.0


def magnitude_to_hold(rules: DecisionRules, magnitude: Magnitude) -> float:
    return magnitude.value + rules.hold.magnitude + growth(rules, magnitude)


def least_magnitude(rules: LevelRules, magnitude: Magnitude) -> float:
    return rules.least_magnitude + rules.magnitude_margin_errors * magnitude.error


def size_ceiling(rules: DecisionRules, magnitude: Magnitude) -> Verdict:
    raises = magnitude.value >= least_magnitude(rules.levels, magnitude)
    holds = raises or magnitude_to_hold(rules, magnitude) >= rules.levels.least_magnitude
    return Verdict(HIGHEST * raises, HIGHEST * holds)


def share_below(source: Hypocentre, depth_km: float) -> float:
    """The probability that the source lies deeper."""
    depths_km = source.depth_deciles_km or (source.depth_km,)
    return sum(each > depth_km for each in depths_km) / len(depths_km)


def depth_ceiling(rules: DecisionRules, deep_share: float) -> Verdict:
    if deep_share >= rules.depth.clears_at_share:
        return HARMLESS
    if deep_share >= rules.depth.withholds_at_share:
        return NO_EVIDENCE
    return Verdict(1 if deep_share >= rules.depth.caps_at_share else HIGHEST, HIGHEST)


def graded_verdicts(rules: DecisionRules, odds: Odds, growth_lg: float = 0.0) -> list[Verdict]:
    """For each coast, the level that its chances of a high wave raise, and the level that they hold.

    `strong` goes by P(H >= strong_m), and `weak` and `possible` by P(H >= dangerous_m). To hold a level,
    `hold.probability_share` of its threshold is enough, with every median raised by `growth_lg`.
    """

    def ranks(share: float, raised_lg: float) -> list[int]:
        limits = rules.levels
        dangerous, strong = (odds.probability(h, raised_lg) / share for h in (limits.dangerous_m, limits.strong_m))
        return [
            HIGHEST if high >= limits.strong else (chance >= limits.possible) + (chance >= limits.weak)
            for chance, high in zip(dangerous.tolist(), strong.tolist(), strict=True)
        ]

    return list(map(Verdict, ranks(1.0, 0.0), ranks(rules.hold.probability_share, growth_lg)))


class Figures(NamedTuple):
    """The fields of a ZoneAssessment that a distribution of heights gives, in their order."""

    height_m: float | None = None
    height_range_m: tuple[float, float] | None = None
    probability: float | None = None
    strong_probability: float | None = None


def figures(rules: LevelRules, odds: Odds) -> list[Figures]:
    """The height is the median, and its range holds four waves in five."""
    low, median, high = odds.heights_m(_RANGE_AND_MEDIAN).clip(max=_HIGHEST_M).round(3).tolist()
    dangerous, strong = (odds.probability(h).round(4).tolist() for h in (rules.dangerous_m, rules.strong_m))
    return list(map(Figures, median, zip(low, high, strict=True), dangerous, strong))
