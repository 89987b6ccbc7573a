"""How the heat moves during a relaxation and a dive. Stiffness is measured by the reading's scale."""

import math
from typing import NamedTuple

import numpy as np

from cpsched.rostering.search.reading import Reading
from cpsched.rostering.search.rebuilding import Care
from cpsched.rostering.search.shares import Heat

AMPLE_SWEEPS = 1500
"""Beyond this length, two dives do better than one."""
_SCANT_SWEEPS = 100
_LONG_HORIZON = 200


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
    first, last = (30 * scale, 1.5 * scale) if reached == math.inf else (10 * scale, max(reached / 4, 0.03 * scale))
    care = Care(track=False, repricings=0, bans=0, step=0.6, recency=2 / math.sqrt(sweeps + 4))
    return [Stage(1.0, Heat(first, 0.0, 0.0), Heat(last, 0.0, 0.0), care)]


def dive(reading: Reading, sweeps: float, random: np.random.Generator) -> list[Stage]:
    """From the relaxation to a roster. With few sweeps to spend, it commits sooner and its prices move faster."""
    haste = min(max(math.log(AMPLE_SWEEPS / sweeps) / math.log(AMPLE_SWEEPS / _SCANT_SWEEPS), 0.0), 1.0)
    scale = reading.scale * 2 ** (random.uniform(-1.5, 0.5) * (haste < 0.4))

    def heat(stiffness: float, commitment: float) -> Heat:
        return Heat(stiffness * scale, commitment, fine=0.7 * commitment * stiffness * scale)

    first, last = heat(2 * 2**haste, 0.05 * 8**haste), heat(3 * 4**haste, 1 + 0.3 * haste)
    care = Care(track=True, repricings=int(reading.tables.cell_cost.shape[1] <= _LONG_HORIZON), bans=1)
    return [Stage(0.94, first, last, care), descent(last.stiffness, reading.largest)._replace(share=0.06)]


def descent(stiffness: float, largest: float) -> Stage:
    """At a stiffness above the weights, each row is the cheapest at its true cost."""
    top, care = max(3 * largest, stiffness), Care(track=True, repricings=1, bans=2)
    return Stage(1.0, Heat(stiffness, 1.0, 100 * top), Heat(top, 1.0, 100 * top), care)
