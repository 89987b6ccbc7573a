"""Reading text files as people save them."""

import codecs
import os
from pathlib import Path

from cpsched.core.errors import InputError

Source = str | os.PathLike[str]

LARGEST_FILE = 200 * 2**20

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
    if len(data) > LARGEST_FILE:
        raise InputError(f"the file is larger than the limit of {LARGEST_FILE >> 20} MB")
    return data


def read_text(path: Source) -> str:
    return decode(read_bytes(path))


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark, or else Windows-1252. Line ends become newlines."""
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" in text:
            break
        text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
        if not text.strip():
            raise InputError("the file is empty")
        return text
    raise InputError("this is not a text file in an encoding that cpsched knows: save it as UTF-8")


def _encodings(data: bytes) -> list[str]:
    if marked := [encoding for mark, encoding in _MARKS if data.startswith(mark)]:
        return marked[:1]
    if b"\0" in (head := data[:400]):
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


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
