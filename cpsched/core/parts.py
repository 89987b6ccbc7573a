"""Solving a linear model in its independent parts, such as the days of a week that closes each night.

CP-SAT would search them together, and a proof would then take the product of their efforts, not the sum.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model
from scipy import sparse
from scipy.sparse import csgraph

from cpsched.core import cpsat, rounding
from cpsched.core.attempt import Budget
from cpsched.core.result import Status

_SMALLEST = 100
"""Parts with fewer variables are put together."""
_FIRST_GAP = 0.02


class Part(NamedTuple):
    model: cp_model.CpModel
    variables: list[int]
    """Their indices in the whole."""


def run(
    model: cp_model.CpModel,
    budget: Budget,
    *,
    on_solution: Callable[[cpsat.Values, int], object] | None = None,
    on_bound: Callable[[int], object] | None = None,
    **options: Any,
) -> cpsat.Answer:
    """Like `cpsat.run`. A quick pass gives every part a solution, and later passes try for the proofs."""
    parts = split(model)
    if len(parts) < 2:
        return rounding.run(model, budget, on_solution=on_solution, on_bound=on_bound, **options)
    answers, gap = [cpsat.Answer(Status.UNKNOWN)] * len(parts), _FIRST_GAP
    while budget.remaining > 0 and (unproved := [at for at, answer in enumerate(answers) if not _proved(answer)]):
        for left, at in zip(range(len(unproved), 0, -1), unproved, strict=True):
            if known := answers[at].values:
                cpsat.set_hint(parts[at].model, known)
            answer = rounding.run(parts[at].model, budget.part(budget.remaining / left), gap=gap, **options)
            if answer.status is Status.INFEASIBLE:
                return answer
            answers[at] = _better(answers[at], answer)
        whole, gap = _joined(model, parts, answers), 0.0
        if on_bound:
            on_bound(whole.bound)
        if on_solution and whole.values is not None:
            on_solution(whole.values, whole.objective)
        if budget.remaining < budget.effort / 20:
            break
    return _joined(model, parts, answers)


def _proved(answer: cpsat.Answer) -> bool:
    return answer.values is not None and answer.objective <= answer.bound


def _better(old: cpsat.Answer, new: cpsat.Answer) -> cpsat.Answer:
    best = new if old.values is None or (new.values is not None and new.objective < old.objective) else old
    bound = new.bound if old.values is None else old.bound if new.values is None else max(old.bound, new.bound)
    return cpsat.Answer(best.status, best.values, best.objective, bound)


def _joined(model: cp_model.CpModel, parts: list[Part], answers: list[cpsat.Answer]) -> cpsat.Answer:
    if any(answer.values is None for answer in answers):
        return cpsat.Answer(Status.UNKNOWN)
    values, offset = np.zeros(len(model.proto.variables), dtype=np.int64), round(model.proto.objective.offset)
    for part, answer in zip(parts, answers, strict=True):
        values[part.variables] = answer.values or []
    objective, bound = (offset + sum(getattr(answer, name) for answer in answers) for name in ("objective", "bound"))
    return cpsat.Answer(Status.OPTIMAL if objective <= bound else Status.FEASIBLE, values.tolist(), objective, bound)


def split(model: cp_model.CpModel) -> list[Part]:
    """The parts that share no constraint. A model that is not all linear, or not separable, gives none."""
    proto, size = model.proto, len(model.proto.variables)
    if size < 2 * _SMALLEST or not all(constraint.has_linear() for constraint in proto.constraints):
        return []
    scopes = [
        [*c.linear.vars, *(max(literal, ~literal) for literal in c.enforcement_literal)] for c in proto.constraints
    ]
    links = np.array([(0, 0), *((scope[0], other) for scope in scopes for other in scope[1:])]).T
    _, labels = csgraph.connected_components(sparse.coo_array((np.ones(links.shape[1]), links), (size, size)))
    labels = np.unique(np.where(np.bincount(labels)[labels] < _SMALLEST, -1, labels), return_inverse=True)[1]
    if not labels.any():
        return []
    parts, place = [Part(cp_model.CpModel(), []) for _ in range(labels.max() + 1)], []
    for index, (label, variable) in enumerate(zip(labels.tolist(), proto.variables, strict=True)):
        place.append(len(parts[label].variables))
        parts[label].variables.append(index)
        parts[label].model.proto.variables.add().domain.extend(list(variable.domain))
    for constraint, scope in zip(proto.constraints, scopes, strict=True):
        copy = parts[labels[scope[0]] if scope else 0].model.proto.constraints.add()
        copy.enforcement_literal.extend([place[e] if e >= 0 else ~place[~e] for e in constraint.enforcement_literal])
        copy.linear.vars.extend([place[index] for index in constraint.linear.vars])
        copy.linear.coeffs.extend(list(constraint.linear.coeffs))
        copy.linear.domain.extend(list(constraint.linear.domain))
    for index, coefficient in zip(proto.objective.vars, proto.objective.coeffs, strict=True):
        parts[labels[index]].model.proto.objective.vars.append(place[index])
        parts[labels[index]].model.proto.objective.coeffs.append(coefficient)
    return parts
