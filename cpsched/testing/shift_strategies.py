"""Hypothesis strategies for small problems of shifts and breaks, on a grid of hours."""

from typing import Any

import attrs
import hypothesis
from hypothesis import strategies as st

from cpsched.breaks import BreakProblem, Timetable
from cpsched.core.errors import InputError
from cpsched.core.periods import Periods
from cpsched.shifts import Break, ShiftProblem, Template


def _sometimes(values: st.SearchStrategy[Any], otherwise: Any = None) -> st.SearchStrategy[Any]:
    return st.integers(0, 2).flatmap(lambda draw: values if draw == 2 else st.just(otherwise))


@st.composite
def _grids(draw: st.DrawFn, max_days: int) -> Periods:
    """Office hours, or whole days of six long periods."""
    days = draw(st.integers(1, max_days))
    if draw(st.booleans()):
        return Periods(minutes=240, days=days, cyclic=draw(st.booleans()))
    return Periods("08:00", f"{8 + draw(st.integers(5, 8))}:00", minutes=60, days=days)


@st.composite
def _templates(draw: st.DrawFn, periods: Periods, name: str, max_breaks: int, max_starts: int) -> Template:
    length, hours = draw(st.integers(2, 5)), periods.minutes // 60
    edges = st.lists(st.integers(0, length), min_size=2, max_size=2, unique=True).map(sorted)
    windows = sorted(draw(st.lists(edges, max_size=min(max_breaks, length - 1))))
    offsets = st.integers(0, periods.per_day - (1 if periods.continuous else length))
    return Template(
        name,
        length * hours,
        [periods.time(offset) for offset in draw(st.lists(offsets, min_size=1, max_size=max_starts, unique=True))],
        breaks=[Break(periods.minutes, f"{first * hours}:00-{last * hours}:00") for first, last in windows],
        min_stretch_minutes=draw(_sometimes(st.just(periods.minutes))),
        max_stretch_minutes=draw(_sometimes(st.sampled_from([2 * periods.minutes, 3 * periods.minutes]))),
        hourly_cost=draw(st.sampled_from([1, 1.5, 2])),
        opening_cost=draw(_sometimes(st.integers(1, 4), 0)),
        at_most=draw(_sometimes(st.integers(1, 3))),
    )


def _built(kind: Any, **fields: Any) -> Any:
    try:
        return kind(**fields)
    except InputError:
        hypothesis.reject()


@st.composite
def _covering(draw: st.DrawFn, max_days: int, max_breaks: int, max_starts: int, most: int) -> dict[str, Any]:
    periods = draw(_grids(max_days))
    names = ["early", "late"][: draw(st.integers(1, 2))]
    needs = st.sampled_from([0, 0, *range(1, most + 1)])
    return {
        "periods": periods,
        "templates": [draw(_templates(periods, name, max_breaks, max_starts)) for name in names],
        "demand": draw(st.lists(needs, min_size=len(periods), max_size=len(periods))),
        "shortage_cost": draw(_sometimes(st.integers(1, 30))),
        "max_on_break": draw(_sometimes(st.integers(1, 2))),
    }


@st.composite
def shift_problems(draw: st.DrawFn, *, max_days: int = 2, max_breaks: int = 2, max_demand: int = 4) -> ShiftProblem:
    fields = draw(_covering(max_days, max_breaks, 4, max_demand))
    problem: ShiftProblem = _built(ShiftProblem, **fields, surplus_cost=draw(_sometimes(st.just(0.5), 0)))
    return problem


@st.composite
def break_problems(draw: st.DrawFn, *, max_employees: int = 3, max_days: int = 3, max_starts: int = 2) -> BreakProblem:
    fields, employees = draw(_covering(max_days, 2, max_starts, 1)), draw(st.integers(1, max_employees))
    names = st.sampled_from([template.name for template in fields["templates"]])
    problem: BreakProblem = _built(
        BreakProblem,
        **fields,
        employees=employees,
        days_off=draw(st.sampled_from([1, 5, 6])),
        rest_hours=draw(st.sampled_from([0, 12, 21])),
        forbidden=draw(st.lists(st.tuples(names, names), max_size=1)),
    )
    return problem


@st.composite
def timetables(draw: st.DrawFn, problem: BreakProblem) -> Timetable:
    """Timetables, legal or not, in which breaks lie in their windows or now and then anywhere in the shift."""
    shifts = []
    for name in problem.names:
        for candidates in problem.by_day:
            if shift := draw(st.sampled_from([*candidates, None])):
                stray = draw(st.integers(0, 9)) == 9
                ways = [range(shift.shape.length - b.length + 1) if stray else b.starts for b in shift.shape.breaks]
                shifts.append(attrs.evolve(shift.planned([draw(st.sampled_from(way)) for way in ways]), who=name))
    return Timetable(shifts)
