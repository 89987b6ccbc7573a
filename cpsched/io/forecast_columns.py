"""Which columns of a forecast hold the day, the time and the calls."""

import re
from typing import NamedTuple

from cpsched.core.errors import InputError, unknown
from cpsched.io import values
from cpsched.io.hints import Hints

_TIME = re.compile(r"time|date|day|start|interval|period|from|slot|hour|zeit|datum", re.IGNORECASE)
_CALLS = re.compile(r"call|volume|contact|offered|arrival|forecast|received|inbound|incoming|anruf", re.IGNORECASE)
_NOT_CALLS = re.compile(r"abandon|\baht\b|handl\w+ time|duration|missed|lost|wait|level|%", re.IGNORECASE)
_DATE = re.compile(r"\d[/.-]\d\d?[/.-]\d|\d[ -][a-z]{3}|^[a-z]{3,}\.? \d", re.IGNORECASE)
_ENDING = re.compile(r"\bend(ing|s)?\b", re.IGNORECASE)


class Columns(NamedTuple):
    day: int | None
    time: int
    calls: int
    bare_times: bool
    """Whether times are written like 8 or 0830."""
    ending: bool
    """Whether a time is the end of its interval."""


def columns(heading: list[str], cells: list[str], hints: Hints) -> Columns:
    """From the heading, if there is one, and the first line of figures."""
    names = [*heading, *[""] * len(cells)][: len(cells)]
    clocks = [column for column, cell in enumerate(cells) if values.looks_like_moment(cell)]
    named = [
        c for c, name in enumerate(names) if _TIME.search(name) and not _CALLS.search(name) and cells[c][:1].isdigit()
    ]
    dates = [column for column, cell in enumerate(cells) if _DATE.search(cell)]
    dates = dates or [column for column in named if re.fullmatch(r"\d{5}|\d{8}", cells[column]) and clocks]
    weekdays = [column for column, cell in enumerate(cells) if values.weekday(cell) is not None]
    bare = [c for c in named if not clocks and _is_bare_time(names[c], cells[c])]
    time = (clocks or bare or dates or named or [0])[0]
    day = None if time in dates else next(iter(dates or weekdays), None)
    rest = [c for c in range(len(cells)) if c not in (day, time, *clocks, *weekdays) and (cells[c] or names[c])]
    return Columns(day, time, _calls(names, rest, hints), time in bare, bool(_ENDING.search(names[time])))


def _is_bare_time(name: str, cell: str) -> bool:
    pattern = r"\d\d?|\d?\d[0-5]\d" if re.fullmatch(r"hours?( \w+)*", name, re.IGNORECASE) else r"\d?\d[0-5]\d"
    return bool(re.fullmatch(pattern, cell) and _TIME.search(name) and not _NOT_CALLS.search(name))


def _calls(names: list[str], among: list[int], hints: Hints) -> int:
    if hints.calls_column:
        if not (chosen := [column for column in among if names[column].casefold() == hints.calls_column.casefold()]):
            raise unknown("column", hints.calls_column, filter(None, names))
        return chosen[0]
    if sum(values.weekday(names[column]) is not None for column in among) > 1:
        raise InputError("the days are side by side: give each day and time a line of its own")
    likely = [c for c in among if _CALLS.search(names[c]) and not _NOT_CALLS.search(names[c])]
    chosen = [column for column in likely if names[column].casefold() == "calls"] or likely or among
    if len(chosen) != 1:
        listed = ", ".join(names[column] or f"column {column + 1}" for column in chosen)
        raise InputError(
            f"the calls could be in any of {listed}: give --calls-column" if chosen else "there are no calls"
        )
    return chosen[0]
