"""An iCalendar file for each person."""

import datetime
import hashlib
import re
import uuid
import zoneinfo
from collections import Counter
from collections.abc import Sequence
from typing import Any

from cpsched import __version__, api
from cpsched.core.days import Days
from cpsched.core.errors import InputError, at
from cpsched.core.problem import Problem, Solution
from cpsched.core.result import Result
from cpsched.io.output import write_folder
from cpsched.io.text import Source
from cpsched.report.view import Spell, View, calendar_of, view

PRODUCT = "-//cpsched//"

_IDS = uuid.UUID("6f2c1d0e-8a4b-5c37-9e61-3b7d5a90c4f8")
"""The namespace of the events' ids. With another, calendars would show every shift twice."""
_FIRST_REVISION = datetime.datetime(2026, 1, 1, tzinfo=datetime.UTC)
_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def write_calendars(problem: Problem[Solution], solution: Solution | Result[Solution], folder: Source) -> None:
    """Write each person's shifts into a folder, as iCalendar files."""
    with at(folder):
        require_calendars(problem)
    solution = solution.solution if isinstance(solution, Result) else solution  # type: ignore[assignment]
    api.check(problem, solution)
    write_folder(folder, calendars(view(problem, solution), problem.names))


def require_calendars(problem: Problem[Any]) -> None:
    if not (problem.names and calendar_of(problem).start):
        raise InputError("calendars need a problem with named people, and days that have a start date")


def calendars(shown: View, names: Sequence[str]) -> dict[str, bytes]:
    """By the name of the file."""
    spells: dict[str | None, list[Spell]] = {name: [] for name in names}
    for spell in shown.spells:
        spells[spell.who].append(spell)
    folded = Counter(name.casefold() for name in names)
    return {_file_name(name, folded[name.casefold()] == 1): _calendar(name, spells[name], shown.days) for name in names}


def _file_name(name: str, unique: bool) -> str:
    """The name itself, where every file system can hold it."""
    safe = re.sub(r"[^\w -]+|^-", "_", name)[:50]
    if safe == name and unique and not _RESERVED.fullmatch(name):
        return f"{name}.ics"
    return f"{safe}.{hashlib.sha256(name.encode()).hexdigest()[:6]}.ics"


def _calendar(name: str, spells: list[Spell], days: Days) -> bytes:
    """An event's id depends on the person and the date alone, so a new import moves a changed shift."""
    import icalendar

    calendar, now = icalendar.Calendar(), datetime.datetime.now(datetime.UTC).replace(microsecond=0)
    for key, text in {"prodid": f"{PRODUCT}{__version__}//EN", "version": "2.0", "x-wr-calname": name}.items():
        calendar.add(key, icalendar.vText(text))
    earlier: Counter[int] = Counter()
    for spell in spells:
        start, end = _limits(spell, days)
        fields = {
            "uid": str(uuid.uuid5(_IDS, f"{name}\n{days.date(spell.day)}\n{earlier[spell.day]}")),
            "dtstamp": now,
            "sequence": max((now - _FIRST_REVISION) // datetime.timedelta(minutes=1), 0),
            "dtstart": start,
            "dtend": end,
            "summary": spell.name,
            **({"description": f"Breaks: {spell.break_times}"} if spell.breaks else {}),
        }
        calendar.add_component(event := icalendar.Event())
        for key, value in fields.items():
            event.add(key, value)
        earlier[spell.day] += 1
    return bytes(calendar.to_ical())


def _limits(spell: Spell, days: Days) -> list[datetime.date]:
    """In UTC if the days have a time zone, and else on whatever clock the reader has. Without times, the whole day."""
    date = days.date(spell.day)
    assert date is not None
    if spell.times is None:
        return [date, date + datetime.timedelta(1)]
    midnight = datetime.datetime.combine(
        date, datetime.time(), zoneinfo.ZoneInfo(days.timezone) if days.timezone else None
    )
    moments = (midnight + datetime.timedelta(minutes=minute) for minute in (spell.times.start, spell.times.stop))
    return [moment.astimezone(datetime.UTC) if days.timezone else moment for moment in moments]
