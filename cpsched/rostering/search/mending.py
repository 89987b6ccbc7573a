"""Changing the cell costs so that the next search keeps the priced limits that `b.row` breaks."""

import numpy as np

from cpsched.core.jit import inner_kernel
from cpsched.rostering.search.layout import Bench, Records, Rows, Tables
from cpsched.rostering.search.mixture import Mixture
from cpsched.rostering.search.pricing import breach, charge_tally

_OVERSHOOT = 1.1


@inner_kernel
def raise_prices(t: Tables, m: Mixture, b: Bench, employee: int, legal: int, illegal: int) -> None:
    """Charge the broken tallies a little more than would make the rows in two slots cost the same."""
    person = t.employees[employee]
    gap, moved = m.arc_cost[employee, legal] - m.arc_cost[employee, illegal], 0.0
    for day in range(len(b.row)):
        gap += b.cost[day, m.rows[employee, legal, day]] - b.cost[day, m.rows[employee, illegal, day]]
    for index in range(person.first_tally, person.end_tally):
        tally, change = t.tallies[index], m.row_count[index, illegal] - m.row_count[index, legal]
        gap -= b.mark_price[tally.mark] * change if tally.mark >= 0 else 0.0
        moved += abs(change) if breach(tally, m.row_count[index, illegal]) else 0
    for index in range(person.first_tally, person.end_tally):
        tally, change = t.tallies[index], m.row_count[index, illegal] - m.row_count[index, legal]
        if breach(tally, m.row_count[index, illegal]):
            charge_tally(t, b, tally, np.sign(change) * _OVERSHOOT * max(gap, 0.0) / moved)


@inner_kernel
def ban_excess(t: Tables, b: Bench, employee: int, old: Rows, loyalty: float, price: float) -> None:
    """Ban what is over a cap except on its best days. Limits that a ban cannot mend are charged `price` instead.

    `b.row` must be the row walked last. Days on which the `old` row counts too are better by `loyalty`.
    """
    person = t.employees[employee]
    for index in range(person.first_tally, person.end_tally):
        tally, count = t.tallies[index], b.counts[index - person.first_tally, len(b.row)]
        if count > tally.highest and tally.mark < 0:
            _ban(t, b, tally, count - tally.highest, old, loyalty)
        elif breach(tally, count):
            charge_tally(t, b, tally, price if count > tally.highest else -price)


@inner_kernel
def _ban(t: Tables, b: Bench, tally: Records, excess: int, old: Rows, loyalty: float) -> None:
    amounts, gain, (days, duties) = t.amounts[tally.table], b.day_floor, b.cost.shape
    for day in range(days):
        gain[day] = -np.inf
        if amounts[day, b.row[day]]:
            other = np.inf
            for duty in range(duties):
                other = other if amounts[day, duty] else min(other, b.cost[day, duty])
            gain[day] = min(other - b.cost[day, b.row[day]], 1e30) + loyalty * (amounts[day, old[day]] > 0)
    while excess > 0:
        weakest = -1
        for day in range(days):
            if gain[day] > -np.inf and (weakest < 0 or gain[day] < gain[weakest]):
                weakest = day
        if weakest < 0:
            break
        excess -= amounts[weakest, b.row[weakest]]
        gain[weakest] = -np.inf
    for day in range(days):
        allowed = amounts[day, b.row[day]] if gain[day] > -np.inf else 0
        for duty in range(duties):
            if amounts[day, duty] > allowed:
                b.cost[day, duty] = np.inf
