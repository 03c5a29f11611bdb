"""Synthetic earthquakes, during which a station has a fault of its own."""

import pytest

from tests.synthetic import off_petropavlovsk, replayed, scenario
from tsunamiwarn.records.solutions import Solution
from tsunamiwarn.scenario.generator import generate


def largest(*faults, accelerometers=("PET", "KBG")):
    """The highest value that each scale ever gave for an Mw 7."""
    plan = scenario(off_petropavlovsk(7.0), duration_s=260, faults=faults, accelerometers=accelerometers)
    solutions = replayed(generate(plan)).records(Solution)
    told = [each for solution in solutions for each in (*solution.magnitudes, solution.magnitude) if each]
    return {each.scale: each.value for each in sorted(told, key=lambda each: each.value)}


@pytest.mark.parametrize(
    "fault",
    [
        {"kind": "noise-burst", "station": "KBG", "channels": "HN?", "at_s": 130, "size": 0.02},
        {"kind": "restart", "station": "PET", "at_s": 130},
    ],
    ids=["noise that the seismometer does not feel", "swing after a restart"],
)
def test_fault_is_not_read_as_shaking(fault):
    values = largest(fault)
    assert max(values["Mw"], values["Mw(PGA)"]) < 7.7


def test_one_far_station_does_not_make_the_shaking_wide():
    burst = {"kind": "noise-burst", "station": "KBG", "at_s": 130, "size": 0.2}
    assert largest(burst).get("Mw(shaking)", 0.0) < 7.7
