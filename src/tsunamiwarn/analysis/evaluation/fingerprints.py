"""Hashes of content. A saved result is used again only if everything that it was made from is the same."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from tsunamiwarn.core.errors import InputError

_LIBRARIES = ("numba", "numpy", "obspy", "scipy", "shapely")
# What an editor or a file manager leaves beside a file that is merely open.
_LITTER = re.compile(r"^(\..*\.sw[a-p]|\.DS_Store|\.~lock\..*|~\$.*)$")


def fingerprint(*parts: object) -> str:
    """Of values whose `repr` shows all that they hold."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def files_fingerprint(*paths: Path) -> str:
    """Of the files under these paths, with their names there. Moving or touching them changes nothing."""
    kept = ((path, file) for path in paths for file in files(path) if not _LITTER.search(file.name))
    return fingerprint([(file.relative_to(path).as_posix(), _digest(file)) for path, file in kept])


@cache
def code_fingerprint() -> str:
    """Of this package with its data, and of the releases of Python and of the numerical libraries."""
    package = Path(__file__).resolve().parents[2]
    own = [file for file in files(package) if file.suffix in (".py", ".npz")]
    releases = sys.version_info[:2], [version(name) for name in _LIBRARIES]
    return fingerprint(releases, [(file.relative_to(package).as_posix(), _digest(file)) for file in own])


def files(path: Path) -> Iterator[Path]:
    """The regular files under a path, in a fixed order, through links but never round a loop."""
    if path.is_file():
        yield path
    seen = set()
    for folder, children, names in os.walk(path, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            children.clear()
            continue
        seen.add(real)
        children.sort()
        yield from (file for name in sorted(names) if (file := Path(folder, name)).is_file())


def refuse_changed(what: object, expected: str, found: str) -> None:
    if found != expected:
        raise InputError(f"{what}: changed since the evaluation began, or differs on a worker; run it again")


def _digest(file: Path) -> str:
    try:
        with file.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()
    except OSError:  # Whoever needs the file says why it cannot be read.
        return "unreadable"
