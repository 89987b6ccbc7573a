"""What `solve` returns, for every kind of problem."""

import enum
import html
from typing import Any, Generic

import attrs

from cpsched.core.problem import Solution
from cpsched.core.verdict import penalty_lines
from cpsched.core.words import notebook_table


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

    def headline(self) -> str:
        parts = [self.status.capitalize()]
        if self.objective is not None:
            parts.append(f"objective {self.objective:,}")
        if self.status is Status.FEASIBLE and self.gap is not None:
            parts.append(f"bound {self.bound:,} (gap {self.gap:.1%})")
        return ", ".join([*parts, f"{self.seconds:.1f} s"])

    def summary(self) -> str:
        """The result in words, without the solution."""
        return "\n".join([self.headline(), *self.notes, *penalty_lines(self.penalties)])

    def records(self) -> list[dict[str, Any]]:
        """The solution as the rows of a table, for `pandas.DataFrame`."""
        return [] if self.solution is None else self.solution.records()  # type: ignore[attr-defined]

    def _repr_html_(self) -> str:
        summary = f"<pre>{html.escape(self.summary())}</pre>"
        if own := getattr(self.solution, "_repr_html_", None):
            return f"{summary}{own()}"
        rows = self.records()
        return summary + (notebook_table(list(rows[0]), [list(row.values()) for row in rows]) if rows else "")

    def __str__(self) -> str:
        return self.summary() if self.solution is None else f"{self.solution}\n\n{self.summary()}"
