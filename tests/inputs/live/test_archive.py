from types import SimpleNamespace

import numpy as np
import obspy
import pytest
from obspy.clients.filesystem.sds import Client

from tests.inputs.live.rig import Reader, feeds, link, recording, samples
from tests.inputs.waveforms.samples import T0, TABLE, folder_of, records, wiggle
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.live import archive as archive_module
from tsunamiwarn.inputs.live.archive import Archive
from tsunamiwarn.inputs.live.drill.server import DrillServer
from tsunamiwarn.inputs.live.refill import read_recent
from tsunamiwarn.inputs.waveforms.folders import read_paths
from tsunamiwarn.inputs.waveforms.metadata import Metadata
from tsunamiwarn.inputs.waveforms.recording import read_recording
from tsunamiwarn.inputs.waveforms.sds import day_file

NAME = "XX.AAA..BHZ"
COUNTS = wiggle(20 * 1200)


def store(root, seconds, start=T0, keep_days=30, exercise=False):
    archive = Archive(root, keep_days, exercise)
    for second in seconds:
        archive.add(NAME, start + second, records(COUNTS[20 * second : 20 * second + 20], start + second)[0])
    archive.flush()


def test_what_was_streamed_replays_from_the_archive(tmp_path):
    played = recording(60)
    with (
        DrillServer(played, speed=1000, original_times=True, wait_for_client=True) as server,
        feeds(tmp_path, seedlink=[link(server.port)], archive={"path": "sds"}) as live,
    ):
        Reader().until_count(live, 180)
    replayed = read_recording([tmp_path / "sds", tmp_path / "stations.csv"])
    assert (samples(replayed.segments), replayed.faults) == (samples(played.segments), ())
    start = obspy.UTCDateTime(T0)
    (trace,) = Client(str(tmp_path / "sds")).get_waveforms("XX", "AAA", "", "BHZ", start, start + 60)
    assert np.array_equal(trace.data, played.segments[0].counts)


@pytest.mark.parametrize("torn_bytes", [1, 30, 500])
@pytest.mark.parametrize("whole", [0, 99])
def test_a_torn_last_record_is_cut_off_before_more_is_added(tmp_path, torn_bytes, whole):
    store(tmp_path / "clean", range(110))
    clean = day_file(tmp_path / "clean", NAME, T0).read_bytes()
    path = day_file(tmp_path / "torn", NAME, T0)
    folder_of(tmp_path, {path: clean[: 512 * whole + torn_bytes]})
    store(tmp_path / "torn", range(whole, 110))
    assert path.read_bytes() == clean


def test_old_days_are_removed_and_other_files_are_not(tmp_path):
    notes = folder_of(tmp_path, {"2025/notes.txt": "mine"}) / "2025/notes.txt"
    for days_ago in (400, 3, 2, 0):
        store(tmp_path, [0], T0 - days_ago * 86400, keep_days=2)
    assert sorted(path.name[-3:] for path in tmp_path.rglob("XX.*")) == ["058", "060"]
    assert list(tmp_path.iterdir()) == [notes.parent]
    assert notes.exists()


def test_a_failed_archive_is_one_fault_and_the_packets_go_on(tmp_path):
    blocker, reader = folder_of(tmp_path, {"sds": "a file in the way", "state": "and another"}) / "sds", Reader()
    with (
        DrillServer(recording(60), speed=200, original_times=True, wait_for_client=True) as server,
        feeds(tmp_path, seedlink=[link(server.port)], archive={"path": "sds"}) as live,
    ):
        reader.until(live, lambda: len(reader.packets) == 180 and len(reader.faults) >= 2)
        assert not live.is_saving
    assert sorted(fault.subject for fault in reader.faults) == [str(blocker), str(tmp_path / "state")]


def test_a_full_disk_costs_only_what_could_not_be_written(tmp_path, monkeypatch):
    archive, parts = Archive(tmp_path, 30, False), [records(COUNTS[:20], T0 + second)[0] for second in range(3)]

    def half_write(name, mode):
        with day_file(tmp_path, NAME, T0).open(mode) as file:
            file.write(parts[1][:100])
        raise OSError(28, "No space left on device")

    archive.add(NAME, T0, parts[0])
    archive.flush()
    archive.add(NAME, T0 + 1, parts[1])
    with monkeypatch.context() as patch:
        patch.setattr(archive_module, "open", half_write, raising=False)
        with pytest.raises(OSError, match="No space"):
            archive.flush()
    archive.add(NAME, T0 + 2, parts[2])
    archive.flush()
    assert day_file(tmp_path, NAME, T0).read_bytes() == parts[0] + parts[2]


def test_a_stalled_disk_does_not_fill_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(archive_module, "MAX_PENDING_BYTES", 1000)
    with pytest.raises(OSError, match="8 records were dropped"):
        store(tmp_path, range(10))


@pytest.mark.parametrize("exercise", [True, False])
def test_drills_and_real_data_never_share_an_archive(tmp_path, exercise):
    store(tmp_path, [0], exercise=exercise)
    store(tmp_path, [1], exercise=exercise)
    with pytest.raises(InputError, match="give another folder"):
        Archive(tmp_path, 30, not exercise)


@pytest.mark.parametrize("start", [T0, T0 + 43200 - 1100])
def test_the_last_minutes_are_found_behind_a_late_fragment_and_across_midnight(tmp_path, start):
    store(tmp_path, [*range(500, 1200), *range(400)], start)
    metadata = Metadata(read_paths([folder_of(tmp_path, {"t.csv": TABLE}) / "t.csv"]).descriptions)
    recent = read_recent(tmp_path, metadata, start + 900, start + 1200)
    assert samples(recent.packets()) == {NAME: COUNTS[20 * 900 :].tolist()}
    assert read_recent(tmp_path, metadata, start + 5000, start + 6000).segments == ()


def test_the_archive_leaves_the_last_of_a_disk_to_the_journal_and_the_bulletins(tmp_path, monkeypatch):
    store(tmp_path, [0], T0 - 40 * 86400)
    with monkeypatch.context() as patch:
        patch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=40 * 1024**2))
        with pytest.raises(OSError, match="kept for the journal"):
            store(tmp_path, [0])
    assert list(tmp_path.rglob("XX.*")) == []
    store(tmp_path, [1])
    assert day_file(tmp_path, NAME, T0).stat().st_size == 512
