"""A forecast as a table: a time and a number of calls on each line."""

import datetime
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs

from cpsched.core.days import WEEKDAYS
from cpsched.core.errors import InputError, at
from cpsched.io import table, values
from cpsched.io.forecast_columns import Columns, columns
from cpsched.io.hints import Hints
from cpsched.io.table import Line
from cpsched.io.text import CODE_PAGES, MOST_PIECES, Source

SHEETS = ("forecast", "calls")


@attrs.frozen(kw_only=True)
class Forecast:
    """Intervals in order of time. `rows` gives the interval of each line of the file."""

    times: list[datetime.datetime]
    calls: list[float]
    interval_seconds: float
    rows: list[int]

    def stretches(self) -> Iterator[slice]:
        """The runs of intervals that follow each other without a pause."""
        pairs = enumerate(itertools.pairwise(self.times), 1)
        cuts = [index for index, (before, now) in pairs if (now - before).total_seconds() != self.interval_seconds]
        return itertools.starmap(slice, itertools.pairwise([0, *cuts, len(self.times)]))

    def label(self, interval: int) -> str:
        return _label(self.times[interval])


class _Entry(NamedTuple):
    time: datetime.datetime
    calls: float
    place: str


def read(path: Source, hints: Hints, *, sheets: Sequence[str] = SHEETS, gaps: bool = False) -> Forecast:
    """With `gaps`, a day may lack intervals: the caller knows whether they matter."""
    with at(path):
        entries, ending = _entries(table.read(path, sheets, code_page=hints.encoding or CODE_PAGES[0]), hints)
        forecast = _intervals(_dated(entries), hints, gaps)
    lag = datetime.timedelta(seconds=forecast.interval_seconds * ending)
    return attrs.evolve(forecast, times=[max(time, datetime.datetime.min + lag) - lag for time in forecast.times])


def _entries(lines: list[Line], hints: Hints) -> tuple[list[_Entry], bool]:
    """Also whether each time is the end of its interval."""
    start = next((index for index, line in enumerate(lines) if _is_data(line)), None)
    if start is None:
        raise InputError('no line has a time and a number of calls, as in "08:00,120"', "line 1")
    while start and _is_broken_data(lines[start - 1].cells, lines[start].cells):
        start -= 1
    heading = lines[start - 1].cells if start and sum(map(bool, lines[start - 1].cells)) > 1 else []
    lines = [line for line in lines[start:] if not table.is_total(line)]
    with at(lines[0].place if lines else "line 1"):
        found = columns(heading, lines[0].cells if lines else [""], hints)
    for line in lines:
        if any(line.cells[max(len(heading), len(lines[0].cells)) :]):
            raise InputError("this line has more cells than the first; a decimal comma needs quotes", line.place)
    times, calls = list(_times(lines, found)), [_cell(line, found.calls) for line in lines]
    day_first = hints.date_order == "dmy" if hints.date_order else values.day_first(times)
    if day_first is None:
        raise InputError(f'"{times[0]}" could begin with the day or the month: give --date-order', lines[0].place)
    if (mark := hints.decimal_mark or values.decimal_mark(calls)) is None:
        cell, line = next((cell, line) for cell, line in zip(calls, lines, strict=True) if set(cell) & set(",."))
        raise InputError(f'the mark in "{cell}" could be decimal or group thousands: give --decimal-mark', line.place)
    entries = []
    for line, time, cell in zip(lines, times, calls, strict=True):
        with at(line.place):
            entries.append(_Entry(values.moment(time, day_first), values.number(cell, mark), line.place))
            if entries[-1].calls < 0:
                raise InputError(f"calls must not be negative, but are {cell}")
    return entries, found.ending


def _times(lines: list[Line], found: Columns) -> Iterator[str]:
    """A day holds until the next is written."""
    day = ""
    for line in lines:
        day, time = "" if found.day is None else _cell(line, found.day) or day, _cell(line, found.time)
        if found.bare_times and time.isdigit():
            time = f"{time}:00" if len(time) < 3 else f"{time[:-2]}:{time[-2:]}"
        yield time and f"{day} {time}".strip()


def _cell(line: Line, column: int) -> str:
    return line.cells[column] if column < len(line.cells) else ""


def _is_time(cell: str) -> bool:
    return values.looks_like_moment(cell) or re.fullmatch(r"(0|\d{5})[.,]\d+|0", cell) is not None


def _is_data(line: Line) -> bool:
    """A title may hold a time too, but it has no other cell, or only words."""
    filled = [cell for cell in line.cells if cell]
    others = [cell for cell in filled if not values.looks_like_moment(cell)]
    numbers = any(re.match(r"[-+\d.]|nan|inf", cell, re.IGNORECASE) for cell in others)
    dated = any(re.fullmatch(r"\d{4}-\d\d-\d\d|\d{5}|\d\d?[./]\d\d?[./]\d{4}", cell) for cell in filled)
    return len(filled) > 1 and numbers and (dated or any(map(_is_time, filled)))


def _is_broken_data(cells: list[str], following: list[str]) -> bool:
    """Whether a line that has no number has times where the next has them."""
    timed = [cell[:1].isdigit() and values.looks_like_moment(cell) for cell in cells]
    return any(timed) and timed == [*map(values.looks_like_moment, following)]


def _dated(entries: list[_Entry]) -> list[_Entry]:
    """Times without dates are one day's, in any order, or else begin a new day wherever they go back."""
    times = sorted(entry.time for entry in entries)
    regular = len({later - earlier for earlier, later in itertools.pairwise(times)}) == 1
    if regular or times[0].date() != values.UNDATED:
        return entries
    days = itertools.accumulate((now.time < before.time for before, now in itertools.pairwise(entries)), initial=0)
    return [entry._replace(time=entry.time + datetime.timedelta(day)) for entry, day in zip(entries, days, strict=True)]


def _intervals(entries: list[_Entry], hints: Hints, gaps: bool) -> Forecast:
    merged: dict[datetime.datetime, _Entry] = {}
    for entry in entries:
        if (twin := merged.get(entry.time)) and not hints.repeated:
            cause = f"{_label(entry.time)} is also on {twin.place}: remove one, or give --repeated sum"
            raise InputError(cause, entry.place)
        merged[entry.time] = entry._replace(calls=entry.calls + (twin.calls if twin else 0))
    ordered = sorted(merged.values())
    steps = Counter(later.time - earlier.time for earlier, later in itertools.pairwise(ordered))
    if not (steps or hints.interval):
        raise InputError("one time does not show how long an interval is: give --interval MINUTES", entries[0].place)
    step = datetime.timedelta(minutes=hints.interval) if hints.interval else min(steps, key=lambda s: (-steps[s], s))
    calls = {ordered[0].time: ordered[0].calls}
    for earlier, later in itertools.pairwise(ordered):
        if (gap := later.time - earlier.time) < step or (gap > step and later.time.date() == earlier.time.date()):
            if gap % step:
                cause = f"{_label(later.time)} does not fit intervals of {step.total_seconds() / 60:g} minutes"
                raise InputError(cause, later.place)
            if not (hints.missing or gaps):
                cause = f"the interval {_label(earlier.time + step)} is missing: add it, or give --missing zero"
                raise InputError(cause, later.place)
            if len(calls) + gap // step > MOST_PIECES // 10:
                raise InputError("too many intervals are missing to fill them in", later.place)
            calls |= {earlier.time + number * step: 0.0 for number in range(1, gap // step) if hints.missing}
        calls[later.time] = later.calls
    position = {time: index for index, time in enumerate(calls)}
    rows = [position[entry.time] for entry in entries]
    return Forecast(times=list(calls), calls=list(calls.values()), interval_seconds=step.total_seconds(), rows=rows)


def _label(time: datetime.datetime) -> str:
    text = time.isoformat(" ", "seconds" if time.second else "minutes")
    if values.is_weekday(time.date()):
        return f"{WEEKDAYS[time.weekday()]} {text[11:]}"
    return text[11:] if time.year < 1910 else text
