"""Prices on cover rows and on tallies: the multipliers of an augmented Lagrangian.

A cover row's price is what one more person on it earns. A tally's price is what one more count costs.
`stiffness` is the augmentation: how fast a price answers to a shortage or an excess.
"""

import numpy as np

from cpsched.core.jit import inner_kernel
from cpsched.rostering.search.layout import Bench, Floats, Records, Rows, Tables
from cpsched.rostering.search.paths import tally_cost


@inner_kernel
def cover_price(cover: Records, price: float, stiffness: float, have: float) -> float:
    return float(min(max(price + stiffness * (cover.need - have), -cover.over), cover.under))


@inner_kernel
def tally_price(tally: Records, price: float, stiffness: float, count: float) -> float:
    """The price after one step: the slope of the tally's cost, smoothed by `stiffness`, at a count."""
    aim = settled = count + price / stiffness
    if aim * tally.step < tally.at_least:
        settled = min(aim + tally.under * tally.step / stiffness, tally.at_least / tally.step)
    elif aim * tally.step > tally.at_most:
        settled = max(aim - tally.over * tally.step / stiffness, tally.at_most / tally.step)
    return float(stiffness * (aim - min(max(settled, tally.lowest), tally.highest)))


@inner_kernel
def tally_relief(tally: Records, price: float) -> float:
    """A priced tally's part of the Lagrangian bound: the least of its cost less its price, over all legal counts."""
    least = np.inf
    for corner in (float(tally.lowest), float(tally.highest), tally.at_least / tally.step, tally.at_most / tally.step):
        count = min(max(corner, tally.lowest), tally.highest)
        least = min(least, tally_cost(tally, count) - price * count)
    return least


@inner_kernel
def breach(tally: Records, count: int) -> float:
    """How far a count lies outside the hard limits, in days' worth."""
    return float(max(count - tally.highest, tally.lowest - count, 0) / max(tally.stride, 1))


@inner_kernel
def feed(t: Tables, have: Floats, employee: int, row: Rows, share: float) -> None:
    """Add a share of a row to the headcounts of the cover rows."""
    first, duties = t.first_feed[t.employees[employee].team], t.cell_cost.shape[2]
    for day in range(len(row)):
        cell = day * duties + row[day]
        for index in range(first[cell], first[cell + 1]):
            have[t.feeds[index].row] += share * t.feeds[index].sign


@inner_kernel
def price_cells(
    t: Tables, b: Bench, employee: int, prices: Floats, stiffness: float, have: Floats, lead: float
) -> None:
    """Set each cell's cost to its own less what it earns, at the prices of `lead` more people than there are."""
    first, (days, duties) = t.first_feed[t.employees[employee].team], b.cost.shape
    b.mark_price[:] = 0.0
    for day in range(days):
        for duty in range(duties):
            cost, cell = t.cell_cost[employee, day, duty], day * duties + duty
            for index in range(first[cell], first[cell + 1]):
                row, sign = t.feeds[index].row, t.feeds[index].sign
                cost -= sign * cover_price(t.cover[row], prices[row], stiffness, have[row] + sign * lead)
            b.cost[day, duty] = cost


@inner_kernel
def charge_tally(t: Tables, b: Bench, tally: Records, price: float) -> None:
    """Add a price to everything that a tally counts."""
    if tally.mark >= 0:
        b.mark_price[tally.mark] += price
    elif price != 0:
        for index in range(t.first_cell[tally.table], t.first_cell[tally.table + 1]):
            day, duty = t.cells[index, 0], t.cells[index, 1]
            b.cost[day, duty] += price * t.amounts[tally.table, day, duty]
