"""The folder of files that a catalogue is exported to."""

import json
import os
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from tsunamiwarn.analysis.seismicity.journals import Journals
from tsunamiwarn.analysis.seismicity.pictures import save_map, save_recurrence
from tsunamiwarn.analysis.seismicity.recurrence import Recurrence
from tsunamiwarn.analysis.seismicity.tables import FORMAT_VERSION, write_csv
from tsunamiwarn.core.datamodel.catalog import CatalogEvent
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.warning.bulletins.quakeml import quakeml_parts

FILES = ("catalog.xml", "automatic.csv", "reviewed.csv", "map.png", "gutenberg-richter.png", "gutenberg-richter.json")


def refuse_used(folder: Path) -> None:
    if found := next((name for name in FILES if os.path.lexists(folder / name)), None):
        raise InputError(f"{folder}: it already holds {found}; choose another folder, or add --overwrite")


def export(
    folder: Path, journals: Journals, events: Sequence[CatalogEvent], counted: Recurrence, with_picks: bool
) -> None:
    """Earlier files are replaced only once all the new ones are whole. Raises InputError."""
    exercise = journals.exercise
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder, prefix=".catalog-") as scratch:
            quakeml, automatic, reviewed, seismicity, plot, figures = (Path(scratch, name) for name in FILES)
            with quakeml.open("w", encoding="utf-8") as file:
                file.writelines(quakeml_parts(journals.in_full(events) if with_picks else events, exercise))
            for path in (automatic, reviewed):
                with path.open("w", encoding="utf-8", newline="") as file:
                    write_csv(file, events, exercise, path.stem)
            save_map(seismicity, events, journals.sites, exercise)
            save_recurrence(plot, events, counted, exercise)
            figures.write_text(json.dumps({"version": FORMAT_VERSION, "exercise": exercise, **asdict(counted)}) + "\n")
            for name in FILES:
                Path(scratch, name).replace(folder / name)
    except OSError as error:
        raise InputError(f"{folder}: the catalogue cannot be written there: {error.strerror}") from error
