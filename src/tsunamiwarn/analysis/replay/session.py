"""A whole replay as its user sees it: progress, the files, the summary and the picture."""

import time
from collections.abc import Iterator

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.text import Text

from tsunamiwarn.analysis.replay.folder import PICTURE, ReplayFolder, final_solutions
from tsunamiwarn.analysis.replay.picture import save_picture
from tsunamiwarn.analysis.replay.player import play
from tsunamiwarn.analysis.replay.sources import Source
from tsunamiwarn.analysis.replay.summary import summarise
from tsunamiwarn.analysis.replay.traces import TraceWriter
from tsunamiwarn.analysis.scenario.outcome import check_outcome
from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.times import to_datetime
from tsunamiwarn.engine.rules import Rules
from tsunamiwarn.engine.wave_watch import REVIEW_EVERY_S


def run_replay(source: Source, rules: Rules, folder: ReplayFolder, speed: float | None, forecast: bool = False) -> None:
    """`speed` is seconds of data to a second of the wall clock; None is as fast as it goes."""
    console, journal, recording = Console(record=True, highlight=False), folder.journal, source.recording
    console.width = max(console.width, 100) if not console.is_terminal else console.width
    stations = {channel.station for channel in recording.channels}
    span = f"{to_datetime(recording.start):%Y-%m-%d %H:%M:%S} UTC, {(recording.end - recording.start) / 60:.0f} min"
    gauges = {gauge.place.name for gauge in recording.gauges}
    heard = f"{len(stations)} station(s)" + (f" and {len(gauges)} gauge(s)" if gauges else "")
    console.print(Text(f"EXERCISE. Replaying {source.title}: {heard}, from {span}", style="bold"))
    try:
        clocks = play(recording, rules, journal, source.title, traces=TraceWriter(folder.path), forecast=forecast)
        _follow(_paced(clocks, speed), source, folder)
    finally:
        folder.finish()
    checks = []
    if source.scenario:
        checks = check_outcome(source.scenario, final_solutions(journal), journal.records(Assessment))
    for part in summarise(journal, rules.decider.coast, checks, recording.channels, rules.network):
        console.print(part)
    (folder.path / "summary.txt").write_text(console.export_text(), encoding="utf-8")
    save_picture(folder.path / PICTURE, source.title, recording, journal, rules.decider.coast)
    console.print(Text(f"\nIn {folder.path}: timeline.jsonl, events.xml, messages/, {PICTURE} and the journal."))


def _follow(clocks: Iterator[float], source: Source, folder: ReplayFolder) -> None:
    start, end = source.recording.start, source.recording.end
    columns = (TextColumn("{task.description}"), BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    errors = Console(stderr=True, highlight=False)
    with Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal) as progress:
        task, shown_at = progress.add_task("", total=end - start), 0.0
        for clock in clocks:
            for bulletin in (record for record in folder.catch_up() if isinstance(record, Bulletin)):
                news = f"bulletin {bulletin.number}, {bulletin.kind}, {len(bulletin.levels)} zone(s) under alert"
                errors.print(Text(f"{to_datetime(clock):%H:%M:%S} event {bulletin.event}: {news}"), soft_wrap=True)
            if time.monotonic() - shown_at > 0.1:
                shown_at = time.monotonic()
                progress.update(task, completed=clock - start, description=f"{to_datetime(clock):%H:%M:%S} UTC")


def _paced(clocks: Iterator[float], speed: float | None) -> Iterator[float]:
    started, played_s, last = time.monotonic(), 0.0, None
    for clock in clocks:
        if last is None:
            started, last = time.monotonic(), clock - 1
        played_s, last = played_s + min(clock - last, REVIEW_EVERY_S), clock  # A long silence is not waited out.
        yield clock
        if speed:
            time.sleep(max(started + played_s / speed - time.monotonic(), 0.0))
