"""Numbers, dates and times as spreadsheets and people write them. What a column leaves ambiguous is refused."""

import contextlib
import datetime
import re
from collections.abc import Sequence

from cpsched.core.errors import InputError, shorten

_SPREADSHEET_EPOCH = datetime.datetime(1899, 12, 30)
UNDATED = _SPREADSHEET_EPOCH.date()
"""The date of a time that has none."""

ANY_MONDAY = datetime.date(1905, 1, 2)
"""Where the week lies in which a weekday without a date is put."""

_SPACES = re.compile(r"[\s'\u2019]")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_CLOCK = re.compile(
    r"(?:^|(?<=[\sT,]))(\d\d?)(?:[:.h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?=\s*[ap]\.?m))\s*(?:([ap])\.?m\.?)?"
    r"(?:\s*(?:Z|UTC|GMT)|[+-]\d\d:?\d\d|\s*[-\u2013]\s*\d\d?[:.]\d\d\s*(?:[ap]m)?)?$",
    re.IGNORECASE,
)
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DATE = re.compile(
    r"([^\W\d]{2,9}[.,]{0,2} )?"
    r"(\d{5}|\d{4}([./-])\d\d?\3\d\d?|\d\d?([./ -]|\. )(\d\d?|[a-z]{3,9})\.?\4\d\d(\d\d)?|[a-z]{3,9}\.? \d\d?,? \d{4})"
    r"([ T]00:00(:00)?)?",
    re.IGNORECASE,
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def decimal_mark(cells: Sequence[str]) -> str | None:
    """The decimal mark of a column of numbers, or None if marks such as in 1,234 could also group thousands."""
    marked = [cell for cell in (_SPACES.sub("", cell) for cell in cells) if "," in cell or "." in cell]
    for cell in marked:
        if not _GROUPED.fullmatch(cell):
            mark = max(",.", key=cell.rfind)
            return mark if cell.count(mark) == 1 else ",.".replace(mark, "")
    return "." if not marked or (len(marked) == len(cells) and "." in marked[0]) else None


def number(cell: str, mark: str) -> float:
    text, grouping = _SPACES.sub("", cell).replace("\u2212", "-"), re.escape(",.".replace(mark, ""))
    if re.match(rf"\d{{1,3}}({grouping}\d{{3}})+(?!\d)", text):
        text = re.sub(grouping, "", text)
    elif re.search(grouping, text):
        text = ""
    if not _NUMBER.fullmatch(text := text.replace(mark, ".")) or abs(value := float(text)) > 1e15:
        raise InputError(f'"{shorten(cell)}" is not a number' if cell else "a number is missing")
    return value


def hours(cell: str) -> float:
    """A length of time, as in 37.5, 37,5 or 37:30."""
    if parts := re.fullmatch(r"(\d{1,3}):([0-5]\d)(:00)?", cell):
        return int(parts[1]) + int(parts[2]) / 60
    return number(re.sub(r"(?i) ?h(ours?|rs?)?$", "", cell), "," if "," in cell else ".")


def looks_like_moment(cell: str) -> bool:
    return _CLOCK.search(cell) is not None and (":" in cell or not _NUMBER.fullmatch(cell))


def day_first(cells: Sequence[str]) -> bool | None:
    """Whether dates such as 03/04/2027 begin with the day, or None if the column does not show it."""
    found = [match for cell in set(cells) if (match := re.search(r"(?<![\d/.-])(\d\d?)([/.-])(\d\d?)\2\d\d", cell))]
    if any(int(match[1]) > 12 or match[2] == "." for match in found) or all(m[1] == m[3] for m in found):
        return True
    return False if any(int(match[3]) > 12 for match in found) else None


def weekday(cell: str) -> int | None:
    """The number of a weekday's English name, from 0 for Monday."""
    word = cell.lower().rstrip(".,")
    return next((number for number, name in enumerate(_WEEKDAYS) if len(word) > 2 and name.startswith(word)), None)


def is_weekday(day: datetime.date) -> bool:
    """Whether a date stands for a weekday alone. One more day holds what runs past Sunday."""
    return 0 <= (day - ANY_MONDAY).days <= 7


def date(cell: str, day_comes_first: bool) -> datetime.date:
    """A whole date, and no other word than its weekday."""
    if (parts := _DATE.fullmatch(cell)) and (not parts[1] or weekday(parts[1].strip()) is not None):
        with contextlib.suppress(ValueError, OverflowError):
            return _midnight(parts[2], day_comes_first).date()
    raise InputError(f'"{shorten(cell)}" is not a date such as 2027-01-04')


def moment(cell: str, day_comes_first: bool) -> datetime.datetime:
    """A time on the clock, with or without a date. An offset from UTC is ignored."""
    try:
        if re.fullmatch(r"(0|\d{5})([.,]\d+)?", cell):
            return _SPREADSHEET_EPOCH + datetime.timedelta(seconds=round(86_400 * float(cell.replace(",", "."))))
        if clock := _CLOCK.search(cell):
            hours, minutes, seconds = int(clock[1]), int(clock[2] or 0), float((clock[3] or "0").replace(",", "."))
            if hours > (12 if clock[4] else 24) or minutes > 59 or seconds >= 60:
                raise ValueError
            hours = hours % 12 + 12 * (clock[4].lower() == "p") if clock[4] else hours
            since = datetime.timedelta(hours=hours, minutes=minutes, seconds=round(seconds))
            return _midnight(re.sub(r"(?<=\d)T$", "", cell[: clock.start()].strip(" ,")), day_comes_first) + since
        if cell:
            return _midnight(cell, day_comes_first)
    except (ValueError, OverflowError):
        pass
    raise InputError(
        f'"{shorten(cell)}" is not a time such as 08:30 or 2027-01-04 08:30' if cell else "a time is missing"
    )


def _midnight(text: str, day_comes_first: bool) -> datetime.datetime:
    if not text:
        return _SPREADSHEET_EPOCH
    if (day_of_week := weekday(text)) is not None:
        return datetime.datetime.combine(ANY_MONDAY + datetime.timedelta(day_of_week), datetime.time())
    numbers = [int(digits) for digits in re.findall(r"\d{1,8}", text)]
    months = [_MONTHS.index(word[:3]) + 1 for word in re.findall("[a-z]+", text.lower()) if word[:3] in _MONTHS]
    if re.fullmatch(r"\d{5}", text):
        return _SPREADSHEET_EPOCH + datetime.timedelta(numbers[0])
    if len(numbers) == 1 and not months:
        return datetime.datetime.fromisoformat(text)
    if months:
        day, year = numbers[::-1] if numbers and numbers[0] > 31 else numbers
        month = months[0]
    elif numbers and numbers[0] > 31:
        year, month, day = numbers
    else:
        day, month, year = numbers
        day, month = (day, month) if day_comes_first else (month, day)
    return datetime.datetime(year + 2000 * (year < 100), month, day)
