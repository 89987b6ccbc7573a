"""A roster under way, in which each employee works a *mixture* of a few rows, with shares that add up to 1.

A row in a mixture may break a tally that is only priced. Each employee also has a *rounded* row, which is legal,
so the rounded rows always make a roster.
"""

import attrs
import numpy as np
from numpy.typing import NDArray

from cpsched.core.bundle import Bundle
from cpsched.core.jit import bare_kernel, inner_kernel
from cpsched.rostering.search.layout import Bench, Floats, Ints, Rows, Tables
from cpsched.rostering.search.paths import tally_cost, walk
from cpsched.rostering.search.pricing import breach, feed

SLOTS = 6


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Mixture(Bundle):
    rows: Rows  # employee, slot, day
    share: Floats  # employee, slot
    arc_cost: Floats  # employee, slot: that of its arcs and exact tallies; infinite in an empty slot
    own_cost: Floats  # employee, slot: all that the row costs by itself; infinite if it breaks a priced limit
    row_count: Ints  # tally, slot

    have: Floats  # cover row
    counted: Floats  # tally
    cover_prices: Floats
    tally_prices: Floats
    cover_means: Floats  # the prices of the last sweeps averaged, which give a far better bound
    tally_means: Floats

    rounded: Rows  # employee, day: their legal row with the largest share, or the last such
    rounded_cost: Floats  # employee
    rounded_have: Floats  # cover row
    best_rows: Rows  # the best rounded roster so far
    best: Floats  # its people missing from hard cover rows, then its cost

    order: Ints  # the employees who are rebuilt
    cursor: Ints  # one entry: how far the sweep has come
    random: NDArray[np.uint64]  # one entry

    worth: Floats  # slot: scratch, each row's cost at the current prices
    seen: Floats  # cover row: scratch, the headcounts as one employee sees them
    change: Floats  # cover row: scratch, all zero between uses


def new_mixture(t: Tables, seed: int) -> Mixture:
    employees, days, _ = t.cell_cost.shape
    return Mixture(
        rows=np.zeros((employees, SLOTS, days), np.int16),
        share=np.zeros((employees, SLOTS)),
        arc_cost=np.full((employees, SLOTS), np.inf),
        own_cost=np.full((employees, SLOTS), np.inf),
        row_count=np.zeros((len(t.tallies), SLOTS), np.int32),
        have=np.zeros(len(t.cover)),
        counted=np.zeros(len(t.tallies)),
        cover_prices=np.zeros(len(t.cover)),
        tally_prices=np.zeros(len(t.tallies)),
        cover_means=np.zeros(len(t.cover)),
        tally_means=np.zeros(len(t.tallies)),
        rounded=np.zeros((employees, days), np.int16),
        rounded_cost=np.full(employees, np.inf),
        rounded_have=np.zeros(len(t.cover)),
        best_rows=np.zeros((employees, days), np.int16),
        best=np.full(2, np.inf),
        order=np.arange(employees, dtype=np.int32),
        cursor=np.zeros(1, np.int32),
        random=np.array([seed], np.uint64),
        worth=np.zeros(SLOTS),
        seen=np.zeros(len(t.cover)),
        change=np.zeros(len(t.cover)),
    )


def copied(mixture: Mixture, seed: int) -> Mixture:
    """A copy that goes its own way, and has found nothing yet."""
    copy = Mixture(**{name: array.copy() for name, array in attrs.asdict(mixture, recurse=False).items()})
    copy.random[0], copy.best[:] = seed, np.inf
    return copy


@inner_kernel
def uniform(m: Mixture) -> float:
    """Knuth's 64-bit linear congruence, of which only the high bits are used."""
    m.random[0] = m.random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(m.random[0] >> np.uint64(40))) / (1 << 24)


@inner_kernel
def _copy_row(source: Rows, target: Rows) -> None:
    for day in range(len(source)):
        target[day] = source[day]


@inner_kernel
def _same_row(first: Rows, second: Rows) -> bool:
    day = 0
    while day < len(first) and first[day] == second[day]:
        day += 1
    return day == len(first)


@inner_kernel
def own_cost(t: Tables, b: Bench, employee: int) -> float:
    """All that `b.row` costs by itself; infinite if it is illegal."""
    person, total = t.employees[employee], walk(t, b, employee, b.row)
    for index in range(person.first_tally, person.end_tally):
        tally, count = t.tallies[index], b.counts[index - person.first_tally, len(b.row)]
        total += np.inf if breach(tally, count) else tally_cost(tally, count)
    return total


@inner_kernel
def admit(t: Tables, m: Mixture, b: Bench, employee: int) -> int:
    """Give `b.row` a slot, unless it has one: that with the least share and, among those, the highest cost."""
    share, spare = m.share[employee], 0
    for slot in range(len(share)):
        if m.arc_cost[employee, slot] == np.inf:
            m.worth[slot] = np.inf
        elif _same_row(m.rows[employee, slot], b.row):
            return slot
        if share[slot] < share[spare] or (share[slot] == share[spare] and m.worth[slot] > m.worth[spare]):
            spare = slot
    _store(t, m, b, employee, spare)
    m.worth[spare] = -np.inf
    return spare


@inner_kernel
def _store(t: Tables, m: Mixture, b: Bench, employee: int, slot: int) -> None:
    """Put `b.row` in a slot, where it takes over the share of the row that was there."""
    person, days, share = t.employees[employee], len(b.row), m.share[employee, slot]
    if share:
        for have in (m.have, m.seen):
            feed(t, have, employee, m.rows[employee, slot], -share)
            feed(t, have, employee, b.row, share)
    m.own_cost[employee, slot] = own_cost(t, b, employee)
    arc_cost = b.walked[0]
    for index in range(person.first_tally, person.end_tally):
        tally, count = t.tallies[index], b.counts[index - person.first_tally, days]
        arc_cost += tally_cost(tally, count) if tally.exact else 0.0
        m.counted[index] += share * (count - m.row_count[index, slot])
        m.row_count[index, slot] = count
    _copy_row(b.row, m.rows[employee, slot])
    m.arc_cost[employee, slot] = arc_cost


@inner_kernel
def move_share(t: Tables, m: Mixture, employee: int, slot: int, amount: float) -> None:
    person = t.employees[employee]
    m.share[employee, slot] += amount
    feed(t, m.have, employee, m.rows[employee, slot], amount)
    for index in range(person.first_tally, person.end_tally):
        m.counted[index] += amount * m.row_count[index, slot]


@inner_kernel
def round_off(t: Tables, m: Mixture, employee: int) -> None:
    share, top = m.share[employee], -1
    for slot in range(len(share)):
        if m.own_cost[employee, slot] < np.inf and (top < 0 or share[slot] > share[top]):
            top = slot
    seated = m.rounded_cost[employee] < np.inf
    if top >= 0 and not (seated and _same_row(m.rounded[employee], m.rows[employee, top])):
        feed(t, m.rounded_have, employee, m.rounded[employee], -1.0 * seated)
        _copy_row(m.rows[employee, top], m.rounded[employee])
        feed(t, m.rounded_have, employee, m.rounded[employee], 1.0)
        m.rounded_cost[employee] = m.own_cost[employee, top]


@bare_kernel
def seat(t: Tables, m: Mixture, b: Bench, rows: Rows, first: int) -> bool:
    """Make `rows` all that the employees from `first` on work. Returns whether they are legal, and stops if not."""
    for employee in range(first, first + len(rows)):
        _copy_row(rows[employee - first], b.row)
        if own_cost(t, b, employee) == np.inf:
            return False
        for slot in range(SLOTS):
            if m.share[employee, slot]:
                move_share(t, m, employee, slot, -m.share[employee, slot])
        move_share(t, m, employee, admit(t, m, b, employee), 1.0)
        round_off(t, m, employee)
    return True


@bare_kernel
def keep_if_best(t: Tables, m: Mixture) -> None:
    missing, total = 0.0, 0.0
    for cost in m.rounded_cost:
        total += cost
    for row in range(len(t.cover)):
        short = t.cover[row].need - m.rounded_have[row]
        weight = t.cover[row].under if short > 0 else t.cover[row].over
        if weight == t.hard[0]:
            missing += abs(short)
        else:
            total += weight * abs(short)
    if missing < m.best[0] or (missing == m.best[0] and total < m.best[1]):
        m.best[0], m.best[1] = missing, total
        for employee in range(len(m.rows)):
            _copy_row(m.rounded[employee], m.best_rows[employee])
