"""The head of a report, for the terminal."""

from itertools import accumulate

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from tsunamiwarn.analysis.evaluation.report.model import Report, Table

_MOST_ROWS = 40
_LOG_WIDTH = 240
_GAP = 2


def print_report(report: Report) -> None:
    console = Console(highlight=False)
    console.width = console.width if console.is_terminal else _LOG_WIDTH
    console.print(_plain(console, report.title), style="bold")
    for note in report.notes:
        console.print(_plain(console, note))
    for table in report.tables:
        if table.in_terminal and table.rows:
            print_table(console, table)


def print_table(console: Console, table: Table) -> None:
    """The columns that do not fit are left out, so that no number is ever folded or cut."""
    rows = [[c.show(cell) for c, cell in zip(table.columns, row, strict=True)] for row in table.rows[:_MOST_ROWS]]
    widths = [
        max(map(len, [*column.heading.split(), *(row[index] for row in rows)]))
        for index, column in enumerate(table.columns)
    ]
    count = max(sum(end <= console.width for end in accumulate(width + _GAP for width in widths)), 1)
    grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, padding=(0, 1, 0, 0))
    for column, width in zip(table.columns[:count], widths, strict=False):
        heading = _plain(console, column.heading)
        grid.add_column(heading, justify="right" if column.style else "left", width=width, overflow="fold")
    for row in rows:
        grid.add_row(*(_plain(console, cell) for cell in row[:count]))
    console.print(Text(f"\n{table.title}", "bold"), grid)
    if count < len(widths) or len(rows) < len(table.rows):
        console.print(f"The rest is in the report, and in {table.name}.csv.")


def _plain(console: Console, text: str) -> Text:
    """Outside text gives no orders to the terminal, and a letter that it lacks stops nothing."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return Text(printable.encode(console.encoding, "replace").decode(console.encoding))
