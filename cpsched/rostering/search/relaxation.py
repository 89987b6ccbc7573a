"""The linear relaxation in which each employee works a mixture of legal rows, and the lower bound from its prices.

This is column generation with a first-order master: an augmented Lagrangian, minimised by moving shares between
pairs of an employee's rows. Its accuracy affects only how good the bound is. The bound itself is the Lagrangian
function, evaluated with each employee's exact cheapest row, and is valid at any prices.
"""

from typing import NamedTuple

import numpy as np

from cpsched.core.jit import bare_kernel
from cpsched.rostering.search.layout import Bench, Floats, Ints, Rows, Tables
from cpsched.rostering.search.paths import WHOLE_RANGE, cheapest_row, lay_corridor, tally_cost, walk
from cpsched.rostering.search.pricing import charge_tally, cover_price, feed, price_cells, tally_price, tally_relief


class Mixture(NamedTuple):
    rows: Rows  # employee, slot, day
    share: Floats  # employee, slot
    row_cost: Floats  # employee, slot: without the priced tallies; infinite in an empty slot
    row_count: Ints  # tally, slot
    worth: Floats  # slot: scratch, each row's cost at the current prices
    blend: Floats  # day, duty: scratch, one employee's share in each cell
    have: Floats  # cover row
    count: Floats  # tally
    cover_prices: Floats
    tally_prices: Floats


@bare_kernel
def store(t: Tables, m: Mixture, b: Bench, employee: int, slot: int) -> None:
    """Put `b.row` in a slot, where it takes over the share of the row that was there."""
    person, days, share = t.employees[employee], len(b.row), m.share[employee, slot]
    if share and m.row_cost[employee, slot] < np.inf:
        feed(t, m.have, employee, m.rows[employee, slot], -share)
    feed(t, m.have, employee, b.row, share)
    cost = walk(t, b, employee, b.row)
    for index in range(person.first_tally, person.end_tally):
        count = b.counts[index - person.first_tally, days]
        cost += tally_cost(t.tallies[index], count) if t.tallies[index].exact else 0.0
        m.count[index] += share * (count - m.row_count[index, slot])
        m.row_count[index, slot] = count
    for day in range(days):
        m.rows[employee, slot, day] = b.row[day]
    m.row_cost[employee, slot] = cost


@bare_kernel
def generate(t: Tables, m: Mixture, b: Bench, employee: int, stiffness: float, pull: float, fine: float) -> None:
    """Add the row that is cheapest at the current prices near someone's main row, and shift shares to it."""
    person, share = t.employees[employee], m.share[employee]
    price_cells(t, b, employee, m.cover_prices, stiffness, m.have, 0.0)
    for index in range(person.first_tally, person.end_tally):
        if not t.tallies[index].exact:
            charge_tally(t, b, t.tallies[index], _tally_slope(t, m, index, stiffness))
    best = _appraise(t, m, b, employee, stiffness, pull, fine)
    for day in range(len(b.row) if pull else 0):
        for duty in range(b.cost.shape[1]):
            b.cost[day, duty] -= pull * m.blend[day, duty]
    walk(t, b, employee, m.rows[employee, best])
    if cheapest_row(t, b, employee, lay_corridor(t, b, employee, 1, True)) < np.inf:
        _admit(t, m, b, employee)
    rebalance(t, m, b, employee, stiffness, pull, fine)


@bare_kernel
def _admit(t: Tables, m: Mixture, b: Bench, employee: int) -> None:
    """Put `b.row` in place of the row with the least share and, among those, the least worth."""
    share, spare = m.share[employee], 0
    for slot in range(len(share)):
        day = 0
        while day < len(b.row) and m.rows[employee, slot, day] == b.row[day]:
            day += 1
        if day == len(b.row) and m.row_cost[employee, slot] < np.inf:
            return
        if share[slot] < share[spare] or (share[slot] == share[spare] and m.worth[slot] > m.worth[spare]):
            spare = slot
    store(t, m, b, employee, spare)


@bare_kernel
def _breach(tally, count):
    return max(count - tally.highest, tally.lowest - count, 0) / max(tally.stride, 1)


@bare_kernel
def _tally_slope(t: Tables, m: Mixture, index: int, stiffness: float) -> float:
    tally = t.tallies[index]
    return tally_price(tally, m.tally_prices[index], stiffness / max(tally.stride, 1) ** 2, m.count[index])


@bare_kernel
def _appraise(t: Tables, m: Mixture, b: Bench, employee: int, stiffness: float, pull: float, fine: float) -> int:
    """Work out what each of someone's rows costs at the current prices, and return the cheapest's slot."""
    person, (days, duties) = t.employees[employee], b.cost.shape
    first, best = t.first_feed[person.team], 0
    if pull:
        m.blend[:] = 0.0
        for slot in range(len(m.worth)):
            for day in range(days if m.share[employee, slot] else 0):
                m.blend[day, m.rows[employee, slot, day]] += m.share[employee, slot]
    for slot in range(len(m.worth)):
        total = m.row_cost[employee, slot]
        for day in range(days if total < np.inf else 0):
            total -= pull * m.blend[day, m.rows[employee, slot, day]]
            cell = day * duties + m.rows[employee, slot, day]
            for index in range(first[cell], first[cell + 1]):
                row = t.feeds[index].row
                total -= t.feeds[index].sign * cover_price(t.cover[row], m.cover_prices[row], stiffness, m.have[row])
        m.worth[slot] = total
    for index in range(person.first_tally, person.end_tally):
        slope = 0.0 if t.tallies[index].exact else _tally_slope(t, m, index, stiffness)
        for slot in range(len(m.worth) if slope or fine else 0):
            m.worth[slot] += slope * m.row_count[index, slot] + fine * _breach(t.tallies[index], m.row_count[index, slot])
    for slot in range(len(m.worth)):
        best = slot if m.worth[slot] < m.worth[best] else best
    b.effort[0] += 8 * days * len(m.worth)
    return best


@bare_kernel
def rebalance(t: Tables, m: Mixture, b: Bench, employee: int, stiffness: float, pull: float, fine: float) -> None:
    """Shift shares from someone's dearest rows to their cheapest, as far as that pays."""
    share, best = m.share[employee], _appraise(t, m, b, employee, stiffness, pull, fine)
    for _ in range(4):
        worst = best
        for slot in range(len(share)):
            worst = slot if share[slot] > 0 and m.worth[slot] > m.worth[worst] else worst
        if worst == best:
            break
        _shift_share(t, m, employee, worst, best, stiffness, pull, fine)
        m.worth[worst] = -np.inf


@bare_kernel
def _shift_share(t: Tables, m: Mixture, employee: int, source: int, target: int, stiffness: float, pull: float, fine: float) -> None:
    person, duties = t.employees[employee], t.cell_cost.shape[2]
    old, new, first = m.rows[employee, source], m.rows[employee, target], t.first_feed[person.team]
    gain, curvature = m.row_cost[employee, source] - m.row_cost[employee, target], 1e-9
    for day in range(len(old)):
        for side in range(2 if old[day] != new[day] else 0):
            cell = day * duties + (new[day] if side else old[day])
            gain += (2 * side - 1) * pull * m.blend[day, new[day] if side else old[day]]
            for index in range(first[cell], first[cell + 1]):
                row, sign = t.feeds[index].row, t.feeds[index].sign * (2 * side - 1)
                gain += sign * cover_price(t.cover[row], m.cover_prices[row], stiffness, m.have[row])
                curvature += 1
    for index in range(person.first_tally, person.end_tally):
        if not t.tallies[index].exact:
            change, slope = m.row_count[index, target] - m.row_count[index, source], _tally_slope(t, m, index, stiffness)
            gain -= change * slope + fine * (_breach(t.tallies[index], m.row_count[index, target]) - _breach(t.tallies[index], m.row_count[index, source]))
            curvature += (change / max(t.tallies[index].stride, 1)) ** 2 * (1.0 if slope else 0.25)
    amount = min(m.share[employee, source], gain / (stiffness * curvature))
    if amount > 0:
        m.share[employee, source] -= amount
        m.share[employee, target] += amount
        for day in range(len(old)):
            m.blend[day, old[day]] -= amount
            m.blend[day, new[day]] += amount
        feed(t, m.have, employee, old, -amount)
        feed(t, m.have, employee, new, amount)
        for index in range(person.first_tally, person.end_tally):
            m.count[index] += amount * (m.row_count[index, target] - m.row_count[index, source])


@bare_kernel
def refine(t: Tables, m: Mixture, b: Bench, stiffness: float, pull: float, fine: float, step: float, order: Ints, searching: bool) -> None:
    """One sweep over some employees, with or without a search for new rows, and a step of the prices."""
    for employee in order:
        if searching:
            generate(t, m, b, employee, stiffness, pull, fine)
        else:
            rebalance(t, m, b, employee, stiffness, pull, fine)
    for row in range(len(t.cover)):
        m.cover_prices[row] = cover_price(t.cover[row], m.cover_prices[row], step * stiffness, m.have[row])
    for index in range(len(t.tallies)):
        if not t.tallies[index].exact:
            m.tally_prices[index] = _tally_slope(t, m, index, step * stiffness)


@bare_kernel
def row_bound(t: Tables, m: Mixture, b: Bench, employee: int) -> float:
    """One employee's part of the Lagrangian bound, at the mixture's prices. The row is kept for the mixture."""
    person, relief = t.employees[employee], 0.0
    price_cells(t, b, employee, m.cover_prices, 0.0, m.have, 0.0)
    for index in range(person.first_tally, person.end_tally):
        if not t.tallies[index].exact:
            charge_tally(t, b, t.tallies[index], m.tally_prices[index])
            relief += tally_relief(t.tallies[index], m.tally_prices[index])
    b.counts[:] = 0
    cost = cheapest_row(t, b, employee, lay_corridor(t, b, employee, WHOLE_RANGE, True))
    if cost < np.inf:
        _appraise(t, m, b, employee, 1e-9, 0.0, 0.0)
        _admit(t, m, b, employee)
    return cost + relief
