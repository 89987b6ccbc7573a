"""The checker of awards. It imports no solver."""

from collections import Counter
from collections.abc import Iterator

import attrs

from cpsched.core.errors import InputError, unknown
from cpsched.core.verdict import Verdict, Violation, count
from cpsched.seniority.award import Award
from cpsched.seniority.problem import SeniorityEmployee, SeniorityProblem


def check(problem: SeniorityProblem, award: Award) -> Verdict:
    if not isinstance(award, Award):
        raise InputError(f"expected an Award, not a {type(award).__name__}")
    for name in set(award.shifts).difference(problem.options):
        raise unknown("employee", name, problem.options)
    holders = Counter(shift for shifts in award.shifts.values() for shift in shifts)
    for shift in set(holders).difference(problem.day_of):
        raise unknown("shift", shift, problem.day_of)
    violations, waiting = list[Violation](), None
    for employee in problem.employees:
        own = award.shifts.get(employee.name, ())
        violations += _personal(problem, employee, own)
        if waiting and len(own) > 1:
            words = f"has {len(own)} shifts while {waiting}, who is senior, lacks some"
            violations.append(Violation(rule="seniority", message=words, who=employee.name))
        waiting = waiting or (employee.name if len(own) < employee.at_most else None)
    for shift, day in problem.day_of.items():
        when = problem.days.label(day)
        if holders[shift] > 1:
            violations.append(Violation(rule="one person a shift", message=f"{shift} has {holders[shift]}", when=when))
        elif not holders[shift]:
            violations.append(Violation(rule="unassigned shifts", message=shift, when=when, cost=1, hard=False))
    return Verdict(tuple(violations))


def _personal(problem: SeniorityProblem, employee: SeniorityEmployee, own: tuple[str, ...]) -> Iterator[Violation]:
    name = employee.name
    if not own:
        yield Violation(rule="at least one shift", message="has none", who=name)
    if len(own) > employee.at_most:
        yield Violation(rule=f"at most {count(employee.at_most, 'shift')}", message=f"has {len(own)}", who=name)
    for shift in own:
        if shift not in problem.options[name]:
            yield Violation(rule="categories and days", message=f"cannot work {shift}", who=name)
    for day, shifts in Counter(problem.day_of[shift] for shift in own).items():
        if shifts > 1:
            yield Violation(rule="one shift a day", message=f"has {shifts}", who=name, when=problem.days.label(day))


def completed(problem: SeniorityProblem, award: Award) -> Award:
    """The award in order of seniority and days, with its ranks."""
    shifts = {name: sorted(award.shifts.get(name, ()), key=problem.day_of.__getitem__) for name in problem.options}
    taken = {shift for own in shifts.values() for shift in own}
    ranks = {name: [problem.ranks[name].get(shift, 0) for shift in own] for name, own in shifts.items()}
    left = [shift for shift in problem.day_of if shift not in taken]
    return attrs.evolve(award, shifts=shifts, ranks=ranks, unassigned=left, levels_proved=0)


def levels(problem: SeniorityProblem, award: Award) -> list[int]:
    """The value of each goal for a legal award, in order."""
    totals = [sum(options[shift] for shift in award.shifts[name]) for name, options in problem.options.items()]
    return [len(problem.shifts) - sum(map(len, award.shifts.values())), *totals]
