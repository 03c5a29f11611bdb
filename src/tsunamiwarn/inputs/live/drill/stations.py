"""The metadata that a service needs for a drill: a station table with no epochs, since the times are shifted."""

import csv
import io
from collections import Counter
from pathlib import Path

from tsunamiwarn.core.datamodel.waveforms import Channel, Fault, Motion
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.gauges.channels import LEAST_DEPTH_M
from tsunamiwarn.inputs.live.drill.gauges import as_channels
from tsunamiwarn.inputs.waveforms.recording import Recording
from tsunamiwarn.inputs.waveforms.sds import is_plain_id

_TITLE = "# Stations of a tsunamiwarn EXERCISE, format 1\n"
_UNITS = {Motion.DISPLACEMENT: "m", Motion.VELOCITY: "m/s", Motion.ACCELERATION: "m/s2"}
_CODES = ("network", "station", "location", "channel")
_FIELDS = (
    "latitude",
    "longitude",
    "elevation_m",
    "azimuth_deg",
    "dip_deg",
    "gain",
    "corner_period_s",
    "damping",
    "full_scale_counts",
)


def playable(recording: Recording) -> Recording:
    """Each channel in the epoch that holds most of its data, if its codes can go into a record; and the gauges."""
    lengths_s: Counter[Channel] = Counter()
    for segment in recording.segments:
        lengths_s[segment.channel] += round(segment.end - segment.start)
    chosen = {channel.id: channel for channel, _ in reversed(lengths_s.most_common()) if is_plain_id(channel.id)}
    faults = [
        Fault(channel.id, "left out: its shorter metadata epoch" if channel.id in chosen else "left out: odd codes")
        for channel in lengths_s
        if chosen.get(channel.id) != channel
    ]
    if not chosen:
        raise InputError(f"{faults[0].subject}: SeedLink needs codes of Latin letters and digits")
    segments = tuple(segment for segment in recording.segments if chosen.get(segment.channel.id) == segment.channel)
    return Recording(segments, (*recording.faults, *faults), as_channels(recording))


def write_stations(recording: Recording, path: Path) -> None:
    """Replaces the table of an earlier drill, and no other file. Raises InputError."""
    text = io.StringIO()
    table = csv.DictWriter(text, (*_CODES, "unit", *_FIELDS), lineterminator="\n")
    table.writeheader()
    for channel in recording.channels:
        facts = {name: getattr(channel, name) for name in _FIELDS} | ({} if channel.has_gain else {"gain": None})
        table.writerow(_codes(channel.id) | facts | {"unit": _UNITS[channel.motion]})
    for place in (gauge.place for gauge in recording.gauges):
        elevation_m = None if place.depth_m is None else -max(place.depth_m, LEAST_DEPTH_M)
        facts = {"latitude": place.latitude, "longitude": place.longitude, "elevation_m": elevation_m}
        table.writerow(_codes(place.name) | facts | {"unit": "m", "gain": 1})
    try:
        if path.exists():
            with path.open("rb") as file:
                if file.read(len(_TITLE)) not in (b"", _TITLE.encode()):
                    raise InputError(f"{path}: not the table of an earlier drill; give another file")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes((_TITLE + text.getvalue()).encode())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error


def _codes(channel_id: str) -> dict[str, str]:
    return {name: code or "--" for name, code in zip(_CODES, channel_id.split("."), strict=True)}
