"""Arrays: synthetic plane waves on rings of 300 and 700 m, and the real Yellowknife records."""

from dataclasses import replace

import numpy as np
import pytest

from tests.synthetic import START, replayed, rules
from tsunamiwarn.analysis.replay.summary import summarise
from tsunamiwarn.analysis.replay.timeline import Timeline
from tsunamiwarn.core.datamodel.detections import Detection
from tsunamiwarn.core.datamodel.readings import Pick
from tsunamiwarn.core.datamodel.solutions import SignalKind, Solution
from tsunamiwarn.core.datamodel.waveforms import Channel, Motion, Packet
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.earth.sphere import KM_PER_DEG, destination, wrap_deg
from tsunamiwarn.inputs.waveforms.recording import Recording, read_recording
from tsunamiwarn.seismic.arrays.grouping import group_stations
from tsunamiwarn.seismic.station.filters import band_pass

RINGS = [(0, 0.0)] + [(bearing, 0.3) for bearing in (0, 120, 240)] + [(bearing, 0.7) for bearing in range(30, 360, 72)]


def channels(scale=1.0, motion=Motion.VELOCITY):
    places = [map(float, destination(55.0, 38.0, bearing, scale * km / KM_PER_DEG)) for bearing, km in RINGS]
    return [Channel(f"SY.MH{n}..EHZ", *place, 0, 0, -90, motion, 1e10) for n, place in enumerate(places)]


def recording(*waves, only=range(9), seconds=70):
    """A wave is its time at the centre, back-azimuth, velocity and amplitude."""
    rng, times = np.random.default_rng(3), np.arange(seconds * 100) / 100
    shapes = [band_pass(rng.normal(size=len(times)), (1.0, 6.0), 100.0) * np.exp(-times / 2) for _ in waves]
    packets = []
    for number, (channel, (bearing, km)) in enumerate(zip(channels(), RINGS, strict=True)):
        ground = rng.normal(0, 2e-8, len(times))
        for shape, (at_s, from_deg, km_s, peak) in zip(shapes, waves, strict=True):
            delay_s = at_s - km * np.cos(np.radians(bearing - from_deg)) / km_s
            ground += (number in only) * peak * np.interp(times - delay_s, times, shape, left=0)
        packets.append(Packet(channel, START, 100.0, np.round(1e10 * ground)))
    return Recording(tuple(packets))


@pytest.mark.parametrize("profile", [None, "local"])
@pytest.mark.parametrize(
    ("from_deg", "km_s", "kind", "picks"),
    [(70, 6.2, SignalKind.REGIONAL, 1), (200, 16, SignalKind.DISTANT, 1), (310, 0.34, SignalKind.ACOUSTIC, 0)],
)
def test_the_beam_gives_direction_speed_and_kind(from_deg, km_s, kind, picks, profile):
    journal = replayed(recording((40, from_deg, km_s, 3e-6)), profile=profile)
    (detection,) = journal.records(Detection)
    assert (detection.array, detection.classification.kind) == ("SY.MH", kind)
    assert abs(wrap_deg(detection.beam.back_azimuth_deg - from_deg)) < 4
    assert detection.beam.velocity_km_s == pytest.approx(km_s, rel=0.1)
    assert [pick.beam for pick in journal.records(Pick)] == [detection.beam] * picks


def test_one_array_locates_by_its_beams_of_p_and_s():
    journal = replayed(recording((40, 70, 6.0, 2e-6), (52, 70, 3.5, 1e-5), seconds=80))
    (solution,) = journal.latest(Solution)
    latitude, longitude = destination(55.0, 38.0, 70, 0.92)
    assert (solution.stations, solution.method) == (1, "array beam and S-P")
    assert solution.hypocentre.latitude == pytest.approx(latitude, abs=0.2)
    assert solution.hypocentre.longitude == pytest.approx(longitude, abs=0.35)


def test_a_stir_beside_two_sensors_is_no_pick():
    assert not replayed(recording((40, 0, 1.0, 1e-5), only=(1, 4))).records(Pick)


def test_an_array_with_most_sensors_dead_still_picks():
    whole = recording((40, 70, 6.2, 3e-6)).segments
    cut = [each if n < 2 else replace(each, counts=each.counts[:1000]) for n, each in enumerate(whole)]
    assert {pick.station for pick in replayed(Recording(tuple(cut))).records(Pick)} == {"SY.MH0", "SY.MH1"}


def test_only_close_seismometers_group_by_themselves():
    settings = rules().station.arrays
    assert list(group_stations(channels(), settings)) == ["SY.MH"]
    assert not group_stations(channels(scale=15), settings)
    assert not group_stations(channels(motion=Motion.ACCELERATION), settings)
    named = settings.model_copy(update={"named": {"Wide": ("sy.mh[0-3]",)}})
    assert group_stations(channels(scale=15), named) == {"Wide": ["SY.MH0", "SY.MH1", "SY.MH2", "SY.MH3"]}


def test_yellowknife_gives_the_direction_and_slowness_of_a_far_p(corpus):
    onset = from_iso("2012-08-14T03:07:49.9Z")
    journal = replayed(read_recording([corpus / "records" / "2012-08-14-okhotsk-array"], onset - 90, onset + 30))
    (detection,) = journal.records(Detection)
    assert detection.time == pytest.approx(onset, abs=2)
    (line,) = Timeline().lines(detection)
    assert line["classification"] == "distant earthquake"
    assert line["beam"]["back_azimuth_deg"] == pytest.approx(305.6, abs=3)
    assert line["beam"]["slowness_s_deg"] == pytest.approx(7.21, abs=0.7)
    assert "Array detections: 1 distant earthquake" in "".join(map(str, summarise(journal, rules().decider.coast, [])))
