"""Why a problem has no solution."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import attrs

from cpsched.core.problem import Solution
from cpsched.core.result import Status
from cpsched.core.verdict import Violation, count

Item = TypeVar("Item")

_LONGEST_LIST = 40


@attrs.frozen(kw_only=True)
class Requirement:
    """What one hard rule asks in one place."""

    rule: str
    message: str
    who: str | None = None
    when: str | None = None
    day: int | None = None
    last_day: int | None = None

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.rule, self.who, self.when) if part)
        return place if self.message == self.rule else f"{place}: {self.message}"


@attrs.frozen(kw_only=True)
class Explanation(Generic[Solution]):
    """Whether the hard rules can be met and, if not, why not and what would have to give."""

    status: Status
    conflict: tuple[Requirement, ...] = ()
    """Requirements that cannot all be met."""
    minimal: bool = False
    """Whether it is proved that without any one of them, the others could be."""
    relaxation: tuple[Violation, ...] = ()
    """The hard violations of `solution`. Allow these, and there is a solution."""
    smallest: bool = False
    """Whether it is proved that no solution breaks fewer requirements, or as few by less."""
    solution: Solution | None = attrs.field(default=None, repr=False)
    seconds: float = 0.0

    def __str__(self) -> str:
        if self.status is Status.UNKNOWN:
            return "Neither a solution nor a conflict was found within the limit."
        if self.status is not Status.INFEASIBLE:
            return "There is no conflict: the hard rules can all be met."
        lines = ["These cannot all be met" + ("; without any one, the rest could be:" if self.minimal else ":")]
        if self.minimal or len(self.conflict) <= _LONGEST_LIST:
            lines += [f"  {requirement}" for requirement in self.conflict]
        else:
            rules = Counter(requirement.rule for requirement in self.conflict)
            lines += [f"  {rule}, in {count(places, 'place')}" for rule, places in rules.most_common()]
            lines.append("A longer time limit may narrow this down.")
        if not self.relaxation:
            return "\n".join([*lines, "", "No relaxation was found."])
        lines += ["", f"The smallest relaxation{'' if self.smallest else ' found'} allows this:"]
        return "\n".join([*lines, *(f"  {violation}" for violation in self.relaxation)])


def shrink(items: Sequence[Item], conflicting: Callable[[list[Item]], bool]) -> list[Item]:
    """A minimal part of some conflicting items that still conflicts: Junker's QuickXplain (2004).

    Only what `conflicting` confirms is ever dropped, so the answer conflicts even if a test gives up.
    """

    def needed(kept: list[Item], grew: bool, open_items: list[Item]) -> list[Item]:
        if grew and conflicting(kept):
            return []
        if len(open_items) <= 1:
            return open_items
        first, second = open_items[: len(open_items) // 2], open_items[len(open_items) // 2 :]
        from_second = needed(kept + first, True, second)
        return needed(kept + from_second, bool(from_second), first) + from_second

    return needed([], False, list(items))
