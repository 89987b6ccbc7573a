"""Price-guided rebuilding: each employee in turn finds the row that is cheapest at today's prices.

After each sweep over the employees, the prices move towards balancing the cover.
"""

from typing import NamedTuple

import numpy as np

from cpsched.core.jit import bare_kernel, inner_kernel
from cpsched.rostering.search.layout import Bench, Rows, Tables
from cpsched.rostering.search.mending import ban_excess, raise_prices
from cpsched.rostering.search.mixture import Mixture, admit, keep_if_best, round_off, uniform
from cpsched.rostering.search.paths import cheapest_row, lay_corridor, walk
from cpsched.rostering.search.pricing import breach, charge_tally, cover_price, price_cells
from cpsched.rostering.search.shares import Heat, appraise, look_around, rebalance, tally_slope

_LOYAL = 1e9


class Care(NamedTuple):
    """How hard the search tries to make its rows legal."""

    track: bool  # whether it carries all the tallies that it can, or only the exact ones
    repricings: int  # how often a row that breaks a priced limit is sought again at higher prices,
    bans: int  # and then with bans
    step: float = 0.7  # the share of the way that prices move after a sweep
    recency: float = 1.0  # the weight of the last sweep in the mean prices


@bare_kernel
def rebuild(t: Tables, m: Mixture, b: Bench, first: Heat, last: Heat, care: Care, effort: float) -> int:
    """Rebuild rows for some effort, while the heat moves from `first` to `last`. Returns the number of turns."""
    turns, start = 0, b.effort[0]
    while b.effort[0] < start + effort:
        done, at = (b.effort[0] - start) / effort, m.cursor[0]
        heat = Heat(
            first.stiffness + done * (last.stiffness - first.stiffness),
            first.commitment + done * (last.commitment - first.commitment),
            first.fine + done * (last.fine - first.fine),
        )
        drawn = at + int(uniform(m) * (len(m.order) - at))
        m.order[at], m.order[drawn] = m.order[drawn], m.order[at]
        _turn(t, m, b, m.order[at], heat, care)
        turns += 1
        m.cursor[0] = (at + 1) % len(m.order)
        if m.cursor[0] == 0:
            keep_if_best(t, m)
            _move_prices(t, m, care.step * heat.stiffness, care.recency)
    return turns


@inner_kernel
def _move_prices(t: Tables, m: Mixture, step: float, recency: float) -> None:
    for row in range(len(t.cover)):
        m.cover_prices[row] = cover_price(t.cover[row], m.cover_prices[row], step, m.have[row])
        m.cover_means[row] += recency * (m.cover_prices[row] - m.cover_means[row])
    for index in range(len(t.tallies)):
        if not t.tallies[index].exact:
            m.tally_prices[index] = tally_slope(t, m, index, step)
            m.tally_means[index] += recency * (m.tally_prices[index] - m.tally_means[index])


@inner_kernel
def _turn(t: Tables, m: Mixture, b: Bench, employee: int, heat: Heat, care: Care) -> None:
    person, (days, duties) = t.employees[employee], b.cost.shape
    look_around(t, m, employee, heat.commitment)
    price_cells(t, b, employee, m.cover_prices, heat.stiffness, m.seen, heat.commitment / 2)
    for day in range(days):
        for duty in range(duties):
            b.plain[day, duty] = b.cost[day, duty]
    for index in range(person.first_tally, person.end_tally):
        tally = t.tallies[index]
        if not (tally.exact or (care.track and tally.reach)):
            charge_tally(t, b, tally, tally_slope(t, m, index, heat.stiffness))
    _seek(t, m, b, employee, appraise(t, m, b, employee, heat), heat, care)
    rebalance(t, m, b, employee, heat)
    round_off(t, m, employee)
    feeds = t.first_feed[person.team]
    b.effort[0] += 500 + 100 * days + 8 * (feeds[-1] - feeds[0])


@inner_kernel
def _seek(t: Tables, m: Mixture, b: Bench, employee: int, guide: int, heat: Heat, care: Care) -> None:
    """Admit the cheapest row near the one in slot `guide`, and mended rows until one is legal."""
    dimensions = _corridor_around(t, b, employee, m.rows[employee, guide], care)
    if cheapest_row(t, b, employee, dimensions) == np.inf:
        dimensions = _corridor_around(t, b, employee, m.rounded[employee], care)
        if cheapest_row(t, b, employee, dimensions) == np.inf:
            return
    new = admit(t, m, b, employee)
    for mending in range(care.repricings + care.bans):
        if m.own_cost[employee, new] < np.inf:
            break
        if mending < care.repricings and m.own_cost[employee, guide] < np.inf:
            raise_prices(t, m, b, employee, guide, new)
        else:
            walk(t, b, employee, b.row)
            last_chance = 0 < mending == care.repricings + care.bans - 1
            ban_excess(t, b, employee, m.rounded[employee], _LOYAL * last_chance, 2 * heat.stiffness)
        if cheapest_row(t, b, employee, dimensions) == np.inf:
            break
        new = admit(t, m, b, employee)


@inner_kernel
def _corridor_around(t: Tables, b: Bench, employee: int, row: Rows, care: Care) -> int:
    """Lay the corridor around a row, bent where needed so that it ends within the limits."""
    person, days = t.employees[employee], len(row)
    walk(t, b, employee, row)
    for index in range(person.first_tally, person.end_tally):
        tally, counts = t.tallies[index], b.counts[index - person.first_tally]
        total = counts[days]
        for day in range(days + 1 if breach(tally, total) else 0):
            counts[day] += (min(max(total, tally.lowest), tally.highest) - total) * day // days
    return lay_corridor(t, b, employee, 1, not care.track)
