"""What every roster rule has in common."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, ClassVar

import attrs

from cpsched.core.days import DAYS, DaySelector, as_days
from cpsched.core.errors import InputError
from cpsched.core.families import Family
from cpsched.core.fields import NAME, SOME_NAMES, WEIGHT, freeze, several
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Frame, Names
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.staff import ANY, OFF, WORK
from cpsched.rostering.vocabulary import Vocabulary

if TYPE_CHECKING:
    from cpsched.rostering.model import RosterModel


def as_names(names: Names) -> tuple[str, ...]:
    return several(names)  # type: ignore[no-any-return]


def as_optional_names(names: Names | None) -> tuple[str, ...] | None:
    return several(names)  # type: ignore[no-any-return]


@attrs.frozen(kw_only=True)
class Rule(Family):
    """A rule is hard unless it has a `weight`. It applies to `who`, on `days`; None is everyone, every day.

    A family of rules is a frozen attrs subclass with `violations` and one of `express` and `encode`. Defining
    it is enough: problem files know it by its class name in snake case.
    """

    families: ClassVar[dict[str, type["Rule"]]] = {}
    personal: ClassVar[bool] = True
    """Whether the rule judges each of `who` alone."""
    abstract = True

    name: str | None = attrs.field(default=None, validator=NAME)
    weight: float | None = attrs.field(default=None, converter=freeze, validator=WEIGHT)
    who: tuple[str, ...] | None = attrs.field(default=None, converter=as_optional_names, validator=SOME_NAMES)
    days: DaySelector = attrs.field(default=None, converter=as_days, validator=DAYS)

    @property
    def label(self) -> str:
        """What violations, penalties and explanations call this rule."""
        return self.name or self.describe()

    @property
    def expressible(self) -> bool:
        """Whether the rule speaks the vocabulary, and so has a reading in the fast search."""
        return type(self).encode is Rule.encode

    def describe(self) -> str:
        """What the rule asks, in a planner's words, without who and when."""
        return self.family.replace("_", " ")

    def weights(self) -> Iterable[float | None]:
        """Every weight that the rule charges."""
        return (self.weight,)

    def validate(self, frame: Frame) -> None:
        """Raise `InputError` if the rule does not fit the problem."""
        frame.employees(self.who)
        frame.days(self.days)
        if (shifts := getattr(self, "shifts", None)) is not None:
            frame.duties(shifts)

    def violations(self, sheet: Sheet) -> Iterable[Violation]:
        """Every place where a finished roster breaks the rule."""
        raise NotImplementedError(f"{type(self).__name__} must define violations()")

    def express(self, target: Vocabulary) -> None:
        """State the rule in the terms that both CP-SAT and the fast search understand."""
        raise NotImplementedError(f"{type(self).__name__} must define express() or encode()")

    def encode(self, model: "RosterModel") -> None:
        """State the rule for CP-SAT alone. A rule that overrides this has no reading in the fast search."""
        self.express(model)

    def excused(self, violation: Violation, frame: Frame, first_free_day: int) -> list["Rule"]:
        """Rules that ask what this one does, but come a step closer to overlooking a violation in the frozen past."""
        assert violation.day is not None and violation.last_day is not None
        span = range(max(violation.day, 0), violation.last_day + 1)
        days = (*(self.days or ()), *(f"!{day}" for day in frame.days(self.days, span)[:1]))
        lenient = attrs.evolve(self, days=days or None, name=self.label)
        if violation.who is None or not self.personal:
            return [lenient]
        return [*self.without(violation.who, frame), attrs.evolve(lenient, who=violation.who)]

    def without(self, employee: str, frame: Frame) -> list["Rule"]:
        others = [name for name in frame.employees(self.who) if name != employee]
        return [attrs.evolve(self, who=others)] if others else []

    def stand_ins(self, sheet: Sheet, squeeze: int) -> Iterable["Rule"]:
        """Rules that steer the fast search in place of what it cannot read of this one.

        They ask it to do as well as the sheet's roster does, and `squeeze` steps better.
        """
        return ()


def spoken(shifts: Iterable[str]) -> str:
    """A selector of shifts in words."""
    words = {WORK: "work", OFF: "off", ANY: "anything"}
    named = [words.get(name, name) for name in shifts if not name.startswith("!")]
    dropped = [words.get(name[1:], name[1:]) for name in shifts if name.startswith("!")]
    if not dropped:
        return " or ".join(named)
    return f"{' or '.join(named)} but not {' or '.join(dropped)}" if named else f"not {' or '.join(dropped)}"


def require_work(frame: Frame, shifts: tuple[str, ...]) -> None:
    if frame.duties(shifts) & 1:
        raise InputError(f'this rule is about shifts, but {list(shifts)} includes days off: add "!{OFF}"')
