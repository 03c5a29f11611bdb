"""Gives SEED codes, from the metadata, to the tracks of a recorder that has none."""

import re
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase

from tsunamiwarn.core.datamodel.waveforms import Fault
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.inputs.waveforms.contents import Authority, Contents, Description, Run, Track, mask_missing
from tsunamiwarn.inputs.waveforms.metadata import Metadata, is_seismic

_SAME_SITE_KM = 0.5
_HIGH_RATE_HZ = 80.0
_REMEDY = "give its number in the column baikal_channel of a station table"


def name_tracks(tracks: Sequence[Track], metadata: Metadata) -> Contents:
    """Their runs, and the positions in their headers. A track that could be either of two channels is left out."""
    contents, named = Contents(), []
    for track in tracks:
        try:
            named.append((track, _channel_id(track, metadata)))
        except ValueError as error:
            contents.faults.append(Fault(track.source, f"left out: {error}"))
    claims = Counter((track.source, name) for track, name in named)
    for track, name in named:
        if claims[track.source, name] > 1:
            contents.faults.append(Fault(track.source, f"left out: several channels would be {name}; {_REMEDY}"))
            continue
        mask_missing(track.counts)
        run = Run(name, track.start, track.rate_hz, track.counts)
        contents.runs.append(run)
        if track.position:
            contents.descriptions.append(
                Description(name, Authority.WAVEFORM_HEADER, run.start, run.end, track.position)
            )
    contents.faults = list(dict.fromkeys(contents.faults))
    return contents


def _channel_id(track: Track, metadata: Metadata) -> str:
    station = _station(track, metadata)
    known = [each for each in metadata.by_station.get(station, ()) if each.start <= track.start < each.end + 1]
    numbered = [each for each in known if each.baikal_channel is not None]
    if own := next((each for each in numbered if each.baikal_channel == track.number), None):
        return own.id.replace("*", "")
    if track.component is None:
        raise ValueError(f"the name of channel {track.number} tells no component; {_REMEDY}")
    fitting = [each.id.split(".") for each in known if _may_be(track, each.id.rsplit(".", 1)[-1])]
    sensors = {(location, code[:2]) for _, _, location, code in fitting if code[:2].isalpha()}
    bands = "EHCDFG" if track.rate_hz >= _HIGH_RATE_HZ else "SBML"
    sensors = {sensor for sensor in sensors if sensor[1][0] in bands} or sensors
    # Short-period is the safer guess: it keeps the sensor out of the long-period magnitudes.
    usual = bands[1] + "N" if track.is_accelerometer else bands[0] + "H"
    locations = {location for location, _ in sensors} or {codes[2] for codes in fitting}
    choices = ({codes[0] for codes in fitting}, locations, {code for _, code in sensors} or {usual})
    network, location, code = (_the_one(each, track) for each in choices)
    name = f"{network}.{station}.{location}.{code}{track.component}"
    if any(fnmatchcase(name, each.id) for each in numbered):
        raise ValueError(f"channel {track.number} would be {name}, which the station table gives to another")
    return name


def _station(track: Track, metadata: Metadata) -> str:
    """By its code, or where the header has none in Latin letters, by its place."""
    if track.station:
        return track.station
    near = [code for code, known in metadata.by_station.items() if any(_is_at(track, each) for each in known)]
    if len(near) != 1:
        raise ValueError(f"it has no station code, and {len(near)} stations of the metadata stand at its position")
    return near[0]


def _is_at(track: Track, description: Description) -> bool:
    here, there = track.position, description.position
    return bool(
        here and there and distance_km(here.latitude, here.longitude, there.latitude, there.longitude) < _SAME_SITE_KM
    )


def _may_be(track: Track, code: str) -> bool:
    """Whether this channel code or pattern can stand for the track."""
    is_same_kind = not code[1:2].isalpha() or (code[1] == "N") == track.is_accelerometer
    return is_same_kind and is_seismic(code) and code[-1:] in (track.component, "*", "?")


def _the_one(codes: set[str], track: Track) -> str:
    plain = sorted(code for code in codes if not re.search(r"[*?]", code))
    if len(plain) > 1:
        raise ValueError(f"channel {track.number} may be of {plain[0] or '--'} or {plain[1]}; {_REMEDY}")
    return plain[0] if plain else ""
