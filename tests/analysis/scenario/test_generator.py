"""The synthetic records, measured by textbook formulas that share no code with the generator."""

import numpy as np
import pytest
from scipy import signal

from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.analysis.scenario.model import Scenario
from tsunamiwarn.earth.ground_motion import kanno_pga_m_s2
from tsunamiwarn.earth.sphere import KM_PER_DEG
from tsunamiwarn.earth.travel_times import travel_time_s

ORIGIN_S = 20
STATION = {"code": "A", "latitude": 0, "longitude": 0, "noise": 0, "corner_period_s": 1000}
ACCELEROMETER = {"broadband": False, "accelerometer": True}


def ground(mw, east_deg, duration_s, depth_km=20, slow=False, seed=0, **station):
    """Three components in SI units, and their times after the origin, of a source due east that strikes north."""
    source = {"latitude": 0, "longitude": east_deg, "depth_km": depth_km, "mw": mw, "strike_deg": 0, "slow": slow}
    scenario = Scenario(
        seed=seed,
        duration_s=ORIGIN_S + duration_s,
        scatter=0,
        sources=[source | {"at_s": ORIGIN_S}],
        stations=[STATION | station],
    )
    segments = generate(scenario).segments
    motion = np.array([(s.counts - s.counts[:200].mean()) / s.channel.gain for s in segments])
    return motion, np.arange(motion.shape[1]) / segments[0].rate_hz - ORIGIN_S


def band(samples, low_hz, high_hz):
    return signal.sosfilt(signal.butter(2, (low_hz, high_hz), "bandpass", fs=20, output="sos"), samples)


def mwp(mw):
    p_s = travel_time_s("P", 50, 150)
    velocity, times_s = ground(mw, 50, p_s + 30, depth_km=150)
    area_m_s = np.abs(np.cumsum(np.cumsum(velocity[0, times_s > p_s - 1]))).max() / 20**2
    moment_n_m = area_m_s * 4 * np.pi * 3400 * 7900**3 * 50 * KM_PER_DEG * 1000
    return (np.log10(moment_n_m) - 9.1) / 1.5 + 0.2


@pytest.mark.parametrize(("mw", "expected"), [(6.0, 6.0), (6.5, 6.5), (7.5, 7.35)])
def test_the_double_integral_of_p_gives_the_moment_with_the_known_bias(mw, expected):
    assert mwp(mw) == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize(("mw", "rupture_km"), [(6.0, 48), (7.0, 92), (8.0, 127)])
def test_peak_acceleration_is_near_kanno(mw, rupture_km):
    acceleration, _ = ground(mw, {6.0: 0.47, 7.0: 0.98, 8.0: 1.5}[mw], 120, **ACCELEROMETER)
    assert np.hypot(*acceleration[1:]).max() == pytest.approx(kanno_pga_m_s2(mw, rupture_km, 20, 600), rel=0.3)


def ms20r(mw, arc_deg, **source):
    velocity, _ = ground(mw, arc_deg, travel_time_s("S", arc_deg, 20) + 600, **source)
    peaks_um = 1e6 * np.abs(band(np.cumsum(velocity, axis=1) / 20, 1 / 25, 1 / 16)).max(axis=1)
    return np.log10(np.sqrt(np.mean(peaks_um**2)) / 20) + 0.87 * np.log10(arc_deg) + 4.429


@pytest.mark.parametrize(("mw", "arc_deg", "expected"), [(6.5, 8, 6.5), (7.5, 15, 7.5), (9.0, 25, 8.3)])
def test_surface_waves_give_ms20r_and_saturate(mw, arc_deg, expected):
    assert ms20r(mw, arc_deg) == pytest.approx(expected, abs=0.15)


def test_slow_and_deep_sources_make_small_surface_waves():
    assert ms20r(7.6, 15, slow=True) < 7.2
    assert ms20r(7.6, 15, depth_km=500) < 7.2


@pytest.mark.parametrize(("mw", "slow", "rupture_s"), [(7.0, False, 15), (8.0, False, 49), (7.6, True, 108)])
def test_short_period_p_lasts_as_long_as_the_rupture(mw, slow, rupture_s):
    p_s = travel_time_s("P", 22, 20)
    velocity, times_s = ground(mw, 22, p_s + 200, slow=slow)
    power = signal.convolve(band(velocity[0], 1, 4) ** 2, np.ones(100), "same")
    assert 0.6 * rupture_s < times_s[power > 0.25 * power.max()][-1] - p_s < rupture_s + 20


@pytest.mark.parametrize(("turned_deg", "axis_deg"), [(None, 90), (30, 60)])
def test_p_comes_on_time_and_from_the_source(turned_deg, axis_deg):
    p_s = travel_time_s("P", 5, 20)
    velocity, times_s = ground(6.5, 5, 100, turned_deg=turned_deg)
    assert times_s[np.flatnonzero(velocity[0])[0]] == pytest.approx(p_s, abs=0.15)
    up, first, second = velocity[:, times_s < p_s + 2]
    assert np.degrees(np.arctan2(-up @ second, -up @ first)) == pytest.approx(axis_deg, abs=5)


def test_a_broadband_clips_beside_a_great_earthquake():
    velocity, _ = ground(8.8, 1, 100)
    assert np.sum(velocity[1] == velocity[1].max()) > 20


def quiet(faults=(), seed=0, stations=({"code": "A", "latitude": 0, "longitude": 0},)):
    return generate(Scenario(seed=seed, duration_s=60, stations=stations, faults=faults)).segments


def test_records_depend_on_the_seed_and_not_on_other_stations():
    both = [{"code": code, "latitude": 0, "longitude": 0} for code in "BA"]
    assert np.array_equal(quiet()[0].counts, quiet(stations=both)[3].counts)
    assert not np.array_equal(quiet()[0].counts, quiet(seed=1)[0].counts)


@pytest.mark.parametrize("kind", ["spike", "step", "calibration", "noise-burst", "dead"])
def test_a_fault_strikes_its_channel_from_its_time(kind):
    clean, faulty = quiet(), quiet([{"kind": kind, "station": "a", "channels": "??z", "at_s": 30}])
    assert 600 <= np.flatnonzero(clean[0].counts != faulty[0].counts)[0] <= 605
    assert np.array_equal(clean[1].counts, faulty[1].counts)


@pytest.mark.parametrize("kind", ["outage", "restart"])
def test_an_outage_leaves_a_gap(kind):
    before, after = quiet([{"kind": kind, "station": "A", "at_s": 20, "duration_s": 10}])[:2]
    assert after.start - before.end == 10


def test_wiring_and_clock_faults_leave_the_metadata_alone():
    kinds = [{"kind": "swapped"}, {"kind": "reversed"}, {"kind": "wrong-gain", "factor": 2}]
    faulty = quiet([kind | {"station": "A"} for kind in (*kinds, {"kind": "wrong-clock", "error_s": 7})])
    clean = quiet()
    assert np.allclose(faulty[1].counts, -2 * clean[2].counts, atol=2)
    assert (faulty[1].channel, faulty[1].start) == (clean[1].channel, clean[1].start + 7)
