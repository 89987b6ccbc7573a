"""Hypothesis strategies for small period and seniority problems, and for their solutions."""

from hypothesis import strategies as st

from cpsched.core.periods import Periods
from cpsched.logic import implies
from cpsched.periods import (
    BreakWindow,
    DayPlan,
    DayRule,
    Holds,
    Length,
    PeriodEmployee,
    PeriodProblem,
    Unbroken,
    working,
)
from cpsched.seniority import Award, OpenShift, SeniorityEmployee, SeniorityProblem

_NAMES = ("Ada", "Ben", "Cy", "Di", "Eve", "Flo", "Gus", "Hal")


@st.composite
def period_problems(draw: st.DrawFn, *, max_employees: int = 3, max_periods: int = 6) -> PeriodProblem:
    """A day of hours from 09:00, with rules of every family, hard and weighted."""
    size = draw(st.integers(2, max_periods))
    periods = Periods("09:00", f"{9 + size}:00", minutes=60)
    edges = st.lists(st.integers(0, size), min_size=2, max_size=2, unique=True)
    stretch = edges.map(lambda ends: periods.times(range(min(ends), max(ends))))
    names = _NAMES[: draw(st.integers(1, max_employees))]
    times = st.none() | st.lists(stretch, min_size=1, max_size=2)
    types, costs = st.sampled_from(["agent", "agent", "lead"]), st.sampled_from([1, 2, 0.5])
    workers = [
        PeriodEmployee(
            name, type=draw(types), cost=draw(costs), available=draw(times), ideal=draw(times), seniority=draw(costs)
        )
        for name in names
    ]
    weight, who = st.none() | st.integers(1, 9), st.none() | st.sampled_from(names)
    atoms = st.builds(working, st.sampled_from(names), st.integers(0, size - 1).map(periods.time))
    rules: st.SearchStrategy[DayRule] = st.one_of(
        st.builds(Unbroken, over_unavailable=st.booleans(), weight=weight, who=who),
        st.builds(
            Length,
            at_least_hours=st.integers(0, 2),
            at_most_hours=st.integers(2, 4),
            optional=st.booleans(),
            weight=weight,
            who=who,
        ),
        st.builds(BreakWindow, st.just(60), stretch, weight=weight, who=who),
        st.builds(Holds, st.builds(implies, atoms, atoms), weight=weight),
    )
    needs = st.lists(st.sampled_from([0, 0, 1, 2]), min_size=size, max_size=size)
    return PeriodProblem(
        periods=periods,
        employees=workers,
        demand={kind: draw(needs) for kind in sorted({worker.type for worker in workers})},
        rules=draw(st.lists(rules, max_size=3)),
        extra_cost=draw(st.sampled_from([10, 3, None])),
        distance_weight=draw(st.sampled_from([1, 0, 2.5])),
    )


@st.composite
def day_plans(draw: st.DrawFn, problem: PeriodProblem) -> DayPlan:
    """Plans, legal or not, that mostly keep to who is available and to where breaks can be."""
    rows, careless = {}, draw(st.integers(0, 9)) == 9
    for name, profile in problem.profiles.items():
        cells = [
            "." + "#" * (available or careless) + "b" * ((name, period) in problem.break_periods or careless)
            for period, available in enumerate(profile.available)
        ]
        rows[name] = "".join(draw(st.sampled_from(ways)) for ways in cells)
    return DayPlan(rows)


@st.composite
def seniority_problems(draw: st.DrawFn, *, max_employees: int = 3, max_shifts: int = 6) -> SeniorityProblem:
    """Three days of shifts in two categories. Some employees want no more than one shift."""
    names = _NAMES[: draw(st.integers(1, max_employees))]
    days, categories = st.integers(0, 2), st.sampled_from(["desk", "phone"])
    size = draw(st.integers(min(len(names), max_shifts), max_shifts))
    shifts = [OpenShift(f"s{number}", draw(days), draw(categories)) for number in range(size)]
    bidders = [
        SeniorityEmployee(
            name,
            at_most=draw(st.integers(1, 3)),
            categories=draw(st.none() | categories),
            days=draw(st.none() | st.lists(days, min_size=2, max_size=2)),
            wishes=draw(st.lists(st.sampled_from([shift.name for shift in shifts]), unique=True)),
        )
        for name in names
    ]
    return SeniorityProblem(days=3, shifts=shifts, employees=bidders)


@st.composite
def awards(draw: st.DrawFn, problem: SeniorityProblem) -> Award:
    """Awards, legal or not, that give each shift to at most one employee, and mostly to one who can work it."""
    names, careless = list(problem.options), draw(st.integers(0, 9)) == 9
    able = {shift: [name for name in names if careless or shift in problem.options[name]] for shift in problem.day_of}
    holders = {shift: draw(st.sampled_from([*able[shift], None])) for shift in able}
    return Award({name: [shift for shift in holders if holders[shift] == name] for name in names})
