"""What `solve` returns, for every kind of problem."""

import enum
from typing import Generic

import attrs

from cpsched.core.problem import Solution
from cpsched.core.verdict import penalty_lines


class Status(enum.StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@attrs.frozen
class Progress:
    """The best objective and bound after some seconds. None where there is none yet."""

    seconds: float
    objective: float | None
    bound: float | None


@attrs.frozen(kw_only=True)
class Result(Generic[Solution]):
    """The outcome of a solve. The objective and the penalties are the checker's, not a solver's."""

    status: Status
    solution: Solution | None = attrs.field(default=None, repr=False)
    objective: float | None = None
    bound: float | None = None
    seconds: float
    penalties: dict[str, float] = attrs.field(factory=dict)
    trace: tuple[Progress, ...] = attrs.field(default=(), repr=False)
    notes: tuple[str, ...] = ()
    """What a person should know: why there is no solution, or which rule kept off the fast path."""

    @property
    def feasible(self) -> bool:
        return self.solution is not None

    @property
    def gap(self) -> float | None:
        """The share of the objective that the bound leaves open."""
        if self.objective is None or self.bound is None:
            return None
        return (self.objective - self.bound) / self.objective if self.objective else 0.0

    def summary(self) -> str:
        """The result in words, without the solution."""
        parts = [self.status.capitalize()]
        if self.objective is not None:
            parts.append(f"objective {self.objective:,}")
        if self.status is Status.FEASIBLE and self.gap is not None:
            parts.append(f"bound {self.bound:,} (gap {self.gap:.1%})")
        parts.append(f"{self.seconds:.1f} s")
        return "\n".join([", ".join(parts), *self.notes, *penalty_lines(self.penalties)])

    def __str__(self) -> str:
        return self.summary() if self.solution is None else f"{self.solution}\n\n{self.summary()}"
