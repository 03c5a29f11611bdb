"""The folder that a replay writes. Its files grow as the replay goes, so an interrupted one keeps what it knew."""

import json
import shutil
from pathlib import Path

from tsunamiwarn.analysis.replay import traces
from tsunamiwarn.analysis.replay.timeline import Timeline
from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.coast import CoastState
from tsunamiwarn.core.datamodel.detections import Detection
from tsunamiwarn.core.datamodel.notes import RunStart, Stage, StageChange
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.datamodel.tensors import Inversion
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.journal.store import FILE_NAME, Journal
from tsunamiwarn.warning.bulletins.folder import write_bulletin
from tsunamiwarn.warning.bulletins.quakeml import to_quakeml

PICTURE = "overview.png"
_JOURNAL_FILES = (FILE_NAME, f"{FILE_NAME}-wal", f"{FILE_NAME}-shm")
_FILES = ("timeline.jsonl", "events.xml", PICTURE, "summary.txt", traces.FILE_NAME, *_JOURNAL_FILES)
_RESULTS = (Solution, Inversion, Assessment, CoastState, Bulletin, Detection)
_FOLDERS = ("messages", "configuration")


def refuse_used(path: Path, overwrite: bool) -> None:
    """Only a replay's own results are ever replaced, and only when asked."""
    if path.exists() and not path.is_dir():
        raise InputError(f"{path}: this is a file; the results need a folder")
    found = [name for name in _FILES + _FOLDERS if (path / name).exists()]
    if not found:
        return
    if not (path / FILE_NAME).is_file():
        raise InputError(f"{path}: it holds {found[0]}, but no replay; choose another folder")
    with Journal(path / FILE_NAME, read_only=True) as journal:
        if any(run.live for run in journal.records(RunStart)):
            raise InputError(f"{path}: it holds the journal of a live service, which a replay never replaces")
    if not overwrite:
        raise InputError(f"{path}: it holds an earlier replay; choose another folder, or add --overwrite")


class ReplayFolder:
    """Raises OSError where the disk refuses."""

    def __init__(self, path: Path, region: Path, rule_file: Path | None) -> None:
        self.path = path
        self._read_until = 0
        self._timeline = Timeline()
        for name in _FILES:
            (path / name).unlink(missing_ok=True)
        shutil.rmtree(path / "messages", ignore_errors=True)
        (path / "messages").mkdir(parents=True)
        (path / "timeline.jsonl").touch()
        self.journal = Journal(path / FILE_NAME)
        _save_configuration(path / "configuration", region, rule_file)

    def catch_up(self) -> list[object]:
        """Write out the journal's new results, and return them."""
        if self.journal.last_number == self._read_until:
            return []
        records = [each.record for each in self.journal.entries(_RESULTS, after=self._read_until)]
        self._read_until = self.journal.last_number
        with (self.path / "timeline.jsonl").open("a", encoding="utf-8") as timeline:
            for record in records:
                timeline.writelines(
                    json.dumps(line, ensure_ascii=False) + "\n" for line in self._timeline.lines(record)
                )
                if isinstance(record, Bulletin):
                    write_bulletin(self.path / "messages", record)
        return records

    def finish(self) -> None:
        self.catch_up()
        (self.path / "events.xml").write_bytes(to_quakeml(final_solutions(self.journal), exercise=True))
        if self.journal.failure:
            raise OSError(f"the journal could not be written: {self.journal.failure}")


def final_solutions(journal: Journal) -> list[Solution]:
    """The last of each event that was not withdrawn, in order of origin."""
    withdrawn = {change.event for change in journal.latest(StageChange) if change.stage is Stage.WITHDRAWN}
    standing = [solution for solution in journal.latest(Solution) if solution.event not in withdrawn]
    return sorted(standing, key=lambda solution: solution.hypocentre.origin_time)


def _save_configuration(saved: Path, region: Path, rule_file: Path | None) -> None:
    """A region's folder in its own right: `--region` can name it to repeat the replay."""
    if region.resolve() != saved.resolve():
        shutil.rmtree(saved, ignore_errors=True)
        for name in ("rules", "zones"):
            for file in (path for path in (region / name).rglob("*") if path.is_file()):
                (saved / file.relative_to(region)).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, saved / file.relative_to(region))
    if rule_file and rule_file.resolve() != (saved / rule_file.name).resolve():
        shutil.copyfile(rule_file, saved / rule_file.name)
