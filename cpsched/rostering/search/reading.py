"""A problem as the fast search reads it."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import attrs
import numpy as np

from cpsched.core.exact import Exact
from cpsched.rostering.frame import Frame
from cpsched.rostering.rules.base import Rule
from cpsched.rostering.search.layout import Tables
from cpsched.rostering.search.outline import Outline
from cpsched.rostering.search.tables import UnreadableError, pack


@attrs.frozen(eq=False)
class Reading:
    """It never charges or forbids more than the rules do, so its lower bounds hold for the problem."""

    tables: Tables
    unit: Fraction
    """What a cost of 1 in the tables is worth."""
    grain: Fraction
    """What every cost that was read is a multiple of."""
    unread: tuple[Rule, ...]
    scale: float
    """The stiffness that suits the weights, in units."""
    largest: float
    """The largest typical weight, in units."""

    @property
    def exact(self) -> bool:
        """Whether the search's cost of a roster is the checker's. With weights too far apart, floats blur it."""
        return not self.unread and bool(self.tables.hard[0] < 1e10)

    def cost(self, units: float) -> Exact:
        return round(Fraction(units) * self.unit / self.grain) * self.grain

    def least_cost(self, units: float) -> Exact:
        """The least possible cost that is not below a bound."""
        return max(math.ceil(Fraction(units) * self.unit / self.grain), 0) * self.grain


def read(frame: Frame, rules: Sequence[Rule], pace: Callable[[], object] = lambda: None) -> Reading:
    too_large: list[Rule] = []
    while True:
        outline = Outline(frame, rules, too_large, pace)
        try:
            tables = pack(outline, pace)
        except UnreadableError as error:
            too_large.append(error.rule)
            continue
        weights = _typical_weights(tables)
        unread = tuple({id(rule): rule for rule in outline.unread}.values())
        scale = math.sqrt(min(weights) * max(weights)) / 10
        return Reading(tables, outline.unit, outline.grain(), unread, scale, max(weights))


def _typical_weights(t: Tables) -> list[float]:
    """The median weight of each kind of cost."""
    tallies = [t.tallies[side] * t.tallies["step"] * t.tallies["stride"] for side in ("under", "over")]
    kinds = [t.cell_cost, t.tag_cost, np.concatenate(tallies), t.cover["under"], t.cover["over"]]
    charged = (weights[(weights > 0) & (weights < t.hard)] for weights in kinds)
    return [float(np.median(weights)) for weights in charged if len(weights)] or [1.0]
