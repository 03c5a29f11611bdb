"""Real GNSS records alone, with no seismometer and no given hypocentre."""

import pytest

from tests.synthetic import replayed
from tsunamiwarn.core.datamodel.solutions import Solution
from tsunamiwarn.core.times import from_iso
from tsunamiwarn.earth.sphere import distance_km
from tsunamiwarn.inputs.waveforms.recording import read_recording


@pytest.mark.parametrize(
    ("case", "origin", "epicentre", "mw", "limit"),
    [
        ("2010-02-27-maule", "2010-02-27T06:34:11.5Z", (-36.122, -72.898), 8.8, 0.3),
        ("2014-04-01-iquique", "2014-04-01T23:46:47.3Z", (-19.610, -70.769), 8.2, 0.5),
    ],
)
def test_mw_within_four_minutes(corpus, case, origin, epicentre, mw, limit):
    recording = read_recording([corpus / "gnss" / case], end=from_iso(origin) + 239)
    (solution,) = replayed(recording).latest(Solution)
    assert {each.scale: each.value for each in solution.magnitudes} == {"Mw(PGD)": pytest.approx(mw, abs=limit)}
    assert solution.magnitude.value == pytest.approx(mw, abs=limit)
    assert distance_km(solution.hypocentre.latitude, solution.hypocentre.longitude, *epicentre) < 80
