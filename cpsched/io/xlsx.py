"""Workbooks: read as the text that a CSV would hold, and written so that text is never a formula."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cpsched.core.errors import InputError, shorten
from cpsched.io.text import MOST_PIECES, too_many

Rows = list[tuple[int, list[str]]]

LARGEST_UNPACKED = 50 * 2**20
_MOST_ROWS, _MOST_COLUMNS = 2**20, 2**14
_OLE = b"\xd0\xcf\x11\xe0"
_WIDEST = 24


def recognises(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLE))


def read(data: bytes, sheets: Sequence[str]) -> tuple[str, Rows]:
    """The first visible sheet with anything in it, unless a title is one of `sheets`, or else holds one."""
    import openpyxl

    if data.startswith(_OLE):
        raise InputError("this is an old .xls workbook, or one with a password: save it as .xlsx or CSV")
    try:
        _require_modest(data)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for sheet in sorted(visible, key=lambda sheet: _unlikeness(sheet.title, sheets)):
                if rows := list(_rows(sheet)):
                    width = max(len(cells) for _, cells in rows)
                    if width * len(rows) > MOST_PIECES:
                        raise too_many("cells")
                    return sheet.title, [(number, cells + [""] * (width - len(cells))) for number, cells in rows]
    except InputError:
        raise
    except Exception as error:  # A damaged workbook makes openpyxl raise errors of every kind.
        raise InputError(f"not a readable .xlsx workbook ({shorten(str(error), 100)})") from None
    raise InputError("the workbook is empty")


def _unlikeness(title: str, likely: Sequence[str]) -> list[bool]:
    title = title.strip().casefold()
    return [*(title != each for each in likely), *(each not in title for each in likely)]


def _require_modest(data: bytes) -> None:
    """Sizes in a zip's index can lie, but zipfile reads no further than they say, if the packing is a usual one."""
    with zipfile.ZipFile(io.BytesIO(data)) as zipped:
        members = zipped.infolist()
        if sum(member.file_size for member in members) > LARGEST_UNPACKED:
            raise InputError(f"the workbook unpacks to more than the limit of {LARGEST_UNPACKED >> 20} MB")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise InputError("the workbook is packed in an unusual way: save it again")
        for member in members:
            with zipped.open(member) as file:
                while file.read(2**20):
                    pass


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()
    seen = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if (seen := seen + len(row) + 1) > MOST_PIECES:
            raise too_many("cells")
        cells = list(map(_text, row))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime):
        moment = (value + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
        return moment.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from being taken for a thousand and more.
        return re.sub(r"\.\d{3}$", r"\g<0>0", repr(value).removesuffix(".0"))
    return "" if value is None else str(value).strip()


def dumps(sheets: Mapping[str, Sequence[Sequence[object]]]) -> bytes:
    """Each sheet's first row is its heading, which stays in view with its first column."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")

    def cell(sheet: Any, value: Any, heading: bool) -> Any:
        made = WriteOnlyCell(sheet, value)
        if isinstance(value, str):
            made.data_type = "s"
            if len(value) > _WIDEST:
                made.alignment = wrapped
            if value.startswith(("=", "+", "-", "@")):
                made.quotePrefix = True
        elif isinstance(value, datetime.date):
            made.number_format = "ddd yyyy-mm-dd"
        if heading:
            made.font = bold
        return made

    if too_large := [title for title, rows in sheets.items() if len(rows) > _MOST_ROWS or len(rows[0]) > _MOST_COLUMNS]:
        raise InputError(f'the sheet "{too_large[0]}" would be larger than a workbook allows: write CSV')
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        for column, values in enumerate(zip(*rows[:200], strict=True), 1):
            width = max(14 if isinstance(value, datetime.date) else len(str(value or "")) for value in values)
            sheet.column_dimensions[get_column_letter(column)].width = min(width, _WIDEST) + 2
        for number, row in enumerate(rows):
            sheet.append([None if value in (None, "") else cell(sheet, value, not number) for value in row])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
