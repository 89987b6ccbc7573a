"""What each part of the fast path adds: python -m benchmarks.ablation FOLDER."""

import sys
from typing import Any
from unittest import mock

from cpsched import Result, Roster, RosterProblem, bench, solve
from cpsched.rostering.search.fast import Search

_INSTANCES = [f"Instance{number}" for number in (8, 12, 13, 15, 18, 19)]


def _without(parts: list[str], problem: RosterProblem, options: dict[str, Any]) -> Result[Roster]:
    """The dives get the time of the parts that are left out."""
    plan = Search._plan

    def reduced(*arguments: Any) -> list[Any]:
        return [shares._replace(**dict.fromkeys(parts, 0)) for shares in plan(*arguments)]

    with mock.patch.object(Search, "_plan", reduced):
        return solve(problem, **options)


def search_alone(problem: RosterProblem, **options: Any) -> Result[Roster]:
    return _without(["relax", "polish", "prove"], problem, options)


def with_recombination(problem: RosterProblem, **options: Any) -> Result[Roster]:
    return _without(["relax", "prove"], problem, options)


def with_the_bound(problem: RosterProblem, **options: Any) -> Result[Roster]:
    return _without(["polish"], problem, options)


if __name__ == "__main__":
    names = [function.__name__ for function in (search_alone, with_recombination, with_the_bound)]
    solvers = [bench.Solver.function(name, f"benchmarks.ablation:{name}") for name in names]
    rows = bench.run("nrp", sys.argv[1], only=_INSTANCES, solvers=[*solvers, "auto"], seeds=[0, 1], time_limits=[6])
    print(bench.report(rows, "markdown"))
