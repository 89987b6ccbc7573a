"""Tables as spreadsheets save them, and CSV written so that a spreadsheet leaves text as text."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from cpsched.core.errors import InputError
from cpsched.io import xlsx
from cpsched.io.text import Source, decode, read_bytes, require_few

_DELIMITERS = ",;\t|"
_TOTAL = re.compile(r"(grand )?total|sum|summe", re.IGNORECASE)
_GUARD = "'"
_ACTIVE = ("=", "+", "-", "@", "# ", _GUARD)
"""What a spreadsheet would take for the start of a formula, a comment, and the guard against both."""


class Line(NamedTuple):
    place: str
    cells: list[str]


def read(
    path: Source, sheets: Sequence[str], *, code_page: str | None = None, names: Collection[str] = ()
) -> list[Line]:
    """The lines of a table in text or in a workbook. `sheets` are the likely titles of its sheet."""
    data = read_bytes(path)
    return from_workbook(data, sheets) if xlsx.recognises(data) else parse(decode(data, code_page, names))


def from_workbook(data: bytes, sheets: Sequence[str]) -> list[Line]:
    title, rows = xlsx.read(data, sheets)
    return _kept(Line(f'sheet "{title}", row {number}', cells) for number, cells in rows)


def parse(text: str) -> list[Line]:
    """The lines that are not blank or comments, with their cells stripped of spaces and guards."""
    require_few(text, f"{_DELIMITERS}\n", "cells")
    if declared := re.match(r'"?sep=([^"\n])"?\n', text):
        return _lines(text[declared.end() - 1 :], declared[1])
    sample = "\n".join(text[: 2**20].split("\n", 50)[:50])
    return _lines(text, max(_DELIMITERS, key=lambda delimiter: _regularity(sample, delimiter)))


def _regularity(sample: str, delimiter: str) -> tuple[int, int]:
    """How many lines a delimiter splits into the same number of cells, and that number."""
    try:
        widths = [len(row) for row in csv.reader(io.StringIO(sample), delimiter=delimiter) if len(row) > 1]
    except csv.Error:
        return 0, 0
    return max(((widths.count(width), width) for width in widths), default=(0, 0))


def _lines(text: str, delimiter: str) -> list[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = (row for row in reader if row and (any(row[1:]) or not row[0].startswith("# ")))
        return _kept(Line(f"line {reader.line_num}", [_unguarded(cell.strip()) for cell in row]) for row in rows)
    except csv.Error as error:
        raise InputError(f"not a readable table: {error}", f"line {reader.line_num}") from None


def is_total(line: Line) -> bool:
    return any(map(_TOTAL.fullmatch, line.cells))


def _kept(lines: Iterable[Line]) -> list[Line]:
    return [line for line in lines if any(line.cells)]


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith(_GUARD) and cell[1:].startswith(_ACTIVE) else cell


def dumps(rows: Iterable[Sequence[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [_GUARD + cell if isinstance(cell, str) and cell.startswith(_ACTIVE) else cell for cell in row] for row in rows
    )
    return buffer.getvalue()
