"""Which of an employee's tallies the shortest-path search carries, and which it only prices."""

from typing import Any

import numpy as np

from cpsched.rostering.rules.base import Rule
from cpsched.rostering.search.layout import Ints

MOST_LANES = 1 << 14
MOST_VALUES = 1 << 25
"""The size of a thread's table of path costs: 128 MB, of which most problems touch very little."""

_SPARE_LANES = 64
"""Caps are tracked too while the lanes number no more than this, since so few cost next to nothing."""
_EXACT_CAP_LANES = 512
_EXACT_CAP_SWEEP = 3e8
"""Other tallies are exact while the lanes or the operations of a sweep stay within these. Their price alone is a
weaker relaxation, by far where shifts differ in length."""
_EXACT_SWEEP = 6e9
"""The operations that one bound may take, which is about half a second."""


def choose_tracking(
    tallies: list[dict[str, Any]], most: list[Ints], states: int, arcs: int, employees: int
) -> Rule | None:
    """Order the tallies and set their `reach` and `exact`. Returns a rule that needs tracking but is too wide.

    A price serves a cap well, since a row that breaks one is easily mended. It serves a minimum badly.
    """
    room = min(MOST_LANES, MOST_VALUES // (3 * max(states, 1)))
    tallies.sort(key=lambda tally: (_is_cap(tally), not tally["lowest"], -tally["stride"], tally["highest"]))
    lanes = exact_lanes = 1
    for order, tally in enumerate(tallies):
        span, stride = _span(tally, most[tally["table"]]), tally["stride"]
        wanted = max(1, stride * (2 if order == 0 else 1))
        limit = _SPARE_LANES if _is_cap(tally) and order else room if order < 2 else 4 * _SPARE_LANES
        fitting = [
            reach for reach in (wanted, stride or 1) if lanes * (min(2 * reach + 1, span) + stride) <= min(limit, room)
        ]
        if not fitting and order == 0 and tally["lowest"]:
            return tally["rule"]  # type: ignore[no-any-return]
        tally["reach"] = fitting[0] if fitting else 0
        lanes *= min(2 * tally["reach"] + 1, span) + stride if fitting else 1
        wider = exact_lanes * (span + stride)
        sweep = wider * arcs * employees
        affordable = sweep <= _EXACT_SWEEP if fitting else wider <= _EXACT_CAP_LANES or sweep <= _EXACT_CAP_SWEEP
        tally["exact"] = wider <= room and affordable
        exact_lanes = wider if tally["exact"] else exact_lanes
    return None


def _is_cap(tally: dict[str, Any]) -> bool:
    return tally["mark"] < 0 and not any((tally["lowest"], tally["under"], tally["over"], tally["stride"] > 1))


def _span(tally: dict[str, Any], most: Ints) -> int:
    """The most counts that are possible on one day and can still end within the hard limits."""
    lowest = np.maximum(tally["lowest"] - (most[-1] - most), 0)
    return max(int((np.minimum(most, tally["highest"]) - lowest).max()) + 1, 1)
