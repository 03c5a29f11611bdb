"""Delimited tables, as people type them and spreadsheets export them."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import dropwhile, islice
from pathlib import Path
from statistics import multimode

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.cells import day_comes_first, decimal_mark, parse_number, parse_time
from tsunamiwarn.core.files.text import MAX_TEXT_BYTES, read_text

MAX_ROWS_ABOVE_HEADER = 50
_DELIMITERS = ",;\t| "
_COMMENT = re.compile(r"\s*(#(?!\d)|%|//)")
_COMMENTED_HEADING = re.compile(r"\s*(#+(?!\d)|%+|//+) *((columns|fields|format) *: *)?", re.IGNORECASE)
_RUN_OF_NUMBERS = re.compile(r"\d[.,]\d+\s+-?\d+[.,]\d")


@dataclass(frozen=True)
class Column:
    """A heading matches `name` or an alias whatever its case, spacing and punctuation. The earliest name wins."""

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = True


LATITUDE = Column("latitude", ("lat", "широта"))
LONGITUDE = Column("longitude", ("lon", "long", "lng", "долгота"))


@dataclass(frozen=True)
class _Header:
    """`delimiter` is that of the rows. Unless it `names_all`, the rows may have columns beyond the last heading."""

    line: int
    headings: list[str]
    delimiter: str
    names_all: bool = True


@dataclass
class _Sheet:
    """What the rows of one table share."""

    path: Path
    width: int
    places: dict[str, int | None]
    cells: list[list[str]] = field(default_factory=list)
    _marks: dict[str, str | None] = field(default_factory=dict)
    _day_orders: dict[str, bool | None] = field(default_factory=dict)

    def decimal_mark(self, name: str) -> str | None:
        """The mark that the column's other values prove, or failing that the table's."""
        if name not in self._marks:
            everything = (cell for other in self.places for cell in self._column(other))
            self._marks[name] = decimal_mark(self._column(name)) or decimal_mark(everything)
        return self._marks[name]

    def day_comes_first(self, name: str) -> bool | None:
        if name not in self._day_orders:
            self._day_orders[name] = day_comes_first(self._column(name))
        return self._day_orders[name]

    def _column(self, name: str) -> Iterator[str]:
        place = self.places[name]
        return (row[place] for row in self.cells if place is not None and place < len(row))


@dataclass(frozen=True, slots=True)
class Row:
    """Cells by column name. A bad cell raises InputError when it is read, so the caller may skip just that row.

    The `optional_` forms give None for a blank cell or an absent column.
    """

    line: int
    _cells: list[str]
    _sheet: _Sheet = field(repr=False)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self._sheet.path}:{self.line}: {cause}")

    def optional_text(self, name: str) -> str | None:
        if any(self._cells[self._sheet.width :]):
            raise self.error(
                f"more cells than the header's {self._sheet.width}; put quotes round a value that holds the separator"
            )
        place = self._sheet.places[name]
        return None if place is None or place >= len(self._cells) else self._cells[place] or None

    def text(self, name: str) -> str:
        text = self.optional_text(name)
        if text is None:
            raise self.error(f"{name} is blank")
        return text

    def number(self, name: str, low: float = -math.inf, high: float = math.inf) -> float:
        """A finite number from `low` to `high`."""
        try:
            return parse_number(self.text(name), self._sheet.decimal_mark(name), low, high)
        except ValueError as error:
            raise self.error(f"{name}: {error}") from error

    def optional_number(self, name: str, low: float = -math.inf, high: float = math.inf) -> float | None:
        return self.number(name, low, high) if self.optional_text(name) else None

    def time(self, name: str) -> float:
        """Seconds since 1970. A time with no offset is UTC."""
        try:
            return parse_time(self.text(name), self._sheet.day_comes_first(name))
        except ValueError as error:
            raise self.error(f"{name}: {error}") from error

    def optional_time(self, name: str) -> float | None:
        return self.time(name) if self.optional_text(name) else None


def read_table(path: Path, columns: Sequence[Column], max_bytes: int = MAX_TEXT_BYTES) -> list[Row]:
    """The rows under the first line that has every required heading. Other columns are ignored.

    That line may be a comment. Left out: blank rows, comments, repeats of the header, and rows with nothing in any
    of `columns`.
    """
    text = read_text(path, max_bytes)
    found = _find_header(path, text, columns)
    header_line, header = found.line, found.headings
    sheet = _Sheet(path, len(header), {column.name: _place(header, column) for column in columns})
    places = [place for place in sheet.places.values() if place is not None]
    for place in places:
        if [_key(heading) for heading in header].count(_key(header[place])) > 1:
            raise InputError(f"{path}:{header_line}: two columns are headed {header[place]!r}")
    rows = []
    for line, cells in _split(path, text, found.delimiter, header_line):
        is_blank = not any(cells[place] for place in places if place < len(cells))
        if not (is_blank or cells == header or _COMMENT.match(cells[0])):
            sheet.cells.append(cells)
            rows.append(Row(line, cells, sheet))
    if rows and not found.names_all:
        # A row wider than most may hold a name with a space, which would shift its numbers.
        sheet.width = max(sheet.width, min(multimode(map(len, sheet.cells))))
    return rows


def _find_header(path: Path, text: str, columns: Sequence[Column]) -> _Header:
    """A comment serves only where no other line does, since it may merely describe the table."""
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    declared = re.match(r'"?sep=(.)', text, re.IGNORECASE)
    delimiters = declared[1] if declared else _DELIMITERS
    nearest: tuple[int, int, list[str]] = (0, 1, [column.name for column in columns if column.required])
    commented = None
    for line, content in enumerate(islice(io.StringIO(text), MAX_ROWS_ABOVE_HEADER + 1), 1):
        opening = _COMMENTED_HEADING.match(content)
        for delimiter in delimiters:
            headings = _split_line(content[opening.end() :] if opening else content, delimiter)
            headings = list(dropwhile(lambda heading: not heading, headings)) if opening else headings
            absent = [column for column in columns if _place(headings, column) is None]
            missing = [column.name for column in absent if column.required]
            found = len(columns) - len(absent)
            if missing and found > nearest[0]:
                nearest = (found, line, missing)
            if missing or not found:
                continue
            header, below = _Header(line, headings, delimiter), _first_row(text, line)
            # A title such as "Station latitude and longitude" splits on spaces into headings and other words.
            is_title = delimiter == " " and not _is_aligned(below, len(headings))
            if not (opening or is_title):
                return header
            if opening and (not is_title or 4 * found > 3 * len(headings)):
                commented = _fitted_to_rows(header, _split_line(content, delimiter), below, delimiters)
                break
    if commented:
        return commented
    raise InputError(f"{path}:{nearest[1]}: no column headed {', '.join(nearest[2])}")


def _fitted_to_rows(header: _Header, as_written: list[str], below: str, delimiters: str) -> _Header:
    """A heading in a comment is written for people: its rows may have another separator, and more columns."""
    own = _split_line(below, header.delimiter)
    if as_written[0] == "#" and own and (not header.delimiter.isspace() or _is_numbered(own, as_written)):
        return replace(header, headings=as_written)  # It heads the numbers of the rows.
    # Spaces come last, since a name may hold them; and commas, which may be decimal marks, just before.
    choices = sorted(delimiters, key=lambda each: (each == " ", each != header.delimiter, each == ","))
    delimiter = next((each for each in choices if _separates(below, each)), header.delimiter)
    return replace(header, delimiter=delimiter, names_all=not delimiter.isspace())


def _is_numbered(row: list[str], headings: list[str]) -> bool:
    return len(row) == len(headings) and bool(re.fullmatch(r"0|[1-9]\d*", row[0]))


def _separates(row: str, delimiter: str) -> bool:
    """Whether it cuts the row into cells, but no number in two, and leaves no run of numbers in one cell."""
    cells = _split_line(row, delimiter)
    is_decimal_mark = delimiter == "," and not re.search(r"\D,|,\D|\.", row) and re.search(r"[;|\s]", row.strip())
    return len(cells) > 1 and not is_decimal_mark and not any(_RUN_OF_NUMBERS.search(cell) for cell in cells)


def _first_row(text: str, header_line: int) -> str:
    below = islice(io.StringIO(text), header_line, None)
    return next((content for content in below if content.strip() and not _COMMENT.match(content)), "")


def _is_aligned(row: str, width: int) -> bool:
    return len(_split_line(row, " ")) == width and bool(re.search(r"(?<!\S)-?\d", row))


def _split_line(content: str, delimiter: str) -> list[str]:
    content = _spaced(content[: csv.field_size_limit()], delimiter)
    return _cells(next(csv.reader([content], delimiter=delimiter, skipinitialspace=True)))


def _spaced(text: str, delimiter: str) -> str:
    """Columns that are lined up by eye mix tabs with spaces."""
    return text.replace("\t", " ") if delimiter == " " else text


def _split(path: Path, text: str, delimiter: str, header_line: int) -> Iterator[tuple[int, list[str]]]:
    """Each row below the header, with the line on which it begins."""
    lines = io.StringIO(_spaced(text, delimiter)).readlines()
    reader = csv.reader(lines[header_line:], delimiter=delimiter, skipinitialspace=True)
    done = header_line
    try:
        for row in reader:
            source = lines[done : header_line + reader.line_num]
            # An open quote would silently swallow the rows after it.
            if len(source) > 1 and "".join(source).count('"') % 2:
                raise InputError(f"{path}:{done + 1}: a quote is never closed")
            yield done + 1, _cells(row)
            done += len(source)
    except csv.Error as error:
        raise InputError(f"{path}:{done + 1}: a quote is never closed, or a cell is too long") from error


def _cells(row: list[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _place(header: list[str], column: Column) -> int | None:
    keys = [_key(heading) for heading in header]
    return next((keys.index(key) for key in map(_key, (column.name, *column.aliases)) if key in keys), None)


def _key(heading: str) -> str:
    """Other units stay in the key, so that `depth (m)` never passes for `depth (km)`."""
    return re.sub(r"[(\[](deg|degrees|utc)[)\]]|[\W_]", "", heading.casefold())
