import math

import numpy as np
import pytest

from tsunamiwarn.earth.crust import Crust
from tsunamiwarn.earth.sphere import KM_PER_DEG
from tsunamiwarn.earth.travel_times import tables, travel_time_s

AK135 = Crust([(0, 5.8, 3.46), (20, 6.5, 3.85), (35, 8.04, 4.48)], 400)


def test_a_ray_in_one_layer_is_straight_up_to_the_station():
    assert AK135.ray("P", 12, 4, 1)[0] == pytest.approx(13 / 5.8, abs=1e-4)
    assert AK135.ray("S", 0, 10, 0)[0] == pytest.approx(10 / 3.46, abs=1e-4)


@pytest.mark.parametrize("depth_km", [0, 8, 27, 60])
@pytest.mark.parametrize("distance_km", [3, 40, 140, 300])
@pytest.mark.parametrize("phase", "PS")
def test_the_layers_of_ak135_give_its_tabulated_times(phase, distance_km, depth_km):
    tabulated_s = travel_time_s(phase, distance_km / KM_PER_DEG, depth_km)
    assert AK135.ray(phase, distance_km, depth_km, 0)[0] == pytest.approx(tabulated_s, abs=0.25)


@pytest.mark.parametrize(("distance_km", "depth_km"), [(10, 8), (60, 25), (250, 10), (100, 90)])
def test_slopes_are_those_of_the_time(distance_km, depth_km):
    time_s, by_distance, by_depth = AK135.ray("P", distance_km, depth_km, 0.3)
    assert by_distance == pytest.approx(
        (AK135.ray("P", distance_km + 0.01, depth_km, 0.3)[0] - time_s) / 0.01, abs=1e-3
    )
    assert by_depth == pytest.approx((AK135.ray("P", distance_km, depth_km + 0.01, 0.3)[0] - time_s) / 0.01, abs=1e-3)


def test_a_slow_layer_and_a_sensor_below_the_source_still_give_times():
    crust = Crust([(0, 6.0, 3.5), (5, 5.0, 2.9), (10, 7.0, 4.0)], 400)
    times_s = [crust.ray("P", distance_km, 2, -3)[0] for distance_km in range(0, 200, 5)]
    assert all(map(math.isfinite, times_s))
    assert np.all(np.diff(times_s) > 0)


def test_the_table_is_the_crusts_near_and_the_earths_far():
    table = Crust([(0, 4.0, 2.3)], 100).table("P")
    assert table[0, 20] == pytest.approx(180 * KM_PER_DEG * (20 / 500) ** 2 / 4, abs=0.01)
    assert np.array_equal(table[:, 60:], tables()["P"][:, 60:], equal_nan=True)
