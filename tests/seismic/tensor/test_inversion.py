"""Screening and the quality test on synthetic records, and one real earthquake."""

from dataclasses import replace

import numpy as np
import pytest

from tests.seismic.tensor.network import MAGNITUDE, SOURCE, TRUTH, recording, spoiled
from tests.synthetic import START
from tsunamiwarn.analysis.tensors.study import study_tensor
from tsunamiwarn.core.datamodel.solutions import Magnitude, Solution
from tsunamiwarn.core.datamodel.tensors import Refusal
from tsunamiwarn.core.datamodel.waveforms import Motion, Packet
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.earth.mechanism import kagan_angle_deg
from tsunamiwarn.inputs.waveforms.recording import Recording, read_recording
from tsunamiwarn.seismic.tensor.history import LongPeriodHistory
from tsunamiwarn.seismic.tensor.preferring import with_inversion
from tsunamiwarn.seismic.tensor.settings import TensorSettings

SETTINGS = TensorSettings()


def inverted(records, after_s=500.0, source=SOURCE):
    return study_tensor(records, source, MAGNITUDE, SETTINGS, after_s)


@pytest.fixture(scope="module")
def clean():
    return inverted(recording())


def test_the_source_comes_back(clean):
    tensor = clean.accepted
    assert tensor.magnitude == pytest.approx(MAGNITUDE, abs=0.05)
    assert kagan_angle_deg(tensor.elements_n_m, TRUTH) < 10
    assert tensor.half_duration_s == pytest.approx(17, abs=4)
    assert (clean.has_mechanism, clean.is_lower_bound) == (True, False)


def test_nothing_after_the_clock_is_used():
    def later_noise(packet):
        return replace(packet, counts=np.where(np.arange(len(packet.counts)) >= 120 + 360, 1e6, packet.counts))

    early = inverted(recording(), 360)
    assert early == inverted(spoiled(later_noise), 360)
    assert (early.tried, early.known_after_s <= 360) == (15, True)


def test_each_bad_channel_is_left_out_with_its_cause():
    faults = {
        "SY.S0..BHN": (lambda c: -c, "does not fit"),
        "SY.S1..BHZ": (lambda c: c + 3e6 * (np.arange(len(c)) > 280), "amplitude far from the others'"),
        "SY.S2..BHN": (lambda c: 0 * c, "dead"),
        "SY.S3..BHN": (lambda c: np.where(np.arange(len(c)) == 300, 2.0**23, c), "clipped"),
        "SY.S4..BHE": (lambda c: c[:330], "the record ends or breaks too soon"),
    }
    found = inverted(spoiled(lambda p: replace(p, counts=faults[p.channel.id][0](p.counts)), faults))
    assert {name: dict(found.left_out).get(name) for name in faults} == {name: f[1] for name, f in faults.items()}
    assert found.accepted.magnitude == pytest.approx(MAGNITUDE, abs=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_noise_gives_no_tensor(seed):
    random = np.random.default_rng(seed)
    found = inverted(spoiled(lambda p: replace(p, counts=random.normal(0, 1e4, len(p.counts)))))
    assert found.tried == 18
    assert found.accepted is None


def test_displacement_with_only_a_gain_gives_no_tensor():
    flat = {"motion": Motion.DISPLACEMENT, "corner_period_s": None}
    found = inverted(spoiled(lambda p: replace(p, channel=replace(p.channel, **flat))))
    assert found.refusal is Refusal.FEW_CHANNELS
    assert {cause for _, cause in found.left_out} == {"its response at long periods is not known"}


def test_two_stations_are_too_few():
    assert inverted(Recording(recording().segments[:6])).refusal is Refusal.FEW_CHANNELS


@pytest.mark.parametrize(
    ("others", "is_bound", "scale"), [(7.2, False, "Mww"), (8.2, False, "Mww"), (8.5, False, "Mw"), (8.0, True, "Mw")]
)
def test_mww_is_preferred_unless_it_may_have_missed_the_source(clean, others, is_bound, scale):
    solution = Solution("e", START, SOURCE, "times", 6, Magnitude("Mw", others, 0.2, 6))
    laid = with_inversion(solution, replace(clean, is_lower_bound=is_bound), SETTINGS.largest_shortfall)
    assert (laid.magnitude.scale, laid.tensor is not None) == (scale, scale == "Mww")
    assert [each.scale for each in laid.magnitudes] == ["Mww"]


def test_history_takes_packets_in_any_order_and_forgets_after_an_hour():
    channel, history = recording().segments[0].channel, LongPeriodHistory()
    counts = np.arange(60.0)
    for first, last in ((45, 60), (0, 7), (7, 20), (0, 7), (7, 20), (40, 45)):
        history.receive(Packet(channel, START + first / 20, 20.0, counts[first:last]))
    np.testing.assert_array_equal(history.read(channel.id, START, START + 4).mean, [9.5, np.nan, 49.5, np.nan])
    history.receive(Packet(channel, START + 3600, 20.0, np.full(20, -5.0)))
    history.receive(Packet(channel, START, 20.0, counts[:20]))
    assert np.isnan(history.read(channel.id, START, START + 1).mean).all()
    assert history.read(channel.id, START + 3600, START + 3601)[2:] == ([-5], [5])


def test_real_miyagi_2011_matches_global_cmt_within_six_minutes(corpus):
    source = replace(SOURCE, origin_time=from_iso("2011-04-07T14:32:43Z"), latitude=38.28, longitude=141.59)
    source = replace(source, depth_km=42.0, depth_deciles_km=())
    records = read_recording([corpus / "tensors" / "2011-04-07-miyagi-regional"])
    tensor = study_tensor(records, source, 7.1, SETTINGS, 360).accepted
    assert tensor.magnitude == pytest.approx(7.11, abs=0.2)
    assert kagan_angle_deg(tensor.elements_n_m, (5.99, -1.43, -4.55, -1.11, -1.25, -1.65)) < 25
