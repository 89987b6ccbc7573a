"""The hours, days, shifts and leave on a line of a staff list, as rules."""

import math
import re
from collections.abc import Iterator

import numpy as np

from cpsched.core.errors import InputError, at, shorten, unknown
from cpsched.core.fields import real
from cpsched.core.words import spelled
from cpsched.io import values
from cpsched.io.text import whole_number
from cpsched.planning import PlanProblem
from cpsched.rostering.rules import Available, Leave, Rule, Total

_WORKING_DAYS = 5
"""The days over which a week's hours are spread, where the list gives no `max days`."""
_HOURS_PER_HOUR_SHORT = 6
"""What an hour below someone's minimum costs, in the dearest hours of work. It is paid for, so it should be used."""


def items(cell: str) -> list[str]:
    """A comma before a year, as in "Jan 5, 2027", parts nothing."""
    return [item.strip() for item in re.split(r"[;|\n]|,(?! ?\d{4}(?![\d/.-]))", cell) if item.strip()]


def ends(cells: list[str]) -> list[str]:
    """The dates in cells that list dates and ranges of them."""
    return [end for cell in cells for item in items(cell) for end in re.split(r" ?\.\. ?| - | ?\u2013 ?| to ", item)]


class Terms:
    def __init__(self, plan: PlanProblem, day_first: bool | None) -> None:
        self.days, self.day_first = plan.days, day_first
        self.templates = [template.name for template in plan.templates]
        self.open_days = set(np.flatnonzero(plan.is_open.any(axis=1)).tolist())
        dearest = max(float(shift.shape.cost) / shift.shape.length for shift in plan.service.candidates)
        self.minute_weight = round(math.ceil(dearest * 60 / plan.period_minutes) * _HOURS_PER_HOUR_SHORT / 60, 6)

    def rules(self, own: dict[str, str]) -> Iterator[Rule]:
        """One person's rules, without their name."""
        most_days = whole_number(own["max days"].replace(",", "."), "max days") if own["max days"] else None
        least, most = (_minutes(key, own[key] or own["hours"]) for key in ("min hours", "max hours"))
        if least and most is not None and least > most:
            raise InputError("min hours is above max hours")
        with at("leave"):
            leave = {day for item in items(own["leave"]) for day in self._dates(item)}
        with at("days"):
            available = self._available(weekdays := items(own["days"]))
        if leave:
            yield Leave(days=sorted(leave))
        if most is not None:
            yield Total(of="minutes", per="week", at_most=most, name="max hours")
        if most_days is not None:
            yield Total(per="week", at_most=most_days, name="max days")
        for owed, weeks in self._owed(least or 0, most_days or _WORKING_DAYS, available, leave).items():
            if owed:
                yield Total(
                    of="minutes", per="week", at_least=owed, days=weeks, weight=self.minute_weight, name="min hours"
                )
            if least == most != owed:
                yield Total(of="minutes", per="week", at_most=owed, days=weeks, name="max hours")
        if shifts := [spelled(item, self.templates) for item in items(own["shifts"])]:
            for name in set(shifts).difference(self.templates):
                raise unknown("template", name, self.templates)
            yield Available(shifts)
        if weekdays:
            yield Available(days=weekdays)

    def _available(self, weekdays: list[str]) -> set[int]:
        if counts := [item for item in weekdays if item.isdigit()]:
            raise InputError(f'"{counts[0]}" is not a weekday such as Mon-Fri: for a number of days, use "Max days"')
        return set(self.days.select(tuple(weekdays) or None, range(len(self.days))))

    def _owed(self, minutes: int, most_days: int, available: set[int], leave: set[int]) -> dict[int, list[str]]:
        """The whole weeks, by the minutes that are left when leave on a day that could be worked counts as worked."""
        weeks: dict[int, list[str]] = {}
        for week in self.days.weeks():
            if week.start >= 0 and week.stop <= len(self.days):
                usual = max(min(most_days, len(available.intersection(week))), 1)
                away = len(leave.intersection(week, available, self.open_days))
                weeks.setdefault(minutes * max(usual - away, 0) // usual, []).append(f"{week[0]}..{week[-1]}")
        return weeks

    def _dates(self, item: str) -> range:
        """Those in the horizon: a list outlives a plan, and holds the leave of other weeks too."""
        if self.days.start is None:
            raise InputError("dates need a plan whose days have a start")
        if self.day_first is None and values.day_first(ends([item])) is None:
            raise InputError(f'"{shorten(item)}" could begin with the day or the month: give --date-order')
        dates = [values.date(end, self.day_first is not False) for end in ends([item])]
        if len(dates) > 2 or dates[0] > dates[-1]:
            raise InputError(f'"{shorten(item)}" is not a range such as 2027-01-04..2027-01-08')
        first, last = ((date - self.days.start).days for date in (dates[0], dates[-1]))
        return range(max(first, 0), min(last + 1, len(self.days)))


def _minutes(column: str, cell: str) -> int | None:
    if not cell:
        return None
    with at(column):
        real(0, 168).check("the hours of a week", hours := values.hours(cell))
    return round(60 * hours)
