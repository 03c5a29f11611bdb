import pytest

from tsunamiwarn.cli.options import end_option, time_option
from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.times import to_iso


@pytest.mark.parametrize("text", ["2025-07-29T23:24:52Z", " 2025-07-29 23:24:52 UTC", "29.07.2025 23:24:52"])
def test_a_time_is_spelled_as_in_a_table(text):
    assert to_iso(time_option("--start", text)) == to_iso(end_option("--end", text)) == "2025-07-29T23:24:52.000Z"


def test_an_end_date_takes_in_its_day():
    assert to_iso(end_option("--end", "2025-07-29")) == "2025-07-29T23:59:59.999Z"


def test_an_ambiguous_date_names_its_option():
    with pytest.raises(InputError, match=r"--origin: .* may be day/month or month/day"):
        time_option("--origin", "01/02/2024")
