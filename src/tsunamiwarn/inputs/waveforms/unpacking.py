"""Compressed fragments, told by content and unpacked in memory."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

MAX_FRAGMENT_BYTES = 64 * 1024**2
_MAX_MEMBERS = 10_000
_SIGNATURES = (b"PK\x03\x04", b"\x1f\x8b", b"BZh", b"\xfd7zXZ")
_DAMAGE = (OSError, EOFError, RuntimeError, OverflowError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)

_Member = tuple[str, IO[bytes] | io.BufferedIOBase]


def is_packed(head: bytes) -> bool:
    return head.startswith(_SIGNATURES) or _is_tar(head)


def read_fragment(path: Path) -> bytes:
    """Raises OSError, or ValueError if it is too large."""
    with path.open("rb") as file:
        raw = file.read(MAX_FRAGMENT_BYTES + 1)
    if len(raw) > MAX_FRAGMENT_BYTES:
        raise ValueError(f"larger than the limit of {MAX_FRAGMENT_BYTES // 1024**2} MB for a fragment")
    return raw


def unpack(raw: bytes) -> list[tuple[str, bytes]]:
    """The name and content of each file in zip, tar, gzip, bzip2 or xz data; anything else as it is, with no name.

    Raises ValueError with the cause.
    """
    try:
        files = _read(_members(raw))
        return _read(_tar_members(files[0][1])) if len(files) == 1 and _is_tar(files[0][1]) else files
    except (*_DAMAGE, tarfile.TarError) as error:
        raise ValueError(f"cannot be unpacked: {error}") from error


def _read(members: Iterator[_Member]) -> list[tuple[str, bytes]]:
    files, room = [], MAX_FRAGMENT_BYTES
    for name, stream in members:
        with stream:
            files.append((name, stream.read(room + 1)))
        room -= len(files[-1][1])
        if room < 0:
            raise ValueError(f"larger than the limit of {MAX_FRAGMENT_BYTES // 1024**2} MB, once unpacked")
        if len(files) > _MAX_MEMBERS:
            raise ValueError(f"holds more than the limit of {_MAX_MEMBERS} files")
    return files


def _members(raw: bytes) -> Iterator[_Member]:
    file = io.BytesIO(raw)
    if raw.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(file) as archive:
            yield from ((each.filename, archive.open(each)) for each in archive.infolist() if each.file_size)
    elif raw.startswith(b"\x1f\x8b"):
        yield "", gzip.GzipFile(fileobj=file)
    elif raw.startswith(b"BZh"):
        yield "", bz2.BZ2File(file)
    elif raw.startswith(b"\xfd7zXZ"):
        yield "", lzma.LZMAFile(file)  # noqa: SIM115
    else:
        yield "", file


def _is_tar(raw: bytes) -> bool:
    return raw[257:262] == b"ustar"


def _tar_members(raw: bytes) -> Iterator[_Member]:
    with tarfile.open(fileobj=io.BytesIO(raw), mode="r:", errors="replace") as archive:
        for each in archive:
            if each.isfile() and (stream := archive.extractfile(each)):
                yield each.name, stream
