"""The roster checker. It imports no solver, and shares no rule logic with one."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from cpsched.core.verdict import Verdict, Violation
from cpsched.rostering.frame import Codes
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.sheet import Sheet


def check(problem: RosterProblem, roster: Mapping[str, Iterable[str | None]]) -> Verdict:
    return check_codes(problem, problem.frame.codes(roster))


def check_codes(problem: RosterProblem, codes: Codes) -> Verdict:
    sheet = Sheet(problem.frame, codes)
    found = [*_wrong_roles(sheet), *(violation for rule in problem.rules for violation in rule.violations(sheet))]
    return Verdict(tuple(violation for violation in found if violation.hard or violation.cost))


def _wrong_roles(sheet: Sheet) -> Iterator[Violation]:
    frame = sheet.frame
    for name, row in zip(frame.names, sheet.codes, strict=True):
        for day in np.flatnonzero(~frame.flags(frame.able[name])[row]).tolist():
            message = f"works {frame.labels[row[day]]} without having that role"
            yield Violation(rule="roles", message=message, who=name, when=frame.when(day), day=day, last_day=day)
