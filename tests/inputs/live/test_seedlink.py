import socket
import threading
import time

import pytest
from hypothesis import given, settings

from tests.inputs.live.rig import NAMES, Reader, feeds, link, recording, samples
from tests.inputs.waveforms.samples import T0, damaged, records, wiggle
from tsunamiwarn.inputs.live.drill import playback
from tsunamiwarn.inputs.live.drill.server import DrillServer
from tsunamiwarn.inputs.live.intake import Trouble
from tsunamiwarn.inputs.live.seedlink import LinkState

both_protocols = pytest.mark.parametrize("protocol", [3, 4])


def serve(played, speed=200, **options):
    return DrillServer(played, speed=speed, **{"original_times": True, "wait_for_client": True, **options})


@both_protocols
def test_a_dropped_link_loses_and_repeats_nothing(tmp_path, protocol):
    played, reader = recording(120), Reader()
    with serve(played) as server, feeds(tmp_path, seedlink=[link(server.port, protocol=protocol)]) as live:
        for count in (1, 100):
            reader.until_count(live, count)
            server.go_quiet()
            server.drop_connections()
            reader.until(live, lambda count=count: live.servers()[0].connections > 1 + (count > 1))
            server.go_quiet(False)
        reader.until_count(live, 360)
        (status,) = live.servers()
    assert samples(reader.packets) == samples(played.segments)
    assert (status.link, status.protocol, status.exercise, status.records) == (LinkState.STREAMING, protocol, True, 360)
    assert "the link is down" in reader.faults[0].cause


@both_protocols
def test_a_restart_resumes_after_what_was_polled_and_refills_from_the_archive(tmp_path, protocol):
    played = recording(120)
    with serve(played) as server:
        options = {"seedlink": [link(server.port, protocol=protocol)], "archive": {"path": "sds"}}
        with feeds(tmp_path, **options) as live:
            before = Reader().until_count(live, 30).packets
            server.playback.finished.wait(30)
        with feeds(tmp_path, **options) as live:
            refilled = list(live.refill(61))
            after = Reader().until_count(live, 360 - len(before)).packets
            assert live.servers()[0].records == len(after)
    assert samples(refilled) == samples(before)
    assert samples(before + after) == samples(played.segments)


def test_an_old_bookmark_is_not_resumed_and_backfill_asks_by_time(tmp_path):
    with serve(recording(60), speed=1000) as server:
        with feeds(tmp_path, now=lambda: T0 - 60, seedlink=[link(server.port)]) as live:
            Reader().until_count(live, 180)
        options = link(server.port, resume_within_s=30, backfill_s=10)
        with feeds(tmp_path, now=lambda: T0 + 60, seedlink=[options]) as live:
            assert Reader().until_count(live, 30).packets[0].start == T0 + 50


def test_a_quiet_server_is_noticed_and_holds_up_no_other(tmp_path):
    quiet_names, other_names, reader = NAMES[:1], NAMES[2:], Reader()
    with serve(recording(20, quiet_names)) as quiet, serve(recording(20, other_names)) as other:
        quiet.go_quiet()
        links = [link(quiet.port, quiet_after_s=0.2, backfill_s=7200), link(other.port)]
        with feeds(tmp_path, seedlink=links) as live:
            reader.until(live, lambda: reader.faults and len(reader.packets) == 20)
            assert live.servers()[0].link is LinkState.QUIET
            quiet.go_quiet(False)
            reader.until_count(live, 40)
    assert "gone quiet" in reader.faults[0].cause


def test_a_server_that_never_greets_is_noticed_and_reported_once(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        with feeds(tmp_path, seedlink=[link(mute.getsockname()[1], timeout_s=0.05)]) as live:
            held = [mute.accept()[0] for _ in range(3)]
            assert live.servers()[0].link is LinkState.QUIET
            assert len(live.poll().faults) == 1
        for connection in held:
            connection.close()


def test_a_real_service_refuses_a_drill(tmp_path):
    reader = Reader()
    with (
        serve(recording(60), wait_for_client=False) as server,
        feeds(tmp_path, exercise=False, seedlink=[link(server.port)]) as live,
    ):
        reader.until(live, lambda: live.servers()[0].connections > 2 and reader.faults)
        (status,) = live.servers()
    assert (status.link, status.exercise, status.records, reader.packets) == (LinkState.REFUSED, True, 0, [])


def test_a_fast_drill_is_shifted_to_now_and_its_clock_is_followed(tmp_path):
    began = time.time()
    with (
        serve(recording(400, NAMES[:1]), speed=1000, original_times=False) as server,
        feeds(tmp_path, now=None, seedlink=[link(server.port)], intake={"max_lead_s": 3600}) as live,
    ):
        packets = Reader().until_count(live, 400).packets
        assert live.now() > time.time() + 100
    assert began <= packets[0].start == T0 + server.playback.shift_s <= time.time() + 1


@both_protocols
def test_only_the_chosen_stations_and_channels_come(tmp_path, protocol):
    with serve(recording(10)) as server:
        options = link(server.port, protocol=protocol, stations=["xx.a*"], channels=["??Z"])
        with feeds(tmp_path, seedlink=[options]) as live:
            assert list(samples(Reader().until_count(live, 10).packets)) == ["XX.AAA..BHZ"]


@both_protocols
@pytest.mark.parametrize("place", [6, 24, 100])
def test_a_corrupt_record_does_not_break_the_link(tmp_path, monkeypatch, protocol, place):
    def spoil(packet, shift_s, encode=playback.encode):
        (raw,) = encode(packet, shift_s)
        return [raw[:place] + b"\xff" + raw[place + 1 :] if packet.start == T0 + 3 else raw]

    monkeypatch.setattr(playback, "encode", spoil)
    with (
        serve(recording(10, NAMES[:1])) as server,
        feeds(tmp_path, seedlink=[link(server.port, protocol=protocol)]) as live,
    ):
        packets = Reader().until_count(live, 9).packets
        assert live.servers()[0].connections == 1
        assert live.stations()["XX.AAA"].troubles[Trouble.CORRUPT] == 1
    assert [packet.start - T0 for packet in packets] == [0, 1, 2, 4, 5, 6, 7, 8, 9]


SOUND = [b"SL%06X" % i + records(wiggle(20), T0 + i)[0] for i in range(2)]
LAST = b"SLFFFFFF" + records(wiggle(20), name="XX.BBB..BHZ")[0]


@settings(max_examples=25)
@given(stream=damaged(b"".join(SOUND)))
def test_the_feed_outlives_a_garbled_stream_and_its_sequence_wraps(tmp_path_factory, stream):
    heard = []

    def play(listener):
        for data in (stream, LAST, b""):
            with listener.accept()[0] as connection, connection.makefile("rb") as commands:
                connection.sendall(b"SeedLink v3.1\r\nA real network\r\nOK\r\n")
                heard.append(list(iter(lambda: commands.readline().strip() or b"END", b"END")))
                connection.sendall(data)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=play, args=(listener,), daemon=True).start()
        folder, reader = tmp_path_factory.mktemp("garbled"), Reader()
        with feeds(folder, exercise=False, seedlink=[link(listener.getsockname()[1], timeout_s=1)]) as live:
            reader.until(live, lambda: len(heard) == 3 and "XX.BBB..BHZ" in samples(reader.packets))
            assert not live.servers()[0].exercise
    assert heard[2][heard[2].index(b"STATION BBB XX") + 1] == b"DATA 0"
