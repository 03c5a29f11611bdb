"""The modes against PREM's known frequencies, and the shipped library against two independent ones."""

import numpy as np
import pytest
from scipy import signal

from scripts.build_greens import read_prem
from tsunamiwarn.earth.travel_times import travel_time_s
from tsunamiwarn.seismic.tensor import library
from tsunamiwarn.seismic.tensor.modes import ModeSolver

BAND_HZ = (0.001, 0.005)


@pytest.fixture(scope="module")
def solver():
    return ModeSolver(read_prem(), np.array([32.0]))


@pytest.mark.parametrize(
    ("kind", "order", "frequency_mhz"),
    [
        ("spheroidal", 0, 0.8140),
        ("spheroidal", 2, 0.3092),
        ("spheroidal", 10, 1.7252),
        ("spheroidal", 100, 10.230),
        ("toroidal", 2, 0.3789),
        ("toroidal", 100, 11.515),
    ],
)
def test_fundamental_modes_have_their_frequencies(solver, kind, order, frequency_mhz):
    assert 1000 * getattr(solver, kind)(order).frequency_hz[0] == pytest.approx(frequency_mhz, rel=3e-4)


def misfits(reference, names, depth_km, distance_deg):
    """Of Z, N and E at a station due north, over the W phase and all the elements of a tensor with no trace."""
    rows = np.full(3, float(distance_deg)), np.zeros(3), np.full(3, 180.0), np.array([0, 0, 90]), np.array([-90, 0, 0])
    ours = library.unit_waves(library.greens(library.nearest_depth_km(depth_km), BAND_HZ), library.Paths(*rows))
    band = signal.butter(4, BAND_HZ, "bandpass", fs=0.25, output="sos")
    theirs = dict(zip(names, signal.sosfilt(band, reference) * library.UNIT_N_M / 1e21, strict=True))
    p_s = travel_time_s("P", distance_deg, depth_km)
    window = slice(int(p_s / 4), int((p_s + library.window_s(distance_deg)) / 4))
    found = []
    for own, component in zip(ours, "ZNE", strict=True):
        rr, tt, pp, rt, rp, tp = (
            theirs.get(f"{component}_{element}", 0 * reference[0])[window]
            for element in ["rr", "tt", "pp", "rt", "rp", "tp"]
        )
        expected = np.array([rr - (tt + pp) / 2, tt - pp, rt, rp, tp])
        found.append(np.linalg.norm(own[:, window][:, : len(rr)] - expected) / np.linalg.norm(expected))
    return np.array(found)


@pytest.fixture(scope="module")
def reference(corpus):
    return dict(np.load(corpus / "tensors" / "prem_greens_reference.npz"))


def test_it_agrees_with_the_w_phase_authors_library(reference):
    for traces, distance_deg in zip(reference["modes"], (15, 20, 30, 50), strict=True):
        assert misfits(traces, reference["elements"], 30.5, distance_deg).max() < 0.10


@pytest.mark.parametrize(("row", "depth_km"), list(enumerate((13, 32, 100, 600))))
def test_it_agrees_with_direct_radial_integration(reference, row, depth_km):
    for traces, distance_deg in zip(reference["yspec"][row], (5, 10, 20, 30, 60, 85), strict=True):
        limits = (0.06, 0.20, 0.20) if distance_deg == 5 else (0.05, 0.12, 0.12)
        assert (misfits(traces, reference["elements"], depth_km, distance_deg) < limits).all()
