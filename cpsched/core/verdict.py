"""What a checker says of a solution."""

from functools import cached_property
from typing import Any

import attrs

from cpsched.core.exact import Exact, exact, plain


@attrs.frozen(kw_only=True)
class Violation:
    """One place where a rule is not met. A hard one makes the solution illegal; any other has a cost."""

    rule: str
    message: str
    who: str | None = None
    when: str | None = None
    day: int | None = None
    last_day: int | None = None
    amount: float = 1
    cost: float = 0
    hard: bool = True

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.rule, self.who, self.when) if part)
        return f"{place}: {self.message}" + (f" (cost {self.cost:,})" if self.cost else "")


@attrs.frozen(slots=False, repr=False)
class Verdict:
    """Every violation of a solution, hard and weighted."""

    violations: tuple[Violation, ...]

    @property
    def feasible(self) -> bool:
        return not self.broken

    @cached_property
    def broken(self) -> tuple[Violation, ...]:
        """The hard violations."""
        return tuple(violation for violation in self.violations if violation.hard)

    @cached_property
    def objective(self) -> float:
        return plain(sum(exact(violation.cost) for violation in self.violations))

    @property
    def penalties(self) -> dict[str, float]:
        """The cost of each rule that has any, largest first."""
        totals: dict[str, Exact] = {}
        for violation in self.violations:
            if violation.cost:
                totals[violation.rule] = totals.get(violation.rule, 0) + exact(violation.cost)
        return {rule: plain(cost) for rule, cost in sorted(totals.items(), key=lambda item: -item[1])}

    def records(self) -> list[dict[str, Any]]:
        """The violations as the rows of a table."""
        return [attrs.asdict(violation) for violation in self.violations]

    def __repr__(self) -> str:
        return f"<Verdict feasible={self.feasible} objective={self.objective} violations={len(self.violations)}>"

    def headline(self) -> str:
        if self.feasible:
            return f"Legal, objective {self.objective:,}"
        return f"Illegal: {count(len(self.broken), 'hard violation')}"

    def __str__(self) -> str:
        lines = [self.headline(), *(f"  {violation}" for violation in self.broken)]
        lines += [f"  {each}" for each in self.violations if not (each.hard or each.cost)]
        return "\n".join(lines + penalty_lines(self.penalties))


def count(number: float, noun: str) -> str:
    plural = "people" if noun == "person" else f"{noun}s"
    return f"{number:,} {noun if number == 1 else plural}"


def penalty_lines(penalties: dict[str, float]) -> list[str]:
    if not penalties:
        return []
    width = max(len(f"{cost:,}") for cost in penalties.values())
    return ["", "Penalties by rule", *(f"  {cost:>{width},}  {rule}" for rule, cost in penalties.items())]
