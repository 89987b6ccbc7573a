"""An employee's first legal row."""

import numpy as np

from cpsched.core.jit import bare_kernel, inner_kernel
from cpsched.rostering.search.layout import Bench, Records, Tables
from cpsched.rostering.search.mending import ban_excess
from cpsched.rostering.search.mixture import Mixture, own_cost
from cpsched.rostering.search.paths import cheapest_row, lay_corridor
from cpsched.rostering.search.pricing import charge_tally, price_cells

_ATTEMPTS = 12
_MENDINGS = 12


@bare_kernel
def first_row(t: Tables, m: Mixture, b: Bench, employee: int, stiffness: float) -> bool:
    """Seek a legal row in ever wider corridors around an even pace. Returns whether `b.row` holds one."""
    person, days = t.employees[employee], len(b.row)
    tallies = t.tallies[person.first_tally : person.end_tally]
    prices = m.tally_prices[person.first_tally : person.end_tally]
    for attempt in range(_ATTEMPTS):
        price_cells(t, b, employee, m.cover_prices, stiffness, m.have, 0.5)
        for own in range(len(tallies)):
            most = t.most[tallies[own].table]
            for day in range(days + 1):
                b.counts[own, day] = round(_aim(tallies[own]) * most[day] / max(most[days], 1))
            charge_tally(t, b, tallies[own], prices[own])
        dimensions = lay_corridor(t, b, employee, 1 + attempt // 2, False)
        for mending in range(_MENDINGS):
            if cheapest_row(t, b, employee, dimensions) == np.inf:
                break
            if own_cost(t, b, employee) < np.inf:
                prices[:] = 0.0
                return True
            for own in range(len(tallies) if mending == 0 else 0):
                side = (b.counts[own, days] > tallies[own].highest) - (b.counts[own, days] < tallies[own].lowest)
                prices[own] += side * stiffness * 2.0 ** (attempt + 1)
            ban_excess(t, b, employee, b.row, 0.0, stiffness * 2.0 ** (mending + 1))
    prices[:] = 0.0
    return False


@inner_kernel
def _aim(tally: Records) -> float:
    """A count that a first row can head for."""
    lowest = max(tally.lowest, tally.at_least / tally.step)
    highest = min(tally.highest, tally.at_most / tally.step) if tally.over else tally.highest
    return float(min(max((lowest + highest) / 2 if lowest else highest, tally.lowest), tally.highest))
