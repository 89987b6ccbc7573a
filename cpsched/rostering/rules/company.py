"""People who must, or must not, work together."""

from collections.abc import Iterator

import attrs

from cpsched.core.errors import InputError
from cpsched.core.fields import NAMES, SOME_NAMES
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Frame, Mask
from cpsched.rostering.rules.base import Rule, as_names, require_work
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import WORK
from cpsched.rostering.vocabulary import Heads, Limits, Vocabulary


@attrs.frozen
class _Company(Rule):
    abstract = True
    personal = False

    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)

    def validate(self, frame: Frame) -> None:
        super().validate(frame)
        require_work(frame, self.shifts)

    def _occasions(self, frame: Frame) -> Iterator[tuple[int, str, Mask]]:
        """Each day and shift on which people can meet."""
        for day in frame.days(self.days):
            for shift in frame.shifts:
                if duties := frame.duties(shift.name) & frame.duties(self.shifts):
                    yield day, shift.name, duties


@attrs.frozen
class Apart(_Company):
    """No two of `who` work the same shift on the same day. Charged per person after the first."""

    def describe(self) -> str:
        return f"{', '.join(self.who or ['everyone'])} work apart"

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        for day, shift, duties in self._occasions(sheet.frame):
            present = [name for name in sheet.frame.employees(self.who) if duties >> sheet.code(name, day) & 1]
            if len(present) > 1:
                yield sheet.violation(self, f"{' and '.join(present)} work {shift}", day=day, amount=len(present) - 1)

    def express(self, target: Vocabulary) -> None:
        employees = target.frame.employees(self.who)
        for day, shift, duties in self._occasions(target.frame):
            target.cover(self, [Heads(employees, day, duties)], Limits(0, 1, over=self.weight), day, shift)


@attrs.frozen
class Together(_Company):
    """Each of `who` works a shift only alongside one of `alongside`; without that, alongside all of `who`.

    Charged per shift worked without the company, and in the second form per missing colleague.
    """

    alongside: tuple[str, ...] = attrs.field(default=(), kw_only=True, converter=as_names, validator=NAMES)

    def describe(self) -> str:
        who = ", ".join(self.who or ["everyone"])
        return f"{who} only alongside {' or '.join(self.alongside)}" if self.alongside else f"{who} work together"

    def validate(self, frame: Frame) -> None:
        super().validate(frame)
        if not self.alongside and self.who is None:
            raise InputError("say who works together")
        frame.employees(self.alongside)

    def _needs(self, frame: Frame) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Each person, with each set of colleagues of whom they need one."""
        employees = frame.employees(self.who)
        for employee in employees:
            if self.alongside:
                yield employee, tuple(name for name in frame.employees(self.alongside) if name != employee)
            else:
                yield from ((employee, (other,)) for other in employees if other != employee)

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        for employee, colleagues in self._needs(sheet.frame):
            for day, shift, duties in self._occasions(sheet.frame):
                there = [name for name in (employee, *colleagues) if duties >> sheet.code(name, day) & 1]
                if there == [employee]:
                    words = f"works {shift} without {' or '.join(self.alongside or colleagues)}"
                    yield sheet.violation(self, words, who=employee, day=day)

    def express(self, target: Vocabulary) -> None:
        for employee, colleagues in self._needs(target.frame):
            for day, shift, duties in self._occasions(target.frame):
                heads = [Heads(colleagues, day, duties), Heads((employee,), day, duties, sign=-1)]
                target.cover(self, heads, Limits(0, under=self.weight), day, f"{employee} on {shift}")
