import numpy as np
import obspy
import pytest

from tsunamiwarn.core.datamodel.waveforms import Motion
from tsunamiwarn.inputs.waveforms.recording import read_recording
from tsunamiwarn.inputs.waveforms.strong_motion import read_jma_record

CHANNEL_COUNTS = {
    "gnss/2010-02-27-maule": 57,
    "gnss/2014-04-01-iquique": 69,
    "records/2004-12-26-sumatra-1hz": 149,
    "records/2010-01-20-corinth-local": 45,
    "records/2011-03-11-tohoku": 43,
    "records/2012-08-14-okhotsk-array": 18,
    "records/2015-09-16-illapel": 39,
    "records/2017-09-03-dprk-test": 23,
    "records/2025-07-29-kamchatka": 12,
}
OUTPUTS = {Motion.DISPLACEMENT: "DISP", Motion.VELOCITY: "VEL", Motion.ACCELERATION: "ACC"}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("case", "count"), CHANNEL_COUNTS.items())
def test_gains_corners_and_orientations_agree_with_obspy(corpus, case, count):
    recording = read_recording([corpus / case])
    assert len(recording.channels) == count
    inventory = obspy.read_inventory(corpus / case / "stations.xml")
    for channel, start in {segment.channel: segment.start for segment in recording.segments}.items():
        (theirs,) = inventory.select(*channel.id.split("."), time=obspy.UTCDateTime(start + 1))[0][0]
        assert channel.dip_deg == theirs.dip
        assert channel.azimuth_deg == theirs.azimuth % 360
        if not theirs.response.response_stages:
            assert channel.gain == pytest.approx(theirs.response.instrument_sensitivity.value)
            continue
        frequencies_hz = np.array([1.0, 2.0] if (channel.corner_period_s or 99) < 5 else [0.01, 0.05, 0.2])
        x = 1j * frequencies_hz * (channel.corner_period_s or 1e9)
        full = theirs.response.get_evalresp_response_for_frequencies(frequencies_hz, OUTPUTS[channel.motion])
        ratio = channel.gain * x**2 / (x**2 + 2 * channel.damping * x + 1) / full
        assert abs(ratio) == pytest.approx(1, abs=0.07), channel.id
        assert ratio[0].real > 0, channel.id


def test_samples_agree_with_obspy(corpus):
    folder = corpus / "records/2019-04-14-hawaii-clipped"
    segments = {segment.channel.id: segment for segment in read_recording([folder]).segments}
    traces = obspy.read(folder / "waveforms/*")
    assert len(traces) == len(segments)
    for trace in traces:
        assert np.array_equal(segments[trace.id].counts, trace.data)
        assert segments[trace.id].start == pytest.approx(trace.stats.starttime.timestamp, abs=1e-5)


def test_all_three_jma_files_are_read(corpus):
    found = [read_jma_record(path) for path in sorted((corpus / "intensity").glob("*.csv"))]
    assert [(record.station, record.position is None) for record in found] == [
        ("EA0", True),
        ("9CF", False),
        ("9D2", False),
    ]
    assert all(record.rate_hz == 100 and np.isfinite(record.acceleration_gal).all() for record in found)
