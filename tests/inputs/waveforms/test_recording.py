import random
from itertools import pairwise

import numpy as np
import pytest

from tests.inputs.waveforms.samples import T0, TABLE, folder_of, records, wiggle
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.waveforms import folders
from tsunamiwarn.inputs.waveforms.recording import read_recording
from tsunamiwarn.inputs.waveforms.sds import day_file

COUNTS = wiggle(2000)


def read(path, parts, table=TABLE, **window):
    return read_recording([folder_of(path, {"data": b"".join(parts), "stations.csv": table})], **window)


def causes(recording):
    return " | ".join(f"{fault.subject}: {fault.cause}" for fault in recording.faults)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("rate_hz", [1.0, 6.25, 250.0])
def test_miniseed_gives_its_samples(tmp_path, version, rate_hz):
    recording = read(tmp_path, records(COUNTS, rate_hz=rate_hz, version=version))
    (segment,) = recording.segments
    assert (segment.start, segment.rate_hz, segment.channel.gain, recording.faults) == (T0, rate_hz, 1e9, ())
    assert np.array_equal(segment.counts, COUNTS)


def test_repeats_overlaps_disorder_and_mixed_sizes_give_the_clean_record(tmp_path):
    parts = records(COUNTS) * 2 + records(COUNTS[500:], T0 + 25, length=4096)
    random.Random(1).shuffle(parts)
    recording = read(tmp_path, parts)
    (segment,) = recording.segments
    assert np.array_equal(segment.counts, COUNTS)
    assert "3500 repeated or overlapping" in causes(recording)


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("damage", [lambda raw: raw[:200], lambda raw: raw[:203] + bytes([raw[203] ^ 5]) + raw[204:]])
def test_a_damaged_record_costs_only_itself(tmp_path, version, damage):
    parts = records(COUNTS, version=version)
    parts[3] = damage(parts[3])
    recording = read(tmp_path, parts)
    before, after = recording.segments
    assert np.array_equal(before.counts, COUNTS[: len(before.counts)])
    assert np.array_equal(after.counts, COUNTS[-len(after.counts) :])
    assert after.start - before.end < 12
    assert "1 damaged or truncated" in causes(recording)
    assert "1 gap(s)" in causes(recording)


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"name": "XX.CCC..BHZ"}, "XX.CCC..BHZ: left out: no metadata"),
        ({"name": "XX.BBB..BH1"}, "XX.BBB..BH1: left out: no azimuth"),
        ({"name": "XX.BBB..HNZ"}, "XX.BBB..HNZ: left out: the station's gain is in velocity"),
        ({"name": "XX.BBB..VHZ", "rate_hz": 0.1}, "outside 1 to 250 Hz"),
        ({"name": "XX.BBB..BHZ", "start": 86400.0}, "far from the rest"),
    ],
)
def test_an_unusable_channel_is_named_and_left_out(tmp_path, other, cause):
    recording = read(tmp_path, records(COUNTS) + records(COUNTS[:500], **other))
    assert [channel.id for channel in recording.channels] == ["XX.AAA..BHZ"]
    assert cause in causes(recording)


def test_a_record_is_cut_where_its_epoch_changes(tmp_path):
    table = (
        "station,channel,lat,lon,gain,unit,dip,start,end\n"
        "AAA,BHZ,53,158,1,m/s,-90,2000-01-01,2010-01-01\n"
        "AAA,BHZ,53,158,2,m/s,-90,2010-01-01,2025-03-01T12:00:30\n"
        "AAA,BHZ,53,158,3,m/s,90,2025-03-01T12:00:30,\n"
    )
    segments = read(tmp_path, records(COUNTS), table).segments
    assert [(s.start - T0, s.channel.gain, s.channel.dip_deg) for s in segments] == [(0, 2, -90), (30, 3, 90)]


@pytest.mark.parametrize("length_s", [0.3, 1, 7])
def test_packets_are_in_order_and_lose_nothing(tmp_path, length_s):
    recording = read(tmp_path, records(COUNTS, T0 + 0.013) + records(COUNTS, name="XX.BBB..HHZ", rate_hz=100.0))
    packets = list(recording.packets(length_s))
    assert all(a.start <= b.start for a, b in pairwise(packets))
    for channel in recording.channels:
        assert np.array_equal(np.concatenate([p.counts for p in packets if p.channel == channel]), COUNTS)


def test_a_window_cuts_to_the_sample(tmp_path):
    (segment,) = read(tmp_path, records(COUNTS), start=T0 + 10, end=T0 + 50).segments
    assert segment.start == T0 + 10
    assert np.array_equal(segment.counts, COUNTS[200:1000])
    with pytest.raises(InputError, match="in the time asked for"):
        read(tmp_path, records(COUNTS), start=T0 + 500)
    with pytest.raises(InputError, match="must come before"):
        read(tmp_path, records(COUNTS), start=T0, end=T0)


def test_a_large_archive_needs_a_window_and_other_days_are_not_opened(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "MAX_ARCHIVE_BYTES", 1000)
    today, earlier = (day_file(tmp_path, "XX.AAA..BHZ", time) for time in (T0, T0 - 5 * 86400))
    folder_of(tmp_path, {today: b"".join(records(COUNTS)), earlier: b"unreadable", "stations.csv": TABLE})
    assert today == tmp_path / "2025/XX/AAA/BHZ.D/XX.AAA..BHZ.D.2025.060"
    with pytest.raises(InputError, match="give a start and an end"):
        read_recording([tmp_path])
    assert read_recording([tmp_path], T0, T0 + 60).faults == ()


def test_bad_files_are_named_and_companions_are_not(tmp_path):
    folder_of(tmp_path, {"README.md": "notes", "empty.mseed": b"", "a.zip": b"PK\x03\x04", "noise": b"\xff\x00" * 99})
    (tmp_path / "loop").symlink_to(tmp_path)
    subjects = [fault.subject for fault in read(tmp_path, records(COUNTS)).faults]
    assert subjects == [str(tmp_path / name) for name in ("a.zip", "empty.mseed", "noise")]


def test_nothing_usable_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_recording([tmp_path / "absent"])
    with pytest.raises(InputError, match=r"XX.CCC..BHZ: left out: no metadata"):
        read(tmp_path, records(COUNTS, name="XX.CCC..BHZ"))
