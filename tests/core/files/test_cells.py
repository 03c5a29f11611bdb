import contextlib
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tsunamiwarn.core.files.cells import day_comes_first, decimal_mark, parse_number, parse_time


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [("1,234", ",", 1.234), ("1.234", None, 1.234), ("1 234,5", None, 1234.5), ("−2e3", None, -2000)],
)
def test_numbers(text, mark, value):
    assert parse_number(text, mark, -1e6, 1e6) == value


def test_the_range_chooses_between_two_readings_or_nothing_does():
    assert parse_number("53,125", None, -90, 90) == 53.125
    with pytest.raises(ValueError, match=r"may mean 53\.125 or 53125"):
        parse_number("53,125", None, 0, 1e6)


def test_a_column_proves_its_conventions():
    assert [decimal_mark(cells) for cells in (["1,234", "0,5"], ["1,234"], ["0,5", "0.5"])] == [",", None, None]
    assert day_comes_first(["01/02/2024", "13/02/2024"]) is True
    assert parse_time("01/02/1970", day_first=True) == 31 * 86400


@given(st.text("0123456789.,-+e/: TZAPM", max_size=24))
def test_any_cell_is_finite_or_refused(text):
    with contextlib.suppress(ValueError):
        assert math.isfinite(parse_number(text, None, -math.inf, math.inf))
    with contextlib.suppress(ValueError):
        assert math.isfinite(parse_time(text, None))
