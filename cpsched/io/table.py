"""Tables of text as spreadsheets save them, and written so that a spreadsheet leaves text as text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cpsched.core.errors import InputError

_DELIMITERS = ",;\t|"
_GUARD = "'"
_ACTIVE = ("=", "+", "-", "@", "# ", _GUARD)
"""What a spreadsheet would take for the start of a formula, a comment, and the guard against both."""


class Line(NamedTuple):
    number: int
    cells: list[str]

    @property
    def place(self) -> str:
        return f"line {self.number}"


def parse(text: str) -> list[Line]:
    """The lines that are not blank or comments, with their cells stripped of spaces and guards."""
    if declared := re.match(r'"?sep=(.)"?\n', text):
        return _lines(text[declared.end() - 1 :], declared[1])
    sample = "\n".join(text.split("\n", 50)[:50])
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
        lines = [Line(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"not a readable table: {error}", f"line {reader.line_num}") from None
    kept = (line for line in lines if any(line.cells) and (any(line.cells[1:]) or line.cells[0][:2] != "# "))
    return [Line(number, list(map(_unguarded, cells))) for number, cells in kept]


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith(_GUARD) and cell[1:].startswith(_ACTIVE) else cell


def dumps(rows: Iterable[Sequence[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(
        [_GUARD + cell if isinstance(cell, str) and cell.startswith(_ACTIVE) else cell for cell in row] for row in rows
    )
    return buffer.getvalue()


def spelled(text: str, known: Iterable[str]) -> str:
    """The known name that a text is, or is but for letter case. Otherwise the text itself."""
    matches = [name for name in known if name.casefold() == text.casefold()]
    return matches[0] if len(matches) == 1 else text
