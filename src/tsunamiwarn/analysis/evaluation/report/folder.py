"""The folder that an evaluation writes. `evaluation.json` marks it as one, and lists the files that are its own."""

import json
from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from tsunamiwarn.analysis.evaluation.fingerprints import code_fingerprint
from tsunamiwarn.analysis.evaluation.report.model import Report
from tsunamiwarn.analysis.evaluation.report.page import to_html
from tsunamiwarn.analysis.evaluation.report.sheets import to_csv
from tsunamiwarn.analysis.evaluation.store import Store
from tsunamiwarn.core.errors import InputError

FORMAT_VERSION = 1
MANIFEST = "evaluation.json"
PAGE = "report.html"


class ReportFolder:
    """An earlier report stays until the new one is ready. Raises InputError, or OSError where the disk refuses."""

    def __init__(self, path: Path, settings: Mapping[str, object]) -> None:
        self._path, self._settings = path, settings
        self.store = Store(path / "saved-jobs")
        if path.exists() and not path.is_dir():
            raise InputError(f"{path}: this is a file; the results need a folder")
        if not (path / MANIFEST).is_file():
            if path.exists() and any(path.iterdir()):
                raise InputError(f"{path}: not empty, and not the folder of an evaluation; choose another")
            path.mkdir(parents=True, exist_ok=True)
            self._write_manifest([])

    def write(self, report: Report) -> Path:
        """Returns the page. Tables of an earlier report that this one lacks are removed."""
        contents = {PAGE: to_html(report)} | {f"{table.name}.csv": to_csv(table) for table in report.tables}
        with suppress(ValueError, KeyError, TypeError):  # A torn manifest lists nothing.
            earlier = json.loads((self._path / MANIFEST).read_bytes())["files"]
            for file in self._path.glob("*.csv"):
                if file.name in earlier and file.name not in contents:
                    file.unlink()
        self._write_manifest(list(contents))
        for name, content in contents.items():
            draft = self._path / f"{name}.part"
            draft.write_bytes(content)
            draft.replace(self._path / name)
        return self._path / PAGE

    def _write_manifest(self, names: list[str]) -> None:
        made_by = {"release": version("tsunamiwarn"), "code": code_fingerprint()}
        manifest = {"version": FORMAT_VERSION, **made_by, "settings": self._settings, "files": names}
        (self._path / MANIFEST).write_text(json.dumps(manifest, indent=2, default=str) + "\n", encoding="utf-8")
