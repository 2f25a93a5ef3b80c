"""Delimited text and spreadsheets as rows of cells."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from pyproj import CRS

from ..errors import InputError
from .limits import MAX_COLUMNS, MAX_ROWS, require_count, unzipped

_SEPARATORS = "\t;|,"  # the least likely to be part of a value first
_DECIMAL = re.compile(r" *-?\d+[.,]\d+ *")


@dataclass
class Table:
    """Cells are text, numbers or None. Empty rows are left out; `places` says where each row is in the file."""

    name: str
    rows: list[list[Any]]
    places: list[int]
    unit: str = "line"
    crs: CRS | None = None
    from_geometry: bool = False  # the first row is the heading, and the first two columns are x and y
    notes: list[str] = field(default_factory=list)

    def place(self, row: int) -> str:
        return f"{self.unit} {self.places[row]}"


def _separator(name: str, lines: list[str]) -> str | None:
    """Of those that split most lines, the one that leaves the most digits in cells that are decimal numbers."""
    split = {
        mark: [row for row in _records(name, "\n".join(lines), mark, lenient=True) if len(row) > 1]
        for mark in _SEPARATORS
    }
    enough = max(0.6 * max(map(len, split.values())), 0.3 * len(lines), 0.5)
    separator = max(
        (mark for mark, rows in split.items() if len(rows) >= enough),
        key=lambda mark: sum(len(cell) for row in split[mark] for cell in row if _DECIMAL.fullmatch(cell)),
        default=None,
    )
    # Columns set apart by spaces, whose only commas are decimal ones.
    spaced = separator == "," and all(re.search(r"\d,\d+ +-?\d+,\d", line) for line in lines[len(lines) // 2 :])
    return None if spaced else separator


def _records(name: str, text: str, separator: str, *, lenient: bool = False) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")
    try:
        yield from reader
    except csv.Error as error:
        if not lenient:
            raise InputError(f"{name}: line {reader.line_num}: a quotation mark is never closed") from error


def text_table(name: str, text: str) -> Table:
    require_count(name, text.count("\n"), MAX_ROWS, "lines")
    sample = list(islice(filter(str.strip, io.StringIO(text[:400_000])), 200))
    hint = re.match(r'"?sep=([^\s"]|\t)"?\n', text, re.IGNORECASE)
    separator = hint[1] if hint else _separator(name, [line.rstrip("\n") for line in sample])
    if separator is None:
        gap = r" {2,}" if sum("  " in line.strip() for line in sample) > len(sample) / 2 else " "
        text, separator = "\n".join(re.sub(gap, "\t", line.strip()) for line in text.split("\n")), "\t"
    table, line = Table(name, [], []), 1
    for record in _records(name, text, separator):
        require_count(name, len(record), MAX_COLUMNS, "columns")
        joined = "".join(record)
        if (
            "\n" in joined
            and len(record) > 1
            and joined.count(separator) >= max(len(table.rows[-1]) if table.rows else 0, 3)
        ):
            raise InputError(f"{name}: line {line}: a quotation mark is not closed, and swallows the lines after it")
        if joined.strip() and not (hint and line == 1):
            table.rows.append(record)
            table.places.append(line)
        line += 1 + joined.count("\n")
    return table


def sheet_names(name: str, content: bytes) -> list[str]:
    with _workbook(name, content) as book:
        return [sheet.title for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")]


def sheet_table(name: str, content: bytes, sheet_name: str) -> Table:
    table = Table(f"{name}, sheet {sheet_name!r}", [], [], "row")
    with _workbook(name, content) as book:
        sheet = book[sheet_name]
        sheet.reset_dimensions()  # some writers declare a wrong size
        for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
            require_count(name, number, MAX_ROWS + 50_000, "rows")
            if any(cell not in (None, "") for cell in row[:MAX_COLUMNS]):
                table.rows.append(list(row[:MAX_COLUMNS]))
                table.places.append(number)
    return table


@contextmanager
def _workbook(name: str, content: bytes) -> Iterator[Any]:
    from openpyxl import load_workbook  # slow to import; it parses with defusedxml, which we depend on

    with unzipped(name, io.BytesIO(content)), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        except InputError:
            raise
        except Exception as error:  # openpyxl has no error class of its own for a damaged file
            raise InputError(f"{name}: the workbook is damaged; open it in a spreadsheet and save it again") from error
