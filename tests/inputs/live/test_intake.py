import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.live.rig import recording, samples
from tests.inputs.waveforms.samples import T0, TABLE, damaged, folder_of, records, wiggle
from tsunamiwarn.inputs.live import intake
from tsunamiwarn.inputs.live.drill.playback import encode
from tsunamiwarn.inputs.live.intake import Intake, Trouble
from tsunamiwarn.inputs.live.settings import IntakeSettings
from tsunamiwarn.inputs.waveforms.folders import read_paths
from tsunamiwarn.inputs.waveforms.metadata import Metadata

COUNTS = wiggle(400)


class Bench:
    def __init__(self, folder, table=TABLE):
        metadata = Metadata(read_paths([folder_of(folder, {"t.csv": table}) / "t.csv"]).descriptions)
        self.faults, self.kept = [], []
        self.intake = Intake(IntakeSettings(), metadata, self.faults.append, lambda name, *_: self.kept.append(name))

    def feed(self, parts, at=T0 + 25):
        return [packet for raw in parts for packet in self.intake.receive(raw, at, "XX.AAA")]

    def troubles(self, station="XX.AAA"):
        return {trouble: count for trouble, count in self.intake.counts()[station].troubles.items() if count}


def seconds(first, stop, **options):
    return records(COUNTS[20 * first : 20 * stop], T0 + first, **options)[0]


def test_duplicates_disorder_and_sizes_are_counted_and_each_sample_comes_once(tmp_path):
    bench = Bench(tmp_path)
    packets = bench.feed([seconds(0, 5), seconds(0, 5), seconds(10, 15), seconds(5, 10), seconds(12, 20, length=4096)])
    assert samples(packets) == {"XX.AAA..BHZ": COUNTS.tolist()}
    assert bench.troubles() == {Trouble.DUPLICATE: 2, Trouble.DISORDER: 1, Trouble.SIZE_CHANGE: 1}
    counts = bench.intake.counts()["XX.AAA"]
    assert (counts.records, counts.newest, counts.latency_s, len(bench.kept)) == (5, T0 + 20, 5, 4)


@given(st.lists(st.tuples(st.integers(0, 15), st.integers(1, 5)), min_size=1, max_size=12))
def test_any_order_and_overlap_gives_each_sample_once(tmp_path_factory, spans):
    packets = Bench(tmp_path_factory.getbasetemp()).feed([seconds(first, first + length) for first, length in spans])
    covered = sorted({i for first, length in spans for i in range(20 * first, 20 * (first + length))})
    assert samples(packets) == {"XX.AAA..BHZ": COUNTS[covered].tolist()}


@pytest.mark.parametrize(("error_s", "trouble"), [(600, Trouble.FAR_FUTURE), (-1024 * 7 * 86400, Trouble.FAR_PAST)])
def test_a_wrong_clock_is_dropped_and_spoils_nothing_after_it(tmp_path, error_s, trouble):
    bench = Bench(tmp_path)
    assert bench.feed(records(COUNTS[:20], T0 + error_s) * 3) == []
    assert len(bench.feed([seconds(0, 5)])) == 1
    assert (bench.troubles(), len(bench.faults), len(bench.kept)) == ({trouble: 3}, 1, 1)


def test_late_data_pass_and_do_not_count_as_latency(tmp_path):
    bench = Bench(tmp_path)
    assert len(bench.feed([seconds(15, 20), *records(COUNTS[:20], T0 - 7200)])) == 2
    assert bench.intake.counts()["XX.AAA"].latency_s == 5


def test_unknown_channels_are_named_once_archived_and_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(intake, "MAX_UNKNOWN_CHANNELS", 1)
    bench = Bench(tmp_path)
    names = ["XX.CCC..BHZ", "XX.CCC..BHZ", "XX.DDD..BHZ", "XX.A/A..BHZ", "XX.AAA..LDO"]
    assert bench.feed([seconds(i, i + 1, name=name) for i, name in enumerate(names)]) == []
    assert bench.troubles("XX.CCC") == {Trouble.UNKNOWN_CHANNEL: 2}
    assert [fault.cause for fault in bench.faults if fault.subject == names[0]] == ["left out: no metadata"]
    assert bench.kept == [names[0], names[0], names[4]]
    assert len(bench.feed([seconds(0, 1)])) == 1


def test_a_new_epoch_takes_over(tmp_path):
    table = "station,lat,lon,gain,unit,start\nAAA,53,158,1,m/s,2000-01-01\nAAA,53,158,2,m/s,2025-03-01T12:00:05\n"
    assert [packet.channel.gain for packet in Bench(tmp_path, table).feed([seconds(0, 5), seconds(5, 9)])] == [1, 2]


def test_samples_that_are_not_numbers_become_a_gap(tmp_path):
    bench, segment = Bench(tmp_path), recording(1).segments[0]
    segment.counts[5] = np.nan
    assert [len(packet.counts) for packet in bench.feed(encode(segment, 0))] == [5, 14]
    assert bench.troubles() == {Trouble.CORRUPT: 1}


@settings(max_examples=300)
@given(raw=damaged(seconds(0, 5)) | damaged(seconds(0, 5, version=3)))
def test_a_damaged_record_gives_sound_packets_or_none(tmp_path_factory, raw):
    bench = Bench(tmp_path_factory.getbasetemp())
    for packet in bench.feed([raw]):
        assert np.isfinite(packet.counts).all()
        assert abs(packet.start - T0) < 4 * 86400
    assert sum(counts.records for counts in bench.intake.counts().values()) == 1


def test_a_prompt_record_of_a_slow_gauge_is_not_from_the_future(tmp_path):
    bench = Bench(tmp_path, "station,channel,lat,lon,gain,unit\nXX.AAA,UTZ,50,164,1000,m\n")
    bench.feed(records(COUNTS[:4], T0 - 2700, "XX.AAA..UTZ", 1 / 900), at=T0 + 5)
    assert ([gauge.times[-1] for gauge in bench.intake.take_gauges()], bench.troubles()) == ([T0], {})
