"""The figures of an evaluation on history."""

from collections.abc import Sequence
from itertools import groupby

from tsunamiwarn.analysis.evaluation.decisions import ALERT_LEVELS
from tsunamiwarn.analysis.evaluation.history.tables import Results
from tsunamiwarn.analysis.evaluation.history.tally import Decided, tally, verdict
from tsunamiwarn.analysis.evaluation.report import charts
from tsunamiwarn.analysis.evaluation.report.canvas import GREEN, ORANGE, RED, Map, literal, sheet, to_png
from tsunamiwarn.analysis.evaluation.report.charts import Score
from tsunamiwarn.analysis.evaluation.report.model import Picture, Table
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.warning.decision.decider import Decider

_MARKS = (("false alarm", "o", ORANGE), ("caught", "s", GREEN), ("missed", "X", RED))


def trade_off(named: Results, steps: Results, decider: Decider) -> Picture:
    heights, (first, first_decided) = decider.rules.levels, next(iter(named.items()))

    def score(label: str, decided: Sequence[Decided], level: Level) -> Score:
        counted = tally(decided, heights, level)
        return Score(label, counted.false_alarms, counted.justified)

    points = {rules.name: [score(level, own, level) for level in ALERT_LEVELS] for rules, own in named.items()}
    caption, curves = "Up and to the left is better. A point counts the alarms of its level or higher.", {}
    if by_probability := _by_probability(first_decided, heights.dangerous_m):
        curves["any threshold of probability"] = by_probability
        caption += f" The grey line alarms on the highest zone's probability under {first.name}, and on nothing else."
    for rules, own in steps.items():
        key, value = rules.step or ("", "")
        curves.setdefault(key, []).append(score(value, own, rules.swept_level))
    return charts.trade_off(caption, tally(first_decided, heights, Level.POSSIBLE).dangerous, points, curves)


def _by_probability(decided: Sequence[Decided], dangerous_m: float) -> list[Score]:
    chances = [
        (max(decision.zone_probabilities.values()), (past.coast_height_m or 0.0) >= dangerous_m)
        for past, decision in decided
        if decision.zone_probabilities
    ]
    curve, alarms, caught = [], 0, 0
    for _, equals in groupby(sorted(chances, reverse=True), key=lambda pair: pair[0]):
        outcomes = [happened for _, happened in equals]
        alarms, caught = alarms + len(outcomes), caught + sum(outcomes)
        curve.append(Score("", alarms - caught, caught))
    return curve


def reliability(graded: Results, dangerous_m: float) -> list[Picture | Table]:
    world = {
        rules.name: [(d.probability or 0.0, (past.world_height_m or 0.0) >= dangerous_m) for past, d in own]
        for rules, own in graded.items()
    }
    zones = {
        rules.name: [
            (decision.zone_probabilities.get(zone, 0.0), height_m >= dangerous_m)
            for past, decision in own
            for zone, height_m in past.zone_heights_m.items()
        ]
        for rules, own in graded.items()
    }
    unrecorded_as_none = {
        rules.name: [
            (chance, past.zone_heights_m.get(zone, 0.0) >= dangerous_m)
            for past, decision in own
            for zone, chance in decision.zone_probabilities.items()
        ]
        for rules, own in graded.items()
    }
    caption = (
        f"The probability of {dangerous_m:g} m or more against how often it came, with 95% intervals. Honest"
        " probabilities lie on the diagonal. Most zones have no record of most tsunamis: counting those as harmless"
        " errs low, and keeping only the zones with a record errs high."
    )
    panels = {"Any coast on Earth": world, "Every zone": unrecorded_as_none, "Zones with a record": zones}
    return charts.reliability(caption, panels)


def maps(named: Results, decider: Decider) -> Picture:
    figure, all_axes = sheet(len(named))
    dangerous_m = decider.rules.levels.dangerous_m
    for axes, (rules, own) in zip(all_axes, named.items(), strict=True):
        chart = Map.around(axes, decider.responsibility.geometry)
        judged = [(past.earthquake, verdict(past, decision, dangerous_m)) for past, decision in own if past.is_near]
        for kind, marker, colour in _MARKS:
            places = [(each.latitude, each.longitude) for each, found in judged if found == kind]
            chart.mark(places, marker, colour, f"{kind}: {len(places)}")
        axes.set_title(literal(rules.name))
        axes.legend(loc="lower right", fontsize=9)
    return Picture("Maps", "The sources in the zone of responsibility, at any level of alert.", to_png(figure))
