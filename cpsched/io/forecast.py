"""A forecast as a table: a time and a number of calls on each line."""

import datetime
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import attrs

from cpsched.core.errors import InputError, at, unknown
from cpsched.io import table, values
from cpsched.io.hints import Hints
from cpsched.io.table import Line
from cpsched.io.text import CODE_PAGES, MOST_PIECES, Source

_TIME = re.compile(r"time|date|day|start|interval|period|from|slot|zeit|datum", re.IGNORECASE)
_CALLS = re.compile(r"call|volume|contact|offered|arrival|forecast|anruf", re.IGNORECASE)
_SHEETS = "forecast|call|history"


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


def read(path: Source, hints: Hints) -> Forecast:
    with at(path):
        entries = _entries(table.read(path, _SHEETS, code_page=hints.encoding or CODE_PAGES[0]), hints)
        return _intervals(_dated(entries), hints)


def _entries(lines: list[Line], hints: Hints) -> list[_Entry]:
    start = next((index for index, line in enumerate(lines) if _is_data(line)), None)
    if start is None:
        raise InputError('no line has a time and a number of calls, as in "08:00,120"', "line 1")
    while start and _is_broken_data(lines[start - 1].cells, lines[start].cells):
        start -= 1
    heading = lines[start - 1].cells if start and sum(map(bool, lines[start - 1].cells)) > 1 else []
    lines = [line for line in lines[start:] if not table.is_total(line)]
    with at(lines[0].place if lines else "line 1"):
        time_columns, calls_column = _columns(heading, lines[0].cells if lines else [], hints)
    for line in lines:
        if any(line.cells[max(len(heading), len(lines[0].cells)) :]):
            raise InputError("this line has more cells than the first; a decimal comma needs quotes", line.place)
    times = [" ".join(filter(None, (_cell(line, column) for column in time_columns))) for line in lines]
    calls = [_cell(line, calls_column) for line in lines]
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
    return entries


def _cell(line: Line, column: int) -> str:
    return line.cells[column] if column < len(line.cells) else ""


def _is_time(cell: str) -> bool:
    return values.looks_like_moment(cell) or re.fullmatch(r"(0|\d{5})[.,]\d+|0", cell) is not None


def _is_data(line: Line) -> bool:
    """A title may hold a time too, but it has no other cell, or only words."""
    filled = [cell for cell in line.cells if cell]
    others = [cell for cell in filled if not values.looks_like_moment(cell)]
    numbers = any(re.match(r"[-+\d.]|nan|inf", cell, re.IGNORECASE) for cell in others)
    dated = any(re.fullmatch(r"\d{4}-\d\d-\d\d|\d{5}", cell) for cell in filled)
    return len(filled) > 1 and numbers and (dated or any(map(_is_time, filled)))


def _is_broken_data(cells: list[str], following: list[str]) -> bool:
    """Whether a line that has no number has times where the next has them."""
    timed = [cell[:1].isdigit() and values.looks_like_moment(cell) for cell in cells]
    return any(timed) and timed == [*map(values.looks_like_moment, following)]


def _columns(heading: list[str], cells: list[str], hints: Hints) -> tuple[list[int], int]:
    """The columns that make up the time, a date first, and that of the calls."""
    names = dict(enumerate(heading))
    dates = [
        c
        for c, cell in enumerate(cells)
        if re.search(r"\d[/.-]\d\d?[/.-]\d|\d[ -][a-z]{3}|^[a-z]{3,}\.? \d", cell, re.IGNORECASE)
    ]
    clocks = [column for column, cell in enumerate(cells) if values.looks_like_moment(cell)]
    named = [
        c
        for c, name in names.items()
        if _TIME.search(name) and not _CALLS.search(name) and _cell(Line("", cells), c)[:1].isdigit()
    ]
    dates = dates or [column for column in named if re.fullmatch(r"\d{5}|\d{8}", cells[column]) and clocks]
    time = (clocks or dates or named or [0])[0]
    times = [time] if time in dates or not dates else [dates[0], time]
    rest = [
        column
        for column in range(len(cells))
        if column not in (*times, *clocks) and (cells[column] or names.get(column))
    ]
    if hints.calls_column:
        chosen = [column for column in rest if names.get(column, "").casefold() == hints.calls_column.casefold()]
        if not chosen:
            raise unknown("column", hints.calls_column, filter(None, heading))
        return times, chosen[0]
    exact = [column for column in rest if names.get(column, "").casefold() == "calls"]
    chosen = exact or [column for column in rest if _CALLS.search(names.get(column, ""))] or rest
    if len(chosen) != 1:
        listed = ", ".join(names.get(column, f"column {column + 1}") for column in chosen)
        raise InputError(
            f"the calls could be in any of {listed}: give --calls-column" if chosen else "there are no calls"
        )
    return times, chosen[0]


def _dated(entries: list[_Entry]) -> list[_Entry]:
    """Times without dates are one day's, in any order, or else begin a new day wherever they go back."""
    times = sorted(entry.time for entry in entries)
    regular = len({later - earlier for earlier, later in itertools.pairwise(times)}) == 1
    if regular or times[0].date() != values.UNDATED:
        return entries
    days = itertools.accumulate((now.time < before.time for before, now in itertools.pairwise(entries)), initial=0)
    return [entry._replace(time=entry.time + datetime.timedelta(day)) for entry, day in zip(entries, days, strict=True)]


def _intervals(entries: list[_Entry], hints: Hints) -> Forecast:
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
            if not hints.missing:
                cause = f"the interval {_label(earlier.time + step)} is missing: add it, or give --missing zero"
                raise InputError(cause, later.place)
            if len(calls) + gap // step > MOST_PIECES // 10:
                raise InputError("too many intervals are missing to fill them in", later.place)
            calls |= {earlier.time + number * step: 0.0 for number in range(1, gap // step)}
        calls[later.time] = later.calls
    position = {time: index for index, time in enumerate(calls)}
    rows = [position[entry.time] for entry in entries]
    return Forecast(times=list(calls), calls=list(calls.values()), interval_seconds=step.total_seconds(), rows=rows)


def _label(time: datetime.datetime) -> str:
    text = time.isoformat(" ", "seconds" if time.second else "minutes")
    return text[11:] if time.year < 1910 else text
