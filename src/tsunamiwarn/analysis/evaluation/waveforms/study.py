"""An evaluation on waveforms, from the cases to the report."""

from collections.abc import Sequence

from tsunamiwarn.analysis.evaluation.fingerprints import fingerprint
from tsunamiwarn.analysis.evaluation.jobs import Failure, Runner
from tsunamiwarn.analysis.evaluation.report.model import Picture, Report, Table
from tsunamiwarn.analysis.evaluation.rule_sets import RuleSet, decider_of
from tsunamiwarn.analysis.evaluation.waveforms import figures, tables
from tsunamiwarn.analysis.evaluation.waveforms.cases import Case
from tsunamiwarn.analysis.evaluation.waveforms.chain import ChainJob, ChainLog
from tsunamiwarn.analysis.evaluation.waveforms.deciding import DecisionJob, EventAlerts
from tsunamiwarn.analysis.evaluation.waveforms.scoring import CaseResult, find_sources
from tsunamiwarn.analysis.scenario.model import Scenario
from tsunamiwarn.core.errors import InputError


def study_waveforms(
    title: str, cases: Sequence[Case], rule_sets: Sequence[RuleSet], runner: Runner, mistakes: Sequence[str] = ()
) -> Report:
    """Raises InputError if no case can be replayed."""
    results, failures = run_cases(cases, rule_sets, runner)
    if not results:
        raise InputError("\n".join(["no case could be replayed", *mistakes, *failures[:10]]))
    named, steps = [each for each in rule_sets if not each.step], [each for each in rule_sets if each.step]
    findings = [each for result in results for each in result.findings]
    parts: list[Table | Picture] = [
        tables.accuracy(results),
        tables.coverage(results),
        tables.by_level(results, named, "levels", "Alerts"),
        *([tables.by_level(results, steps, "sweep", "Sweep")] if steps else []),
        tables.magnitudes(results),
        tables.coverage_by_source(results),
    ]
    if findings:
        parts += [figures.errors(findings), figures.trade_off(results, rule_sets), figures.epicentres(findings)]
    parts += tables.endings(results)
    parts += [*tables.alerts(results, named), tables.sources(results), tables.cases(results, named[0])]
    return Report(title, _notes(results, named[0]), parts, [*mistakes, *failures])


def run_cases(
    cases: Sequence[Case], rule_sets: Sequence[RuleSet], runner: Runner
) -> tuple[list[CaseResult], list[str]]:
    """The results, and why each other case failed. The chain runs once, under the region's own rules."""
    chains = [ChainJob(case.data, rule_sets[0].region, case.profile) for case in cases]
    replayed, failures = [], []
    for case, log in zip(cases, runner.run("Replaying", chains, ChainLog), strict=True):
        if isinstance(log, Failure):
            failures.append(f"{case.name}: {log.cause}")
        else:
            replayed.append((case, log, fingerprint(log)))
    jobs = [DecisionJob(log, content, rules) for rules in rule_sets for _, log, content in replayed]
    decided, results = runner.run("Deciding", jobs, dict[str, EventAlerts]), []
    for index, (case, log, _) in enumerate(replayed):
        own = dict(zip(rule_sets, decided[index :: len(replayed)], strict=True))
        failures += [f"{case.name}: {rules.name}: {x.cause}" for rules, x in own.items() if isinstance(x, Failure)]
        alerts = {rules: each for rules, each in own.items() if not isinstance(each, Failure)}
        if len(alerts) == len(own):
            findings = find_sources(case.sources or (), log, decider_of(rule_sets[0]))
            results.append(CaseResult(case, log, findings, alerts))
    return results, failures


def _notes(results: Sequence[CaseResult], reference: RuleSet) -> list[str]:
    synthetic = sum(isinstance(each.case.data, Scenario) for each in results)
    findings = [each for result in results for each in result.findings]
    notes = [
        f"{len(results) - synthetic} case(s) of real records and {synthetic} synthetic, of which"
        f" {sum(each.is_quiet for each in results)} quiet. {sum(each.last is not None for each in findings)} of"
        f" {len(findings)} true source(s) were located.",
        f"An alert is due where the rule set {reference.name} gives one for the true source, unless the truth has the"
        " wave's height. So a miss here is the seismic chain's; history judges the rules.",
    ]
    if synthetic:
        notes.append("Synthetic records test the logic, and say little of the errors on real ones.")
    if unknown := [each.case.name for each in results if each.case.sources is None]:
        notes.append(f"No truth is given for {', '.join(unknown)}: replayed, but not scored.")
    return notes
