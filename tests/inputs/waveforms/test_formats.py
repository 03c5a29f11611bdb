"""Each format against ObsPy's reading of it. The real files are those that ObsPy installs."""

import warnings
from pathlib import Path

import numpy as np
import obspy
import pytest

from tests.inputs.waveforms.samples import JMA, POLE_ZERO, T0, TABLE, folder_of, records, wiggle
from tsunamiwarn.core.datamodel.waveforms import Motion
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.inputs.waveforms.folders import read_paths
from tsunamiwarn.inputs.waveforms.metadata import Metadata
from tsunamiwarn.inputs.waveforms.recording import read_recording
from tsunamiwarn.inputs.waveforms.strong_motion import read_jma_record


def obspy_file(name):
    path = Path(obspy.__file__).parent / name
    if not path.exists():
        pytest.skip(f"this ObsPy was installed without {name}")
    return path


def channel_from(path, name, time):
    return Metadata(read_paths([path]).descriptions).epoch(name, time)[0]


@pytest.mark.parametrize(
    "name",
    ["core/data/BW_RJOB.xml", "io/xseed/tests/data/dataless.seed.BW_FURT", "io/xseed/tests/data/RESP.BW.FURT..EHZ"],
)
def test_stationxml_dataless_and_resp_give_obspys_response(tmp_path, name):
    path = obspy_file(name)
    with warnings.catch_warnings(action="ignore"):
        station = obspy.read_inventory(path).select(channel="EHZ")[0][0]
    time, frequencies_hz = station[0].start_date.timestamp + 10, np.array([2.0, 4.0])
    folder_of(tmp_path, {"metadata": path.read_bytes(), "places.csv": f"station,lat,lon\n{station.code},48,11"})
    channel = channel_from(tmp_path, f"BW.{station.code}..EHZ", time)
    x = 1j * frequencies_hz * channel.corner_period_s
    ours = abs(channel.gain * x**2 / (x**2 + 2 * channel.damping * x + 1))
    assert channel.motion is Motion.VELOCITY
    assert ours == pytest.approx(abs(station[0].response.get_evalresp_response_for_frequencies(frequencies_hz)), 0.06)


def test_a_pole_zero_file_in_displacement_is_a_seismometer(tmp_path):
    channel = channel_from(folder_of(tmp_path, {"pz": POLE_ZERO}), "XX.AAA..BHZ", T0)
    assert (channel.motion, channel.dip_deg) == (Motion.VELOCITY, -90)
    assert (channel.gain, channel.corner_period_s, channel.damping) == pytest.approx((6e8, 120, 0.707), rel=1e-3)


def test_full_seed_needs_no_other_file():
    path = obspy_file("io/mseed/tests/data/fullseed.mseed")
    segments = {segment.channel.id: segment for segment in read_recording([path]).segments}
    for trace in obspy.read(path):
        assert np.array_equal(segments[trace.id].counts, trace.data)


def test_knet_gives_acceleration_in_utc():
    path = obspy_file("io/nied/tests/data/test.knet")
    (segment,), (trace,) = read_recording([path]).segments, obspy.read(path)
    assert (segment.channel.motion, segment.start) == (Motion.ACCELERATION, trace.stats.starttime.timestamp)
    assert segment.counts / segment.channel.gain == pytest.approx(trace.data * trace.stats.calib)


@pytest.mark.parametrize("byteorder", ["<", ">"])
def test_sac_gives_its_own_orientation(tmp_path, byteorder):
    header = {"network": "XX", "station": "AAA", "channel": "BH1", "sampling_rate": 100, "starttime": T0}
    trace = obspy.Trace(wiggle(300).astype(np.float32), {**header, "sac": {"cmpaz": 37.0, "cmpinc": 90.0}})
    trace.write(str(tmp_path / "trace"), "SAC", byteorder=byteorder)
    (segment,) = read_recording([folder_of(tmp_path, {"stations.csv": TABLE})]).segments
    assert (segment.start, segment.rate_hz, segment.channel.azimuth_deg, segment.channel.dip_deg) == (T0, 100, 37, 0)
    assert np.array_equal(segment.counts, trace.data)


@pytest.mark.parametrize(
    "raw",
    [
        JMA.encode("cp932"),
        JMA.replace("\n", "\r\n").encode("utf-16"),
        JMA.replace(",", ";").replace(".5", ",5").encode("utf-8-sig"),
        ("sep=,\nAn export\n" + JMA + "Total,1,2\n").encode(),
        "".join(f",{line}\n" for line in JMA.splitlines()).encode(),
    ],
)
def test_jma_as_people_save_it(tmp_path, raw):
    segments = read_recording([folder_of(tmp_path, {"a.csv": raw})]).segments
    gal = {segment.channel.id: list(100 * segment.counts / segment.channel.gain) for segment in segments}
    assert gal == {"JP.9CF..HNN": [0.5, 1.25], "JP.9CF..HNE": [1.5, -3], "JP.9CF..HNZ": [-2.5, 7]}
    assert (segments[0].start, segments[0].channel.latitude) == (from_iso("2016-04-14T12:26:20"), 32.6476)


def test_a_jma_file_with_no_position_takes_it_from_a_table(tmp_path):
    folder_of(tmp_path, {"a.csv": JMA.replace("32.6476", "0").replace("130.6842", "0")})
    assert read_jma_record(tmp_path / "a.csv").position is None
    folder_of(tmp_path, {"places.csv": "station,lat,lon\n9CF,35.4,133.3"})
    assert {channel.latitude for channel in read_recording([tmp_path]).channels} == {35.4}


def test_a_russian_station_table_with_bad_rows(tmp_path):
    table = "Станция;Широта;Долгота;Чувствительность;Единицы\nAAA;53,5;200;1,5e6;мм/с\nРЕТ;1;2;3;m/s\nB;99;0;1;m/s\n"
    folder_of(tmp_path, {"t.csv": table.encode("cp1251"), "data": records(wiggle(99))[0]})
    recording = read_recording([tmp_path])
    (channel,) = recording.channels
    assert (channel.latitude, channel.longitude, channel.gain) == (53.5, -160, 1.5e9)
    assert [fault.subject[-7:] for fault in recording.faults] == ["t.csv:3", "t.csv:4"]
    assert "Latin letters" in recording.faults[0].cause


def test_stationxml_with_entities_is_refused(tmp_path):
    text = '<!DOCTYPE x [<!ENTITY a "b">]><FDSNStationXML>&a;</FDSNStationXML>'
    (fault,) = read_paths([folder_of(tmp_path, {"s.xml": text})]).faults
    assert "DOCTYPE" in fault.cause
