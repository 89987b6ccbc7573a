"""Hypothesis strategies for small roster problems and their rosters."""

import datetime
from typing import Any

from hypothesis import strategies as st

from cpsched.core.days import Days
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.staff import Employee, Shift
from cpsched.testing.rule_strategies import rules

_NAMES = ("Ada", "Ben", "Cy", "Di", "Eve", "Flo", "Gus", "Hal")
_SHIFTS = (
    Shift("night", "22:00", "06:00"),
    Shift("early", "06:00", "14:00", groups="day"),
    Shift("late", "14:00", "22:00", breaks="18:00-19:00", groups="day"),
)
_ROLES = st.sampled_from([("nurse",), ("lead", "nurse"), ("lead",), ()])
_EDGES: st.SearchStrategy[Any] = st.sampled_from(["unknown", "off", "cyclic"])
_WEEK_OF_A_CLOCK_CHANGE = st.dates(datetime.date(2026, 3, 23), datetime.date(2026, 3, 29))


@st.composite
def bare_problems(
    draw: st.DrawFn, *, max_employees: int = 3, max_days: int = 10, max_shifts: int = 3, roles: bool = True
) -> RosterProblem:
    """Problems without rules, with every kind of edge, with and without history, dates and roles.

    The people are Ada, Ben, Cy and so on; the shifts are night, early and late.
    """
    count = draw(st.integers(1, max_days) | st.integers(min(7, max_days), max_days))
    start = draw(st.none() | _WEEK_OF_A_CLOCK_CHANGE)
    days = Days(start, count=count, timezone=draw(st.sampled_from([None, "Europe/Berlin"])) if start else None)
    held = _ROLES if roles and draw(st.integers(0, 4)) == 4 else st.just(())
    names = [_NAMES[n] if n < len(_NAMES) else f"Person {n + 1}" for n in range(draw(st.integers(1, max_employees)))]
    people = [Employee(name, groups=["senior", "junior"][n % 2], roles=draw(held)) for n, name in enumerate(names)]
    shifts, edges, history = _SHIFTS[:max_shifts], draw(_EDGES), None
    if edges != "cyclic" and draw(st.booleans()):
        cells = st.sampled_from([None, *(shift.name for shift in shifts)])
        history = {name: draw(st.lists(cells, max_size=4)) for name in names}
    return RosterProblem(days=days, shifts=shifts, employees=people, history=history, edges=edges)


@st.composite
def problems(
    draw: st.DrawFn, bare: st.SearchStrategy[RosterProblem] | None = None, *, max_rules: int = 5
) -> RosterProblem:
    """Problems from `bare`, by default `bare_problems()`, with built-in rules of every family."""
    problem = draw(bare_problems() if bare is None else bare)
    return problem.with_rules(*draw(st.lists(rules(problem), min_size=min(1, max_rules), max_size=max_rules)))


@st.composite
def rosters(draw: st.DrawFn, problem: RosterProblem) -> Roster:
    """Rosters that fit a problem's people, days and roles, whatever its rules say. They shrink to days off."""
    frame, rows = problem.frame, {}
    for name in frame.names:
        cells = st.sampled_from([None, *(frame.labels[code] for code in frame.members(frame.able[name]))])
        longest = draw(st.sampled_from([1, 3, 6]))
        row: list[str | None] = []
        while len(row) < len(frame.horizon):
            row += [draw(cells)] * draw(st.integers(1, longest))
        rows[name] = row[: len(frame.horizon)]
    return Roster(rows, problem.days)
