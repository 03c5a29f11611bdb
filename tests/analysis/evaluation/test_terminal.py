import io

import pytest
from rich.console import Console

from tsunamiwarn.analysis.evaluation.estimates import share
from tsunamiwarn.analysis.evaluation.report.model import Column, Table, share_column
from tsunamiwarn.analysis.evaluation.report.terminal import print_table


@pytest.mark.parametrize(("width", "shown"), [(50, 2), (63, 3), (80, 4), (120, 5)])
def test_a_narrow_terminal_gets_whole_numbers_in_fewer_columns(width, shown):
    columns = [Column("name", "Name"), *[share_column("caught", "Share caught")] * 5]
    table = Table("levels", "Levels", "", columns, [["[red]\x1b[2Jname", *[share(20, 20)] * 5]])
    text = io.StringIO()
    print_table(Console(file=text, width=width), table)
    assert text.getvalue().count("100% (84-100)") == shown
    assert ("levels.csv" in text.getvalue()) == (shown < 5)
    assert "[red] [2Jname" in text.getvalue()
