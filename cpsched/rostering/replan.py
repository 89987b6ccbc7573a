"""Re-planning a roster that people are already working to."""

from collections.abc import Iterable, Iterator, Mapping

import attrs

from cpsched.core.days import Day, as_day
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.rules import Keep, Rule
from cpsched.rostering.sheet import Sheet


def replan(
    problem: RosterProblem, roster: Mapping[str, Iterable[str | None]], from_day: Day, change_weight: float | None
) -> RosterProblem:
    """Someone who is not in the roster had the frozen days off, and is free afterwards."""
    weight = 1 if change_weight is None else change_weight
    frame, old = problem.frame, Roster(roster)
    past, future = frame.horizon[: (first := problem.days.single(as_day(from_day)))], frame.horizon[first:]
    padded: dict[str, list[str | None]] = {name: [None] * len(frame.horizon) for name in frame.names}
    padded |= {name: [*row, *[None] * (len(frame.horizon) - len(row))] for name, row in old.items()}
    sheet = Sheet(frame, frame.codes(padded))
    rules = [kept for rule in problem.rules for kept in _excusing(rule, sheet, first)]
    if past:
        rules.append(Keep({name: row[:first] for name, row in padded.items()}))
    return attrs.evolve(problem, rules=[*rules, Keep(old, days=future, weight=weight)])


def _excusing(rule: Rule, sheet: Sheet, first_free_day: int) -> Iterator[Rule]:
    pending = [rule]
    while pending:
        rule = pending.pop()
        violations = rule.violations(sheet) if rule.weight is None else ()
        past = (v for v in violations if v.hard and v.last_day is not None and 0 <= v.last_day < first_free_day)
        attempts = (rule.excused(violation, sheet.frame, first_free_day) for violation in past)
        lenient = next((rules for rules in attempts if not rules or rules[-1].days != rule.days), None)
        if lenient is None:
            yield rule
        else:
            pending += lenient
