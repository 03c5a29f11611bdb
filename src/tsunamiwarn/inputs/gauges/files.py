"""DART files and tide-gauge tables among a replay's paths, each named after its row in a table of positions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from tsunamiwarn.core.datamodel.sea_level import GaugeSamples, Place
from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.gauges.tables import SeaLevel, gauge_name, is_sea_level, read_sea_level
from tsunamiwarn.inputs.waveforms.folders import fault_of, files_under
from tsunamiwarn.inputs.waveforms.recording import Recording
from tsunamiwarn.ocean.forecast.inputs import read_places

_SUFFIXES = (".txt", ".csv", ".tsv", ".dat", ".dart")


def with_gauge_files(recording: Recording, paths: Sequence[Path], end: float | None) -> Recording:
    """The files that are taken here are no longer faults of the waveforms' reader."""
    files = [file for file in files_under(paths) if file.suffix.lower() in _SUFFIXES and file.is_file()]
    records = [file for file in files if is_sea_level(file)]
    if not records:
        return recording
    tables = dict(_tables([file for file in files if file not in records]))
    gauges, faults, taken = list(recording.gauges), list[Fault](), set(map(str, records))
    for file in records:
        try:
            table, place = _place_of(file, tables)
            taken.add(str(table))
            record = read_sea_level(file)
            gauges.append(_samples(file, place, record, recording, end))
        except InputError as error:
            faults.append(fault_of(file, error))
            continue
        if record.skipped:
            faults.append(Fault(str(file), f"{len(record.skipped)} line(s) skipped; the first: {record.skipped[0]}"))
    others = [fault for fault in recording.faults if re.sub(r":\d+$", "", fault.subject) not in taken]
    return replace(recording, gauges=tuple(gauges), faults=(*others, *faults))


def _tables(files: Sequence[Path]) -> Iterator[tuple[Path, tuple[Place, ...]]]:
    for file in files:
        try:
            yield file, read_places(file)
        except InputError:
            continue


def _place_of(file: Path, tables: dict[Path, tuple[Place, ...]]) -> tuple[Path, Place]:
    name = gauge_name(file)
    found = {
        place: table for table, places in tables.items() for place in places if place.name.casefold() == name.casefold()
    }
    if len(found) != 1:
        lack = "several positions" if found else "no position"
        advice = f"give {name} one row in a valid table with the columns name, latitude and longitude"
        raise InputError(f"{file}: left out: a gauge with {lack}; {advice}")
    place, table = found.popitem()
    return table, place


def _samples(file: Path, place: Place, record: SeaLevel, recording: Recording, end: float | None) -> GaugeSamples:
    if record.times[-1] < recording.start or record.times[0] > recording.end:
        raise InputError(f"{file}: left out: its sea level is from another time than the waveforms")
    wanted = slice(None) if end is None else record.times < end
    return GaugeSamples(place, record.times[wanted], record.level_m[wanted])
