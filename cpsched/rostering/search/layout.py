"""The arrays that the kernels read, and what they mean.

A *row* is one employee's duty on each day. Its own cost is that of its cells, of the arcs that it follows through
the employee's automaton, and of its *tallies*: the totals over the horizon. A tally is *tracked* when the
shortest-path search carries its count, and *priced* when the search only sees a price on each unit.
*Cover rows* couple the employees: each cell *feeds* some of them.
"""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from cpsched.core.bundle import Bundle

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Rows = NDArray[np.int16]
Records = Any
"""A structured array. In a kernel, its fields read as attributes."""

EMPLOYEE = np.dtype(
    [
        ("options", "i4"),
        ("team", "i4"),  # those who feed the same cover rows
        ("first_tally", "i4"),
        ("end_tally", "i4"),
    ]
)

ARC = np.dtype(
    [
        ("source", "i4"),
        ("target", "i4"),
        ("option", "i4"),
        ("tag", "i4"),  # stands for its cost and its marks, of which an automaton has few combinations
        ("move", "i4"),  # tag * options + option
        ("last", "i4"),  # whether it is the last arc into its target
    ]
)

TALLY = np.dtype(
    [
        ("table", "i4"),  # into `amounts`, `most` and `cells`
        ("mark", "i4"),  # the mark that it counts; -1 if it counts cells
        ("step", "f8"),  # what one count is in the rule's own measure, such as minutes
        ("lowest", "i4"),  # the hard limits, in counts
        ("highest", "i4"),
        ("at_least", "f8"),  # the weighted limits, in the rule's measure
        ("at_most", "f8"),
        ("under", "f8"),
        ("over", "f8"),
        ("stride", "i4"),  # the most that one day adds
        ("reach", "i4"),  # how far the search may stray from the current row's count; 0 if it is priced
        ("exact", "i4"),  # whether bounds track it too, over its whole range
    ],
    align=True,
)

COVER = np.dtype([("need", "f8"), ("under", "f8"), ("over", "f8")])
FEED = np.dtype([("row", "i4"), ("sign", "i4")])


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Tables(Bundle):
    employees: Records
    cell_cost: Floats  # employee, day, duty; infinite if forbidden

    option_of: Ints  # employee, duty; -1 if they never work it
    layer_of: Ints  # employee, day
    first_arc: Ints  # layer; a layer's arcs are sorted by target
    first_inward: Ints  # layer, target state
    arc_of: Ints  # layer, source state, option; -1 if forbidden
    states: Ints  # layer: the number of its targets
    arcs: Records
    tag_cost: Floats  # employee, tag
    tag_marks: Ints  # employee, tag, mark

    tallies: Records
    amounts: Ints  # table, day, duty
    most: Ints  # table, day: the most that the days before it can add up to
    first_cell: Ints  # table
    cells: Ints  # the days and duties with an amount

    cover: Records
    first_feed: Ints  # team, day * duties + duty
    feeds: Records
    hard: Floats  # one entry: the finite weight that stands for hard in a cover row


@attrs.frozen(eq=False, slots=False, kw_only=True)
class Bench(Bundle):
    """One thread's scratch space for finding a cheapest row."""

    cost: Floats  # day, duty: what the search is to minimise
    plain: Floats  # day, duty: the same before tallies were charged
    mark_price: Floats  # mark
    row: Rows  # day: the answer
    counts: Ints  # tally of the employee, day: the running counts of the row walked last
    walked: Floats  # one entry: the cost of that row's arcs

    tracked: Ints  # dimension: its tally
    origin: Ints  # dimension, day: the count that its lowest lane stands for
    width: Ints  # dimension
    stride: Ints  # dimension; one more entry holds the number of lanes
    wall: Ints  # lane: unreachable for the padding between dimensions, else 0

    option_duty: Ints  # day, option: its cheapest duty
    option_least: Floats  # day, option: that duty's cost
    option_cost: Ints  # day, option: the same, rounded
    option_shift: Ints  # day, option: how many lanes it moves a path
    day_floor: Floats  # day: its cheapest cost
    tag_cost: Ints  # tag
    tag_shift: Ints  # tag
    moves: Ints  # move: its shift and its cost on one day

    place: Ints  # day: where the first state's lanes begin in `values`
    pitch: Ints  # day: from one state's lanes to the next's
    values: Ints
    effort: Floats  # one entry: operations done, for work limits
