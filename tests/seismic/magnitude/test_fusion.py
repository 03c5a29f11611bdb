"""From station readings to the preferred magnitude. The figures are synthetic."""

import math

import pytest

from tests.synthetic import rules
from tsunamiwarn.core.datamodel.solutions import Magnitude
from tsunamiwarn.seismic.magnitude import fusion
from tsunamiwarn.seismic.magnitude.averaging import network_magnitude, wrong_gains
from tsunamiwarn.seismic.magnitude.fusion import Estimate, fuse_magnitudes
from tsunamiwarn.seismic.magnitude.hysteresis import MagnitudeHysteresis
from tsunamiwarn.seismic.magnitude.seismogram import Reading
from tsunamiwarn.seismic.magnitude.slowness import is_slow


def average(*readings):
    return network_magnitude("Mwp", readings, rules().magnitudes.mwp)


def estimate(value, error=0.2, lower_bound=False, saturates_at=10.0):
    return Estimate(Magnitude("M", value, error, 5, lower_bound), saturates_at)


def fused(*estimates, ceiling=math.inf):
    magnitude = fuse_magnitudes(estimates, ceiling, 0.0)
    return round(magnitude.value, 2), magnitude.lower_bound


def test_one_wild_station_does_not_move_the_network_value():
    assert average(Reading(6.0), Reading(6.1), Reading(6.2), Reading(9.5), Reading(5.9)).value == pytest.approx(6.1)
    assert average(Reading(6.0), Reading(9.5)).value == pytest.approx(6.3)


def test_rejected_readings_do_not_count():
    assert average(Reading(9.0, rejected="noise")) is None


def test_young_readings_do_not_drag_the_value_down():
    magnitude = average(Reading(8.0, progress=0.7), Reading(6.0, progress=0.1), Reading(5.5, progress=0.05))
    assert (magnitude.value, magnitude.lower_bound, magnitude.stations) == (8.0, True, 1)


def test_lower_bounds_above_a_complete_reading_raise_the_value():
    assert average(Reading(7.0), Reading(7.8, progress=0.3), Reading(7.9, progress=0.3)).value == pytest.approx(7.8)


def test_wrong_gain_shows_in_the_growth_of_p():
    usual = [5 + 0.1 * second for second in range(20)]
    sensors = {"a": usual, "b": usual[:12], "high": [each + 2 for each in usual], "low": [each - 2 for each in usual]}
    assert wrong_gains(sensors | {"c": usual}) == {"high", "low"}
    assert wrong_gains({name: sensors[name] for name in ("b", "high")}) == {"high"}


def test_complete_scales_are_weighed_by_their_errors():
    assert fused(estimate(7.0, 0.15), estimate(7.5, 0.3)) == (7.1, False)


def test_saturated_scale_is_only_a_floor():
    assert fused(estimate(8.1, saturates_at=7.7)) == (8.1, True)
    assert fused(estimate(8.1, saturates_at=7.7), estimate(8.9)) == (8.9, False)


def test_growing_scale_lifts_a_settled_one():
    assert fused(estimate(7.0), estimate(7.8, lower_bound=True)) == (7.8, True)


def test_rough_scale_vouches_for_less_and_overrules_nothing():
    assert fused(estimate(7.5, 0.7)) == (6.5, True)
    assert fused(estimate(5.4), estimate(7.5, 0.5, lower_bound=True)) == (5.4, False)


def test_two_rough_scales_that_agree_overrule_a_foreshock():
    assert fused(estimate(5.7), estimate(8.1, 0.7), estimate(7.6, 0.6, lower_bound=True)) == (7.2, True)


def test_nothing_passes_the_ceiling():
    assert fused(estimate(8.5, lower_bound=True), ceiling=6.0) == (6.0, True)


def test_magnitude_rises_at_once_and_does_not_flap():
    hysteresis = MagnitudeHysteresis()
    given = [7.0, 7.5, 7.4, 7.52, 6.0, None, 7.48] + [7.3] * 7
    told = [hysteresis.steady(value and Magnitude("Mw", value, 0.2, 5), 5.0 * k).value for k, value in enumerate(given)]
    assert told == [7.0] + [7.5] * 12 + [7.3]


@pytest.mark.parametrize(
    ("signs", "slow"),
    [
        ((7.7, 120, 20, -6.0, None), True),
        ((7.7, 40, 12, -4.9, 7.7), False),
        ((9.0, 190, 25, -5.6, 8.3), False),
        ((8.3, 200, 25, -6.0, None), True),
        ((6.2, 60, 20, -6.0, 5.5), False),
    ],
    ids=["tsunami earthquake", "ordinary", "great", "great and slow", "too small to matter"],
)
def test_slow_source_is_told_from_a_great_one(signs, slow):
    assert is_slow(*signs, rules().magnitudes.slow) is slow


def test_agreement_is_a_floor_under_the_second_highest():
    (floor,) = fusion.floor_of_agreement([estimate(8.1, 0.7), estimate(7.6, 0.7), estimate(5.0)])
    assert (round(floor.floor, 2), floor.magnitude.lower_bound) == (7.2, True)
    assert fusion.floor_of_agreement([estimate(8.1)]) == []


@pytest.mark.parametrize(("other", "ceiling", "is_whole"), [(7.5, 10, True), (8.2, 10, False), (8.2, 7.5, True)])
def test_a_scale_is_saturated_by_what_any_scale_shows(other, ceiling, is_whole):
    own = estimate(7.4, saturates_at=7.7)
    assert fusion.measures_whole_source(own, [own, estimate(other)], ceiling) is is_whole


@pytest.mark.parametrize(
    ("other", "has_missed"), [(estimate(7.5), True), (estimate(7.0), False), (estimate(9, 0.5), False)]
)
def test_a_scale_far_under_a_fine_one_has_missed_the_source(other, has_missed):
    assert fusion.has_missed_source(estimate(6.4), [estimate(6.4), other], math.inf) is has_missed


@pytest.mark.parametrize(
    ("floor", "overrules"), [(estimate(7.2), True), (estimate(7.05), False), (estimate(9, 0.5), False)]
)
def test_only_a_fine_floor_clearly_above_the_mean_overrules_it(floor, overrules):
    assert fusion.overrules_mean(floor, 7.0, math.inf) is overrules
