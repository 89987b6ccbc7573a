"""A roster under way, in which each employee works a *mixture* of rows: each row has a share, and they add up to 1.

This is the linear relaxation of choosing one row each, solved as an augmented Lagrangian: shares move towards the
rows that are cheapest at the current prices, and prices move towards balancing the cover. A *pull* towards what an
employee already works turns the mixtures into single rows, and so the relaxation into a roster.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpsched.core.jit import bare_kernel as kernel
entry = kernel
from cpsched.rostering.search.layout import Bench, Floats, Ints, Records, Rows, Tables
from cpsched.rostering.search.paths import tally_cost, walk, cheapest_row, lay_corridor
from cpsched.rostering.search.rebuilding import _confine_to_limits
from cpsched.rostering.search.pricing import cover_price, feed, tally_price, price_cells, charge_tally

SLOTS = 6


class Mixture(NamedTuple):
    rows: Rows  # employee, slot, day
    share: Floats  # employee, slot
    arc_cost: Floats  # employee, slot: that of its arcs and exact tallies; infinite in an empty slot
    own_cost: Floats  # employee, slot: all that the row costs by itself; infinite if it breaks a priced limit
    row_count: Ints  # tally, slot

    have: Floats  # cover row
    count: Floats  # tally
    cover_prices: Floats
    tally_prices: Floats

    rounded: Rows  # employee, day: their legal row with the largest share, or the last such
    rounded_cost: Floats  # employee
    rounded_have: Floats  # cover row
    best_rows: Rows
    best: Floats  # people missing from hard cover rows, then cost

    order: Ints  # employee
    cursor: Ints  # one entry: how far the sweep has come
    random: NDArray[np.uint64]  # one entry

    worth: Floats  # slot: scratch, each row's cost at the current prices
    change: Floats  # cover row: scratch, all zero between uses
    seen: Floats


class Heat(NamedTuple):
    stiffness: float  # how fast a price answers to a shortage
    step: float  # the share of the way that prices move after a sweep
    pull: float  # what a cell earns for each share that the employee already has in it
    fine: float  # the cost of each count by which a row breaks a priced limit
    noise: float
    theta: float
    track: bool
    mend: int
    tally: float
    over: float
    back: float
    secants: int


def new_mixture(t: Tables, seed: int, slots: int = SLOTS) -> Mixture:
    employees, days, _ = t.cell_cost.shape
    return Mixture(
        rows=np.zeros((employees, slots, days), np.int16),
        share=np.zeros((employees, slots)),
        arc_cost=np.full((employees, slots), np.inf),
        own_cost=np.full((employees, slots), np.inf),
        row_count=np.zeros((len(t.tallies), slots), np.int32),
        have=np.zeros(len(t.cover)),
        count=np.zeros(len(t.tallies)),
        cover_prices=np.zeros(len(t.cover)),
        tally_prices=np.zeros(len(t.tallies)),
        rounded=np.zeros((employees, days), np.int16),
        rounded_cost=np.full(employees, np.inf),
        rounded_have=np.zeros(len(t.cover)),
        best_rows=np.zeros((employees, days), np.int16),
        best=np.full(2, np.inf),
        order=np.arange(employees, dtype=np.int32),
        cursor=np.zeros(1, np.int32),
        random=np.random.SeedSequence(seed).generate_state(1, np.uint64),
        worth=np.zeros(slots),
        change=np.zeros(len(t.cover)),
        seen=np.zeros(len(t.cover)),
    )


@kernel
def copy_row(source: Rows, target: Rows) -> None:
    for day in range(len(source)):
        target[day] = source[day]


@kernel
def same_row(first: Rows, second: Rows) -> bool:
    day = 0
    while day < len(first) and first[day] == second[day]:
        day += 1
    return day == len(first)


@kernel
def breach(tally: Records, count: int) -> float:
    return float(max(count - tally.highest, tally.lowest - count, 0) / max(tally.stride, 1))


@kernel
def tally_slope(t: Tables, m: Mixture, index: int, stiffness: float) -> float:
    tally = t.tallies[index]
    return tally_price(tally, m.tally_prices[index], stiffness / max(tally.stride, 1) ** 2, m.count[index])


@kernel
def admit(t: Tables, m: Mixture, b: Bench, employee: int) -> int:
    """Give `b.row` a slot, unless it has one: that with the least share and, among those, the highest cost."""
    share, spare = m.share[employee], 0
    for slot in range(len(share)):
        if m.arc_cost[employee, slot] < np.inf and same_row(m.rows[employee, slot], b.row):
            return slot
        if share[slot] < share[spare] or (share[slot] == share[spare] and m.worth[slot] > m.worth[spare]):
            spare = slot
    store(t, m, b, employee, spare)
    m.worth[spare] = -np.inf
    return spare


@kernel
def store(t: Tables, m: Mixture, b: Bench, employee: int, slot: int) -> None:
    """Put `b.row` in a slot, where it takes over the share of the row that was there."""
    person, days, share = t.employees[employee], len(b.row), m.share[employee, slot]
    if share:
        if m.arc_cost[employee, slot] < np.inf:
            feed(t, m.have, employee, m.rows[employee, slot], -share)
            feed(t, m.seen, employee, m.rows[employee, slot], -share)
        feed(t, m.have, employee, b.row, share)
        feed(t, m.seen, employee, b.row, share)
    arc_cost = own_cost = walk(t, b, employee, b.row)
    for day in range(days):
        arc_cost -= t.cell_cost[employee, day, b.row[day]]
    for index in range(person.first_tally, person.end_tally):
        tally, count = t.tallies[index], b.counts[index - person.first_tally, days]
        arc_cost += tally_cost(tally, count) if tally.exact else 0.0
        own_cost += np.inf if breach(tally, count) else tally_cost(tally, count)
        m.count[index] += share * (count - m.row_count[index, slot])
        m.row_count[index, slot] = count
    copy_row(b.row, m.rows[employee, slot])
    m.arc_cost[employee, slot], m.own_cost[employee, slot] = arc_cost, own_cost


@kernel
def appraise(t: Tables, m: Mixture, b: Bench, employee: int, heat: Heat) -> int:
    """Work out what each of someone's rows costs at the prices in `b.cost`, and return the cheapest's slot."""
    person, best = t.employees[employee], 0
    for slot in range(len(m.worth)):
        total = m.arc_cost[employee, slot]
        for day in range(len(b.row) if total < np.inf else 0):
            total += b.cost[day, m.rows[employee, slot, day]]
        m.worth[slot] = total
    for index in range(person.first_tally, person.end_tally):
        tally = t.tallies[index]
        if not tally.exact:
            slope = tally_slope(t, m, index, heat.stiffness * heat.tally)
            for slot in range(len(m.worth)):
                m.worth[slot] += slope * m.row_count[index, slot] + heat.fine * breach(tally, m.row_count[index, slot])
    for slot in range(len(m.worth)):
        best = slot if m.worth[slot] < m.worth[best] else best
    return best

@kernel
def _uniform(state: NDArray[np.uint64]) -> float:
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(state[0] >> np.uint64(40))) / (1 << 24)


@kernel
def _price(t, m, b, employee, heat):
    price_cells(t, b, employee, m.cover_prices, heat.stiffness, m.seen, heat.theta / 2)
    for slot in range(len(m.worth) if heat.pull else 0):
        for day in range(len(b.row) if m.share[employee, slot] else 0):
            b.cost[day, m.rows[employee, slot, day]] -= heat.pull * m.share[employee, slot]


@kernel
def turn(t, m, b, employee, heat):
    person, share, (days, duties) = t.employees[employee], m.share[employee], b.cost.shape
    for row in range(len(m.have)):
        m.seen[row] = m.have[row]
    for slot in range(len(share) if heat.theta else 0):
        if share[slot]:
            feed(t, m.seen, employee, m.rows[employee, slot], -heat.theta * share[slot])
    _price(t, m, b, employee, heat)
    for day in range(days if heat.noise else 0):
        for duty in range(duties):
            b.cost[day, duty] += heat.noise * _uniform(m.random)
    for day in range(days):
        for duty in range(duties):
            b.plain[day, duty] = b.cost[day, duty]
    guide = appraise(t, m, b, employee, heat)
    for index in range(person.first_tally, person.end_tally):
        tally = t.tallies[index]
        if not (tally.exact or (heat.track and tally.reach)):
            charge_tally(t, b, tally, tally_slope(t, m, index, heat.stiffness * heat.tally))
    walk(t, b, employee, m.rows[employee, guide])
    for index in range(person.first_tally, person.end_tally):
        tally, counts = t.tallies[index], b.counts[index - person.first_tally]
        total = counts[days]
        for day in range(days + 1 if breach(tally, total) else 0):
            counts[day] += (min(max(total, tally.lowest), tally.highest) - total) * day // days
    dimensions = lay_corridor(t, b, employee, 1, not heat.track)
    for attempt in range(1 + heat.mend):
        if cheapest_row(t, b, employee, dimensions) == np.inf:
            if attempt:
                break
            walk(t, b, employee, m.rounded[employee])
            dimensions = lay_corridor(t, b, employee, 1, not heat.track)
            if cheapest_row(t, b, employee, dimensions) == np.inf:
                break
        new = admit(t, m, b, employee)
        if m.own_cost[employee, new] < np.inf or attempt == heat.mend:
            break
        if attempt >= heat.secants or m.own_cost[employee, guide] == np.inf:
            walk(t, b, employee, b.row)
            _confine_to_limits(t, b, employee, m.rounded[employee], heat.stiffness, 1e9 * (attempt == heat.mend - 1 and attempt > 0))
            continue
        gap, moved = m.arc_cost[employee, guide] - m.arc_cost[employee, new], 0.0
        for day in range(days):
            gap += b.cost[day, m.rows[employee, guide, day]] - b.cost[day, m.rows[employee, new, day]]
        for index in range(person.first_tally, person.end_tally):
            tally, change = t.tallies[index], m.row_count[index, new] - m.row_count[index, guide]
            gap -= b.mark_price[tally.mark] * change if tally.mark >= 0 else 0.0
            moved += abs(change) if breach(tally, m.row_count[index, new]) else 0
        for index in range(person.first_tally, person.end_tally):
            tally, change = t.tallies[index], m.row_count[index, new] - m.row_count[index, guide]
            if breach(tally, m.row_count[index, new]):
                rise = np.sign(change) * heat.over * max(gap, 0.0) / moved
                charge_tally(t, b, tally, rise)
                m.tally_prices[index] += heat.back * rise
    for day in range(days):
        for duty in range(duties):
            b.cost[day, duty] = b.plain[day, duty]
    best = appraise(t, m, b, employee, heat)
    for _ in range(4):
        worst = best
        for slot in range(len(share)):
            worst = slot if share[slot] > 0 and m.worth[slot] > m.worth[worst] else worst
        if worst == best:
            break
        _shift_share(t, m, b, employee, worst, best, heat)
        m.worth[worst] = -np.inf
    top = -1
    for slot in range(len(share)):
        if m.own_cost[employee, slot] < np.inf and (top < 0 or share[slot] > share[top]):
            top = slot
    if top >= 0 and not same_row(m.rounded[employee], m.rows[employee, top]):
        feed(t, m.rounded_have, employee, m.rounded[employee], -1.0)
        copy_row(m.rows[employee, top], m.rounded[employee])
        feed(t, m.rounded_have, employee, m.rounded[employee], 1.0)
        m.rounded_cost[employee] = m.own_cost[employee, top]
    b.effort[0] += 100 + 60 * days


@kernel
def _shift_share(t, m, b, employee, source, target, heat):
    person, duties = t.employees[employee], t.cell_cost.shape[2]
    old, new, first = m.rows[employee, source], m.rows[employee, target], t.first_feed[person.team]
    gain, curvature, differing = m.arc_cost[employee, source] - m.arc_cost[employee, target], 1e-9, 0
    for day in range(len(old)):
        for side in range(2 if old[day] != new[day] else 0):
            duty = new[day] if side else old[day]
            gain -= (2 * side - 1) * t.cell_cost[employee, day, duty]
            for slot in range(len(m.worth) if heat.pull else 0):
                gain += (2 * side - 1) * heat.pull * m.share[employee, slot] * (m.rows[employee, slot, day] == duty)
            cell = day * duties + duty
            for index in range(first[cell], first[cell + 1]):
                row, sign = t.feeds[index].row, t.feeds[index].sign * (2 * side - 1)
                gain += sign * cover_price(t.cover[row], m.cover_prices[row], heat.stiffness, m.seen[row] + t.feeds[index].sign * heat.theta / 2)
                curvature += 1
    curvature = max(curvature * (1 - heat.theta), 1e-9)
    for index in range(person.first_tally, person.end_tally):
        tally = t.tallies[index]
        if not tally.exact:
            change, slope = m.row_count[index, target] - m.row_count[index, source], tally_slope(t, m, index, heat.stiffness * heat.tally)
            gain -= change * slope + heat.fine * (breach(tally, m.row_count[index, target]) - breach(tally, m.row_count[index, source]))
            curvature += heat.tally * (change / max(tally.stride, 1)) ** 2 * (1.0 if slope else 0.25)
    amount = min(m.share[employee, source], gain / (heat.stiffness * curvature))
    if amount > 0:
        m.share[employee, source] -= amount
        m.share[employee, target] += amount
        feed(t, m.have, employee, old, -amount)
        feed(t, m.have, employee, new, amount)
        feed(t, m.seen, employee, old, -amount * (1 - heat.theta))
        feed(t, m.seen, employee, new, amount * (1 - heat.theta))
        for index in range(person.first_tally, person.end_tally):
            m.count[index] += amount * (m.row_count[index, target] - m.row_count[index, source])


@kernel
def _keep_if_best(t, m):
    missing, total = 0.0, 0.0
    for cost in m.rounded_cost:
        total += cost
    for row in range(len(t.cover)):
        short = t.cover[row].need - m.rounded_have[row]
        weight = t.cover[row].under if short > 0 else t.cover[row].over
        if weight == t.hard:
            missing += abs(short)
        else:
            total += weight * abs(short)
    if missing < m.best[0] or (missing == m.best[0] and total < m.best[1]):
        m.best[0], m.best[1] = missing, total
        for employee in range(len(m.rows)):
            copy_row(m.rounded[employee], m.best_rows[employee])


@entry
def seat(t, m, b, employee):
    m.share[employee, 0] = 1.0
    store(t, m, b, employee, 0)
    copy_row(b.row, m.rounded[employee])
    feed(t, m.rounded_have, employee, b.row, 1.0)
    m.rounded_cost[employee] = m.own_cost[employee, 0]


@entry
def rebuild(t, m, b, heat, effort):
    sweeps, until = 0, b.effort[0] + effort
    while b.effort[0] < until:
        at = m.cursor[0]
        drawn = at + int(_uniform(m.random) * (len(m.order) - at))
        m.order[at], m.order[drawn] = m.order[drawn], m.order[at]
        turn(t, m, b, m.order[at], heat)
        m.cursor[0] = (at + 1) % len(m.order)
        if m.cursor[0] == 0:
            sweeps += 1
            _keep_if_best(t, m)
            for row in range(len(t.cover)):
                m.cover_prices[row] = cover_price(t.cover[row], m.cover_prices[row], heat.step * heat.stiffness, m.have[row])
            for index in range(len(t.tallies)):
                if not t.tallies[index].exact:
                    m.tally_prices[index] = tally_slope(t, m, index, heat.step * heat.stiffness * heat.tally)
    return sweeps
