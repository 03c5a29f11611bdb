import socket
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from obspy import UTCDateTime
from obspy.clients.seedlink import Client
from obspy.clients.seedlink.client.seedlinkconnection import SeedLinkConnection
from seedlink_client import Protocol, SeedLink

from tests.inputs.live.rig import NAMES, Reader, feeds, link, recording, samples
from tests.inputs.waveforms.samples import T0
from tsunamiwarn.core.datamodel.sea_level import GaugeSamples, Place
from tsunamiwarn.core.datamodel.waveforms import Packet
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.live.drill import playback
from tsunamiwarn.inputs.live.drill.gauges import HISTORY_S
from tsunamiwarn.inputs.live.drill.requests import Request
from tsunamiwarn.inputs.live.drill.server import HOST, DrillServer
from tsunamiwarn.inputs.live.drill.stations import playable, write_stations
from tsunamiwarn.inputs.waveforms.recording import Recording, read_recording

PLAYED = recording(30)


@pytest.fixture
def server():
    with DrillServer(PLAYED, speed=1000, original_times=True) as server:
        assert server.playback.finished.wait(30)
        yield server


def test_obspy_fetches_a_time_window_and_lists_the_streams(server):
    client, start = Client(HOST, server.port, timeout=10), UTCDateTime(T0)
    stream = client.get_waveforms("XX", "AAA", "", "BH?", start + 5, start + 15)
    assert sorted(trace.id for trace in stream) == sorted(NAMES[:2])
    assert np.array_equal(stream.select(channel="BHZ")[0].data, PLAYED.segments[0].counts[100:301])
    assert sorted(".".join(codes) for codes in client.get_info(level="channel")) == sorted(NAMES)


def test_obspy_resumes_by_sequence_number(server):
    connection = SeedLinkConnection(timeout=10)
    connection.set_sl_address(f"{HOST}:{server.port}")
    connection.add_stream("XX", "BBB", "BHZ", seqnum=29, timestamp=None)
    packet = connection.collect()
    connection.close()
    assert (packet.get_sequence_number(), packet.get_trace().stats.starttime.timestamp) == (32, T0 + 10)


@pytest.mark.parametrize("protocol", [Protocol.V3, Protocol.V4])
def test_info_and_dial_up(server, protocol):
    with SeedLink(HOST, server.port, timeout=10, protocol=protocol, dialup=True) as client:
        assert "EXERCISE" in client.organization
        assert "BBB" in client.info("STREAMS")
        client.set_all_stations("!??N" if protocol is Protocol.V3 else "!*_*_*_N", seqnum=83)
        assert [packet.seqnum for packet in client.collect(reconnect=False)] == [84, 86, 87, 89]


def test_a_client_too_far_behind_gets_the_oldest_that_is_kept(monkeypatch):
    monkeypatch.setattr(playback, "KEPT_RECORDS", 10)
    with DrillServer(PLAYED, speed=1000) as server, SeedLink(HOST, server.port, timeout=10, dialup=True) as client:
        assert server.playback.finished.wait(30)
        client.add_stream("*", seqnum=3)
        sequences = [packet.seqnum for packet in client.collect(reconnect=False)]
    assert sequences in (list(range(79, 90)), list(range(80, 90)))


def test_floats_and_long_codes_come_through_unchanged(tmp_path):
    (whole,) = recording(3, ["BO.MYG004..HNZ"]).segments
    played = Recording((Packet(whole.channel, T0 + 0.012345, 100.0, np.tile(whole.counts, 5) / 7),))
    write_stations(played, tmp_path / "drill.csv")
    with (
        DrillServer(played, speed=100, original_times=True, wait_for_client=True) as server,
        feeds(tmp_path, metadata=["drill.csv"], seedlink=[link(server.port)]) as live,
    ):
        reader = Reader()
        reader.until(live, lambda: samples(reader.packets) == samples(played.segments))
    assert reader.packets[0].start == pytest.approx(T0 + 0.012345, abs=2e-6)


@pytest.mark.parametrize("case", ["2015-09-16-illapel", "2004-12-26-sumatra-1hz", "2012-08-14-okhotsk-array"])
def test_the_written_table_gives_the_same_channels(corpus, tmp_path, case):
    original = playable(read_recording([corpus / "records" / case]))
    write_stations(original, tmp_path / "drill.csv")
    again = read_recording([corpus / "records" / case / "waveforms", tmp_path / "drill.csv"])
    for ours, theirs in zip(again.channels, original.channels, strict=True):
        assert (ours.id, ours.motion) == (theirs.id, theirs.motion)
        for name in set(theirs.__slots__) - {"id", "motion"}:
            assert (getattr(ours, name) or 0) == pytest.approx(getattr(theirs, name) or 0, rel=1e-3), (theirs, name)


def test_the_table_replaces_only_an_earlier_one(tmp_path):
    write_stations(PLAYED, path := tmp_path / "stations.csv")
    write_stations(PLAYED, path)
    path.write_text("mine")
    with pytest.raises(InputError, match="give another file"):
        write_stations(PLAYED, path)
    assert path.read_text() == "mine"


def test_a_busy_port_and_a_bad_speed_are_input_errors(server):
    with pytest.raises(InputError, match=f"port {server.port}"):
        DrillServer(PLAYED, port=server.port)
    with pytest.raises(InputError, match="speed"):
        DrillServer(PLAYED, speed=float("nan"))


def test_nonsense_is_refused_and_an_endless_line_ends_the_link(server):
    with socket.create_connection((HOST, server.port), 10) as connection, connection.makefile("rb") as replies:
        connection.sendall(b"\xff\x00 what\r\n" + b"A" * 4097)
        assert replies.read() == b"ERROR\r\n"


WORDS = st.sampled_from(["4.0", "*", "XX_AAA", "!BH?.D", "ALL", "-1", "FF", "2025,1,1", "9" * 30 + ",1", "2025-13-01"])
VERBS = st.sampled_from(["SLPROTO", "STATION", "SELECT", "DATA", "FETCH", "TIME", "BATCH", "ENDFETCH", "CAT"])


@settings(max_examples=300)
@given(st.lists(st.tuples(VERBS, st.lists(WORDS | st.text(min_size=1, max_size=5), max_size=3)), max_size=8))
def test_any_commands_get_a_well_formed_reply(commands):
    request = Request()
    for verb, words in commands:
        reply = request.obey(verb, words)
        assert reply in (b"", b"OK\r\n") or (reply.startswith(b"ERROR") and reply.count(b"\n") == 1)
    assert request.subscription("XX.AAA..BHZ") in (None, *request.subscriptions)


@pytest.mark.parametrize("protocol", [3, 4])
def test_gauges_come_with_their_history_at_any_spacing_and_outlast_the_waveforms(tmp_path, protocol):
    def gauge(name, depth_m, *spans):
        times = T0 + np.concatenate([np.arange(*span) for span in spans])
        return GaugeSamples(Place(name, 50.3, 164.6, depth_m), times, np.sin(times))

    gauges = (
        gauge("east-buoy", None, (-43200, -900, 900), (-900, -300, 15), (-300, 100, 60)),
        gauge("East bay", 5.0, (-9000, -6000, 60), (-7, -2), (5, 20, 7)),
        gauge("Корф", 1.0, (-3000, -2997), (-1000, -998)),
    )
    played, heard = playable(Recording(recording(5).segments, gauges=gauges)), {}
    write_stations(played, tmp_path / "drill.csv")
    with (
        DrillServer(played, speed=1000, original_times=True, wait_for_client=True) as server,
        feeds(
            tmp_path,
            now=lambda: T0,
            metadata=["drill.csv"],
            seedlink=[link(server.port, protocol=protocol, backfill_s=HISTORY_S)],
        ) as live,
    ):
        reader = Reader()
        reader.until(live, lambda: sum(len(g.times) for g in reader.gauges) >= sum(len(g.times) for g in gauges))
    for piece in reader.gauges:
        heard.setdefault(piece.place, []).extend(zip(piece.times.round(3), piece.level_m, strict=True))
    names = ("SL.EASTB..UTZ", "SL.EAST2..UTZ", "SL.G..UTZ")
    assert heard == {
        replace(each.place, name=name): list(zip(each.times, each.level_m, strict=True))
        for name, each in zip(names, gauges, strict=True)
    }
    assert (reader.faults, server.playback.end) == ([], T0 + 60)
