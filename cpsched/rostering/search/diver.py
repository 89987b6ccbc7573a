"""One thread's use of the kernels, within a budget."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from cpsched.core.attempt import Budget
from cpsched.core.exact import Exact
from cpsched.rostering.cells import Choices
from cpsched.rostering.frame import Codes
from cpsched.rostering.search.bounds import bound_rows, find_viable
from cpsched.rostering.search.finds import Find
from cpsched.rostering.search.layout import Floats
from cpsched.rostering.search.mixture import Mixture, copied, keep_if_best, new_mixture, seat
from cpsched.rostering.search.opening import first_row
from cpsched.rostering.search.paths import new_bench
from cpsched.rostering.search.reading import Reading
from cpsched.rostering.search.rebuilding import rebuild
from cpsched.rostering.search.schedule import Stage, relaxation

_EFFORT_PER_WORK = 1.2e9
_WORK_PER_CALL = 2e-4
_LONGEST_CALL = 0.05


class Bound(NamedTuple):
    value: Exact
    units: float
    """The bound in the tables' units, before it is rounded up."""
    parts: Floats
    """By employee."""
    mixture: Mixture
    """It holds the prices."""


class Diver:
    def __init__(self, reading: Reading, seed: int | Sequence[int]) -> None:
        self.reading, self.tables = reading, reading.tables
        self.random = np.random.default_rng(seed)
        self.bench = new_bench(self.tables)
        self.mixture = new_mixture(self.tables, self._seed())
        self.sweep = 0.0
        """The effort that one sweep over everyone took lately."""
        self._pace = _EFFORT_PER_WORK

    def _seed(self) -> int:
        return int(self.random.integers(2**63))

    def resume(self, mixture: Mixture) -> None:
        self.mixture = copied(mixture, self._seed())

    @contextmanager
    def _charging(self, budget: Budget | None) -> Iterator[None]:
        before = self.bench.effort[0]
        yield
        if budget:
            budget.charge((self.bench.effort[0] - before) / _EFFORT_PER_WORK + _WORK_PER_CALL)

    # Rosters

    def open(self, employee: int, budget: Budget | None = None) -> bool:
        """Seat someone in a first row. Returns whether a legal one was found."""
        with self._charging(budget):
            found = first_row(self.tables, self.mixture, self.bench, employee, 20 * self.reading.scale)
        return found and self.seat(self.bench.row[None].copy(), employee)

    def seat(self, rows: Codes, first: int = 0) -> bool:
        """Seat the employees from `first` on. Returns whether each row is legal by itself."""
        return seat(self.tables, self.mixture, self.bench, np.ascontiguousarray(rows), first)

    def best(self) -> Find:
        """The best roster since the mixture was made or resumed. Everyone must be seated."""
        keep_if_best(self.tables, self.mixture)
        missing, cost = self.mixture.best.tolist()
        return Find(missing, self.reading.cost(cost), self.mixture.best_rows.copy())

    def run(self, stages: Sequence[Stage], budget: Budget, report: Callable[[], object] = lambda: None) -> None:
        """Spend a budget on rebuilding."""
        until = 0.0
        for stage in stages:
            length = stage.share * budget.effort
            until += length
            while budget.remaining > 0 and (left := until - (used := budget.used)) > 0:
                step = min(left, _LONGEST_CALL, length / 4)
                first, last = (stage.heat(1 - min(rest / length, 1)) for rest in (left, left - step))
                before = self.bench.effort[0]
                with self._charging(budget):
                    turns = rebuild(self.tables, self.mixture, self.bench, first, last, stage.care, step * self._pace)
                spent, effort = budget.used - used, self.bench.effort[0] - before
                if step > 10 * _WORK_PER_CALL or not self.sweep:
                    self._pace, self.sweep = effort / spent, spent * len(self.mixture.rows) / turns
                report()

    def time_a_sweep(self, budget: Budget) -> None:
        self.run(relaxation(math.inf, self.reading.scale, 0)[:1], budget.part(0.01))

    # Bounds

    def bound(self, budget: Budget | None = None) -> Bound | None:
        """The bound at the mixture's mean prices, or None if it is not finished."""
        t, m = self.tables, self.mixture
        parts = np.zeros(len(t.employees))
        batch = max(1, 2000 // len(self.bench.row))
        for first in range(0, len(parts), batch):
            if budget and budget.attempt.stopped:
                return None
            with self._charging(budget):
                bound_rows(t, m, self.bench, first, parts[first : first + batch])
        if not np.isfinite(parts).all():
            return None
        units = math.fsum([*parts, *(m.cover_means * t.cover["need"])]) - self._rounding_error(m, parts)
        return Bound(self.reading.least_cost(units), units, parts, copied(m, 0))

    def _rounding_error(self, m: Mixture, parts: Floats) -> float:
        """Far more than floating point can have cost a bound."""
        t = self.tables
        counts = t.most[t.tallies["table"], -1]
        sizes = (parts, m.cover_means * (np.abs(t.cover["need"]) + len(parts)), m.tally_means * counts)
        return 1e-9 + 1e-11 * sum(float(np.abs(size).sum()) for size in sizes)

    def viable(self, bound: Bound, ceiling: Exact, budget: Budget | None = None) -> Choices:
        """The choices that a roster needs if it costs at most `ceiling`. Out of budget, it rules out no more."""
        choices = np.isfinite(self.tables.cell_cost)
        slack = float(ceiling / self.reading.unit) * (1 + 1e-12) - bound.units
        for employee, part in enumerate(bound.parts.tolist()):
            if budget and budget.remaining <= 0:
                break
            choices[employee] = False
            with self._charging(budget):
                find_viable(self.tables, bound.mixture, self.bench, employee, part + slack, choices[employee])
        return choices
