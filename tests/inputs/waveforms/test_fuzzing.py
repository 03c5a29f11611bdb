"""Damaged files end in faults or an InputError, and never in samples or metadata that the engine cannot take."""

import contextlib
import io
import math

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inputs.waveforms.baikal_files import baikal
from tests.inputs.waveforms.samples import JMA, POLE_ZERO, T0, TABLE, damaged, folder_of, records, wiggle
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.inputs.waveforms.miniseed import read_miniseed
from tsunamiwarn.inputs.waveforms.pole_zero import read_pole_zero
from tsunamiwarn.inputs.waveforms.recording import read_recording
from tsunamiwarn.inputs.waveforms.responses import parse_unit
from tsunamiwarn.inputs.waveforms.station_table import read_station_table
from tsunamiwarn.inputs.waveforms.strong_motion import read_jma

KNET = """Origin Time       2011/03/11 14:46:00
Lat.              38.103
Long.             142.860
Depth. (km)       24
Mag.              9.0
Station Code      TST001
Station Lat.      38.7
Station Long.     141.0
Station Height(m) 40
Record Time       2011/03/11 14:46:51
Sampling Freq(Hz) 100Hz
Duration Time(s)  1
Dir.              N-S
Scale Factor      3920(gal)/6182761
Max. Acc. (gal)   1.0
Last Correction   2011/03/11 14:46:36
Memo.
  -10  20  -30  40
"""


def sac():
    header = {"network": "XX", "station": "AAA", "channel": "BHN", "starttime": T0}
    obspy.Trace(wiggle(20).astype(np.float32), header).write(file := io.BytesIO(), "SAC")
    return file.getvalue()


# Each with the reader that must not raise, where that reader is all our own.
SAMPLES = {
    "miniseed2": (b"".join(records(wiggle(500))), lambda path: read_miniseed("", path.read_bytes())),
    "miniseed3": (b"".join(records(wiggle(500), version=3)), lambda path: read_miniseed("", path.read_bytes())),
    "table": (TABLE.encode(), read_station_table),
    "pole-zero": (POLE_ZERO.encode(), read_pole_zero),
    "jma": (JMA.encode(), read_jma),
    "knet": (KNET.encode(), None),
    "sac": (sac(), None),
    "baikal": (baikal()[:900], None),
    "baikal-ticks": (baikal(ticks=True)[:900], None),
}


@pytest.mark.parametrize("kind", SAMPLES)
@settings(max_examples=80)
@given(data=st.data())
def test_a_damaged_file_never_stops_the_rest(tmp_path_factory, kind, data):
    raw, reader = SAMPLES[kind]
    sound = b"".join(records(wiggle(900), name="XX.OK..BHZ") + records(wiggle(50), name="XX.AAA..BHZ"))
    files = {"fuzzed": data.draw(damaged(raw)), "sound": sound, "t.csv": TABLE + "XX,OK,1,2,3,m/s"}
    folder = folder_of(tmp_path_factory.getbasetemp() / "fuzzing", files)
    with contextlib.suppress(InputError):
        reader and reader(folder / "fuzzed")
    recording = read_recording([folder])
    assert "XX.OK..BHZ" in [channel.id for channel in recording.channels]
    for segment in recording.segments:
        channel = segment.channel
        assert np.isfinite(segment.counts).all()
        assert 0 < abs(channel.gain) < math.inf
        assert math.isfinite(segment.end + channel.latitude + channel.longitude + channel.azimuth_deg + channel.dip_deg)


@given(st.text("mcnuμ/s2*^()-1 gal", max_size=8))
def test_a_unit_is_understood_or_refused(text):
    with contextlib.suppress(ValueError):
        assert 1e-9 <= parse_unit(text)[1] < 10
