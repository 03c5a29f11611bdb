"""The stations that the configuration asks for."""

from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase

from tsunamiwarn.inputs.live.settings import FeedSettings
from tsunamiwarn.inputs.waveforms.contents import Description, Position
from tsunamiwarn.inputs.waveforms.metadata import is_seismic


@dataclass(frozen=True, slots=True)
class Roster:
    """`positions` are of those that should stream all the time; `undescribed` are named but have no position."""

    positions: dict[str, Position]
    undescribed: tuple[str, ...]


def draw_roster(settings: FeedSettings, descriptions: Iterable[Description], now: float) -> Roster:
    """A station table may leave out the network, and metadata may hold stations that closed long ago."""
    patterns = {pattern for server in settings.seedlink for pattern in server.stations}
    named = {pattern for pattern in patterns if _is_plain(pattern)}
    open_now = [each for each in descriptions if each.start <= now <= each.end]
    places = {".".join(each.id.split(".")[:2]): each.position for each in open_now if each.position}
    # A station that has only a gauge sends no ground motion, and is not missed for it.
    gauges = places.keys() - {".".join(each.id.split(".")[:2]) for each in open_now if is_seismic(each.id)}
    named = {name for name in named if not any(fnmatchcase(name, gauge) for gauge in gauges)}
    places = {station: position for station, position in places.items() if station not in gauges}
    positions: dict[str, Position] = {}
    for described, position in places.items():
        if not _is_plain(described):
            positions |= {name: position for name in named if fnmatchcase(name, described)}
        elif any(fnmatchcase(described, pattern) for pattern in patterns):
            positions[described] = position
    return Roster(positions, tuple(sorted(named - positions.keys())))


def _is_plain(name: str) -> bool:
    return "*" not in name and "?" not in name
