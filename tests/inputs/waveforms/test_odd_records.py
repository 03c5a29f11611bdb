"""Records that must not be lost or misread in silence, from files and live. Synthetic, but for the last test."""

import io
import struct

import numpy as np
import obspy
import pytest

from tests.inputs.live.rig import Reader, feeds, link
from tests.inputs.live.test_intake import Bench
from tests.inputs.waveforms.samples import T0, TABLE, folder_of, wiggle
from tsunamiwarn.core.datamodel.waveforms import Motion
from tsunamiwarn.inputs.live.drill import playback
from tsunamiwarn.inputs.live.drill.server import DrillServer
from tsunamiwarn.inputs.live.drill.stations import write_stations
from tsunamiwarn.inputs.waveforms.recording import read_recording

LEAST = -(2**31)
NOISE = np.random.default_rng(0).normal(size=600)
HEADING = "network,station,channel,latitude,longitude,gain,unit\n"


def written(samples, channel="BHZ", rate_hz=20.0, start=T0, kind="MSEED", **options):
    head = {"network": "XX", "station": "AAA", "channel": channel, "sampling_rate": rate_hz}
    file = io.BytesIO()
    obspy.Trace(samples, head | {"starttime": obspy.UTCDateTime(start)}).write(file, kind, **options)
    return file.getvalue()


def in_seconds(samples, channel="BHZ", rate_hz=20):
    parts = enumerate(samples.reshape(-1, rate_hz))
    return [written(part, channel, rate_hz, T0 + second, reclen=512) for second, part in parts]


def with_fraction(raw, ticks, order=">"):
    return raw[:28] + struct.pack(order + "H", ticks) + raw[30:]


def from_file(folder, parts, table=TABLE):
    recording = read_recording([folder_of(folder, {"data": b"".join(parts), "stations.csv": table})])
    return list(recording.segments), recording.faults


def from_feed(folder, parts, table=TABLE):
    bench = Bench(folder, table)
    return bench.feed(parts, at=T0 + 100), bench.faults


def ground(packets):
    return np.concatenate([each.counts / each.channel.gain for each in packets])


both_ways = pytest.mark.parametrize("read", [from_file, from_feed])


@both_ways
@pytest.mark.parametrize(("ticks", "order"), [(10_000, ">"), (10_000, "<"), (12_345, ">"), (65_535, "<")])
def test_whole_seconds_in_the_fraction_are_carried_as_obspy_does(tmp_path, read, ticks, order):
    raw = with_fraction(written(wiggle(100), start=T0 - 1, reclen=512, byteorder=order), ticks, order)
    (packet,), faults = read(tmp_path, [raw])
    assert packet.start == pytest.approx(T0 - 1 + ticks / 10_000, abs=1e-6)
    assert (packet.counts.tolist(), list(faults)) == (wiggle(100).tolist(), [])


@both_ways
def test_records_with_no_blockette_1000_are_read_to_the_last(tmp_path, read):
    raw = written(wiggle(600), reclen=512, encoding="STEIM1")
    parts = [raw[at : at + 512] for at in range(0, len(raw), 512)]
    packets, faults = read(tmp_path, [part[:39] + b"\0" + part[40:46] + bytes(10) + part[56:] for part in parts])
    assert (np.concatenate([each.counts for each in packets]).tolist(), list(faults)) == (wiggle(600).tolist(), [])


@pytest.mark.parametrize("protocol", [3, 4])
def test_such_a_record_comes_through_seedlink_and_the_archive(tmp_path, monkeypatch, protocol):
    played = read_recording([folder_of(tmp_path / "in", {"a": written(wiggle(60)), "stations.csv": TABLE})])

    def encode(piece, shift_s):
        yield with_fraction(written(piece.counts.astype("i4"), start=piece.start - 1, reclen=512), 10_000)

    monkeypatch.setattr(playback, "encode", encode)
    with DrillServer(played, speed=200, original_times=True, wait_for_client=True) as server:
        options = {"seedlink": [link(server.port, protocol=protocol)], "archive": {"path": "sds"}}
        with feeds(tmp_path, **options) as live:
            packets = Reader().until_count(live, 3).packets
    assert [each.start for each in packets] == [T0, T0 + 1, T0 + 2]
    (kept,) = read_recording([tmp_path / "sds", tmp_path / "stations.csv"]).segments
    assert (kept.start, kept.counts.tolist()) == (T0, wiggle(60).tolist())


@pytest.mark.parametrize(
    ("read", "dtype", "options"),
    [
        *((read, "i4", {"encoding": "INT32"}) for read in (from_file, from_feed)),
        *((read, dtype, {}) for read in (from_file, from_feed) for dtype in ("f4", "f8")),
        (from_file, "f4", {"kind": "SAC"}),
    ],
)
def test_the_least_integer_is_a_missing_sample(tmp_path, read, dtype, options):
    samples = np.array([1, 2, LEAST, LEAST, 5, LEAST + 1024, LEAST], dtype)
    packets, faults = read(tmp_path, [written(samples, rate_hz=1, **options)])
    assert [(each.start - T0, each.counts.tolist()) for each in packets] == [(0, [1, 2]), (4, [5, LEAST + 1024])]
    assert "marked as missing" in faults[0].cause


@both_ways
@pytest.mark.parametrize(
    ("channel", "rate_hz", "row", "motion"),
    [
        ("LYE", 1, "1e6,counts/m", 0.005 * NOISE[:60] + (np.arange(60) > 40) * 4.0),
        ("LYE", 1, "1,cm", 0.003 * NOISE[:60]),
        ("BHZ", 20, "6.29e8,m/s", np.rint(300 * NOISE) / 6.29e8),
        ("HNZ", 20, "4.2e5,m/s2", (np.rint(3 * NOISE) / 4.2e5 + 9.8e-3).astype("f4")),
    ],
)
def test_samples_in_metres_are_read_so_where_that_is_certain(tmp_path, read, channel, rate_hz, row, motion):
    packets, (fault,) = read(tmp_path, in_seconds(motion, channel, rate_hz), f"{HEADING}XX,AAA,,53,158,{row}\n")
    assert ground(packets) == pytest.approx(motion, rel=1e-6)
    assert all(each.channel.has_gain for each in packets)
    assert "already in m" in fault.cause


@both_ways
@pytest.mark.parametrize(
    ("channel", "rate_hz", "row", "samples"),
    [("BHZ", 20, "1e9,m/s", 1e-6 * NOISE), ("HNZ", 20, "4e5,m/s2", 0.01 * NOISE), ("LYE", 1, "1e6,m", NOISE[:60])],
)
def test_samples_in_an_unknown_unit_give_no_size(tmp_path, read, channel, rate_hz, row, samples):
    packets, (fault,) = read(tmp_path, in_seconds(samples, channel, rate_hz), f"{HEADING}XX,AAA,,53,158,{row}\n")
    assert np.array_equal(np.concatenate([each.counts for each in packets]), samples)
    assert not any(each.channel.has_gain for each in packets)
    assert "no size can be given" in fault.cause


@both_ways
@pytest.mark.parametrize(
    ("channel", "rate_hz", "gain", "unit", "samples"),
    [
        ("BHZ", 20, 1e9, "m/s", 200 * NOISE),
        ("HNZ", 20, 4e5, "m/s2", np.rint(0.4 * NOISE) - 0.37),
        ("BHZ", 20, 1, "m/s", 1e-6 * NOISE),
        ("LYE", 1, 100, "m", 0.2 * NOISE[:60]),
    ],
)
def test_filtered_counts_and_rightly_described_metres_are_left_alone(
    tmp_path, read, channel, rate_hz, gain, unit, samples
):
    packets, faults = read(tmp_path, in_seconds(samples, channel, rate_hz), f"{HEADING}XX,AAA,,53,158,{gain},{unit}\n")
    assert np.array_equal(ground(packets), samples / gain)
    assert not faults


@both_ways
@pytest.mark.parametrize(
    ("channel", "motion"), [("BHZ", Motion.VELOCITY), ("HNZ", Motion.ACCELERATION), ("LYZ", Motion.DISPLACEMENT)]
)
@pytest.mark.parametrize("table", ["station,lat,lon\nAAA,53,158\n", f"{HEADING}XX,AAA,,53,158,0,m/s\n"])
def test_a_position_alone_makes_a_channel_with_no_gain(tmp_path, read, channel, motion, table):
    (packet,), (fault,) = read(tmp_path, [written(wiggle(100), channel)], table)
    assert (packet.channel.has_gain, packet.channel.motion, packet.channel.latitude) == (False, motion, 53)
    assert "no size can be given" in fault.cause


def test_a_component_with_no_gain_does_not_spoil_one_that_has_it(tmp_path):
    table = f"{HEADING}XX,AAA,BHZ,53,158,1e9,m/s\nXX,AAA,BHN,53,158,,\n"
    (packet,), (fault,) = from_file(tmp_path, [written(wiggle(100), code) for code in ("BHZ", "BHN")], table)
    assert (packet.channel.id, packet.channel.has_gain) == ("XX.AAA..BHZ", True)
    assert (fault.subject, fault.cause) == ("XX.AAA..BHN", "left out: no response or gain")


def test_a_drill_does_not_turn_a_guessed_gain_into_a_known_one(tmp_path):
    folder_of(tmp_path, {"data": written(wiggle(100)), "places.csv": "station,lat,lon\nAAA,53,158\n"})
    recording = read_recording([tmp_path])
    write_stations(recording, tmp_path / "drill.csv")
    assert read_recording([tmp_path / "data", tmp_path / "drill.csv"]).channels == recording.channels


def test_the_raw_tohoku_receiver_is_whole_and_has_its_offset(corpus):
    recording = read_recording([corpus / "near-forms"])
    assert not recording.faults
    offsets_m = {}
    for segment in recording.segments:
        with pytest.warns(UserWarning, match="fractional second"):
            (trace,) = obspy.read(corpus / "near-forms" / f"{segment.channel.id}.2011.070")
        assert (segment.start, segment.counts.tolist()) == (trace.stats.starttime.timestamp, trace.data.tolist())
        assert (segment.channel.latitude, segment.channel.is_gnss) == (45.402992, True)
        metres = ground([segment])
        offsets_m[segment.channel.id[-1]] = metres[-60:].mean() - metres[:60].mean()
    assert offsets_m == pytest.approx({"E": -0.0516, "N": 0.0413, "Z": 0.0083}, abs=1e-4)
