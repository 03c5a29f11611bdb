"""The ensemble of a source whose mechanism is known."""

from dataclasses import replace

import numpy as np
import pytest

from tests.ocean.forecast.test_ensemble import RULES
from tsunamiwarn.core.datamodel.solutions import Magnitude, Solution
from tsunamiwarn.core.datamodel.tensors import Centroid, MomentTensor, NodalPlane
from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.earth.mechanism import double_couple
from tsunamiwarn.ocean.forecast.ensemble import SourceEstimate, ensemble_sources, reported_hypocentre
from tsunamiwarn.ocean.forecast.settings import load_forecast_rules
from tsunamiwarn.ocean.forecast.staleness import has_grown, is_another_source

HYPOCENTRE = reported_hypocentre(52.4, 160.1, 25.0)


def tensor(*angles):
    return MomentTensor(double_couple(NodalPlane(*angles), 8.2), Centroid(51.6, 159.2, 26.0))


def subfaults(known):
    return np.array([each.subfaults for each in ensemble_sources(SourceEstimate(HYPOCENTRE, 8.2, tensor=known), RULES)])


def test_a_thrust_lies_round_the_centroid_on_the_plane_that_fits_the_slab():
    members = subfaults(tensor(35, 72, 90))
    assert members[..., :2].mean(axis=(0, 1)) == pytest.approx((51.6, 159.2), abs=0.1)
    assert np.mean(np.isclose(members[:, 0, 6], 18)) > 0.9
    assert np.median(members[..., 5]) == pytest.approx(215, abs=8)


def test_a_nearly_level_plane_takes_the_slabs_strike_and_keeps_its_slip():
    strike_deg, _, rake_deg = np.median(subfaults(tensor(140, 5, 15))[..., 5:8], axis=(0, 1))
    assert (strike_deg, strike_deg - rake_deg) == pytest.approx((215, 125), abs=10)


def test_strike_slip_takes_both_planes():
    members = subfaults(tensor(310, 85, 175))
    assert np.mean(np.abs(members[:, 0, 5] - 310) < 20) == 0.5
    assert np.abs(np.sin(np.radians(members[..., 7]))).max() < 0.5


def test_a_new_mechanism_calls_for_a_new_forecast():
    rules = load_forecast_rules(bundled_folder()).watch
    plain = Solution("e", 0.0, HYPOCENTRE, "times", 5, Magnitude("Mww", 8.2, 0.1, 5))
    thrust, nearly, sideways = (replace(plain, tensor=tensor(*a)) for a in ((215, 18, 90), (220, 22, 90), (215, 85, 0)))
    assert [is_another_source(thrust, each, rules) for each in (plain, nearly, sideways)] == [True, False, True]
    assert (has_grown(sideways, thrust, rules), has_grown(thrust, sideways, rules)) == (True, False)
