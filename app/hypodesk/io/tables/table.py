"""Finding a table's header and separator, and going through its rows."""

import csv
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from hypodesk.errors import InputError
from hypodesk.io.bundle import Bundle, ReadOptions
from hypodesk.io.tables.cells import parse_number

T = TypeVar("T")

ZONE = re.compile(r"(?:UTC|GMT)\s*([+-]\d\d?(?::?\d\d)?)", re.I)  # in a header: Time (UTC+2)
_SEPARATORS = (",", ";", "\t", "|", " ")
_HEADER_SEARCH_LINES = 40
_LINE = re.compile(r"(.*)\n?")
_CODE = 16  # shorter cells are mostly codes and names, which recur and are kept once
_REMARK = re.compile(
    r"\s*(```|#(?!DIV/0|N/A|NAME|NULL|NUM|REF|VALUE|##))"
)  # but no error of a spreadsheet
_UNITS = {
    "",
    "-",
    "utc",
    "s",
    "sec",
    "ms",
    "m",
    "km",
    "ft",
    "deg",
    "°",
    "degrees",
    "km/s",
    "m/s",
    "s/deg",
    "hz",
}
_NOTHING = frozenset({"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"})


def _units_of(column: str) -> tuple[str, ...]:
    """The spellings of the unit that a column is in, by the end of its name."""
    for ends, units in (
        (("_s_per_deg",), ("s/deg",)),
        (("_km_s", "vp", "vs"), ("km/s",)),
        (("_deg", "itude"), ("deg", "°", "degrees")),
        (("_s", "period"), ("s", "sec")),
        (("depth",), ("km",)),
        (("time", "date"), ("utc",)),
    ):
        if column.endswith(ends):
            return units
    return (column.rpartition("_")[2],)


@dataclass(frozen=True)
class Layout:
    """A kind of table: the other spellings of each column, in lower case without punctuation."""

    name: str
    required: tuple[str, ...]
    columns: Mapping[str, str]

    def match(self, cells: Sequence[str]) -> dict[str, int]:
        """The place of each column that is there. The earliest spelling in the list wins."""
        bare = [re.sub(r"[\W_]", "", ZONE.sub("", cell).lower()) for cell in cells]
        places = {}
        for column, others in self.columns.items():
            spellings = [column.replace("_", ""), *others.split()]
            if found := next((spelling for spelling in spellings if spelling in bare), None):
                places[column] = bare.index(found)
        return places


@dataclass(frozen=True)
class Header:
    line: int
    separator: str
    cells: list[str]
    places: dict[str, int]


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        # A date and its time of day stay together, as do a name and its bracketed unit.
        pattern = r'"[^"]*"|\S*\d[-/.]\d+[-/.]\d+ +\d+:\d\d\S*|\S+(?: [(\[][^)\]]*[)\]])?'
        return [cell.strip('"') for cell in re.findall(pattern, line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    except csv.Error:  # a cell of absurd length
        return [line]


def _candidates(text: str) -> Iterator[tuple[int, str, list[str]]]:
    for number, line in enumerate(text.split("\n")[:_HEADER_SEARCH_LINES], start=1):
        for separator in _SEPARATORS:
            if separator in line and not (separator == " " and re.search("[,;|]", line)):
                yield number, separator, _split(line.lstrip("#"), separator)


def find_header(text: str, layout: Layout) -> Header | None:
    """The line with the most known columns, since a title above it may name a few as well."""
    headers = [Header(*found, layout.match(found[2])) for found in _candidates(text)]
    whole = [header for header in headers if all(c in header.places for c in layout.required)]
    return max(whole, key=lambda h: (len(h.places), -len(h.cells)), default=None)


def nearest_header(text: str, layouts: Sequence[Layout]) -> tuple[str, int] | None:
    for number, _, cells in _candidates(text):
        for layout in layouts:
            places = layout.match(cells)
            missing = [column for column in layout.required if column not in places]
            if len(missing) == 1 and len(places) > 1:
                needs = ", ".join(layout.required)
                return f"no column {missing[0]!r}; a {layout.name} table needs {needs}", number
    return None


class Row:
    """A line's cells by column. A bad value raises a `ValueError` that names its column."""

    def __init__(self, cells: dict[str, str], table: "Table") -> None:
        self._cells, self._table = cells, table

    def text(self, column: str) -> str:
        if not (cell := self._cells.get(column)):
            return ""
        # An apostrophe keeps a spreadsheet from taking text for a formula.
        return cell[1:] if cell[:1] == "'" and cell[1:2] in "=+-@'" else cell

    def required(self, column: str) -> str:
        if not (cell := self.text(column)):
            raise ValueError(f"the {column} is missing")
        return cell

    def value(self, column: str, parse: Callable[[str], T]) -> T | None:
        if not (cell := self._cells.get(column)):
            return None
        try:
            return None if cell.lower() in _NOTHING else parse(cell)
        except ValueError as error:
            raise ValueError(f"{column}: {error}") from None

    def number(self, column: str, low: float, high: float) -> float | None:
        if column not in self._cells:
            return None

        def parse(cell: str) -> float:
            # Only a quantity that can reach a thousand is ever written with a thousands mark.
            bare = re.sub(rf"(?<=\d)\s*({'|'.join(_units_of(column))})$", "", cell)
            plain = bare if high >= 1000 else bare.replace(",", ".")
            value = parse_number(plain, self._table.decimal_comma and high >= 1000)
            if not low <= value <= high:
                raise ValueError(f"{cell} is not between {low:g} and {high:g}")
            return value

        return self.value(column, parse)


class Table:
    def __init__(self, text: str, header: Header, options: ReadOptions, bundle: Bundle) -> None:
        self.header, self.options, self.bundle = header, options, bundle
        self._lines: list[tuple[int, list[str]]] = []
        lines = islice(
            enumerate((line[1] for line in _LINE.finditer(text)), start=1), header.line, None
        )
        for number, line in lines:
            # A quoted cell may hold line breaks.
            while line.count('"') % 2 and re.search(r'(^|[,;\t|])"[^"]*$', line):
                if (following := next(lines, None)) is None:
                    raise InputError(bundle.path, "a quotation mark is never closed", number)
                line += " " + following[1]
            cells = _split(line, header.separator)
            if any(cells) and not _REMARK.match(line) and cells != header.cells:
                self._lines.append(
                    (number, [sys.intern(c) if len(c) < _CODE else c for c in cells])
                )
        if self._lines and all(cell.strip("()[]").lower() in _UNITS for cell in self._lines[0][1]):
            self._name_units(*self._lines.pop(0))
        sample = [cell for _, cells in self._lines[:200] for cell in cells]
        commas, points = (
            sum(bool(re.fullmatch(rf"\D*\d+[{mark}](\d\d?|\d{{4,}})\D*", cell)) for cell in sample)
            for mark in ",."
        )
        self.decimal_comma = commas > points or (commas == points and header.separator == ";")

    def _name_units(self, line: int, cells: list[str]) -> None:
        """A row of units under the header must agree with what the columns are taken to be in."""
        for column, place in self.header.places.items():
            unit = cells[place].strip("()[]").lower() if place < len(cells) else ""
            if unit not in ("", "-", *_units_of(column)):
                cause = (
                    f"the unit {unit!r} is not that of {column}; put the unit in the header's name"
                )
                raise InputError(self.bundle.path, cause, line)

    def has(self, column: str) -> bool:
        return column in self.header.places

    def column(self, column: str) -> list[tuple[int, str]]:
        """Each cell with the number of its line."""
        place = self.header.places[column]
        return [(line, cells[place]) for line, cells in self._lines if place < len(cells)]

    def read(self, parse: Callable[[Row], T]) -> list[T]:
        """What each row gives. A row that gives a `ValueError` is named and passed over.

        The rows are used up, so that a large table is not held beside all that it gives.
        """
        results, width = [], len(self.header.cells)
        self._lines.reverse()
        while self._lines:
            number, cells = self._lines.pop()
            try:
                # Without a separator to mark it, a missing cell would shift all after it.
                if any(cells[width:]) or (self.header.separator == " " and len(cells) < width):
                    raise ValueError(f"{len(cells)} cells, where the header has {width}")
                named = {c: cells[at] for c, at in self.header.places.items() if at < len(cells)}
                results.append(parse(Row(named, self)))
            except ValueError as error:
                self.bundle.fail(str(error), number)
        return results
