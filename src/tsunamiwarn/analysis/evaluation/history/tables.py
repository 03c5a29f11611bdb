"""The tables of an evaluation on history."""

from collections.abc import Mapping, Sequence

from tsunamiwarn.analysis.evaluation.decisions import ALERT_LEVELS
from tsunamiwarn.analysis.evaluation.estimates import share
from tsunamiwarn.analysis.evaluation.history.past import Past
from tsunamiwarn.analysis.evaluation.history.tally import Decided, Tally, tally, verdict
from tsunamiwarn.analysis.evaluation.report.model import Cell, Column, Table, share_column
from tsunamiwarn.analysis.evaluation.rule_sets import RuleSet
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.times import to_iso
from tsunamiwarn.warning.decision.settings import LevelRules

Results = Mapping[RuleSet, Sequence[Decided]]

_RULE_SET, _LEVEL = Column("rule_set", "Rule set"), Column("level", "From level")
_PLACE = Column("latitude", "Latitude", ".2f"), Column("longitude", "Longitude", ".2f")
_HEIGHT = Column("coast_height_m", "On the coast, m", ".2f")
_STATISTICS = (
    *(Column(name, name, "d") for name in ("N", "T", "T1", "W", "W1")),
    Column("missed", "Missed", "d"),
    Column("false_alarms", "False", "d"),
    *(share_column(name.replace("/", "_of_"), name) for name in ("W/N", "W1/W", "T1/N", "W1/T1")),
    Column("T2", "T2", "d"),
    Column("W2", "W2", "d"),
)
_EARTHQUAKE = (
    _RULE_SET,
    Column("id", "Id"),
    Column("time", "Time"),
    Column("place", "Place"),
    *_PLACE,
    Column("depth_km", "Depth, km", ".0f"),
    Column("magnitude", "M", ".1f"),
    Column("level", "Level"),
    _HEIGHT,
    Column("world_height_m", "Anywhere, m", ".2f"),
)


def _statistics(t: Tally) -> list[Cell]:
    ratios = (
        (t.alarms, t.earthquakes),
        (t.justified, t.alarms),
        (t.dangerous, t.earthquakes),
        (t.justified, t.dangerous),
    )
    counts = t.earthquakes, t.tsunamis, t.dangerous, t.alarms, t.justified, t.missed, t.false_alarms
    return [*counts, *(share(*pair) for pair in ratios), t.strong, t.strong_justified]


def by_level(results: Results, heights: LevelRules) -> Table:
    rows = [
        [sources, level, rules.name, *_statistics(tally((d for d in own if d[0].is_near in kinds), heights, level))]
        for sources, kinds in (("all", {True, False}), ("near", {True}), ("distant", {False}))
        for level in ALERT_LEVELS
        for rules, own in results.items()
    ]
    caption = (
        "N: earthquakes over the classical magnitude threshold of their source zone, and any other that raised an alarm"
        f" or a tsunami. T: tsunamis measured on the coast. T1: those of {heights.dangerous_m:g} m or more. W: alarms"
        f" of that level or higher. W1: those that a T1 justified. T2 and W2: the same for {heights.strong_m:g} m."
        " Near sources lie in the zone of responsibility. In brackets, the 95% confidence interval."
    )
    columns = Column("sources", "Sources"), _LEVEL, _RULE_SET, *_STATISTICS
    return Table("levels", "Statistics for each level", caption, columns, rows, in_terminal=True)


def by_zone(results: Results, heights: LevelRules, zones: Sequence[str]) -> Table:
    rows = [
        [zone, level, rules.name, *_statistics(tally(own, heights, level, zone))]
        for zone in zones
        for level in ALERT_LEVELS
        for rules, own in results.items()
    ]
    caption = "Only a run-up with coordinates in the zone counts for it. On an empty coast every alarm looks false."
    return Table(
        "zones", "Statistics for each zone", caption, (Column("zone", "Zone"), _LEVEL, _RULE_SET, *_STATISTICS), rows
    )


def by_step(steps: Results, heights: LevelRules) -> Table:
    rows = [
        [level, rules.name, *_statistics(tally(own, heights, level))]
        for level in ALERT_LEVELS
        for rules, own in steps.items()
    ]
    caption = "The first rule set with one value changed, on all sources."
    return Table("sweep", "Sweep", caption, (_LEVEL, _RULE_SET, *_STATISTICS), rows, in_terminal=True)


def _earthquake(rules: RuleSet, decided: Decided) -> list[Cell]:
    past, decision = decided
    each = past.earthquake
    source = each.place, each.latitude, each.longitude, each.depth_km, each.magnitude
    time = to_iso(each.origin_time or 0.0)[:19] + "Z"
    return [rules.name, each.id, time, *source, decision.level(), past.coast_height_m, past.world_height_m]


def failures(results: Results, dangerous_m: float) -> list[Table]:
    every = [(rules, each, verdict(*each, dangerous_m)) for rules, own in results.items() for each in own]
    missed = [_earthquake(rules, each) for rules, each, found in every if found == "missed"]
    false = [
        [*_earthquake(rules, each), " ".join(each[1].levels)] for rules, each, found in every if found == "false alarm"
    ]
    unwarned = [
        [zone, height_m, *_earthquake(rules, each)]
        for rules, each, _ in every
        for zone, height_m in each[0].zone_heights_m.items()
        if height_m >= dangerous_m and each[1].level(zone) is Level.NONE
    ]
    in_zone = Column("zone", "Zone"), Column("zone_height_m", "In the zone, m", ".2f"), *_EARTHQUAKE
    wave, alerted = f"{dangerous_m:g} m or more", (*_EARTHQUAKE, Column("zones", "Zones under alert"))
    return [
        Table("misses", "Misses", f"A wave of {wave} on the coast, and no alert.", _EARTHQUAKE, missed, True),
        Table("zone-misses", "Misses in a zone", f"A wave of {wave} in a zone not under alert.", in_zone, unwarned),
        Table("false-alarms", "False alarms", f"An alert, and no wave of {wave} recorded.", alerted, false),
    ]


def orphans(past: Past) -> Table:
    rows: list[list[Cell]] = [
        [each.id, to_iso(each.day)[:10], each.latitude, each.longitude, height_m] for each, height_m in past.orphans
    ]
    caption = "They reached the coast, but the catalogue lacks their earthquakes, so they are in no count."
    columns = Column("tsunami", "NCEI id"), Column("date", "Date"), *_PLACE, _HEIGHT
    return Table("unjoined-tsunamis", "Tsunamis with no earthquake", caption, columns, rows)


def every_decision(results: Results) -> Table:
    rows = [
        [
            *_earthquake(rules, each),
            each[1].probability,
            " ".join(f"{z}={level}" for z, level in each[1].levels.items()),
        ]
        for rules, own in results.items()
        for each in own
    ]
    columns = *_EARTHQUAKE, Column("probability", "Probability"), Column("zones", "Zones")
    return Table("earthquakes", "Every earthquake", "", columns, rows, in_page=False)
