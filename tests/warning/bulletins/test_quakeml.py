from dataclasses import replace
from io import BytesIO

import obspy
import pytest
from obspy.io.quakeml.core import _validate

from tests.warning.bulletins.story import ORIGIN, SOURCE
from tsunamiwarn.core.datamodel.readings import StationMagnitude
from tsunamiwarn.core.datamodel.solutions import Arrival, Magnitude, Solution
from tsunamiwarn.warning.bulletins.quakeml import to_quakeml

MWP = Magnitude("Mwp", 8.1, 0.2, 1, lower_bound=True)
SOLUTION = Solution(
    "e 1/<ц>",
    ORIGIN + 90,
    replace(SOURCE, longitude=185.0),
    "arrival times",
    1,
    MWP,
    (Magnitude("Ms(20R)", 7.9, float("nan"), 1), MWP),
    (Arrival("IU.PET", "IU.PET.00.BHZ", "P", ORIGIN + 20, 0.3, 1.1, 300.0, True, 118.0, 5.0),),
    (StationMagnitude(station="IU.PET", scale="Mwp", value=8.1),),
)


@pytest.mark.parametrize("solutions", [[], [SOLUTION], [Solution("e2", ORIGIN, SOURCE, "one station", 1, None)]])
def test_it_is_valid_and_repeatable(solutions):
    document = to_quakeml(solutions, exercise=True)
    assert _validate(BytesIO(document), verbose=True)
    assert document == to_quakeml(solutions, exercise=True)


def test_obspy_reads_back_each_events_last_solution():
    (event,) = obspy.read_events(BytesIO(to_quakeml([replace(SOLUTION, magnitude=None), SOLUTION], exercise=False)))
    origin, magnitude = event.preferred_origin(), event.preferred_magnitude()
    assert (origin.time.timestamp, origin.latitude, origin.longitude, origin.depth) == (ORIGIN, 52.5, -175, 25_000)
    assert origin.origin_uncertainty.max_horizontal_uncertainty == 30_000
    assert (magnitude.mag, magnitude.magnitude_type, magnitude.comments[0].text) == (8.1, "Mwp", "lower bound")
    assert origin.arrivals[0].pick_id.get_referred_object().waveform_id.id == "IU.PET.00.BHZ"
    assert len(event.magnitudes) == 2


@pytest.mark.parametrize("exercise", [True, False])
def test_an_exercise_is_marked(exercise):
    assert (b"EXERCISE" in to_quakeml([SOLUTION], exercise)) == exercise
