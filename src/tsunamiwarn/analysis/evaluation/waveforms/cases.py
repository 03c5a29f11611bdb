"""The cases that some paths hold: folders of real records, and scenarios."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tsunamiwarn.analysis.evaluation.fingerprints import files, files_fingerprint, refuse_changed
from tsunamiwarn.analysis.evaluation.report.folder import MANIFEST
from tsunamiwarn.analysis.evaluation.waveforms import truth
from tsunamiwarn.analysis.evaluation.waveforms.truth import Entry, TrueSource, read_truth
from tsunamiwarn.analysis.scenario.library import find_scenario, is_yaml, shipped_scenarios
from tsunamiwarn.analysis.scenario.model import Scenario, load_scenario
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.catalogs.reading import read_catalog
from tsunamiwarn.inputs.gauges.files import with_gauge_files
from tsunamiwarn.inputs.waveforms.recording import Recording, read_recording

_EVENT_FILES = ("event.xml", "event.geojson")
_NOT_RECORDS = re.compile(r"^(\.|readme|licen[cs]e|notes|thumbs\.db|desktop\.ini)|\.(md|pdf|png|ya?ml)$", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Records:
    folder: Path
    content: str

    def read(self) -> Recording:
        recording = with_gauge_files(read_recording([self.folder]), [self.folder], None)
        refuse_changed(self.folder, self.content, files_fingerprint(self.folder))
        return recording


@dataclass(frozen=True, slots=True)
class Case:
    """`sources` is empty for a quiet case, and None where nothing says what happened."""

    name: str
    data: Records | Scenario
    sources: tuple[TrueSource, ...] | None
    profile: str | None = None


def scenario_case(name: str, scenario: Scenario) -> Case:
    sources = (
        TrueSource(
            time=scenario.start_time + each.at_s,
            magnitude=each.mw,
            **each.model_dump(include={"latitude", "longitude", "depth_km", "slow"}),
        )
        for each in scenario.sources
    )
    return Case(name, scenario, tuple(sources), scenario.profile)


def find_cases(names: Sequence[str], truth_file: Path | None, out: Path) -> tuple[list[Case], list[str]]:
    """The cases, and why each that could not be read was left out. Raises InputError."""
    cases, mistakes = list[Case](), list[str]()
    for name in names:
        path = Path(name) if Path(name).is_dir() else find_scenario(name)
        if path is None:
            shipped = ", ".join(shipped_scenarios())
            raise InputError(f"{name}: neither a folder, nor a scenario file, nor one of {shipped}")
        path = path.absolute() if path.name not in ("", "..") else path.resolve()
        nearby = (each for each in (path / truth.FILE_NAME, path.parent / truth.FILE_NAME) if each.is_file())
        chosen = truth_file or (next(nearby, None) if path.is_dir() else None)
        entries = read_truth(chosen) if chosen else {}
        for member in _members(path, entries, chosen):
            if out.resolve().is_relative_to(member.resolve()):
                raise InputError(f"{out}: the results cannot lie inside the case {member.name}")
            try:
                cases.append(_read_case(member, entries.get(member.name)))
            except InputError as error:
                mistakes.append(str(error))
    if twice := [name for name, count in Counter(case.name for case in cases).items() if count > 1]:
        raise InputError(f"two cases are named {twice[0]}")
    if not cases:
        raise InputError("\n".join([f"{', '.join(names)}: no case to replay", *mistakes]))
    return cases, mistakes


def _members(path: Path, entries: Mapping[str, Entry], truth_file: Path | None) -> Iterator[Path]:
    """A folder is one case if the truth names it or it holds records itself; otherwise it holds cases."""
    children = sorted(each for each in path.iterdir() if each.name[0] != ".") if path.is_dir() else []
    has_records = any(each.name == "waveforms" or (each.is_file() and _is_data(each)) for each in children)
    if path.is_file() or (not any(each.name in entries for each in children) and (path.name in entries or has_records)):
        yield path
        return
    for child in children:
        if child.is_dir():
            if not (child / MANIFEST).exists() and (child.name in entries or any(map(_is_data, files(child)))):
                yield child
        elif is_yaml(child) and child.name != truth.FILE_NAME and not (truth_file and child.samefile(truth_file)):
            yield child


def _is_data(file: Path) -> bool:
    return not _NOT_RECORDS.search(file.name)


def _read_case(path: Path, entry: Entry | None) -> Case:
    if path.is_file():
        return scenario_case(path.stem, load_scenario(path))
    sources = (entry.truth,) if entry and entry.truth else _from_event_file(path) or (() if entry else None)
    return Case(path.name, Records(path, files_fingerprint(path)), sources, entry.profile if entry else None)


def _from_event_file(folder: Path) -> tuple[TrueSource, ...]:
    path = next((folder / name for name in _EVENT_FILES if (folder / name).is_file()), None)
    if path is None:
        return ()
    catalog = read_catalog(path)
    if catalog.mistakes or not catalog.earthquakes or any(each.origin_time is None for each in catalog.earthquakes):
        raise InputError(next(iter(catalog.mistakes), f"{path}: it needs an earthquake with an origin time"))
    return tuple(
        TrueSource(
            time=each.origin_time or 0.0,
            latitude=each.latitude,
            longitude=each.longitude,
            depth_km=each.depth_km,
            magnitude=each.magnitude,
        )
        for each in catalog.earthquakes
    )
