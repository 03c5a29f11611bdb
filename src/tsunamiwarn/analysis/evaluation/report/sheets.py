"""A table as CSV."""

import csv
import io
from collections.abc import Iterator

from tsunamiwarn.analysis.evaluation.estimates import Estimate
from tsunamiwarn.analysis.evaluation.report.model import Cell, Column, Table


def to_csv(table: Table) -> bytes:
    """In UTF-8 with a mark, without which Excel misreads names that are not Latin."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(each.key + end for each in table.columns for end in ("", "_low", "_high")[: _width(each)])
    for row in table.rows:
        writer.writerow(field for pair in zip(table.columns, row, strict=True) for field in _fields(*pair))
    return text.getvalue().encode("utf-8-sig", "replace")


def _width(column: Column) -> int:
    return 3 if column.with_interval else 1


def _fields(column: Column, cell: Cell) -> Iterator[str]:
    if isinstance(cell, Estimate):
        yield from (f"{each:.4g}" for each in (cell.value, cell.low, cell.high))
    elif cell is None:
        yield from [""] * _width(column)
    elif isinstance(cell, str):
        # A spreadsheet must not take it for a formula.
        yield f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else str(cell)
    else:
        yield f"{round(cell, 6) + 0:.10g}"
