"""Synthetic earthquakes, during which a station has a fault of its own."""

import pytest

from tests.synthetic import off_petropavlovsk, replayed, scenario
from tsunamiwarn.analysis.scenario.generator import generate
from tsunamiwarn.core.datamodel.solutions import Solution


def largest(*faults, mw=7.0, accelerometers=("PET",)):
    """The highest value that each scale ever gave."""
    plan = scenario(off_petropavlovsk(mw), duration_s=260, faults=faults, accelerometers=accelerometers)
    solutions = replayed(generate(plan)).records(Solution)
    told = [each for solution in solutions for each in (*solution.magnitudes, solution.magnitude) if each]
    return {each.scale: each.value for each in sorted(told, key=lambda each: each.value)}


def burst(station, at_s, size, channels="*"):
    return {"kind": "noise-burst", "station": station, "channels": channels, "at_s": at_s, "size": size}


@pytest.mark.parametrize(
    "fault",
    [burst("PET", 130, 0.05, "HN?"), {"kind": "restart", "station": "PET", "at_s": 130}],
    ids=["noise that the seismometer does not feel", "swing after a restart"],
)
def test_fault_is_not_read_as_shaking(fault):
    assert largest(fault, mw=4.5).get("Mw(PGA)", 0.0) < 5.5


def test_one_wild_peak_does_not_make_a_great_earthquake():
    assert largest(burst("PET", 150, 0.05, "HN?"))["Mw"] < 7.4


def test_one_far_station_does_not_make_the_shaking_wide():
    assert largest(burst("MA2", 200, 0.2), accelerometers=("PET", "MA2")).get("Mw(shaking)", 0.0) < 7.4
