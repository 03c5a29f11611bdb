import numpy as np
import pytest

from tests.analysis.seismicity.story import magnitudes
from tsunamiwarn.analysis.seismicity.recurrence import recurrence


@pytest.mark.parametrize("b", [0.6, 1.0, 1.4])
def test_b_is_unbiased_and_its_error_honest(b):
    laws = [recurrence(magnitudes(1500, b, seed)).law for seed in range(100)]
    assert np.mean([law.b for law in laws]) == pytest.approx(b, rel=0.02)
    assert 0.55 < np.mean([abs(law.b - b) < law.b_error for law in laws]) < 0.8
    assert 1.9 <= np.median([law.completeness for law in laws]) <= 2.2


def test_a_case_worked_by_hand():
    counted = recurrence([1.0] * 5 + [1.95] * 20 + [2.05] * 10 + [2.24] * 10, completeness=2.0)
    assert (counted.counts[-3:], counted.cumulative[0], counted.magnitudes[-1]) == ((20, 10, 10), 45, 2.2)
    law = counted.law
    assert (law.events, law.completeness_error) == (40, None)
    assert law.b == pytest.approx(10 * np.log10(1 + 1 / 0.75))
    assert 10 ** (law.a - 2 * law.b) == pytest.approx(40)


@pytest.mark.parametrize("sizes", [[], [3.0], [3.0] * 100, magnitudes(40)])
@pytest.mark.parametrize("completeness", [None, 3.0])
def test_too_little_gives_no_law(sizes, completeness):
    assert recurrence(sizes, completeness).law is None
