"""The tables of an evaluation on waveforms."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from tsunamiwarn.analysis.evaluation.decisions import ALERT_LEVELS
from tsunamiwarn.analysis.evaluation.estimates import rate, share
from tsunamiwarn.analysis.evaluation.report.model import Cell, Column, Table, share_column
from tsunamiwarn.analysis.evaluation.rule_sets import RuleSet
from tsunamiwarn.analysis.evaluation.waveforms.endings import UNAIDED_WAIT_S
from tsunamiwarn.analysis.evaluation.waveforms.scoring import CaseResult, Finding
from tsunamiwarn.analysis.evaluation.waveforms.stated_errors import CONFIDENCE, ELLIPSE_SIGMAS, RANGE_SIGMAS
from tsunamiwarn.analysis.evaluation.waveforms.tally import tally
from tsunamiwarn.analysis.scenario.model import Scenario
from tsunamiwarn.core.datamodel.assessments import Level
from tsunamiwarn.core.times import to_iso

MAGNITUDE_MINUTES = (3, 5, 10, 20)

_CASE, _RULE_SET = Column("case", "Case"), Column("rule_set", "Rule set")
# A figure added here goes into the table of sources and into the summary.
_MEASURES: tuple[tuple[Column, Callable[[Finding], float | None]], ...] = (
    (Column("epicentre_error_km", "Epicentre error, km", ".0f"), lambda each: each.epicentre_error_km),
    (Column("depth_error_km", "Depth error, km", ".0f"), lambda each: each.depth_error_km),
    (Column("magnitude_error", "Magnitude error", ".2f"), lambda each: each.magnitude_error),
    (Column("located_s", "Located, s", ".0f"), lambda each: each.located_s),
    (Column("sized_s", "Sized, s", ".0f"), lambda each: each.sized_s),
)


def _findings(results: Sequence[CaseResult]) -> Iterator[tuple[str, CaseResult, Finding]]:
    for result in results:
        for number, finding in enumerate(result.findings, 1):
            yield result.case.name + (f" ({number})" if len(result.findings) > 1 else ""), result, finding


def accuracy(results: Sequence[CaseResult]) -> Table:
    findings, rows = [finding for *_, finding in _findings(results)], list[list[Cell]]()
    for column, measure in _MEASURES:
        if values := [value for each in findings if (value := measure(each)) is not None]:
            spread = np.percentile(np.abs(values), (50, 95, 100)).tolist()
            rows.append([column.heading, len(values), len(findings), float(np.mean(values)), *spread])
    columns = [Column("measure", "Measure"), Column("count", "Measured", "d"), Column("sources", "Of", "d")]
    headings = {"mean": "Mean", "median_size": "Median size", "p95_size": "95% within", "worst_size": "Worst"}
    columns += [Column(key, heading, ".2f") for key, heading in headings.items()]
    caption = "Errors are ours less the truth, in the last solution. Times count from the origin, with no link delay."
    return Table("accuracy", "Errors and reaction time", caption, columns, rows, in_terminal=True)


def coverage(results: Sequence[CaseResult]) -> Table:
    findings, rows = [finding for *_, finding in _findings(results)], list[list[Cell]]()
    # A lower bound is easier to meet, so the settled magnitudes are also shown alone.
    settled = [each for each in findings if each.last and each.last.magnitude and not each.last.magnitude.lower_bound]
    for name, limit, sigmas in (
        ("Epicentre", ELLIPSE_SIGMAS, [each.epicentre_sigmas for each in findings]),
        ("Magnitude", RANGE_SIGMAS, [each.magnitude_sigmas for each in findings]),
        ("Magnitude, less lower bounds", RANGE_SIGMAS, [each.magnitude_sigmas for each in settled]),
    ):
        if known := [each for each in sigmas if each is not None]:
            inside = sum(each <= limit for each in known)
            factor = float(np.quantile(known, CONFIDENCE, method="inverted_cdf")) / limit
            rows.append([name, inside, len(known), share(inside, len(known)), factor])
    columns = [Column("measure", "Measure"), Column("inside", "Inside", "d"), Column("count", "Of", "d")]
    columns += [share_column("inside_share", "Share inside"), Column("factor", "Factor for 90%", ".2f")]
    caption = (
        "How often the truth lies inside the last solution's 90% ellipse, and within its magnitude's 90% range (for a"
        " lower bound, not below it). In brackets, the 95% confidence interval. Stated errors times the factor would"
        " have held nine in ten. A source that was not located, or not sized, is not counted."
    )
    return Table("coverage", "The truth within the stated 90% errors", caption, columns, rows, in_terminal=True)


def coverage_by_source(results: Sequence[CaseResult]) -> Table:
    rows: list[list[Cell]] = []
    for name, _, each in _findings(results):
        if each.last:
            ellipse, size = each.last.hypocentre.ellipse, each.last.magnitude
            axes_km = ELLIPSE_SIGMAS * ellipse.major_km, ELLIPSE_SIGMAS * ellipse.minor_km
            rows.append([name, each.epicentre_error_km, *axes_km, *_verdict(each.epicentre_sigmas, ELLIPSE_SIGMAS)])
            low = size.value - RANGE_SIGMAS * size.error if size else None
            high = size.value + RANGE_SIGMAS * size.error if size and not size.lower_bound else None
            rows[-1] += [each.source.magnitude, low, high, *_verdict(each.magnitude_sigmas, RANGE_SIGMAS)]
    columns = [_CASE, Column("epicentre_error_km", "Error, km", ".1f")]
    columns += [Column("major_km", "Major, km", ".1f"), Column("minor_km", "Minor, km", ".1f")]
    columns += [Column("epicentre_sigmas", "Sigmas", ".2f"), Column("in_ellipse", "In ellipse")]
    columns += [Column("true_mw", "True Mw", ".1f"), Column("mw_from", "From", ".2f"), Column("mw_to", "To", ".2f")]
    columns += [Column("magnitude_sigmas", "Sigmas", ".2f"), Column("in_range", "In range")]
    caption = (
        "The half-axes of the 90% ellipse, and the magnitude's 90% range, which a lower bound leaves open above. The"
        f" truth is inside up to {ELLIPSE_SIGMAS:.3f} and {RANGE_SIGMAS:.3f} stated standard deviations."
    )
    return Table("coverage-by-source", "Stated errors of each source", caption, columns, rows, in_terminal=True)


def _verdict(sigmas: float | None, limit: float) -> tuple[Cell, Cell]:
    return sigmas, None if sigmas is None else "yes" if sigmas <= limit else "no"


def by_level(results: Sequence[CaseResult], rule_sets: Sequence[RuleSet], name: str, title: str) -> Table:
    station_days, rows = sum(each.log.station_days for each in results if each.is_quiet), list[list[Cell]]()
    for level in ALERT_LEVELS:
        for rules in rule_sets:
            t = tally(results, rules, level)
            delays_s = np.percentile(t.caught_s, (50, 95)).tolist() if t.caught else [None, None]
            caught = t.due, t.caught, t.due - t.caught, share(t.caught, t.due)
            rows.append([level, rules.name, *caught, *delays_s, t.undue, t.phantoms, t.in_noise])
            rows[-1] += [station_days, rate(t.in_noise, station_days)]
    columns = (
        Column("level", "From level"),
        _RULE_SET,
        *(Column(each.lower(), each, "d") for each in ("Due", "Caught", "Missed")),
        share_column("caught_share", "Share caught"),
        Column("median_alert_s", "Median alert, s", ".0f"),
        Column("p95_alert_s", "95% within, s", ".0f"),
        Column("undue", "Not due", "d"),
        Column("phantoms", "Phantoms", "d"),
        Column("noise_alarms", "In noise", "d"),
        Column("noise_station_days", "Station-days", ".2f"),
        Column("noise_alarms_per_station_day", "For each station-day", ".3g", with_interval=True),
    )
    caption = (
        "Alerts of that level or higher, at any time. The false ones are for a true source that called for none (not"
        " due), for an event that no source explains (phantoms), or in a quiet case (in noise). In brackets, the 95%"
        " confidence interval. The same sources are due in every row, so a higher level misses those that need less."
    )
    return Table(name, title, caption, columns, rows, in_terminal=True)


def magnitudes(results: Sequence[CaseResult]) -> Table:
    rows: list[list[Cell]] = []
    for name, result, each in _findings(results):
        if each.source.magnitude is not None:
            in_time = [each.magnitude_at(60 * minutes) for minutes in MAGNITUDE_MINUTES]
            length_min = None if result.log.end is None else (result.log.end - each.source.time) / 60
            rows.append([name, each.source.magnitude, *in_time, each.magnitude, length_min])
    columns = [_CASE, Column("true_mw", "True Mw", ".1f")]
    columns += [Column(f"mw_{minutes}_min", f"{minutes} min", ".2f") for minutes in MAGNITUDE_MINUTES]
    columns += [Column("last_mw", "Last", ".2f"), Column("records_end_min", "Records end, min", ".0f")]
    caption = "The preferred magnitude that stood at each time after the origin. It stays when the records end."
    return Table("magnitudes", "Magnitude against time", caption, columns, rows, in_terminal=True)


def sources(results: Sequence[CaseResult]) -> Table:
    rows: list[list[Cell]] = [
        [
            name,
            to_iso(each.source.time)[:19] + "Z",
            *(each.source.latitude, each.source.longitude, each.source.depth_km, each.source.magnitude),
            "yes" if each.is_alert_due else "no",
            each.last.stations if each.last else None,
            *(measure(each) for _, measure in _MEASURES),
        ]
        for name, _, each in _findings(results)
    ]
    columns = [_CASE, Column("time", "Origin"), Column("latitude", "Latitude", ".2f")]
    columns += [Column("longitude", "Longitude", ".2f"), Column("depth_km", "Depth, km", ".0f")]
    columns += [Column("magnitude", "Mw", ".1f"), Column("alert_due", "Alert due"), Column("stations", "Stations", "d")]
    columns += [column for column, _ in _MEASURES]
    return Table("sources", "Each source", "The truth, and how far off the engine was.", columns, rows)


def alerts(results: Sequence[CaseResult], rule_sets: Sequence[RuleSet]) -> list[Table]:
    rows: list[list[Cell]] = []
    for rules in rule_sets:
        for name, result, each in _findings(results):
            delays_s = [result.reached_s(each, rules, level) for level in ALERT_LEVELS]
            outcomes = ("missed", "caught") if each.is_alert_due else ("no alert", "not due")
            last = [result.alerts[rules][event].last_level for event in each.events]
            standing = max(last, key=lambda level: level.rank, default=Level.NONE)
            rows.append([rules.name, name, each.main_event, outcomes[delays_s[0] is not None], *delays_s, standing])
        for result in results:
            for event in result.phantoms(rules, Level.POSSIBLE):
                own, opened_at = result.alerts[rules][event], result.log.steps[event][0].at
                delays_s = [own.reached_at[x] - opened_at if x in own.reached_at else None for x in ALERT_LEVELS]
                outcome = "in noise" if result.is_quiet else "phantom"
                rows.append([rules.name, result.case.name, event, outcome, *delays_s, own.last_level])
    columns = [_RULE_SET, _CASE, Column("event", "Event"), Column("outcome", "Outcome")]
    columns += [Column(f"{level}_s", f"{level.capitalize()}, s", ".0f") for level in ALERT_LEVELS]
    columns += [Column("last_level", "At the end")]
    missed = [row for row in rows if row[3] == "missed"]
    false = [row for row in rows if row[3] in ("not due", "phantom", "in noise")]
    clock = "Times count from the origin, or from the opening of an event that has no true source."
    return [
        Table("misses", "Misses", "An alert was due, and none came.", columns[:4], [row[:4] for row in missed], True),
        Table("false-alarms", "False alarms", clock, columns, false, in_terminal=True),
        Table("alerts", "Each alert", clock, columns, rows),
    ]


def endings(results: Sequence[CaseResult]) -> list[Table]:
    """None unless an alarm had gauges."""
    rows: list[list[Cell]] = []
    for name, result, each in _findings(results):
        if zones := [ending for ending in result.log.endings if ending.event in each.events]:
            proposed = [ending.proposed_at for ending in zones if ending.proposed_at is not None]
            unaided_min = (max(ending.unaided_at for ending in zones) - each.source.time) / 60
            ended_min = (max(proposed) - each.source.time) / 60 if len(proposed) == len(zones) else None
            saved_min = float(np.mean([ending.saved_s for ending in zones])) / 60
            rows.append([name, len(zones), len(proposed), ended_min, unaided_min, saved_min])
    columns = [_CASE, Column("zones", "Zones alerted", "d")]
    columns += [Column("cleared", "Cleared by the sea", "d"), Column("ended_min", "All clear, min", ".0f")]
    columns += [Column("unaided_min", "With no gauge, min", ".0f"), Column("saved_min", "Sooner a zone, min", ".0f")]
    caption = (
        "When the gauges supported the all-clear, under the region's own rules. With no gauge, a zone is taken to be"
        f" cancelled {UNAIDED_WAIT_S / 3600:g} h after its wave was due. The saving is the mean over the zones alerted."
    )
    return [Table("endings", "Alarms ended by the sea", caption, columns, rows, in_terminal=True)] if rows else []


def cases(results: Sequence[CaseResult], rules: RuleSet) -> Table:
    rows: list[list[Cell]] = []
    for result in results:
        case, log, own = result.case, result.log, result.alerts[rules]
        kind = "unknown" if case.sources is None else "quiet" if result.is_quiet else "earthquake"
        highest = max((x for each in own.values() for x in each.reached_at), key=lambda x: x.rank, default=Level.NONE)
        others = len(result.other_events), sum(own[event].had_potential for event in result.other_events)
        data = "synthetic" if isinstance(case.data, Scenario) else "real"
        rows.append([case.name, data, kind, case.profile, log.stations, log.station_days, *others, highest])
    columns = [_CASE, Column("records", "Records"), Column("truth", "Truth"), Column("profile", "Profile")]
    columns += [Column("stations", "Stations", "d"), Column("station_days", "Station-days", ".3f")]
    columns += [Column("other_events", "Other events", "d"), Column("with_potential", "With a tsunami potential", "d")]
    caption = (
        f"Other events match no true source; a small real earthquake may be one. Levels are those of {rules.name}."
    )
    return Table("cases", "Each case", caption, [*columns, Column("highest_level", "Highest level")], rows)
