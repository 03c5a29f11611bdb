import numpy as np
import pytest

from tsunamiwarn.ocean.paths.cache import cached_array
from tsunamiwarn.ocean.paths.marching import march


def synthetic_basin():
    cost, start = np.full((101, 101), np.inf), np.full((101, 101), np.inf)
    cost[1:-1], start[50, 20] = 1.0, 0.0
    return start, cost


def test_marching_measures_open_water_and_wraps_round_the_earth():
    reached = march(*synthetic_basin(), 1.0, np.ones(101), True)
    assert [reached[50, 60], reached[90, 50], reached[50, 91]] == pytest.approx([40, 50, 30], rel=0.03)


def test_marching_goes_round_land_and_not_through_it():
    start, cost = synthetic_basin()
    cost[:, [0, -1]] = cost[:90, 50] = cost[:, 90] = np.inf
    reached = march(start, cost, 1.0, np.ones(101), False)
    assert reached[50, 80] == pytest.approx(100, rel=0.04)
    assert reached[50, 95] == np.inf


def test_the_cache_follows_content_and_survives_damage_and_refusal(tmp_path, monkeypatch):
    builds = []

    def fetch(key):
        return cached_array("t", [key], lambda: builds.append(key) or np.arange(900.0)).sum()

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    sums = [fetch(b"a"), fetch(b"a"), fetch(b"b")]
    for path in tmp_path.glob("*/*.npy"):
        path.write_bytes(path.read_bytes()[:500])
    sums += [fetch(b"a"), fetch(b"a")]
    monkeypatch.setenv("XDG_CACHE_HOME", str(path))
    assert {*sums, fetch(b"a")} == {900 * 899 / 2}
    assert builds == [b"a", b"b", b"a", b"a"]
