"""Opening hours, and the grid of periods that holds them."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpsched.core import clock
from cpsched.core.days import Days
from cpsched.core.errors import InputError, at
from cpsched.core.fields import either, list_of, one_of, several, table_of
from cpsched.core.periods import Periods

CLOSED = "closed"

_ONE_DAY = either(either(clock.PERIOD, one_of(CLOSED)), list_of(clock.PERIOD, "a list of periods"))
OPENING_HOURS = either(_ONE_DAY, table_of(_ONE_DAY, "those by weekday and date"))


def open_periods(days: Days, opening_hours: Any, minutes: int, *, cyclic: bool) -> NDArray[np.bool_]:
    """By day, from midnight to midnight. A date overrides a weekday, and fewer days override more."""
    if clock.DAY % minutes:
        raise InputError(f"a day does not divide into periods of {minutes} minutes")
    table = opening_hours if isinstance(opening_hours, Mapping) else {"Mon-Sun": opening_hours}
    spans: dict[int, list[tuple[int, int]]] = {}
    with at("opening_hours"):
        chosen = {key: days.select((key,), range(len(days))) for key in table}
        for key in sorted(table, key=lambda key: (key[0].isdigit(), -len(chosen[key]))):
            own = [clock.span_of(times) for times in several(table[key]) if times != CLOSED]
            if any(edge % minutes for span in own for edge in span):
                raise InputError(f"the hours of {key} do not fit periods of {minutes} minutes")
            spans |= dict.fromkeys(chosen[key], own)
        is_open = np.zeros(len(days) * clock.DAY // minutes, dtype=bool)
        for day, own in spans.items():
            for start, end in own:
                periods = np.arange(day * clock.DAY + start, day * clock.DAY + end, minutes) // minutes
                is_open[periods % len(is_open) if cyclic else periods[periods < len(is_open)]] = True
        if not is_open.any():
            raise InputError("every day is closed")
    return is_open.reshape(len(days), -1)


def grid(days: Days, is_open: NDArray[np.bool_], *, cyclic: bool) -> Periods:
    """From the earliest opening to the latest closing. Hours that cross midnight make it whole days."""
    minutes, used = clock.DAY // is_open.shape[1], np.flatnonzero(is_open.any(axis=0)).tolist()
    closed = []
    for day, own in enumerate(is_open):
        for working, run in itertools.groupby(range(used[0], used[-1] + 1), own.__getitem__):
            if not working:
                periods = list(run)
                closed.append(f"{day} {clock.period_of(periods[0] * minutes, (periods[-1] + 1) * minutes)}")
    start, end = clock.period_of(used[0] * minutes, (used[-1] + 1) * minutes).split("-")
    return Periods(start, end, minutes=minutes, days=days, closed=closed, cyclic=cyclic and start == end)
