"""Price-guided rebuilding: take each employee's row out in turn, and put back the cheapest at today's prices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpsched.core.jit import bare_kernel
from cpsched.rostering.search.layout import Bench, Floats, Ints, Records, Rows, Tables
from cpsched.rostering.search.paths import cheapest_row, lay_corridor, tally_cost, walk
from cpsched.rostering.search.pricing import charge_tally, cover_price, feed, price_cells, tally_price

_MENDINGS = 3
"""How often a row that breaks a priced limit is searched for again."""


class Chain(NamedTuple):
    """A roster under way, with its prices."""

    rows: Rows  # employee, day
    row_cost: Floats  # employee; infinite while the row breaks a priced limit
    legal_rows: Rows  # employee, day: their last row that broke none
    have: Floats  # cover row
    cover_prices: Floats
    tally_prices: Floats

    best_rows: Rows
    best: Floats  # people missing from hard cover rows, then cost
    order: Ints  # employee
    cursor: Ints  # one entry: how far the sweep has come
    random: NDArray[np.uint64]  # one entry


class Heat(NamedTuple):
    stiffness: float
    step: float  # the share of the way that prices move after a sweep
    noise: float
    tally_stiffness: float
    tally_hold: float
    strict: bool  # whether rows must keep their priced limits


@bare_kernel
def _uniform(state: NDArray[np.uint64]) -> float:
    """Knuth's 64-bit linear congruence, of which only the high bits are used."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(state[0] >> np.uint64(40))) / (1 << 24)


@bare_kernel
def own_cost(t: Tables, b: Bench, employee: int, row: Rows) -> float:
    """All that a row costs by itself; infinite if it is illegal."""
    person, total = t.employees[employee], walk(t, b, employee, row)
    for index in range(person.first_tally, person.end_tally):
        tally, count = t.tallies[index], b.counts[index - person.first_tally, len(row)]
        total += tally_cost(tally, count) if tally.lowest <= count <= tally.highest else np.inf
    return total


@bare_kernel
def adopt(t: Tables, c: Chain, b: Bench) -> None:
    """Bring a chain's headcounts and costs in line with its rows."""
    c.have[:] = 0.0
    for employee in range(len(c.rows)):
        feed(t, c.have, employee, c.rows[employee], 1.0)
        c.row_cost[employee] = own_cost(t, b, employee, c.rows[employee])
    _keep_if_best(t, c)


@bare_kernel
def _keep_if_best(t: Tables, c: Chain) -> None:
    missing, total = 0.0, 0.0
    for cost in c.row_cost:
        total += cost
    if total == np.inf:
        return
    for row in range(len(t.cover)):
        short = t.cover[row].need - c.have[row]
        weight = t.cover[row].under if short > 0 else t.cover[row].over
        if weight == t.hard:
            missing += abs(short)
        else:
            total += weight * abs(short)
    if missing < c.best[0] or (missing == c.best[0] and total < c.best[1]):
        c.best[0], c.best[1] = missing, total
        for employee in range(len(c.rows)):
            _copy(c.rows[employee], c.best_rows[employee])


@bare_kernel
def _copy(source: Rows, target: Rows) -> None:
    for day in range(len(source)):
        target[day] = source[day]


@bare_kernel
def rebuild(t: Tables, c: Chain, b: Bench, heat: Heat, effort: float) -> int:
    """Rebuild rows, in sweeps over the employees in random order, for some effort. Returns the sweeps ended."""
    sweeps, until = 0, b.effort[0] + effort
    while b.effort[0] < until:
        turn = c.cursor[0]
        drawn = turn + int(_uniform(c.random) * (len(c.order) - turn))
        c.order[turn], c.order[drawn] = c.order[drawn], c.order[turn]
        _rebuild_row(t, c, b, c.order[turn], heat)
        c.cursor[0] = (turn + 1) % len(c.order)
        if c.cursor[0] == 0:
            sweeps += 1
            _keep_if_best(t, c)
            for row in range(len(t.cover)):
                c.cover_prices[row] = cover_price(t.cover[row], c.cover_prices[row], heat.step * heat.stiffness, c.have[row])
    return sweeps


@bare_kernel
def _rebuild_row(t: Tables, c: Chain, b: Bench, employee: int, heat: Heat) -> None:
    person, row, days = t.employees[employee], c.rows[employee], len(b.row)
    feed(t, c.have, employee, row, -1.0)
    price_cells(t, b, employee, c.cover_prices, heat.stiffness, c.have, 0.5)
    for day in range(days):
        for duty in range(b.cost.shape[1]):
            b.cost[day, duty] += heat.noise * _uniform(c.random)
    walk(t, b, employee, row)
    for index in range(person.first_tally, person.end_tally):
        tally, count = t.tallies[index], b.counts[index - person.first_tally, days]
        if not tally.reach:
            _charge_change(t, b, tally, row, c.tally_prices[index], heat.tally_hold, count)
    dimensions = lay_corridor(t, b, employee, 1, False)
    for attempt in range(_MENDINGS):
        if cheapest_row(t, b, employee, dimensions) == np.inf:
            break
        cost = own_cost(t, b, employee, b.row)
        for index in range(person.first_tally, person.end_tally if attempt == 0 else 0):
            tally, count = t.tallies[index], b.counts[index - person.first_tally, days]
            if not tally.reach:
                c.tally_prices[index] = tally_price(tally, c.tally_prices[index], heat.tally_stiffness, count)
        if cost < np.inf or not heat.strict:
            _copy(b.row, row)
            c.row_cost[employee] = cost
            if cost < np.inf:
                _copy(row, c.legal_rows[employee])
            break
        _confine_to_limits(t, b, employee, row, heat.stiffness, 1e9)
    feed(t, c.have, employee, row, 1.0)
    b.effort[0] += 100


@bare_kernel
def _charge_change(t: Tables, b: Bench, tally: Records, row: Rows, price: float, hold: float, count: int) -> None:
    """Price a tally so that counting one more costs its slope above `count`, and one fewer saves its slope below."""
    if tally.mark >= 0:
        charge_tally(t, b, tally, price)
        return
    more, fewer = tally_price(tally, price, hold, count + 0.5), tally_price(tally, price, hold, count - 0.5)
    charge_tally(t, b, tally, more)
    for day in range(len(row) if more != fewer else 0):
        b.cost[day, row[day]] += (fewer - more) * t.amounts[tally.table, day, row[day]]


@bare_kernel
def _confine_to_limits(t: Tables, b: Bench, employee: int, old: Rows, loyalty: float, bonus: float) -> None:
    """Change the cell costs so that the next search keeps the priced limits that `b.row` breaks.

    Over a limit, what it counts is banned except on the days where `b.row` gains most by it.
    """
    person, (days, duties) = t.employees[employee], b.cost.shape
    for index in range(person.first_tally, person.end_tally):
        tally, count = t.tallies[index], b.counts[index - person.first_tally, days]
        if tally.lowest <= count <= tally.highest:
            continue
        if count < tally.lowest or tally.mark >= 0:
            charge_tally(t, b, tally, (2.0 if count > tally.highest else -2.0) * loyalty)
            continue
        amounts, gain = t.amounts[tally.table], b.day_floor
        for day in range(days):
            gain[day] = -np.inf
            if amounts[day, b.row[day]]:
                other = np.inf
                for duty in range(duties):
                    if not amounts[day, duty]:
                        other = min(other, b.cost[day, duty])
                gain[day] = other - b.cost[day, b.row[day]] + bonus * (amounts[day, old[day]] > 0)
        while count > tally.highest:
            weakest = -1
            for day in range(days):
                if gain[day] > -np.inf and (weakest < 0 or gain[day] < gain[weakest]):
                    weakest = day
            count -= amounts[weakest, b.row[weakest]]
            gain[weakest] = -np.inf
        for day in range(days):
            for duty in range(duties):
                if amounts[day, duty] > (amounts[day, b.row[day]] if gain[day] > -np.inf else 0):
                    b.cost[day, duty] = np.inf


@bare_kernel
def first_row(t: Tables, c: Chain, b: Bench, employee: int, stiffness: float) -> bool:
    """Find someone a legal row, in ever wider corridors around an even pace. Returns whether it did."""
    person, row, days = t.employees[employee], c.rows[employee], len(b.row)
    for attempt in range(12):
        price_cells(t, b, employee, c.cover_prices, stiffness, c.have, 0.5)
        for index in range(person.first_tally, person.end_tally):
            tally, most = t.tallies[index], t.most[t.tallies[index].table]
            for day in range(days + 1):
                b.counts[index - person.first_tally, day] = round(_aim(tally) * most[day] / max(most[days], 1))
            if not tally.reach:
                charge_tally(t, b, tally, c.tally_prices[index])
        dimensions = lay_corridor(t, b, employee, 1 + attempt // 2, False)
        for mending in range(4 * _MENDINGS):
            if cheapest_row(t, b, employee, dimensions) == np.inf:
                break
            if own_cost(t, b, employee, b.row) < np.inf:
                _copy(b.row, row)
                c.tally_prices[person.first_tally : person.end_tally] = 0.0
                return True
            for index in range(person.first_tally, person.end_tally if mending == 0 else 0):
                tally, count = t.tallies[index], b.counts[index - person.first_tally, days]
                breach = (count > tally.highest) - (count < tally.lowest)
                c.tally_prices[index] += breach * stiffness * 2.0 ** (attempt + 1)
            _confine_to_limits(t, b, employee, row, stiffness * 2.0**mending, 1e9)
    c.tally_prices[person.first_tally : person.end_tally] = 0.0
    return False


@bare_kernel
def _aim(tally: Records) -> float:
    """A count that a first row can head for."""
    lowest = max(tally.lowest, tally.at_least / tally.step)
    highest = min(tally.highest, tally.at_most / tally.step) if tally.over else tally.highest
    return float(min(max((lowest + highest) / 2 if lowest else highest, tally.lowest), tally.highest))
