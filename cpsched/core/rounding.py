"""CP-SAT for large models of counts, helped by their linear relaxation.

Where counts run into the hundreds, the relaxation is nearly tight, but CP-SAT is slow to solve it and to round it.
So it is solved first, for a bound, and CP-SAT then searches the whole numbers around its solution.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model
from scipy import optimize, sparse

from cpsched.core import cpsat
from cpsched.core.attempt import Budget
from cpsched.core.result import Status

_FEWEST_VARIABLES = 1000
_INFINITE = 1e17
_WORK_PER_ITERATION_AND_ROW = 1e-7


class _Relaxation(NamedTuple):
    point: NDArray[np.float64]
    bound: int


def run(
    model: cp_model.CpModel,
    budget: Budget,
    *,
    on_solution: Callable[[cpsat.Values, int], object] | None = None,
    on_bound: Callable[[int], object] | None = None,
    gap: float = 0.0,
    **options: Any,
) -> cpsat.Answer:
    """Like `cpsat.run`. It stops within a relative `gap` of the bound, and the status then says nothing of proof."""
    options["parameters"] = {**options.get("parameters", {}), "relative_gap_limit": gap}
    relaxation = _relax(model, budget) if len(model.proto.variables) >= _FEWEST_VARIABLES else None
    if relaxation is None:
        return cpsat.run(model, budget, on_solution=on_solution, on_bound=on_bound, **options)
    if on_bound:
        on_bound(relaxation.bound)
    best = cpsat.Answer(Status.UNKNOWN, bound=relaxation.bound)
    for radius, share in ((0, 0.3), (1, 0.5), (None, 1.0)):
        nearby = _around(model, relaxation.point, radius, best.values)
        whole = radius is None
        part = budget.part(share * budget.remaining)
        answer = cpsat.run(nearby, part, on_solution=on_solution, on_bound=on_bound if whole else None, **options)
        if whole and answer.status in (Status.OPTIMAL, Status.INFEASIBLE):
            return answer
        bound = max(best.bound, answer.bound if whole else 0)
        if answer.values is not None and (best.values is None or answer.objective < best.objective):
            best = answer
        best = attrs.evolve(best, status=Status.FEASIBLE if best.values else Status.UNKNOWN, bound=bound)
        if best.values and best.objective - bound <= gap * best.objective:
            return attrs.evolve(best, status=Status.OPTIMAL)
    return best


def _around(
    model: cp_model.CpModel, point: NDArray[np.float64], radius: int | None, best: cpsat.Values | None
) -> cp_model.CpModel:
    """A copy in which each variable keeps near a point. At a radius of 0, only those that are in use may move."""
    nearby = model.clone()
    if best:
        cpsat.set_hint(nearby, best)
    if radius is not None:
        room = np.where(point > 1e-6, 1 + radius, radius)
        lowest, highest = np.floor(point + 1e-6) - room, np.ceil(point - 1e-6) + room
        for variable, low, high in zip(nearby.proto.variables, lowest.tolist(), highest.tolist(), strict=True):
            domain = variable.domain
            if len(domain) == 2 and domain[1] - domain[0] > 1:
                domain[0], domain[1] = max(domain[0], int(low)), min(domain[1], int(high))
    return nearby


def _relax(model: cp_model.CpModel, budget: Budget) -> _Relaxation | None:
    """The relaxation of the plain linear constraints. The bound comes from the duals, and holds however they err."""
    proto, size = model.proto, len(model.proto.variables)
    rows = [each.linear for each in proto.constraints if each.has_linear() and not len(each.enforcement_literal)]
    if not rows or budget.remaining <= 0:
        return None
    columns, entries = ([list(getattr(row, field)) for row in rows] for field in ("vars", "coeffs"))
    starts = np.cumsum([0, *map(len, columns)])
    matrix = sparse.csr_array((np.concatenate(entries), np.concatenate(columns).astype(int), starts), (len(rows), size))
    (least, most), limits = _ends(rows).T, _ends(proto.variables)
    costs = np.bincount(list(proto.objective.vars), list(proto.objective.coeffs), size)
    equal = least == most
    above, below = ~equal & (least > -_INFINITE), ~equal & (most < _INFINITE)
    left, right = sparse.vstack([-matrix[above], matrix[below]]), np.concatenate([-least[above], most[below]])
    seconds = budget.attempt.seconds_left if budget.attempt.options.repeatable else 0.7 * budget.remaining
    found = optimize.linprog(
        costs, left, right, matrix[equal], most[equal], limits, "highs-ipm", options={"time_limit": max(seconds, 0.01)}
    )
    budget.charge(_WORK_PER_ITERATION_AND_ROW * len(rows) * size / 10)
    if found.status != 0:
        return None
    slack_prices, equal_prices = np.minimum(found.ineqlin.marginals, 0), found.eqlin.marginals
    reduced = costs - left.T @ slack_prices - matrix[equal].T @ equal_prices
    terms = np.concatenate([slack_prices * right, equal_prices * most[equal], (reduced[:, None] * limits).min(axis=1)])
    bound = math.fsum(terms) + proto.objective.offset - 1e-9 * np.abs(terms).sum() - 1e-6
    return _Relaxation(found.x, math.ceil(bound))


def _ends(items: Any) -> NDArray[np.float64]:
    return np.array([(domain[0], domain[-1]) for domain in (list(item.domain) for item in items)], dtype=np.float64)
