"""Reading text files as people save them."""

import codecs
import os
import re
from collections.abc import Collection
from pathlib import Path

from cpsched.core.errors import InputError

Source = str | os.PathLike[str]

LARGEST_FILE = 100 * 2**20
MOST_PIECES = 5_000_000
CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    *(f"cp{number}" for number in (*range(1253, 1259), 874, 932, 936, 949, 950)),
)
NOT_WESTERN = "this is neither UTF-8 nor Western European text: save it as UTF-8"

_NOT_WESTERN = re.compile(
    r"\ufffd|\xc3[\xa0-\xbf]|[\xc0-\xff]{4}|[a-zA-Z][\xa3\xa5\xaf\xb3\xb9\xbe\xbf][a-z]|[\xa3\xaf][a-z]{2}"
)
"""How damaged UTF-8, other alphabets and Polish letters look when they are read as Windows-1252."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Source) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {reason(error)}") from None
    except ValueError as error:
        raise InputError(f"cannot be read: {error}") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"the file is larger than the limit of {LARGEST_FILE >> 20} MB")
    return data


def read_text(path: Source) -> str:
    return decode(read_bytes(path))


def decode(data: bytes, code_page: str | None = None, names: Collection[str] = ()) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark, or else a Windows code page. Line ends become newlines.

    A file does not say which code page it is in. Unless that is given, `names` that the file should hold decide.
    """
    try:
        text = data.decode(encoding := _encoding(data))
    except UnicodeDecodeError:
        text = "\0" if encoding != "utf-8" or b"\0" in data else _legacy(data, code_page, names)
    if "\0" in text:
        raise InputError("this is not a text file in an encoding that cpsched knows: save it as UTF-8")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _legacy(data: bytes, code_page: str | None, names: Collection[str]) -> str:
    if code_page:
        return data.decode(code_page, "replace")
    if telling := [name.casefold() for name in names if not name.isascii()][:200]:
        readings = (data.decode(page, "replace") for page in CODE_PAGES)
        return max(readings, key=lambda text: sum(map(text[: 2**20].casefold().__contains__, telling)))
    text = data.decode(CODE_PAGES[0], "replace")
    if not names and (odd := _NOT_WESTERN.search(text)):
        line = text.count("\n", 0, odd.start()) + 1
        raise InputError(NOT_WESTERN, f"line {line}")
    return text


def _encoding(data: bytes) -> str:
    if marked := [encoding for mark, encoding in _MARKS if data.startswith(mark)]:
        return marked[0]
    if b"\0" in (head := data[:400]):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def require_few(text: str, marks: str, what: str) -> None:
    """Refuse a text before it is parsed into more pieces than memory should be asked to hold."""
    if sum(map(text.count, marks)) > MOST_PIECES:
        raise too_many(what)


def too_many(what: str) -> InputError:
    return InputError(f"the file has more {what} than the limit of {MOST_PIECES:,}")


def reason(error: OSError) -> str:
    words = error.strerror or str(error)
    return words[:1].lower() + words[1:]


def whole_number(text: str, what: str) -> int:
    """A number that is not negative. "-0" and "3.0" are read too, since programs write them."""
    digits, _, decimals = text.strip().lstrip("+-").partition(".")
    if not (digits.isascii() and digits.isdigit()) or len(digits) > 12 or decimals.strip("0") or decimals == "000":
        raise InputError(f'{what} must be a whole number, not "{text[:40]}"')
    if text.strip().startswith("-") and int(digits):
        raise InputError(f"{what} must not be negative, but is {text}")
    return int(digits)
