"""A forecast, or a history of calls, as the calls of each day of a plan."""

import datetime
import math

import numpy as np
from numpy.typing import NDArray

from cpsched.core import clock
from cpsched.core.days import WEEKDAYS, Days
from cpsched.core.errors import InputError
from cpsched.io import values
from cpsched.io.forecast import Forecast
from cpsched.io.text import MOST_PIECES, too_many

Calls = NDArray[np.float64]
"""From midnight to midnight in slots of equal length, and NaN where the file says nothing."""

_WEEKS_OF_HISTORY = 8


def by_date(forecast: Forecast, period_minutes: int) -> dict[datetime.date, Calls]:
    """The slots are the longest that fit the intervals, their starts and the plan's periods."""
    starts = {60 * time.hour + time.minute for time in forecast.times}
    if forecast.interval_seconds % 60 or any(time.second for time in forecast.times):
        raise InputError("a plan needs intervals of whole minutes")
    slot = math.gcd(interval := int(forecast.interval_seconds) // 60, period_minutes, clock.DAY, *starts)
    per_day, parts = clock.DAY // slot, interval // slot
    if max(len({time.date() for time in forecast.times}) * per_day, len(forecast.times) * parts) > MOST_PIECES:
        raise too_many("intervals")
    dates: dict[datetime.date, Calls] = {}
    for time, calls in zip(forecast.times, forecast.calls, strict=True):
        for part in range(parts):
            later, place = divmod((60 * time.hour + time.minute) // slot + part, per_day)
            if (date := time.date() + datetime.timedelta(later)) not in dates:
                dates[date] = np.full(per_day, np.nan)
            dates[date][place] = calls / parts
    return dates


def forecast_for(days: Days, dates: dict[datetime.date, Calls]) -> Calls:
    """By day. Times without dates are the days' in turn, or every day's if they fit into one."""
    first, blank = min(dates), np.full_like(dates[min(dates)], np.nan)
    if values.is_weekday(first):
        weekdays = [[blank, *(own for d, own in dates.items() if WEEKDAYS[d.weekday()] == name)] for name in WEEKDAYS]
        return np.array([np.fmax.reduce(weekdays[WEEKDAYS.index(days.weekday(day))]) for day in range(len(days))])
    if first.year < 1900 and np.isfinite(list(dates.values())).sum(axis=0).max() == 1:
        return np.array([np.fmax.reduce(list(dates.values()))] * len(days))
    if first.year >= 1900 and days.start is not None:
        if max(dates) < days.start:
            raise InputError(
                f"it ends on {max(dates)}, before the plan begins: if it is history, name it in call_history"
            )
        first = days.start
    return np.array([dates.get(first + datetime.timedelta(day), blank) for day in range(len(days))])


def profile_for(days: Days, dates: dict[datetime.date, Calls]) -> tuple[Calls, str]:
    """By day: the mean of the same weekday and time in the last weeks before the plan. Also, that in words."""
    if min(dates).year < 1910:
        raise InputError("a history of calls needs dates")
    past = sorted(date for date in dates if days.start is None or date < days.start)
    if not past:
        raise InputError(f"it has no calls from before the plan begins on {days.start}")
    recent = [date for date in past if (past[-1] - date).days < 7 * _WEEKS_OF_HISTORY]
    blank, profile = np.full_like(dates[past[0]], np.nan), {}
    for day in range(7):
        alike = np.ma.masked_invalid([blank, *(dates[d] for d in recent if WEEKDAYS[d.weekday()] == days.weekday(day))])
        profile[days.weekday(day)] = alike.mean(axis=0).filled(np.nan).round(4)
    words = f"the mean of each weekday and time from {recent[0]} to {recent[-1]}, with no trend, season or holidays"
    return np.array([profile[days.weekday(day)] for day in range(len(days))]), words
