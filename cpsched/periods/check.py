"""The checker of day plans. It imports no solver."""

from collections.abc import Iterator

import attrs

from cpsched.core.errors import InputError, unknown
from cpsched.core.exact import Exact, exact, plain
from cpsched.core.verdict import Verdict, Violation, count
from cpsched.periods.plan import OFF_DUTY, ON_BREAK, WORKING, DayPlan
from cpsched.periods.problem import STAFF, PeriodProblem

_STATES = {"working": WORKING, "on break": ON_BREAK, "on duty": WORKING + ON_BREAK}


def check(problem: PeriodProblem, plan: DayPlan) -> Verdict:
    _require_fit(problem, plan)
    charges = [
        Violation(rule=rule, message=f"{plain(amount):,}", who=who, cost=plain(amount * exact(weight)), hard=False)
        for weight, parts in ((problem.cost_weight, _costs), (problem.distance_weight, _distances))
        for rule, who, amount in parts(problem, plan)
        if amount and weight
    ]
    return Verdict((*_absences(problem, plan), *_shortages(problem, plan), *_falsehoods(problem, plan), *charges))


def completed(problem: PeriodProblem, plan: DayPlan) -> DayPlan:
    """The plan with the fields that follow from its rows."""
    cost, distance = (plain(sum(amount for *_, amount in parts(problem, plan))) for parts in (_costs, _distances))
    return attrs.evolve(plan, periods=problem.periods, extra=_missing(problem, plan), cost=cost, distance=distance)


def _require_fit(problem: PeriodProblem, plan: DayPlan) -> None:
    if not isinstance(plan, DayPlan):
        raise InputError(f"expected a DayPlan, not a {type(plan).__name__}")
    for name in set(plan.rows).difference(problem.profiles):
        raise unknown("employee", name, problem.profiles)
    for name in problem.profiles:
        if (length := len(plan.rows.get(name, ""))) != len(problem.periods):
            raise InputError(f'the row of "{name}" has {length} periods, but the problem has {len(problem.periods)}')


def _missing(problem: PeriodProblem, plan: DayPlan) -> dict[str, list[int]]:
    rows = {kind: [plan.rows[w.name] for w in problem.employees if w.type == kind] for kind in problem.types}
    return {
        kind: [max(need - sum(row[period] == WORKING for row in rows[kind]), 0) for period, need in enumerate(needs)]
        for kind, needs in problem.needs.items()
    }


def _costs(problem: PeriodProblem, plan: DayPlan) -> Iterator[tuple[str, str, Exact]]:
    for name, profile in problem.profiles.items():
        yield (
            "cost of staff",
            name,
            sum(exact(c) for c, cell in zip(profile.cost, plan.rows[name], strict=True) if cell == WORKING),
        )
    for kind, hired in _missing(problem, plan).items():
        yield (
            "cost of extra staff",
            kind,
            sum(n * exact(c or 0) for n, c in zip(hired, problem.extra_costs[kind], strict=True)),
        )


def _distances(problem: PeriodProblem, plan: DayPlan) -> Iterator[tuple[str, str, Exact]]:
    for employee in problem.employees:
        if ideal := problem.profiles[employee.name].ideal:
            misses = sum(wish != (cell == WORKING) for wish, cell in zip(ideal, plan.rows[employee.name], strict=True))
            yield "distance from the ideal", employee.name, misses * exact(employee.seniority)


def _absences(problem: PeriodProblem, plan: DayPlan) -> Iterator[Violation]:
    for name, profile in problem.profiles.items():
        for period, cell in enumerate(plan.rows[name]):
            if cell != OFF_DUTY and not profile.available[period]:
                yield Violation(rule="availability", message="is on duty", who=name, when=problem.periods.when(period))
            if cell == ON_BREAK and (name, period) not in problem.break_periods:
                words = "no rule gives a break then"
                yield Violation(rule="breaks", message=words, who=name, when=problem.periods.when(period))


def _shortages(problem: PeriodProblem, plan: DayPlan) -> Iterator[Violation]:
    for kind, missing in _missing(problem, plan).items():
        for period, short in enumerate(missing):
            if short and problem.extra_costs[kind][period] is None:
                who, when = None if kind == STAFF else kind, problem.periods.when(period)
                yield Violation(
                    rule="demand", message=f"{count(short, 'person')} too few", who=who, when=when, amount=short
                )


def _falsehoods(problem: PeriodProblem, plan: DayPlan) -> Iterator[Violation]:
    def value(subject: object) -> bool:
        who, period, state = problem.locate(subject)
        return plan.rows[who][period] in _STATES[state]

    for rule, who, proposition in problem.statements:
        if rule.weight != 0 and not proposition.evaluate(value):
            yield Violation(
                rule=rule.label, message="is not kept", who=who, cost=rule.weight or 0, hard=rule.weight is None
            )
