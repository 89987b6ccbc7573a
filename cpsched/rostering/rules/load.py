"""What totals and balances count: shifts, minutes or weekends."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from cpsched.core.days import DaySelector
from cpsched.core.fields import one_of
from cpsched.rostering.frame import Frame, Mask
from cpsched.rostering.rules.base import spoken
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import ANY, OFF, WORK
from cpsched.rostering.vocabulary import Load, Motif

Measure = Literal["shifts", "minutes", "weekends"]
MEASURE = one_of("shifts", "minutes", "weekends")


def spoken_load(shifts: tuple[str, ...], of: Measure, *, one: bool = False) -> str:
    noun = of.removesuffix("s") if one else of
    if shifts == (WORK,):
        return f"worked {noun}" if of == "weekends" else noun
    if of == "shifts":
        return f"{'day' if one else 'days'} off" if shifts == (OFF,) else f"{spoken(shifts)} {noun}"
    return f"{noun} of {spoken(shifts)}"


def daily_load(
    sheet: Sheet, employee: str, span: range, duties: Mask, of: Measure, days: DaySelector
) -> NDArray[np.int64]:
    """What each day of a span adds to someone's load. A weekend counts on its last day."""
    frame = sheet.frame
    counted = sheet.within(employee, span, duties & frame.every_duty) & frame.chosen(days, span)
    if of == "minutes":
        real_days = np.arange(span.start, span.stop)
        real_days = real_days % len(frame.horizon) if frame.cyclic else real_days
        return np.asarray(counted * frame.minutes()[real_days, sheet.line(employee, span)])
    if of == "shifts":
        return counted.astype(np.int64)
    load = np.zeros(len(span), dtype=np.int64)
    for weekend in _weekends(frame, span.start):
        load[weekend[-1] - span.start] = any(counted[day - span.start] for day in weekend)
    return np.resize(load[: len(frame.horizon)], len(span)) if frame.cyclic else load


def load_of(frame: Frame, first_day: int, duties: Mask, of: Measure, days: DaySelector) -> Load:
    """The same load, counted from `first_day`, in the solvers' terms."""
    duties &= frame.every_duty
    span = range(first_day, len(frame.horizon))
    if of == "weekends":
        return Load(motifs=_weekend_motifs(frame, span, duties, set(frame.days(days, span))))
    amounts = np.zeros((len(frame.horizon) + frame.lead, frame.outside + 1), dtype=np.int64)
    amounts[list(frame.days(days, span))] = frame.flags(duties)
    return Load(amounts * frame.minutes() if of == "minutes" else amounts)


def _weekends(frame: Frame, first_day: int) -> list[range]:
    """Weekends from `first_day` to the end of the horizon, cut to fit."""
    cut = (range(max(w.start, first_day), min(w.stop, len(frame.horizon))) for w in frame.calendar.weekends(first_day))
    return [weekend for weekend in cut if weekend]


def _weekend_motifs(frame: Frame, span: range, duties: Mask, scope: set[int]) -> tuple[Motif, ...]:
    """One motif for each day on which a weekend can first be worked, so that at most one occurs."""
    anything, idle = frame.duties(ANY), frame.other(duties) | 1 << frame.outside
    starts: dict[tuple[Mask, ...], list[int]] = {}
    for weekend in _weekends(frame, span.start):
        for first in scope.intersection(weekend):
            steps = tuple(
                duties if day == first else idle if day < first and day in scope else anything for day in weekend
            )
            starts.setdefault(steps, []).append(weekend.start)
    return tuple(Motif(steps, days) for steps, days in starts.items())
