"""The Global CMT catalogue's ndk format: five lines of fixed columns for each earthquake."""

import re
from collections.abc import Sequence

from tsunamiwarn.core.datamodel.tensors import Centroid, MomentTensor
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.inputs.catalogs.earthquakes import Catalog, Earthquake
from tsunamiwarn.inputs.catalogs.mechanisms import checked

_AGENCY = "GCMT"
_HEADING = re.compile(r"\w{0,5}\s*(\d{4})/(\d\d)/(\d\d)\s+(\d\d):(\d\d):([\d.]+)\s+(\S+)\s+(\S+)\s+(\S+)")
_CENTROID = "CENTROID:"
_DYNE_CM_EXPONENT = -7  # In N m.


def is_ndk(text: str) -> bool:
    lines = text[:1000].splitlines()
    return bool(lines and _HEADING.match(lines[0])) and any(line.startswith(_CENTROID) for line in lines)


def parse_ndk(text: str, name: str) -> Catalog:
    """The hypocentre is the first line's, and the magnitude the tensor's. An entry begins at each line with a date."""
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    starts = [index for index, (_, line) in enumerate(lines) if _HEADING.match(line)]
    earthquakes, mistakes = [], []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        try:
            earthquakes.append(_earthquake([line for _, line in lines[start:end]]))
        except (ValueError, OverflowError) as error:
            mistakes.append(f"{name}:{lines[start][0]}: {error}")
    return Catalog(tuple(earthquakes), tuple(mistakes))


def _earthquake(lines: Sequence[str]) -> Earthquake:
    heading = _HEADING.match(lines[0])
    if heading is None or len(lines) != 5 or not lines[2].startswith(_CENTROID):
        raise ValueError(f"an ndk entry has five lines, and the third begins with {_CENTROID}")
    year, month, day, hour, minute, second, *place = heading.groups()
    # The catalogue has seconds of 60.0.
    origin_time = from_iso(f"{year}-{month}-{day}T{hour}:{minute}:00Z") + float(second)
    _, _, latitude, _, longitude, _, depth_km, _ = _numbers(lines[2], 8, "the centroid")
    exponent, *pairs = _numbers(lines[3], 13, "the tensor")
    elements = tuple(each * 10 ** (exponent + _DYNE_CM_EXPONENT) for each in pairs[::2])
    half_duration = re.search(r"HD:\s*([\d.]+)", lines[1])
    centroid = Centroid(latitude, longitude, depth_km)
    tensor = checked(MomentTensor(elements, centroid, float(half_duration[1]) if half_duration else None, _AGENCY))
    latitude, longitude, depth_km = map(float, place)
    name, region = lines[1].split()[0], lines[0][56:].strip() or None
    magnitude = round(tensor.magnitude, 2)
    return Earthquake(
        name, origin_time, latitude, longitude, depth_km, magnitude, "Mwc", _AGENCY, region, tensor=tensor
    )


def _numbers(line: str, count: int, what: str) -> list[float]:
    """A wide negative figure leaves no space before it."""
    cells = re.findall(r"-?\d+(?:\.\d+)?", line)
    if len(cells) < count:
        raise ValueError(f"the line of {what} has {len(cells)} numbers, and needs {count}")
    return [float(cell) for cell in cells[:count]]
