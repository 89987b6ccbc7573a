"""Moving an employee's shares towards their cheapest rows.

This minimises the augmented Lagrangian of the linear relaxation, one employee at a time. An employee sees the
headcounts without a part of their own share, the *commitment*. At 0 that is the relaxation itself. At 1 they see
only the others, so that one row takes the whole share and the mixture is a roster.
"""

from typing import NamedTuple

import numpy as np

from cpsched.core.jit import inner_kernel
from cpsched.rostering.search.layout import Bench, Tables
from cpsched.rostering.search.mixture import SLOTS, Mixture, move_share
from cpsched.rostering.search.pricing import breach, cover_price, feed, tally_price

_SHIFTS = 4
"""How many rows may give up share in one turn."""


class Heat(NamedTuple):
    stiffness: float  # how fast a price answers to a shortage
    commitment: float
    fine: float  # the cost of each day's worth by which a row breaks a priced limit


@inner_kernel
def tally_stiffness(t: Tables, stiffness: float) -> float:
    """A longer horizon has more cells that answer to a tally's price, so that the price must move less."""
    return float(stiffness * min(28 / t.cell_cost.shape[1], 1.0))


@inner_kernel
def tally_slope(t: Tables, m: Mixture, index: int, stiffness: float) -> float:
    tally = t.tallies[index]
    own = tally_stiffness(t, stiffness) / max(tally.stride, 1) ** 2
    return tally_price(tally, m.tally_prices[index], own, m.counted[index])


@inner_kernel
def look_around(t: Tables, m: Mixture, employee: int, commitment: float) -> None:
    for row in range(len(m.have)):
        m.seen[row] = m.have[row]
    for slot in range(SLOTS):
        if commitment and m.share[employee, slot]:
            feed(t, m.seen, employee, m.rows[employee, slot], -commitment * m.share[employee, slot])


@inner_kernel
def appraise(t: Tables, m: Mixture, b: Bench, employee: int, heat: Heat) -> int:
    """Work out what each of someone's rows costs at the prices in `b.plain`, and return the cheapest's slot."""
    person, best = t.employees[employee], 0
    for slot in range(SLOTS):
        total = m.arc_cost[employee, slot]
        for day in range(len(b.row) if total < np.inf else 0):
            total += b.plain[day, m.rows[employee, slot, day]]
        m.worth[slot] = total
    for index in range(person.first_tally, person.end_tally):
        tally, counts = t.tallies[index], m.row_count[index]
        if not tally.exact:
            slope = tally_slope(t, m, index, heat.stiffness)
            for slot in range(SLOTS):
                m.worth[slot] += slope * counts[slot] + heat.fine * breach(tally, counts[slot])
    for slot in range(SLOTS):
        best = slot if m.worth[slot] < m.worth[best] else best
    return best


@inner_kernel
def rebalance(t: Tables, m: Mixture, b: Bench, employee: int, heat: Heat) -> None:
    """Shift shares from someone's dearest rows to their cheapest, as far as that pays."""
    share, best = m.share[employee], appraise(t, m, b, employee, heat)
    for _ in range(_SHIFTS):
        worst = best
        for slot in range(SLOTS):
            worst = slot if share[slot] > 0 and m.worth[slot] > m.worth[worst] else worst
        if worst == best:
            break
        amount = min(share[worst], _best_amount(t, m, employee, worst, best, heat))
        if amount > 0:
            for slot, change in ((worst, -amount), (best, amount)):
                move_share(t, m, employee, slot, change)
                feed(t, m.seen, employee, m.rows[employee, slot], change * (1 - heat.commitment))
        m.worth[worst] = -np.inf


@inner_kernel
def _best_amount(t: Tables, m: Mixture, employee: int, source: int, target: int, heat: Heat) -> float:
    """Newton's step for moving share between two rows."""
    person = t.employees[employee]
    gain, curvature = _cover_effect(t, m, employee, source, target, heat)
    gain += m.arc_cost[employee, source] - m.arc_cost[employee, target]
    curvature = heat.stiffness * max(curvature * (1 - heat.commitment), 1e-9)
    for index in range(person.first_tally, person.end_tally):
        tally, old, new = t.tallies[index], m.row_count[index, source], m.row_count[index, target]
        if not tally.exact:
            slope = tally_slope(t, m, index, heat.stiffness)
            gain -= (new - old) * slope + heat.fine * (breach(tally, new) - breach(tally, old))
            bend = tally_stiffness(t, heat.stiffness) * (1.0 if slope else 0.25)
            curvature += bend * ((new - old) / max(tally.stride, 1)) ** 2
    return float(gain / curvature)


@inner_kernel
def _cover_effect(t: Tables, m: Mixture, employee: int, source: int, target: int, heat: Heat) -> tuple[float, float]:
    """What the cells gain by a change of row, and the sum of the squared changes in the headcounts."""
    old, new, duties = m.rows[employee, source], m.rows[employee, target], t.cell_cost.shape[2]
    first, gain, squares = t.first_feed[t.employees[employee].team], 0.0, 0.0
    feed(t, m.change, employee, new, 1.0)
    feed(t, m.change, employee, old, -1.0)
    for day in range(len(old)):
        if old[day] == new[day]:
            continue
        gain += t.cell_cost[employee, day, old[day]] - t.cell_cost[employee, day, new[day]]
        for cell in (day * duties + old[day], day * duties + new[day]):
            for index in range(first[cell], first[cell + 1]):
                row = t.feeds[index].row
                have = m.seen[row] + t.feeds[index].sign * heat.commitment / 2
                gain += m.change[row] * cover_price(t.cover[row], m.cover_prices[row], heat.stiffness, have)
                squares += m.change[row] ** 2
                m.change[row] = 0.0
    return gain, squares
