"""What a report holds."""

from collections.abc import Sequence
from dataclasses import dataclass

from tsunamiwarn.analysis.evaluation.estimates import Estimate

Cell = str | int | float | Estimate | None


@dataclass(frozen=True, slots=True)
class Column:
    """`key` heads the CSV, where a column `with_interval` becomes three. `style` is a format specification."""

    key: str
    heading: str
    style: str = ""
    with_interval: bool = False

    def show(self, cell: Cell) -> str:
        if isinstance(cell, Estimate):
            ends = f"{cell.low:{self.style}}-{cell.high:{self.style}}".replace("%", "")
            return f"{cell.value:{self.style}} ({ends})"
        return "-" if cell is None else cell if isinstance(cell, str) else format(cell, self.style)


def share_column(key: str, heading: str) -> Column:
    return Column(key, heading, ".0%", with_interval=True)


@dataclass(frozen=True, slots=True)
class Table:
    """Every table is a CSV file named by `name`."""

    name: str
    title: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    in_terminal: bool = False
    in_page: bool = True


@dataclass(frozen=True, slots=True)
class Picture:
    title: str
    caption: str
    png: bytes


@dataclass(frozen=True, slots=True)
class Report:
    """`mistakes` names the inputs that had to be left out."""

    title: str
    notes: Sequence[str]
    parts: Sequence[Table | Picture]
    mistakes: Sequence[str] = ()

    @property
    def tables(self) -> list[Table]:
        return [part for part in self.parts if isinstance(part, Table)]
