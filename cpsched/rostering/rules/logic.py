"""Any proposition about assignments, as a rule."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import attrs

from cpsched.core.days import DAY, Day, as_day
from cpsched.core.errors import InputError
from cpsched.core.fields import NAME, SOME_NAMES, instance_of
from cpsched.core.verdict import Violation
from cpsched.logic import Proposition, atom
from cpsched.rostering.frame import Frame, Names
from cpsched.rostering.rules.base import Rule, as_names, spoken
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import WORK

if TYPE_CHECKING:
    from cpsched.rostering.model import RosterModel


@attrs.frozen
class Works:
    """The atom of roster propositions."""

    who: str = attrs.field(validator=NAME)
    day: int | str = attrs.field(converter=as_day, validator=DAY)
    shifts: tuple[str, ...] = attrs.field(default=(WORK,), converter=as_names, validator=SOME_NAMES)

    def __str__(self) -> str:
        return f"{self.who} has {spoken(self.shifts)} on {'day ' * isinstance(self.day, int)}{self.day}"


def works(who: str, day: Day, shifts: Names = WORK) -> Proposition:
    """The proposition that one person works one of `shifts` on one day."""
    return atom(Works(who, day, shifts))


@attrs.frozen
class Logic(Rule):
    """A proposition over `works(...)` holds. It names its own people and days. Charged once if false."""

    atom: ClassVar[type] = Works

    proposition: Proposition = attrs.field(validator=instance_of(Proposition), eq=lambda p: p.structure())

    def __attrs_post_init__(self) -> None:
        if self.who is not None or self.days is not None:
            raise InputError("a proposition names its own people and days, so the rule takes no who or days")

    def describe(self) -> str:
        return str(self.proposition)

    def validate(self, frame: Frame) -> None:
        for part in self.proposition.atoms():
            if not isinstance(part, Works):
                raise InputError(f"a rule's proposition is made of works(...), which {part} is not")
            frame.employee(part.who)
            frame.calendar.number(part.day)
            frame.duties(part.shifts)

    def violations(self, sheet: Sheet) -> Iterator[Violation]:
        number = sheet.frame.calendar.number
        if not self.proposition.evaluate(lambda part: bool(sheet.works(part.who, number(part.day), part.shifts))):
            atoms = self.proposition.atoms()
            people, days = {part.who for part in atoms}, [number(part.day) for part in atoms]
            who = people.pop() if len(people) == 1 else None
            yield sheet.violation(
                self, "is false", who=who, day=min(days, default=None), last_day=max(days, default=None)
            )

    def excused(self, violation: Violation, frame: Frame, first_free_day: int) -> list[Rule]:
        return []

    def encode(self, model: "RosterModel") -> None:
        model.require(self, self.proposition)
