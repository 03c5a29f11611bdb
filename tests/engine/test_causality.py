"""Replay and live are one engine only if nothing looks ahead, and nothing depends on how the packets came."""

from dataclasses import replace
from functools import cache

import numba
import pytest

from tests.synthetic import START, cut, large_earthquake, replayed, rules
from tsunamiwarn.core.datamodel.assessments import Assessment
from tsunamiwarn.core.datamodel.bulletins import Bulletin
from tsunamiwarn.core.datamodel.readings import Pick, Shaking
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.journal.store import Journal
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.engine.dispatcher import Dispatcher
from tsunamiwarn.inputs.waveforms.recording import Recording, read_recording
from tsunamiwarn.seismic.location import likelihood
from tsunamiwarn.seismic.station import conditioning, detector, filters, s_onset

KAMCHATKA_ORIGIN = from_iso("2025-07-29T23:24:52Z")


def reported(recording, packet_s=30.0):
    entries = replayed(recording, packet_s).entries([Pick, Shaking, Solution, Assessment, Bulletin])
    return [(entry.at, entry.record) for entry in entries]


@cache
def synthetic():
    recording = cut(large_earthquake(), START + 150)
    return recording, reported(recording), START + 101.4


@cache
def real(corpus):
    recording = read_recording([corpus / "records" / "2025-07-29-kamchatka"], end=KAMCHATKA_ORIGIN + 420)
    return recording, reported(recording), KAMCHATKA_ORIGIN + 333.3


@pytest.fixture(params=["synthetic", "real"])
def case(request):
    return synthetic() if request.param == "synthetic" else real(request.getfixturevalue("corpus"))


def test_cutting_a_record_short_changes_nothing_before_the_cut(case):
    recording, whole, end = case
    before = [each for each in whole if each[0] <= end]
    assert any(isinstance(record, Bulletin) for _, record in before)
    assert [each for each in reported(cut(recording, end)) if each[0] <= end] == before


@pytest.mark.parametrize("packet_s", [0.37, 600.0])
def test_packet_size_changes_no_measurement(case, packet_s):
    recording, whole, _ = case
    assert reported(recording, packet_s) == whole


def test_order_of_the_channels_changes_nothing():
    recording, whole, _ = synthetic()
    assert reported(Recording(recording.segments[::-1])) == whole


def test_nothing_is_compiled_during_an_event():
    def signatures():
        modules = (likelihood, conditioning, detector, filters, s_onset)
        loops = [each for module in modules for each in vars(module).values() if numba.extending.is_jitted(each)]
        return [len(loop.signatures) for loop in loops]

    Dispatcher(rules(), Journal())
    at_start = signatures()
    frozen = [replace(segment, counts=segment.counts.copy()) for segment in synthetic()[0].segments]
    for segment in frozen:
        segment.counts.flags.writeable = False
    replayed(Recording(tuple(frozen)))
    assert signatures() == at_start
