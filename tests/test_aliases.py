"""Every module of the release 02d0d18, with its functions and classes, under its old name."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import tsunamiwarn

# Each took one event's own bulletins or state, which the coast's state has replaced.
WITHOUT_SUCCESSOR = {"tsunamiwarn.bulletins.changes.is_due", "tsunamiwarn.engine.refining.refine"}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_every_released_name_can_be_imported():
    missing = set()
    for line in Path(__file__).with_name("released_names.txt").read_text().splitlines():
        name, *members = line.split()
        missing |= {f"{name}.{member}" for member in members if not hasattr(import_module(name), member)}
        assert import_module(name).__name__ == name
    assert missing == WITHOUT_SUCCESSOR


def test_an_old_name_is_the_same_object_and_warns_at_the_line_that_uses_it():
    program = """
from tsunamiwarn.sizing.sighting import Sighting, Reading
from tsunamiwarn.sizing import sizer
from tsunamiwarn.engine.forecasting import is_another_source
from tsunamiwarn.times import *
from tsunamiwarn.seismic.magnitude import estimator, seismogram
assert (Sighting, Reading, sizer.Sizer) == (seismogram.Seismogram, seismogram.Reading, estimator.MagnitudeEstimator)
assert to_iso(0).startswith("1970")
"""
    warnings = subprocess.run([sys.executable, "-c", program], check=True, capture_output=True, text=True).stderr
    assert (
        "<string>:2: DeprecationWarning: tsunamiwarn.sizing.sighting is now tsunamiwarn.seismic.magnitude." in warnings
    )
    assert "<string>:4: DeprecationWarning: tsunamiwarn.engine.forecasting.is_another_source is now" in warnings


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_name_that_never_was_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("tsunamiwarn.sizing.nothing")
    assert not hasattr(import_module("tsunamiwarn.sizing.sizer"), "nothing")


def test_at_most_twelve_packages_stand_at_the_top():
    assert len(list(Path(tsunamiwarn.__file__).parent.glob("*/__init__.py"))) <= 12
