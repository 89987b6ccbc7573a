"""The Lagrangian lower bound, and the cells that it rules out.

At any prices, what the cover needs is worth plus each employee's exact cheapest row is a lower bound. How well the
search has tuned the prices affects only how good the bound is, never whether it holds.
"""

import numpy as np
from numpy.typing import NDArray

from cpsched.core.jit import bare_kernel, inner_kernel
from cpsched.rostering.search.layout import Bench, Floats, Tables
from cpsched.rostering.search.mixture import Mixture, admit
from cpsched.rostering.search.paths import WHOLE_RANGE, cheapest_row, lay_corridor
from cpsched.rostering.search.pricing import charge_tally, price_cells, tally_relief


@inner_kernel
def _set_up(t: Tables, m: Mixture, b: Bench, employee: int) -> tuple[int, float]:
    """Price the cells and lay a corridor that holds every row. Returns its dimensions and the tallies' relief."""
    person, relief = t.employees[employee], 0.0
    price_cells(t, b, employee, m.cover_means, 0.0, m.have, 0.0)
    for index in range(person.first_tally, person.end_tally):
        if not t.tallies[index].exact:
            charge_tally(t, b, t.tallies[index], m.tally_means[index])
            relief += tally_relief(t.tallies[index], m.tally_means[index])
    b.counts[:] = 0
    return lay_corridor(t, b, employee, WHOLE_RANGE, True), relief


@bare_kernel
def bound_rows(t: Tables, m: Mixture, b: Bench, first: int, parts: Floats) -> None:
    """Fill `parts` with the bound's part for the employees from `first` on. Their rows join the mixture.

    A part is infinite if the employee has no row, or if the lanes did not fit.
    """
    for employee in range(first, first + len(parts)):
        dimensions, relief = _set_up(t, m, b, employee)
        parts[employee - first] = cheapest_row(t, b, employee, dimensions) + relief
        if parts[employee - first] < np.inf:
            admit(t, m, b, employee)


@bare_kernel
def find_viable(t: Tables, m: Mixture, b: Bench, employee: int, limit: float, viable: NDArray[np.bool_]) -> None:
    """Mark, by day and duty, the cells of every row whose part of the bound is within a limit.

    Each search looks for such a row with a cell on one day that is not marked yet.
    """
    (dimensions, relief), (days, duties) = _set_up(t, m, b, employee), b.cost.shape
    for day in range(days):
        for duty in range(duties):
            b.plain[day, duty] = b.cost[day, duty]
        while True:
            for duty in range(duties):
                b.cost[day, duty] = np.inf if viable[day, duty] else b.plain[day, duty]
            if not cheapest_row(t, b, employee, dimensions) + relief <= limit:
                break
            for other in range(days):
                viable[other, b.row[other]] = True
        for duty in range(duties):
            b.cost[day, duty] = b.plain[day, duty] if viable[day, duty] else np.inf
