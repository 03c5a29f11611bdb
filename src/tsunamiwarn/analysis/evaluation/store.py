"""Finished jobs, a file for each, so that an interrupted evaluation goes on where it stopped."""

import gzip
import os
import zlib
from pathlib import Path

_FORMAT = "v1"


class Store:
    """A file that is torn, damaged or under another's name counts as missing: gzip has a checksum and a length."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def get(self, key: str) -> bytes | None:
        try:
            saved_key, _, content = gzip.decompress(self._path(key).read_bytes()).partition(b"\n")
        except (OSError, EOFError, zlib.error):
            return None
        return content if saved_key == key.encode() else None

    def put(self, key: str, content: bytes) -> None:
        """Raises OSError."""
        self._folder.mkdir(parents=True, exist_ok=True)
        draft = self._folder / f"{key}.{os.getpid()}.part"
        draft.write_bytes(gzip.compress(key.encode() + b"\n" + content, mtime=0))
        draft.replace(self._path(key))

    def _path(self, key: str) -> Path:
        return self._folder / f"{key}.{_FORMAT}.json.gz"
