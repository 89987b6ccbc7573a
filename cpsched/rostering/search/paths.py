"""The cheapest legal row of one employee: a shortest path over (day, automaton state, tracked counts).

The counts are flattened into *lanes*, so that following an arc is one vector operation: add its cost to the
source's lanes, moved along by what the arc counts. Padding between the dimensions, and a margin between the
states, catch what moves out of range. Only a *corridor* of counts around a guiding row is kept, so the work per day
does not grow with the horizon. Costs are rounded down to 32-bit integers, which makes the path recoverable from the
values alone and the answer a true lower bound.
"""

import numpy as np

from cpsched.core.jit import inner_kernel
from cpsched.rostering.search.lanes import BLOCK, UNREACHED, clear_blocks, follow_1, follow_2, follow_3, follow_4
from cpsched.rostering.search.layout import Bench, Records, Rows, Tables
from cpsched.rostering.search.tracking import MOST_LANES, MOST_VALUES

WHOLE_RANGE = 1 << 20
"""A widening under which every corridor holds all counts."""


def new_bench(tables: Tables) -> Bench:
    _, days, duties = tables.cell_cost.shape
    _, tags, marks = tables.tag_marks.shape
    tallies = int((tables.employees["end_tally"] - tables.employees["first_tally"]).max()) + 1

    def ints(*shape: int) -> np.ndarray[tuple[int, ...], np.dtype[np.int32]]:
        return np.zeros(shape, np.int32)

    values = ints(MOST_VALUES + BLOCK)
    return Bench(
        cost=np.zeros((days, duties)),
        plain=np.zeros((days, duties)),
        mark_price=np.zeros(marks),
        row=np.zeros(days, np.int16),
        counts=ints(tallies, days + 1),
        walked=np.zeros(1),
        tracked=ints(tallies),
        origin=ints(tallies, days + 1),
        width=ints(tallies),
        stride=ints(tallies + 1),
        wall=ints(MOST_LANES + BLOCK),
        option_duty=ints(days, duties),
        option_least=np.zeros((days, duties)),
        option_cost=ints(days, duties),
        option_shift=ints(days, duties),
        day_floor=np.zeros(days),
        tag_cost=ints(tags),
        tag_shift=ints(tags),
        moves=ints(tags * duties, 2),
        place=ints(days + 1),
        pitch=ints(days + 1),
        values=values[-values.ctypes.data % 64 // 4 :],
        effort=np.zeros(1),
    )


@inner_kernel
def tally_cost(tally: Records, count: float) -> float:
    """The weighted part of a tally's cost."""
    measure = count * tally.step
    return float(tally.under * max(tally.at_least - measure, 0.0) + tally.over * max(measure - tally.at_most, 0.0))


@inner_kernel
def walk(t: Tables, b: Bench, employee: int, row: Rows) -> float:
    """The cost of a row's cells and arcs, infinite if it is forbidden. Its running counts go to `b.counts`."""
    person = t.employees[employee]
    state, cells, arcs = 0, 0.0, 0.0
    for day in range(len(row)):
        option = t.option_of[employee, row[day]]
        arc = t.arc_of[t.layer_of[employee, day], state, option] if 0 <= option < t.arc_of.shape[2] else -1
        if arc < 0:
            return np.inf
        state, tag = t.arcs[arc].target, t.arcs[arc].tag
        cells, arcs = cells + t.cell_cost[employee, day, row[day]], arcs + t.tag_cost[employee, tag]
        for own in range(person.end_tally - person.first_tally):
            tally = t.tallies[person.first_tally + own]
            if tally.mark >= 0:
                b.counts[own, day + 1] = b.counts[own, day] + t.tag_marks[employee, tag, tally.mark]
            else:
                b.counts[own, day + 1] = b.counts[own, day] + t.amounts[tally.table, day, row[day]]
    b.walked[0] = arcs
    return cells + arcs


@inner_kernel
def lay_corridor(t: Tables, b: Bench, employee: int, widening: int, for_bound: bool) -> int:
    """Lay the lanes around the counts in `b.counts`. Returns the number of dimensions, or -1 if they do not fit."""
    person = t.employees[employee]
    days, dimensions, lanes = len(b.row), 0, 1
    b.stride[0], b.wall[0] = 1, 0
    for own in range(person.end_tally - person.first_tally):
        tally = t.tallies[person.first_tally + own]
        if not (tally.exact or (tally.reach and not for_bound)):
            continue
        most, reach, span = t.most[tally.table], max(tally.reach, 1) * widening, 1
        for day in range(days + 1):
            span = max(span, min(most[day], tally.highest) - max(tally.lowest - most[days] + most[day], 0) + 1)
        width, padding = min(2 * reach + 1, span), 0
        origin = b.origin[dimensions]
        for day in range(days + 1):
            highest = min(b.counts[own, day] + reach, most[day], tally.highest)
            origin[day] = max(highest - width + 1, tally.lowest - most[days] + most[day], 0) if day else 0
            if day:
                padding = max(padding, _movement(most[day] - most[day - 1], origin[day] - origin[day - 1]))
        stride = b.stride[dimensions]
        if stride * width > MOST_LANES:
            return -1
        for lane in range(lanes, stride * width):
            b.wall[lane] = UNREACHED if lane < stride else b.wall[lane - stride]
        lanes = stride * width
        b.tracked[dimensions], b.width[dimensions] = person.first_tally + own, width
        dimensions += 1
        b.stride[dimensions] = stride * (width + padding)
    b.stride[dimensions] = -(-lanes // BLOCK) * BLOCK
    for lane in range(lanes, b.stride[dimensions]):
        b.wall[lane] = UNREACHED
    return dimensions


@inner_kernel
def _movement(most_added: int, drift: int) -> int:
    """The most lanes that a path can move in one dimension on a day when the corridor drifts."""
    return max(most_added - drift, drift)


@inner_kernel
def cheapest_row(t: Tables, b: Bench, employee: int, dimensions: int) -> float:
    """Put the cheapest row of the corridor in `b.row`, and return its cost, or infinity if there is none.

    The cost is that of `b.cost`, the arcs, the priced marks and the tracked tallies, rounded down a little.
    """
    if dimensions < 0:
        return np.inf
    floor, scale = _round_costs(t, b, employee, dimensions)
    if floor == np.inf or not _lay_days(t, b, employee, dimensions):
        return np.inf
    _spread(t, b, employee, dimensions)
    days, best, best_lane = len(b.row), np.inf, -1
    for lane in range(b.stride[dimensions]):
        value = b.values[b.place[days] + lane]
        if value < UNREACHED:
            total, rest = floor + value / scale, lane
            for dimension in range(dimensions - 1, -1, -1):
                tally = t.tallies[b.tracked[dimension]]
                count, rest = b.origin[dimension, days] + rest // b.stride[dimension], rest % b.stride[dimension]
                total += tally_cost(tally, count) if tally.lowest <= count <= tally.highest else np.inf
            if total < best:
                best, best_lane = total, lane
    if best_lane >= 0:
        _trace_back(t, b, employee, best_lane)
    return best


@inner_kernel
def _round_costs(t: Tables, b: Bench, employee: int, dimensions: int) -> tuple[float, float]:
    """Give options and tags their integer costs and their shifts. A path's cost is `floor + value / scale`."""
    (days, duties), options = b.cost.shape, t.employees[employee].options
    cheapest_tag, dearest_tag = np.inf, -np.inf
    for tag in range(len(b.tag_cost)):
        cost = _tag_cost(t, b, employee, tag)
        cheapest_tag, dearest_tag = min(cheapest_tag, cost), max(dearest_tag, cost)
    floor, spread = days * cheapest_tag, days * (dearest_tag - cheapest_tag) + 1e-9
    for day in range(days):
        least, chosen = b.option_least[day], b.option_duty[day]
        for option in range(options):
            least[option], chosen[option] = np.inf, 0
        for duty in range(duties):
            cost, option = b.cost[day, duty], max(t.option_of[employee, duty], 0)
            chosen[option] = duty if cost < least[option] else chosen[option]
            least[option] = min(cost, least[option])
        cheapest, dearest = np.inf, -np.inf
        for option in range(options):
            cheapest, dearest = (
                min(cheapest, least[option]),
                max(dearest, least[option] if least[option] < np.inf else dearest),
            )
        if cheapest == np.inf:
            return np.inf, 1.0
        b.day_floor[day] = cheapest
        floor, spread = floor + cheapest, spread + dearest - cheapest
    scale = (UNREACHED - 2) / spread
    for day in range(days):
        for option in range(options):
            b.option_cost[day, option] = int(min((b.option_least[day, option] - b.day_floor[day]) * scale, UNREACHED))
            b.option_shift[day, option] = 0
        for dimension in range(dimensions):
            amounts = t.amounts[t.tallies[b.tracked[dimension]].table, day]
            drift = b.origin[dimension, day + 1] - b.origin[dimension, day]
            for option in range(options):
                b.option_shift[day, option] += b.stride[dimension] * (amounts[b.option_duty[day, option]] - drift)
    for tag in range(len(b.tag_cost)):
        b.tag_cost[tag], b.tag_shift[tag] = int((_tag_cost(t, b, employee, tag) - cheapest_tag) * scale), 0
        for dimension in range(dimensions):
            mark = t.tallies[b.tracked[dimension]].mark
            if mark >= 0:
                b.tag_shift[tag] += b.stride[dimension] * t.tag_marks[employee, tag, mark]
    return floor, scale


@inner_kernel
def _tag_cost(t: Tables, b: Bench, employee: int, tag: int) -> float:
    cost = t.tag_cost[employee, tag]
    for mark in range(len(b.mark_price)):
        cost += b.mark_price[mark] * t.tag_marks[employee, tag, mark]
    return float(cost)


@inner_kernel
def _lay_days(t: Tables, b: Bench, employee: int, dimensions: int) -> bool:
    """Place each morning's states, between margins as wide as that day's arcs reach. Returns whether they fit."""
    days, lanes, free = len(b.row), b.stride[dimensions], 0
    for day in range(days + 1):
        margin = 0
        for dimension in range(dimensions if day < days else 0):
            table, drift = (
                t.tallies[b.tracked[dimension]].table,
                b.origin[dimension, day + 1] - b.origin[dimension, day],
            )
            margin += b.stride[dimension] * _movement(t.most[table, day + 1] - t.most[table, day], drift)
        margin = -(-margin // BLOCK) * BLOCK
        states = t.states[t.layer_of[employee, day - 1]] if day else 1
        b.place[day], b.pitch[day] = free + margin, lanes + margin
        free += margin + states * (lanes + margin)
        if states == 0 or free > MOST_VALUES:
            return False
    return True


@inner_kernel
def _spread(t: Tables, b: Bench, employee: int, dimensions: int) -> None:
    """Find the cheapest way to every state and lane, day by day."""
    values, moves, lanes, options = b.values, b.moves, b.stride[dimensions], t.employees[employee].options
    clear_blocks(values, 0, BLOCK, (b.place[0] + b.pitch[0]) // BLOCK)
    values[b.place[0]] = 0
    for day in range(len(b.row)):
        for tag in range(len(b.tag_cost)):
            for option in range(options):
                moves[tag * options + option, 0] = b.tag_shift[tag] + b.option_shift[day, option]
                moves[tag * options + option, 1] = min(b.tag_cost[tag] + b.option_cost[day, option], UNREACHED)
        layer = t.layer_of[employee, day]
        arcs = t.arcs[t.first_arc[layer] : t.first_arc[layer + 1]]
        source, source_pitch, target, pitch = b.place[day], b.pitch[day], b.place[day + 1], b.pitch[day + 1]
        for lane in range(lanes - pitch, 0, BLOCK):
            clear_blocks(values, target + lane, pitch, t.states[layer] + 1)
        for lane in range(0, lanes, 4 * BLOCK):
            blocks, wall = (lanes - lane) // BLOCK, b.wall[lane:]
            if blocks == 1:
                follow_1(values, source + lane, source_pitch, target + lane, pitch, arcs, len(arcs), moves, wall)
            elif blocks == 2:
                follow_2(values, source + lane, source_pitch, target + lane, pitch, arcs, len(arcs), moves, wall)
            elif blocks == 3:
                follow_3(values, source + lane, source_pitch, target + lane, pitch, arcs, len(arcs), moves, wall)
            else:
                follow_4(values, source + lane, source_pitch, target + lane, pitch, arcs, len(arcs), moves, wall)
        b.effort[0] += (len(arcs) + 2 * t.states[layer]) * (lanes // BLOCK + 1) + 10 * b.cost.shape[1] + 100


@inner_kernel
def _trace_back(t: Tables, b: Bench, employee: int, lane: int) -> None:
    """Recover the path that ends in a lane: on each day, an arc whose cost explains the value."""
    state = 0
    for day in range(len(b.row) - 1, -1, -1):
        value = b.values[b.place[day + 1] + state * b.pitch[day + 1] + lane]
        index = t.first_inward[t.layer_of[employee, day], state]
        while True:
            arc = t.arcs[index]
            before = lane - b.option_shift[day, arc.option] - b.tag_shift[arc.tag]
            source = b.values[b.place[day] + arc.source * b.pitch[day] + before]
            if source + b.option_cost[day, arc.option] + b.tag_cost[arc.tag] == value or arc.last:
                break
            index += 1
        b.row[day], state, lane = b.option_duty[day, arc.option], arc.source, before
