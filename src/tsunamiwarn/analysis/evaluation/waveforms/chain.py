"""The costly half of a case, run once: the seismic chain, and all that it handed to the decision."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from tsunamiwarn.analysis.evaluation.rule_sets import Region
from tsunamiwarn.analysis.evaluation.waveforms.cases import Records
from tsunamiwarn.analysis.evaluation.waveforms.endings import Ending, read_endings
from tsunamiwarn.analysis.replay.player import play
from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.model import Scenario
from tsunamiwarn.core.datamodel.assessments import WITHDRAWALS, Assessment
from tsunamiwarn.core.datamodel.notes import Stage, StageChange
from tsunamiwarn.core.datamodel.readings import Shaking
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.engine.rules import Rules, load_rules
from tsunamiwarn.inputs.waveforms.recording import Recording

_DAY_S = 86400.0


@dataclass(frozen=True, slots=True)
class Step:
    """One call for a decision, with what was new since the last."""

    at: float
    solution: Solution | None
    shaking: tuple[Shaking, ...]


@dataclass(frozen=True, slots=True)
class ChainLog:
    """The steps of each event, and the events that were withdrawn. Gaps are no part of `station_days`."""

    steps: Mapping[str, tuple[Step, ...]] = field(default_factory=dict)
    withdrawn: tuple[str, ...] = ()
    stations: int = 0
    station_days: float = 0.0
    end: float | None = None
    endings: tuple[Ending, ...] = ()

    def solutions(self, event: str) -> list[Solution]:
        return [step.solution for step in self.steps[event] if step.solution]


@dataclass(frozen=True, slots=True)
class ChainJob:
    data: Records | Scenario
    region: Region
    profile: str | None

    def ingredients(self) -> object:
        data = self.data.content if isinstance(self.data, Records) else self.data.model_dump_json()
        return data, self.region.content, self.profile

    def __call__(self) -> ChainLog:
        rules = _rules(self.region, self.profile)
        recording = self.data.read() if isinstance(self.data, Records) else generate(self.data)
        if not recording.segments:  # Every station is out.
            return ChainLog()
        with Journal() as journal:
            for _ in play(recording, rules, journal, "evaluation"):
                pass
            return read_log(journal, recording)


@lru_cache(maxsize=2)
def _rules(region: Region, profile: str | None) -> Rules:
    rules = load_rules(region.folder, profile=profile)
    region.refuse_changed()
    return rules


def read_log(journal: Journal, recording: Recording) -> ChainLog:
    steps, solutions, shaking = defaultdict(list), dict[str, Solution](), defaultdict[str | None, list[Shaking]](list)
    for entry in journal.entries([Solution, Shaking, Assessment]):
        record = entry.record
        if isinstance(record, Solution):
            solutions[record.event] = replace(record, arrivals=(), station_magnitudes=())
        elif isinstance(record, Shaking):
            shaking[entry.event].append(record)
        elif not record.has_reason(*WITHDRAWALS):
            news = solutions.pop(record.event, None), tuple(shaking.pop(record.event, ()))
            steps[record.event].append(Step(record.at, *news))
    withdrawn = tuple(each.event for each in journal.latest(StageChange) if each.stage is Stage.WITHDRAWN)
    stations = len({channel.station for channel in recording.channels})
    by_event = {event: tuple(own) for event, own in steps.items()}
    return ChainLog(
        by_event, withdrawn, stations, _station_days(recording), recording.end, tuple(read_endings(journal))
    )


def _station_days(recording: Recording) -> float:
    """A station counts while any of its channels has data."""
    heard_until, total_s = dict[str, float](), 0.0
    for segment in sorted(recording.segments, key=lambda each: each.start):
        start = max(segment.start, heard_until.get(segment.channel.station, segment.start))
        total_s += max(segment.end - start, 0.0)
        heard_until[segment.channel.station] = max(start, segment.end)
    return total_s / _DAY_S
