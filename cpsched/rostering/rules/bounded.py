"""Rules that hold a count between limits, over the horizon or in windows of days."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal

import attrs

from cpsched.core.days import MOST_DAYS
from cpsched.core.errors import InputError
from cpsched.core.fields import WEIGHT, WHOLE, Expect, freeze, instance_of, whole
from cpsched.core.verdict import Violation
from cpsched.rostering.frame import Frame
from cpsched.rostering.rules.base import Rule
from cpsched.rostering.sheet import Sheet
from cpsched.rostering.vocabulary import Limits, Window


@attrs.frozen(kw_only=True)
class Rolling:
    """Every stretch of so many consecutive days."""

    days: int = attrs.field(converter=freeze, validator=whole(1, MOST_DAYS))


Per = Literal["week"] | Rolling | None
PER = Expect(
    '"week" or a rolling window of days',
    lambda value: value == "week" or isinstance(value, Rolling),
    {"anyOf": [{"const": "week"}, instance_of(Rolling).schema]},
    Rolling,
)


@attrs.frozen(kw_only=True)
class Bounded(Rule):
    """A rule with limits. `weight` is charged per unit outside them; `over_weight` replaces it above them."""

    abstract = True

    at_least: int | None = attrs.field(default=None, converter=freeze, validator=WHOLE)
    at_most: int | None = attrs.field(default=None, converter=freeze, validator=WHOLE)
    exactly: int | None = attrs.field(default=None, converter=freeze, validator=WHOLE)
    over_weight: float | None = attrs.field(default=None, converter=freeze, validator=WEIGHT)

    def __attrs_post_init__(self) -> None:
        if self.exactly is not None and (self.at_least, self.at_most) != (None, None):
            raise InputError("give either exactly, or at_least and at_most, not both")
        if not self.has_limits:
            raise InputError("the rule needs at_least, at_most or exactly")
        if self.over_weight is not None and self.upper is None:
            raise InputError("over_weight needs at_most or exactly")
        if isinstance(self.lower, int) and isinstance(self.upper, int):
            self.limits()

    @property
    def has_limits(self) -> bool:
        return self.lower is not None or self.upper is not None

    @property
    def lower(self) -> Any:
        return self.at_least if self.exactly is None else self.exactly

    @property
    def upper(self) -> Any:
        return self.at_most if self.exactly is None else self.exactly

    def limits(self) -> Limits:
        return self.limits_between(self.lower, self.upper)

    def limits_between(self, lower: int | None, upper: int | None) -> Limits:
        if upper is not None and (lower or 0) > upper:
            raise InputError(f"at_least ({lower}) is above at_most ({upper})")
        return Limits(lower or 0, upper, self.weight, self.weight if self.over_weight is None else self.over_weight)

    def weights(self) -> Iterable[float | None]:
        return self.weight, self.over_weight

    def breaches(
        self, sheet: Sheet, found: int, limits: Limits, words: str, who: str | None, days: range
    ) -> Iterator[Violation]:
        """The violation, if there is one, of a count that `words` states."""
        place: dict[str, Any] = {"who": who, "day": days[0], "last_day": days[-1]}
        if (short := limits.at_least - found) > 0:
            yield sheet.violation(self, f"{words}, {short:,} too few", amount=short, **place)
        elif limits.at_most is not None and (excess := found - limits.at_most) > 0:
            yield sheet.violation(self, f"{words}, {excess:,} too many", amount=excess, weight=limits.over, **place)


def spoken_limits(lower: int | None, upper: int | None) -> str:
    if upper is None:
        return f"at least {lower or 0:,}"
    if lower == upper:
        return f"exactly {upper:,}"
    return f"{lower:,} to {upper:,}" if lower else f"at most {upper:,}"


def spoken_per(per: Per) -> str:
    return f" in any {per.days} days" if isinstance(per, Rolling) else " a week" if per else ""


def windows(rule: Bounded, per: Per, limits: Limits, frame: Frame, employee: str) -> list[Window]:
    """The windows in which a rule counts: those with a day that it applies to.

    A window reaches into the history. One that is still cut short by an edge has no minimum.
    """
    known = range(-len(frame.history[employee]), len(frame.horizon))
    if per is None:
        spans = [frame.horizon]
    elif per == "week":
        spans = frame.calendar.weeks()
    elif frame.cyclic:
        spans = [range(first, first + per.days) for first in known]
        known = range(len(known) + per.days)
    else:
        firsts = range(max(known.start, 1 - per.days), known.stop - per.days + 1) or [known.start]
        spans = [range(first, first + per.days) for first in firsts]
    clipped = [range(max(span.start, known.start), min(span.stop, known.stop)) for span in spans]
    return [
        Window(days, limits if days == span else limits._replace(at_least=0))
        for span, days in zip(spans, clipped, strict=True)
        if frame.days(rule.days, range(max(days.start, 0), days.stop))
    ]
