"""Costly arrays, kept in the user's cache folder under a hash of what they were made from."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from tsunamiwarn.core.numerics import Floats

_FORMAT = "v1"
_FILES_KEPT = 6


def cached_array(name: str, ingredients: Iterable[bytes], build: Callable[[], Floats]) -> Floats:
    """A cache that is missing, cut short or unwritable costs only time."""
    key = hashlib.sha256(b"".join(hashlib.sha256(each).digest() for each in ingredients)).hexdigest()[:24]
    try:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    except RuntimeError:  # A service account may have no home.
        return build()
    path = home / "tsunamiwarn" / f"{name}-{_FORMAT}-{key}.npy"
    with suppress(OSError, ValueError, EOFError):
        return np.asarray(np.load(path, mmap_mode="r"))
    array = build()
    with suppress(OSError):
        _store(path, array)
        for old in sorted(path.parent.glob(f"{name}-*.npy"), key=os.path.getmtime)[:-_FILES_KEPT]:
            old.unlink()
    return array


def _store(path: Path, array: Floats) -> None:
    """Another process, or this one after a power cut, sees the whole file or none."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        with draft.open("wb") as file:
            np.save(file, array)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
