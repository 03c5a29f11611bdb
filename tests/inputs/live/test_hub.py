import threading
from unittest import mock

import pytest
from hypothesis import given

from tests.inputs.live.rig import Reader, feeds, link
from tests.inputs.waveforms.samples import T0, damaged, folder_of, records, wiggle
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.documents import read_document
from tsunamiwarn.inputs.live.bookmarks import Bookmarks
from tsunamiwarn.inputs.live.hub import Batch, LiveFeeds
from tsunamiwarn.inputs.live.intake import Intake
from tsunamiwarn.inputs.live.settings import FeedSettings


def test_no_feed_is_on_by_default(tmp_path):
    with LiveFeeds(FeedSettings(), tmp_path) as live:
        assert (live.poll(), live.servers(), list(live.refill(10))) == (Batch([], [], []), [], [])
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seedlink: [{host: a, stations: [IU.PET]}]", "need the stations' metadata"),
        ("seedlink: [{host: 'a:18000', stations: [IU.PET]}]", "seedlink.0.host"),
        ('seedlink: [{host: a, stations: ["IU.PET\\r\\nBYE"]}]', "seedlink.0.stations.0"),
        ("seedlink: [{host: a, stations: [IU.PET], protocol: 5}]", "seedlink.0.protocol"),
        ("metadata: [m]\nfolders: [{path: a}, {path: a}]", "a is given twice"),
    ],
)
def test_a_mistake_in_the_settings_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_document(folder_of(tmp_path, {"c.yaml": text}) / "c.yaml", FeedSettings)


def test_a_service_that_could_never_work_does_not_start(tmp_path):
    folder_of(tmp_path, {"notes.txt": "hello"})
    with pytest.raises(InputError, match="no station metadata"):
        feeds(tmp_path, metadata=["notes.txt"], seedlink=[link(1)])
    with pytest.raises(InputError, match="may not lie in a watched folder"):
        feeds(tmp_path, folders=[{"path": "."}], archive={"path": "sds"})


@given(damaged(b'{"version":1,"marks":{"XX_AAA":[17,1740830400.5]}}'))
def test_damaged_bookmarks_are_read_or_named(tmp_path_factory, raw):
    folder = tmp_path_factory.getbasetemp() / "bookmarks"
    Bookmarks(folder).save({"server": {}})
    next(folder.iterdir()).write_bytes(raw)
    marks, faults = Bookmarks(folder).load("server")
    assert not (marks and faults)
    assert all(isinstance(sequence, int) for sequence, _ in marks.values())


@pytest.mark.parametrize(
    ("step", "settings"),
    [
        ("folder.FolderFeed.look", {"folders": [{"path": "in", "poll_s": 0.01}]}),
        ("events.EventFeed.look", {"events": [{"url": "http://127.0.0.1/mocked", "format": "fdsn", "poll_s": 0.01}]}),
        ("archive.Archive.flush", {"archive": {"path": "sds"}}),
    ],
)
def test_a_thread_outlives_any_exception_and_its_failure_is_told_once(tmp_path, step, settings):
    reader = Reader()
    with (
        mock.patch(f"tsunamiwarn.inputs.live.{step}", side_effect=KeyError) as broken,
        feeds(tmp_path, **settings) as live,
    ):
        reader.until(live, lambda: broken.call_count > 2 and reader.faults)
        assert live.failures() or not live.is_saving
    assert ["KeyError" in fault.cause for fault in reader.faults] == [True]


def test_a_record_that_breaks_the_intake_costs_only_itself(tmp_path):
    folder_of(tmp_path, {"in/a": b"".join(records(wiggle(20), T0 + second)[0] for second in range(3))})
    decode, reader = Intake.receive, Reader()

    def receive(intake, raw, *rest):
        return 1 / 0 if raw == records(wiggle(20), T0 + 1)[0] else decode(intake, raw, *rest)

    with (
        mock.patch.object(Intake, "receive", receive),
        feeds(tmp_path, folders=[{"path": "in", "poll_s": 0.01}]) as live,
    ):
        reader.until(live, lambda: len(reader.packets) == 2)
    assert ["ZeroDivisionError" in fault.cause for fault in reader.faults] == [True]


def test_an_archive_that_hangs_is_noticed_and_is_never_touched_by_the_reader(tmp_path, monkeypatch):
    entered, freed = threading.Event(), threading.Event()
    monkeypatch.setattr("tsunamiwarn.inputs.live.archive.Archive.flush", lambda _: entered.set() or freed.wait(30))
    with feeds(tmp_path, archive={"path": "."}) as live:
        assert entered.wait(30)
        monkeypatch.setattr("tsunamiwarn.inputs.live.saver.HUNG_AFTER_S", -1)
        with mock.patch("os.stat", side_effect=AssertionError), mock.patch("os.statvfs", side_effect=AssertionError):
            assert (live.is_saving, live.archive_room.folder) == (False, tmp_path)
        freed.set()
