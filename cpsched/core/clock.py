"""Times of day and periods, written "08:00" and "22:00-06:00"."""

import datetime
import re
from typing import Any

from cpsched.core.fields import Expect, several

DAY = 24 * 60

_TIME = r"(?:(?:[01]?\d|2[0-3]):[0-5]\d|24:00)"


def minute_of(time: str) -> int:
    hours, minutes = time.split(":")
    return 60 * int(hours) + int(minutes)


def time_of(minute: int) -> str:
    return f"{minute % DAY // 60:02}:{minute % 60:02}"


def period_of(first: int, last: int) -> str:
    return f"{time_of(first)}-{time_of(last)}"


def span_of(period: str) -> tuple[int, int]:
    """A period's first minute and its end. An end that is not after the start lies on the next day."""
    start, end = (minute_of(time) % DAY for time in period.split("-"))
    return start, end if end > start else end + DAY


def as_time(value: Any) -> Any:
    if isinstance(value, datetime.time) and not value.second:
        return value.strftime("%H:%M")
    return value.zfill(5) if TIME.test(value) else value


def as_times(values: Any) -> Any:
    return values if values is None else tuple(map(as_time, several(values)))


def _matching(words: str, pattern: str) -> Expect:
    return Expect(
        words,
        lambda value: isinstance(value, str) and re.fullmatch(pattern, value, re.ASCII) is not None,
        {"type": "string", "pattern": f"^{pattern}$"},
    )


TIME = _matching('a time such as "08:30"', _TIME)
PERIOD = _matching('a period such as "08:00-12:30"', f"{_TIME} ?- ?{_TIME}")
