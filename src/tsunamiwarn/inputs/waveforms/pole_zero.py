"""SAC pole-zero files: one or many responses, each under an optional header of `* KEY : value` comments."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.core.files.cells import parse_time
from tsunamiwarn.core.files.text import read_text
from tsunamiwarn.inputs.waveforms.contents import Authority, Contents, Description, channel_id, known_position
from tsunamiwarn.inputs.waveforms.responses import Response, Shape

_MAX_BYTES = 64 * 1024**2
_MAX_ROOTS = 100
_KEYWORDS = ("ZEROS", "POLES", "CONSTANT")
_CODES = r"(?P<NETWORK>[A-Z0-9]{0,2})\.(?P<STATION>[A-Z0-9]+)\.(?P<LOCATION>[-A-Z0-9]{0,2})\.(?P<CHANNEL>[A-Z0-9]{3})"
_FILE_NAMES = (
    r"SAC_PZS_(?P<NETWORK>[A-Z0-9]*)_(?P<STATION>[A-Z0-9]+)_(?P<CHANNEL>[A-Z0-9]{3})(_(?P<LOCATION>[A-Z0-9]{2})(?![0-9]))?",
    rf"(?<![A-Z0-9]){_CODES}(?![A-Z0-9])",
)


@dataclass
class _Block:
    line: int
    header: dict[str, str] = field(default_factory=dict)
    sections: dict[str, list[list[str]]] = field(default_factory=dict)


def read_pole_zero(path: Path) -> Contents:
    contents = Contents()
    for block in _blocks(read_text(path, _MAX_BYTES)):
        try:
            contents.descriptions.append(_describe(block, path.name))
        except (ValueError, IndexError) as error:
            contents.faults.append(Fault(str(path), f"the response at line {block.line} cannot be read: {error}"))
    return contents


def _blocks(text: str) -> Iterator[_Block]:
    block = _Block(1)
    section: list[list[str]] = []
    for number, line in enumerate(text.upper().split("\n"), 1):
        words = line.split()
        comment = re.match(r"\s*\*\s*([A-Z][A-Z ]*?)\s*(\(\w+\))?\s*:(.*)", line)
        if (comment and len(block.sections) == len(_KEYWORDS)) or (words and words[0] in block.sections):
            yield block
            block = _Block(number)
        if comment:
            block.header[comment[1] + (" (SEED)" if comment[2] == "(SEED)" else "")] = comment[3].strip()
        elif words and words[0] in _KEYWORDS:
            section = block.sections[words[0]] = [words[1:]]
        elif words and not words[0].startswith(("*", "#")):
            section.append(words)
    if block.sections:
        yield block


def _describe(block: _Block, file_name: str) -> Description:
    header = block.header if block.header.get("STATION") else _codes_in(file_name) | block.header
    if "CONSTANT" not in block.sections:
        raise ValueError("it has no CONSTANT")
    name = channel_id(*(header.get(key, "") for key in ("NETWORK", "STATION", "LOCATION", "CHANNEL")))
    shape = Shape(_roots(block.sections.get("ZEROS")), _roots(block.sections.get("POLES")))
    return Description(
        name,
        Authority.RESPONSE_FILE,
        _time(header.get("START"), -math.inf),
        _time(header.get("END"), math.inf),
        known_position(*(_number(header.get(key)) for key in ("LATITUDE", "LONGITUDE", "ELEVATION"))),
        _number(header.get("AZIMUTH")),
        _dip_deg(header, is_vertical=name.endswith("Z")),
        Response(header.get("INPUT UNIT") or "M", float(block.sections["CONSTANT"][0][0]), shape),
    )


def _codes_in(file_name: str) -> dict[str, str]:
    for pattern in _FILE_NAMES:
        if codes := re.search(pattern, file_name.upper()):
            return codes.groupdict("")
    raise ValueError("neither its header nor its name gives the channel; name the file NET.STA.LOC.CHA.pz")


def _roots(section: list[list[str]] | None) -> tuple[complex, ...]:
    """Those that are counted but not listed lie at the origin."""
    if section is None:
        return ()
    count, listed = int(section[0][0]), tuple(complex(float(words[0]), float(words[1])) for words in section[1:])
    if not len(listed) <= count <= _MAX_ROOTS:
        raise ValueError(f"{count} poles or zeros are announced and {len(listed)} listed")
    return listed + (0j,) * (count - len(listed))


def _number(text: str | None) -> float | None:
    number = re.match(r"[-+]?[\d.]+(E[-+]?\d+)?", text or "")
    return float(number[0]) if number else None


def _time(text: str | None, default: float) -> float:
    return parse_time(text, None) if text and text[0].isdigit() else default


def _dip_deg(header: dict[str, str], is_vertical: bool) -> float | None:
    """A bare DIP is SEED's dip from some writers and SAC's angle from the zenith from others."""
    if "DIP (SEED)" in header:
        return _number(header["DIP (SEED)"])
    angle_deg = _number(header.get("DIP"))
    if angle_deg is None:
        return None
    is_seed_dip = (45 < abs(angle_deg) < 135) == is_vertical
    return angle_deg if is_seed_dip else angle_deg - 90
