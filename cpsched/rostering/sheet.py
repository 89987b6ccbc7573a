"""A finished roster as rules read it."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cpsched.core.exact import exact, plain
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Codes, Frame, Mask, Names
from cpsched.rostering.staff import WORK

if TYPE_CHECKING:
    from cpsched.rostering.rules.base import Rule


class Sheet:
    """A roster with its history and edges, so that a rule can ask about any day, on the horizon or off it."""

    def __init__(self, frame: Frame, codes: Codes) -> None:
        self.frame = frame
        self.codes = codes
        self._lines: dict[tuple[str, range], Codes] = {}
        self._headcounts: dict[tuple[str, ...], list[list[int]]] = {}

    def works(self, employee: str, day: int, shifts: Names = WORK) -> bool | None:
        """Whether someone works one of `shifts` on a day. None if that day is unknown."""
        mask, code = self.frame.duties(shifts), self.code(employee, day)
        if mask >> code & 1:
            return True
        return False if self.frame.other(mask) >> code & 1 else None

    def code(self, employee: str, day: int) -> int:
        frame = self.frame
        if day in frame.horizon or frame.cyclic:
            return int(self.codes[frame.employee(employee), day % len(frame.horizon)])
        return frame.given(employee, day)

    def label(self, employee: str, day: int) -> str:
        """What someone does on a day, in words."""
        code = self.code(employee, day)
        if code == self.frame.outside:
            return "off" if self.frame.edges == "off" else "unknown"
        return self.frame.labels[code] or "off"

    def line(self, employee: str, days: range) -> Codes:
        """Someone's codes on a stretch of days."""
        if (employee, days) not in self._lines:
            length = len(self.frame.horizon)
            before = [self.code(employee, day) for day in range(days.start, min(days.stop, 0))]
            inside = self.codes[self.frame.position[employee], max(days.start, 0) : max(days.stop, 0)]
            after = [self.code(employee, day) for day in range(max(days.start, length), days.stop)]
            self._lines[employee, days] = np.concatenate([before, inside, after]).astype(np.int16)
        return self._lines[employee, days]

    def within(self, employee: str, days: range, mask: Mask) -> NDArray[np.bool_]:
        """For each of the days, whether someone's duty is certain to be in a set."""
        return self.frame.flags(mask)[self.line(employee, days)]

    def headcount(self, employees: tuple[str, ...], day: int, mask: Mask) -> int:
        """How many of the employees have a duty in a set on a day."""
        frame = self.frame
        if day not in frame.horizon:
            return sum(mask >> self.code(employee, day) & 1 for employee in employees)
        if employees not in self._headcounts:
            columns = self.codes[[frame.position[employee] for employee in employees]].T
            self._headcounts[employees] = [np.bincount(c, minlength=frame.outside).tolist() for c in columns]
        counts = self._headcounts[employees][day]
        return sum(counts[code] for code in frame.members(mask))

    def violation(
        self,
        rule: "Rule",
        message: str,
        *,
        who: str | None = None,
        day: int | None = None,
        last_day: int | None = None,
        amount: int = 1,
        weight: float | None = None,
    ) -> Violation:
        """A violation of `rule` by `amount` units. Each costs `weight`, which is the rule's own unless given."""
        weight = rule.weight if weight is None else weight
        return Violation(
            rule=rule.label,
            message=message,
            who=who,
            when=None if day is None else self.frame.when(day, last_day),
            day=day,
            last_day=day if last_day is None else last_day,
            amount=int(amount),
            cost=0 if weight is None else plain(exact(weight) * int(amount)),
            hard=weight is None,
        )
