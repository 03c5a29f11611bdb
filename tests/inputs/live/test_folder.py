import bz2
import contextlib
import gzip
import io
import lzma
import os
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.live.rig import Reader, feeds, samples
from tests.inputs.waveforms.samples import T0, damaged, folder_of, records, wiggle
from tsunamiwarn.inputs.live.clock import Clock
from tsunamiwarn.inputs.live.folder import FolderFeed
from tsunamiwarn.inputs.live.inbox import Inbox
from tsunamiwarn.inputs.waveforms import unpacking
from tsunamiwarn.inputs.waveforms.metadata import Metadata

PARTS = records(wiggle(600))
RAW = b"".join(PARTS)


def zipped(raw):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("../a"), raw[:512], zipfile.ZIP_DEFLATED)
        archive.writestr(zipfile.ZipInfo("b"), raw[512:])
    return file.getvalue()


PACKERS = [bytes, lambda raw: gzip.compress(raw, mtime=0), bz2.compress, lzma.compress, zipped]


class Watcher:
    def __init__(self, folder):
        self.inbox = Inbox()
        self.feed = FolderFeed(folder, 1, self.inbox, {}, Clock(), Metadata(()))

    def look(self, times=2):
        for _ in range(times):
            self.feed.look()
        return [arrival.raw for arrival in self.inbox.take(0) if arrival.raw]


@pytest.mark.parametrize("pack", PACKERS)
def test_a_fragment_is_read_once_it_is_still_and_only_once(tmp_path, pack):
    watcher = Watcher(folder_of(tmp_path, {"AAA/one": pack(RAW), "two.part": RAW, ".three": RAW, "empty": b""}))
    assert [watcher.look(1), watcher.look(1), watcher.look(), watcher.inbox.take_faults()] == [[], PARTS, [], []]


@pytest.mark.parametrize("pack", PACKERS)
def test_an_upload_that_stalls_is_named_and_read_when_it_ends(tmp_path, pack):
    watcher = Watcher(folder_of(tmp_path, {"slow": pack(RAW)[:700]}))
    watcher.look(4)
    assert [fault.subject for fault in watcher.inbox.take_faults()] == [str(tmp_path / "slow")]
    folder_of(tmp_path, {"slow": pack(RAW)})
    assert watcher.look() == PARTS


def test_bad_files_and_a_missing_folder_are_named_and_stop_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_FRAGMENT_BYTES", 5000)
    watcher = Watcher(tmp_path / "drop")
    watcher.look()
    folder_of(tmp_path / "drop", {"bomb": gzip.compress(bytes(10**6)), "notes": "hello", "good": RAW})
    os.mkfifo(tmp_path / "drop/pipe")
    assert watcher.look() == PARTS
    causes = sorted(fault.cause[:15] for fault in watcher.inbox.take_faults())
    assert causes == ["cannot be read:", "holds no miniSE", "larger than the"]


def test_files_seen_before_a_restart_are_not_read_again(tmp_path):
    options = {"folders": [{"path": "drop", "poll_s": 0.01}]}
    folder_of(tmp_path, {os.fsdecode(b"drop/\xcf\xc5\xd2.gz"): gzip.compress(RAW)})
    with feeds(tmp_path, **options) as live:
        reader = Reader().until(live, lambda: any((tmp_path / "state").glob("*.json")))
    assert samples(reader.packets) == {"XX.AAA..BHZ": wiggle(600).tolist()}
    folder_of(tmp_path, {"drop/new": records(wiggle(20), T0 - 7200)[0]})
    os.utime(tmp_path / "drop/new", (0, 0))  # The oldest file is read last.
    with feeds(tmp_path, **options) as live:
        assert [packet.start for packet in Reader().until_count(live, 1).packets] == [T0 - 7200]


@settings(max_examples=200)
@given(st.one_of(damaged(pack(RAW)) for pack in PACKERS))
def test_a_damaged_fragment_is_unpacked_or_refused(raw):
    with contextlib.suppress(ValueError):
        assert sum(len(content) for _, content in unpacking.unpack(raw)) <= unpacking.MAX_FRAGMENT_BYTES
