"""Bytes to text, however the file was saved."""

import codecs
from pathlib import Path

from tsunamiwarn.core.errors import InputError

MAX_TEXT_BYTES = 2 * 1024**2

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES, legacy_encoding: str = "cp1251") -> str:
    """The file's text with `\\n` line ends: UTF-8, UTF-16 or UTF-32, or else the legacy code page."""
    try:
        with path.open("rb") as file:
            raw = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    if len(raw) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes / 1024**2:g} MB")
    encodings = _likely_encodings(raw, legacy_encoding)
    for encoding in encodings:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            raise InputError(f"{path}: not a text file")
        return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise InputError(f"{path}: not text in {' or '.join(encodings)}; save it as UTF-8")


def _likely_encodings(raw: bytes, legacy_encoding: str) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return (encoding,)
    # UTF-16 with no mark shows by the zero halves of its ASCII characters.
    even, odd = raw[:400:2].count(0), raw[1:400:2].count(0)
    if even != odd and max(even, odd) > len(raw[:400]) // 16:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", legacy_encoding)
