"""How the heat moves during a relaxation and a dive. Stiffnesses are multiples of the reading's scale."""

import math
from typing import NamedTuple

import numpy as np

from cpsched.rostering.search.reading import Reading
from cpsched.rostering.search.rebuilding import Care
from cpsched.rostering.search.shares import Heat

K: dict[str, float] = {}

_STRICT = Care(track=True, repricings=1, bans=2)


class Stage(NamedTuple):
    share: float
    """Its part of the effort."""
    first: Heat
    last: Heat
    care: Care

    def heat(self, done: float) -> Heat:
        """Each part moves geometrically, unless it is zero."""
        return Heat(*(a and a * (b / a) ** done for a, b in zip(self.first, self.last, strict=True)))


def relaxation(reached: float, scale: float, sweeps: float) -> list[Stage]:
    """Go on from the stiffness that was `reached`. A high one finds the prices fast, and a low one precisely."""
    if reached == math.inf:
        first, last = K.get("a", 30) * scale, K.get("b", 1.5) * scale
    else:
        first, last = K.get("again", 10) * scale, max(reached / 4, K.get("floor", 0.03) * scale)
    care = Care(track=False, repricings=0, bans=0, step=0.6, recency=2 / math.sqrt(sweeps + 4))
    return [Stage(1.0, Heat(first, 0.0, 0.0, 0.0), Heat(last, 0.0, 0.0, 0.0), care)]


def dive(reading: Reading, sweeps: float, random: np.random.Generator) -> list[Stage]:
    """From the relaxation to a roster. With few sweeps to spend, it commits sooner and its prices move faster."""
    scale, largest, days = reading.scale, reading.largest, reading.tables.cell_cost.shape[1]
    scale *= 2 ** random.uniform(-1.5, 0.5) if sweeps > 500 else 1
    haste = min(max(math.log(K.get("many", 1500) / sweeps) / math.log(K.get("many", 1500) / 100), 0.0), 1.0)

    def heat(stiffness: float, commitment: float) -> Heat:
        stiffness *= scale * K.get("r", 1)
        return Heat(stiffness, commitment, K.get("fine", 0.7) * commitment * stiffness, K.get("noise", 0) * stiffness)

    first = heat(2 * 2**haste, K.get("t0", 0.05) * (0.4 / K.get("t0", 0.05)) ** haste)
    last = heat(K.get("r1", 3) * 4**haste, K.get("t1", 1) + 0.3 * haste)
    care = Care(track=True, repricings=int(days <= 200), bans=1)
    return [Stage(0.94, first, last, care), *(stage._replace(share=0.06) for stage in descent(last.stiffness, largest))]


def descent(stiffness: float, largest: float) -> list[Stage]:
    """At a stiffness above the weights, each row is the cheapest at its true cost."""
    top = max(3 * largest, stiffness)
    return [Stage(1.0, Heat(stiffness, 1.0, 100 * top, 0.0), Heat(top, 1.0, 100 * top, 0.0), _STRICT)]
