"""Synthetic files only: no real Baikal file was to be had."""

import bz2
import gzip
import io
import math
import tarfile
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.live.rig import Reader, feeds, samples
from tests.inputs.waveforms.baikal_files import COUNTS, baikal
from tests.inputs.waveforms.samples import JMA, T0, TABLE, damaged, folder_of, records, wiggle
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.waveforms.baikal import is_baikal, read_baikal
from tsunamiwarn.inputs.waveforms.recording import read_recording

HEADING = "network,station,location,channel,latitude,longitude,gain,unit,azimuth_deg,baikal_channel\n"
SIX = ("NS", "EW", "Z", "NSg", "EWg", "Zg")


def expected(*names):
    return {name: counts.tolist() for name, counts in zip(names, COUNTS, strict=False) if name}


USUAL = expected("XX.AAA..EHN", "XX.AAA..EHE", "XX.AAA..EHZ")


def read(folder, raw, table=TABLE):
    return read_recording([folder_of(folder, {"any.name": raw, "t.csv": table})])


def causes(recording):
    return " ".join(fault.cause for fault in recording.faults if "any.name" in fault.subject)


def zipped(*files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("folder/", b"")
        archive.writestr("__MACOSX/._0", b"litter")
        for number, raw in enumerate(files):
            archive.writestr(f"folder/{number}", raw)
    return file.getvalue()


def tarred(raw):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:gz") as archive:
        (member := tarfile.TarInfo("a")).size = len(raw)
        archive.addfile(member, io.BytesIO(raw))
    return file.getvalue()


FILES = {
    "calendar": baikal(),
    "16 bits": baikal(bits=16),
    "short year": baikal(year=25),
    "ticks": baikal(ticks=True),
    "interval in single precision": baikal(interval_s=float(np.float32(0.01)) + 1e-9),
    "Russian names": baikal(("С-Ю", "в-з", "Верт"), "ААА"),
    "junk after the names": baikal(("N\x01x", "E\0y", "SHZ"), "aaa_st\0\x07"),
    "gzip": gzip.compress(baikal()),
    "bzip2": bz2.compress(baikal(ticks=True)),
    "zip": zipped(baikal(), baikal()),
    "tar": tarred(baikal()),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_variant_is_replayed(tmp_path, kind):
    recording = read(tmp_path, FILES[kind])
    assert samples(recording.segments) == USUAL
    assert {(segment.start, segment.rate_hz) for segment in recording.segments} == {(T0 + 0.25, 100)}
    assert not causes(recording)


@pytest.mark.parametrize("kind", ["calendar", "ticks", "Russian names", "zip", "tar"])
def test_the_watched_folder_gives_the_same_and_archives_it(tmp_path, kind):
    folder_of(tmp_path, {"drop/fragment": FILES[kind]})
    with feeds(tmp_path, folders=[{"path": "drop", "poll_s": 0.01}], archive={"path": "archive"}) as live:
        reader = Reader()
        reader.until(live, lambda: sum(len(packet.counts) for packet in reader.packets) >= 1800)
    assert samples(reader.packets) == USUAL
    assert min(packet.start for packet in reader.packets) == T0 + 0.25
    assert samples(read_recording([tmp_path / "archive", tmp_path / "stations.csv"]).segments) == USUAL


def test_a_bundle_may_mix_stations_and_formats(tmp_path):
    bundle = zipped(baikal(), baikal(("Z",), "BBB"), records(wiggle(50))[0], b"notes")
    recording = read(tmp_path, bundle)
    assert set(samples(recording.segments)) == {*USUAL, "XX.BBB..EHZ", "XX.AAA..BHZ"}
    assert [fault.subject[-10:] for fault in recording.faults if "any.name" in fault.subject] == ["(folder/3)"]


def test_the_names_and_not_the_order_tell_the_components(tmp_path):
    recording = read(tmp_path, baikal(("Z", "X", "Y")))
    assert samples(recording.segments) == expected("XX.AAA..EHZ")
    assert ("XX.AAA..EH1", "left out: no azimuth") in [(fault.subject, fault.cause) for fault in recording.faults]


def test_codes_come_from_the_metadata_and_the_coarse_set_is_the_accelerometer(tmp_path):
    rows = "BY,AAA,00,BH,,,1e9,m/s\nBY,AAA,10,HH,,,1e9,m/s\nBY,AAA,20,EN,,,4e5,m/s2\n"
    recording = read(tmp_path, baikal(SIX), HEADING + rows)
    assert samples(recording.segments) == expected(*(f"BY.AAA.{s}{c}" for s in ("10.HH", "20.EN") for c in "NEZ"))
    assert {(channel.latitude, channel.longitude) for channel in recording.channels} == {(53.001, 158.6)}


def test_a_seismometers_gain_is_never_put_on_an_accelerometer(tmp_path):
    with pytest.raises(InputError, match="a row of its own"):
        read(tmp_path, baikal(sensor="ОСП-2М"))


def test_the_table_numbers_channels_whatever_their_names(tmp_path):
    rows = "XX,AAA,,HHZ,53,158,1e9,m/s,,1\nXX,AAA,,HH1,53,158,1e9,m/s,30,2\nXX,AAA,,HH,53,158,1e9,m/s,,3\n"
    recording = read(tmp_path, baikal(("ch1", "NS", "Z", "")), HEADING + rows)
    assert samples(recording.segments) == expected("XX.AAA..HHZ", "XX.AAA..HH1")
    assert "gives to another" in causes(recording)
    assert "channel 4 tells no component" in causes(recording)
    assert "names one component" in recording.faults[0].cause


@pytest.mark.parametrize(
    ("raw", "table", "cause"),
    [
        (baikal(("Z", "Z")), TABLE, "several channels would be XX.AAA..EHZ"),
        (baikal(("", "", "")), TABLE, "baikal_channel"),
        (baikal(), HEADING + "XX,AAA,00,HH,1,1,1,m/s\nXX,AAA,10,HH,1,1,1,m/s", "may be of 00 or 10"),
        (baikal(station="", place=(10, 10)), TABLE, "no station code"),
        (baikal()[:300], TABLE, "ends before its first sample"),
        (baikal(interval_s=0.001), TABLE, "1000 Hz"),
    ],
    ids=["twice", "unnamed", "two sensors", "no station", "header only", "too fast"],
)
def test_what_cannot_be_told_is_refused_with_the_cause(tmp_path, raw, table, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, raw, table)


def test_a_cut_frame_and_a_clock_correction_are_noted(tmp_path):
    recording = read(tmp_path, baikal(correction=0.4)[:-5])
    assert samples(recording.segments) == {name: counts[:-1] for name, counts in USUAL.items()}
    assert recording.start == T0 + 0.25
    assert "correction of 0.4" in causes(recording)
    assert "truncated" in causes(recording)


def test_other_content_is_not_taken_for_baikal():
    random = np.random.default_rng(8)
    others = [b"\3\0" + random.bytes(200) for _ in range(5000)] + [b"\3" + bytes(500), records(wiggle(50))[0]]
    others += [(" " + text * 9).encode("utf-16-le") for text in (TABLE, JMA, "станция;широта;долгота\n")]
    assert not any(map(is_baikal, others))


@settings(max_examples=400, derandomize=True)
@given(st.one_of(damaged(baikal(SIX, ticks=ticks)[:800]) for ticks in (False, True)))
def test_a_damaged_file_gives_sound_tracks_or_none(raw):
    for track in read_baikal("f", raw).tracks if is_baikal(raw) else ():
        assert 0 < len(track.counts) <= len(raw) / 2
        assert 0.01 <= track.rate_hz <= 20_000
        assert math.isfinite(track.end)
        assert track.station.isascii()
