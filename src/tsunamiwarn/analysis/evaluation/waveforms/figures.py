"""The figures of an evaluation on waveforms."""

from collections.abc import Sequence

import numpy as np

from tsunamiwarn.analysis.evaluation.decisions import ALERT_LEVELS
from tsunamiwarn.analysis.evaluation.report import charts
from tsunamiwarn.analysis.evaluation.report.canvas import BLUE, GREY, RED, Map, sheet, to_png
from tsunamiwarn.analysis.evaluation.report.charts import Score
from tsunamiwarn.analysis.evaluation.report.model import Picture
from tsunamiwarn.analysis.evaluation.rule_sets import RuleSet
from tsunamiwarn.analysis.evaluation.waveforms.scoring import CaseResult, Finding
from tsunamiwarn.analysis.evaluation.waveforms.tables import MAGNITUDE_MINUTES
from tsunamiwarn.analysis.evaluation.waveforms.tally import tally
from tsunamiwarn.core.datamodel.assessments import Level


def trade_off(results: Sequence[CaseResult], rule_sets: Sequence[RuleSet]) -> Picture:
    def score(rules: RuleSet, level: Level) -> tuple[int, int]:
        counted = tally(results, rules, level)
        return counted.false_alarms, counted.caught

    points, curves = dict[str, list[Score]](), dict[str, list[Score]]()
    for rules in rule_sets:
        if rules.step:
            curves.setdefault(rules.step[0], []).append(Score(rules.step[1], *score(rules, rules.swept_level)))
        else:
            points[rules.name] = [Score(level, *score(rules, level)) for level in ALERT_LEVELS]
    caption = "Up and to the left is better. A point counts the alerts of its level or higher."
    return charts.trade_off(caption, tally(results, rule_sets[0], Level.POSSIBLE).due, points, curves)


def errors(findings: Sequence[Finding]) -> Picture:
    figure, (growth, timing) = sheet(2, height_in=4.0)
    for each in findings:
        sized = [(s.at - each.source.time, s.magnitude.value) for s in each.solutions if s.magnitude]
        if sized and each.source.magnitude is not None:
            after_s, values = np.transpose(sized)
            growth.step(after_s / 60, values - each.source.magnitude, where="post", color=BLUE, alpha=0.5, linewidth=1)
    growth.axhline(0, color=GREY, linestyle=":")
    growth.set(xlim=(0, MAGNITUDE_MINUTES[-1]), xlabel="Minutes after the origin", ylabel="Ours less the true Mw")
    located, sized_s = [each.located_s for each in findings], [each.sized_s for each in findings]
    for label, colour, line, times_s in (("located", BLUE, "-", located), ("sized", RED, "--", sized_s)):
        minutes = [0.0, *sorted(each / 60 for each in times_s if each is not None)]
        timing.step(
            minutes, 100 * np.arange(len(minutes)) / len(findings), line, where="post", color=colour, label=label
        )
    timing.set(ylim=(0, 103), xlabel="Minutes after the origin", ylabel="Share of the sources, %")
    timing.legend(loc="lower right")
    return Picture("Magnitude and reaction", "On the left, a line for each source.", to_png(figure))


def epicentres(findings: Sequence[Finding]) -> Picture:
    figure, (axes,) = sheet(width_in=11, height_in=5.5)
    pairs = [(each.source, each.last.hypocentre) for each in findings if each.last]
    true, ours = ([(pair[side].latitude, pair[side].longitude) for pair in pairs] for side in (0, 1))
    lost = [(each.source.latitude, each.source.longitude) for each in findings if not each.last]
    chart = Map(axes, *zip(*true, *ours, *lost, strict=True))
    for start, end in zip(true, ours, strict=True):
        axes.plot(chart.east([start[1], end[1]]), [start[0], end[0]], color="black", linewidth=0.8)
    chart.mark(true, "o", "white", "true")
    chart.mark(ours, ".", BLUE, "ours")
    chart.mark(lost, "X", RED, f"not located: {len(lost)}")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=9)
    return Picture("Epicentres", "Each true epicentre, joined to that of the last solution.", to_png(figure))
