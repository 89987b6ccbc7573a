"""What is measured of a run, against the best value known for its instance."""

import itertools
import math
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from cpsched.bench import suites
from cpsched.bench.store import Row

Key = TypeVar("Key", bound=Hashable)


class Reference(NamedTuple):
    value: float | None
    source: str

    def gap(self, objective: float | None) -> float:
        """As a share of the reference. Infinite without a solution."""
        if objective is None or self.value is None:
            return math.inf
        return (objective - self.value) / self.value if self.value else float(objective > 0)

    def time_to(self, row: Row, gap: float) -> float:
        """The seconds until a run was within a gap."""
        return next((seconds for seconds, found, _ in row.trace if self.gap(found) <= gap + 1e-12), math.inf)

    def primal_integral(self, row: Row) -> float:
        """The mean over the time limit of (objective - reference) / objective, which is 1 before a first solution.

        After Berthold, "Measuring the impact of primal heuristics" (2013).
        """
        points = [
            (0.0, 1.0),
            *((s, max(1 - (self.value or 0) / v, 0) if v else 0) for s, v, _ in row.trace if v is not None),
        ]
        pairs = itertools.pairwise([*points, (math.inf, 0.0)])
        limit = row.time_limit
        return float(sum(gap * (min(later, limit) - min(now, limit)) for (now, gap), (later, _) in pairs) / limit)


def references(rows: Sequence[Row]) -> dict[str, Reference]:
    """By fingerprint: the published value, or else the best in these rows."""
    known = {k.fingerprint: Reference(k.best_known, k.source) for k in suites.catalogue() if k.best_known is not None}
    return {
        fingerprint: known.get(fingerprint)
        or Reference(
            min((row.objective for row in own if row.objective is not None), default=None), "the best of these runs"
        )
        for fingerprint, own in grouped(rows, lambda row: row.fingerprint).items()
    }


def grouped(rows: Iterable[Row], key: Callable[[Row], Key]) -> dict[Key, list[Row]]:
    groups: dict[Key, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def in_order(rows: Iterable[Row]) -> list[Row]:
    """With the numbers in names taken as numbers."""

    def key(row: Row) -> tuple[object, ...]:
        name = re.sub(r"\d+", lambda digits: digits[0].zfill(12), row.instance)
        return name, row.solver, row.time_limit, row.seed

    return sorted(rows, key=key)
