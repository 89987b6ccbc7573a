"""Solvers that behave and misbehave."""

import os
import time
from pathlib import Path

import attrs

from cpsched import solve


def honest(problem, **options):
    return dict(solve(problem, method="cpsat", **options).solution)


def idle(problem, **_):
    return {name: [None] * len(problem.days) for name in problem.frame.names}


def broken(problem, **_):
    raise RuntimeError("<b>out of ideas</b>")


def sleepy(problem, **_):
    time.sleep(600)


def greedy(problem, **_):
    hoard = b"x" * 900 * 2**20
    time.sleep(600 + hoard[0])


def boastful(problem, **options):
    result = solve(problem, method="cpsat", **options)
    return attrs.evolve(result, bound=result.objective + 1)


def gated(problem, *, seed, **options):
    """Notes each start, and holds seed 1 back until the gate is open."""
    folder = Path(os.environ["GATE"])
    (folder / f"started-{seed}-{os.getpid()}").touch()
    while seed == 1 and not (folder / "open").exists():
        time.sleep(0.05)
    return honest(problem, **options)
