"""A plan file's references to other files: the forecast or the history of calls, and the staff list."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from cpsched.core import clock
from cpsched.core.days import HORIZON, Days, as_horizon
from cpsched.core.errors import InputError, at, unknown
from cpsched.core.fields import NAME, instance_of
from cpsched.io import daily_calls, forecast, staff_list
from cpsched.io.codec import from_data, parameters
from cpsched.io.hints import Hints
from cpsched.io.text import NOT_WESTERN
from cpsched.planning import PlanProblem

Data = dict[str, Any]


@attrs.frozen(kw_only=True)
class Sources:
    """Files, relative to the plan file, that stand for `calls` and `employees`."""

    forecast: str | None = attrs.field(default=None, validator=NAME)
    call_history: str | None = attrs.field(default=None, validator=NAME)
    staff: str | None = attrs.field(default=None, validator=NAME)
    reading: Hints | None = attrs.field(default=None, validator=instance_of(Hints))


@attrs.frozen
class _Horizon:
    days: Days = attrs.field(converter=as_horizon, validator=HORIZON)


def resolved(data: Data, folder: Path) -> Data:
    """A file's data with the contents of the files that it names. Other kinds of file pass through."""
    if data.get("kind") != PlanProblem.kind or data.get("version") != 1:
        return data
    own, marks = parameters(Sources), ("version", "kind", "$schema")
    for key in data:
        if key not in (known := [*own, *parameters(PlanProblem), *marks]):
            raise unknown("key", key, known)
    sources: Sources = from_data(Sources, {key: item for key, item in data.items() if key in own})
    for keys in (("forecast", "call_history", "calls"), ("staff", "employees")):
        if sum(data.get(key) is not None for key in keys) != 1:
            raise InputError(f"give exactly one of {', '.join(keys[:-1])} and {keys[-1]}")
    data = {key: item for key, item in data.items() if key not in own}
    if not (sources.forecast or sources.call_history or sources.staff):
        return data
    outline = _outline({key: item for key, item in data.items() if key not in marks})
    notes, hints = list(outline.notes), sources.reading or Hints()
    with _as_keys():
        if path := sources.forecast or sources.call_history:
            data["calls"] = _calls(outline, folder / path, hints, notes, is_history=not sources.forecast)
        if sources.staff:
            staff, rules = staff_list.read(folder / sources.staff, hints, outline), data.get("rules", [])
            data["rules"] = [*(rules if isinstance(rules, list) else [rules]), *staff.rules]
            data["employees"] = staff.employees
            notes += staff.notes
    return data | {"notes": notes}


def _outline(data: Data) -> PlanProblem:
    """The plan without its calls and people: what reading those depends on."""
    days = from_data(_Horizon, {"days": data.get("days")}).days
    nobody = {"calls": [[0]] * len(days), "employees": ["nobody"], "rules": None, "history": None}
    outline: PlanProblem = from_data(PlanProblem, data | nobody)
    return outline


def _calls(outline: PlanProblem, path: Path, hints: Hints, notes: list[str], *, is_history: bool) -> Any:
    sheets = ("call history", "history", "calls") if is_history else forecast.SHEETS
    read, days = forecast.read(path, hints, sheets=sheets, gaps=True), outline.days
    with at(path):
        dates = daily_calls.by_date(read, outline.period_minutes)
        if is_history:
            calls, words = daily_calls.profile_for(days, dates)
            notes.append(f"There is no forecast, so the calls are {words}.")
        else:
            calls = daily_calls.forecast_for(days, dates)
        is_open = outline.is_open.repeat(calls.shape[1] // outline.is_open.shape[1], axis=1)
        if np.isnan(calls[is_open]).all():
            raise InputError(
                f"it has nothing for the opening hours from {days.label(0)} to {days.label(len(days) - 1)}"
            )
        if len(unknowns := np.argwhere(is_open & np.isnan(calls))) and not hints.missing:
            day, slot = unknowns[0].tolist()
            when = f"{days.label(day)} {clock.time_of(slot * clock.DAY // calls.shape[1])}"
            raise InputError(
                f"it has nothing for {when}, which is open: add it, change the hours, or give --missing zero"
            )
    if lost := round(np.nansum(calls[~is_open])):
        notes.append(f"Calls outside the opening hours are left out: {lost:,}.")
    return np.nan_to_num(calls * is_open).tolist()


@contextmanager
def _as_keys() -> Iterator[None]:
    """Advice names the options of `cpsched staff`. Here they are keys."""

    def key(option: re.Match[str]) -> str:
        value = f' = "{option[2]}"' if option[2] else ""
        return f"give {option[1].replace('-', '_')}{value} under [reading]"

    try:
        yield
    except InputError as error:
        cause = re.sub(r"give --([a-z-]+)(?: ([a-z]+)| [A-Z]+)?$", key, error.cause)
        advice = ', or give its code page under [reading], as in encoding = "cp1250"' * (cause == NOT_WESTERN)
        raise InputError(cause + advice, *error.places) from None
