"""Named people within the day, on two workers: python -m benchmarks.people PART."""

from pathlib import Path
from typing import Any

import attrs

from benchmarks.measure import ROOT, choose, heading, row, solved
from cpsched import read_problem
from cpsched.breaks import compare_uplift
from cpsched.periods import Unbroken
from scripts.make_instances import tuerker


def _table(cases: dict[str, Any], seconds: float, methods: tuple[str, ...] = ("auto",)) -> None:
    heading("Instance", "Method", "Status", "Objective", "Bound", "Wall, s", "Peak MB")
    for name, problem in cases.items():
        for method in methods:
            run = solved(problem, seconds, "--method", method)
            row(
                [
                    name,
                    method,
                    run["status"],
                    run["objective"],
                    run["bound"],
                    f"{run['wall']:.1f}",
                    round(run["megabytes"]),
                ]
            )


def _shipped(*names: str) -> dict[str, Path]:
    return {name: ROOT / "instances" / f"{name}.toml" for name in names}


def breaks() -> None:
    _table({**_shipped("tuerker-76", "tuerker-185"), "2,000 operators": tuerker(2000)}, 60)
    for name, path in _shipped("tuerker-76", "tuerker-185").items():
        print(f"\n{name}: {compare_uplift(read_problem(path), workers=2)}")


def break_models() -> None:
    """Model 2b beside Model 2a, both given the headcounts and nothing else."""
    _table(_shipped("tuerker-76", "tuerker-185"), 60, ("intervals", "time-indexed"))


def periods() -> None:
    shipped = _shipped(*(f"dano-{number}" for number in range(1, 6)))
    problems = {f"{name}, strict": read_problem(path) for name, path in shipped.items()}
    _table(shipped | {name: attrs.evolve(p, rules=[Unbroken(), *p.rules[1:]]) for name, p in problems.items()}, 60)


def seniority() -> None:
    _table(_shipped("thompson-100"), 60, ("auto", "cpsat"))


if __name__ == "__main__":
    choose(breaks, break_models, periods, seniority)
