"""One run: a solver on an instance, in a process of its own, and the check of what it returns."""

import datetime
import functools
import hashlib
import importlib.metadata
import json
import os
import platform
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import attrs
import psutil

from cpsched import __version__, api
from cpsched.bench.process import Ending, supervised
from cpsched.bench.solvers import Solver
from cpsched.bench.store import Row
from cpsched.bench.suites import Instance
from cpsched.core.errors import InputError
from cpsched.core.options import available_cores
from cpsched.core.result import Result, Status
from cpsched.io import files, native, xlsx
from cpsched.io.text import read_bytes, read_text


@attrs.frozen
class Job:
    instance: Instance
    solver: Solver
    seed: int
    time_limit: float
    workers: int
    memory_limit: float | None
    grace: float

    @property
    def key(self) -> str:
        """The same for the same run, and fit to name a file."""
        settings = [self.instance.fingerprint, *attrs.astuple(self.solver), self.workers, self.memory_limit]
        words = f"{self.instance.name}-{self.solver.name}-{self.time_limit:g}s-{self.seed}"
        digest = hashlib.sha256(repr([words, *settings]).encode()).hexdigest()
        return f"{re.sub(r'[^A-Za-z0-9_-]', '_', words)[:120]}-{digest[:8]}"


def execute(job: Job) -> tuple[Row, native.Data | None]:
    """The row, and the result to keep if there is a solution."""
    with tempfile.TemporaryDirectory(prefix="cpsched-") as scratch:
        folder = Path(scratch)
        for name, content in job.instance.files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
        entry, out, log = folder / job.instance.entry, folder / "solution", folder / "log"
        problem = files.read_problem(entry)
        if job.solver.kind != "command":
            api.compile_kernels(problem)
        order = {"problem": str(entry), "out": str(out), "seed": job.seed, "workers": job.workers}
        order |= {"kind": job.solver.kind, "target": job.solver.target, "time_limit": job.time_limit}
        line = [sys.executable, "-m", "cpsched.bench.child", json.dumps(order)]
        ending = supervised(line, log, job.time_limit + job.grace, job.memory_limit)
        row = _blank(job, ending)
        if ending.failure == "crashed" and not out.exists():
            row = attrs.evolve(row, message=_last_words(log) or f"exit code {ending.code}")
        if ending.failure in ("timeout", "memory") or not out.exists():
            return row, None
        try:
            return _judged(row, problem, _claim(problem, out, ending))
        except InputError as error:
            return attrs.evolve(row, status="illegal", message=str(error).replace(f"{folder}{os.sep}", "")), None


def failed(job: Job, message: str) -> Row:
    """The row of a run whose machine was lost."""
    return attrs.evolve(_blank(job, Ending("crashed", 1, 0, 0)), message=message)


def _last_words(log: Path) -> str:
    with log.open("rb") as file:
        file.seek(max(log.stat().st_size - 2000, 0))
        return file.read().decode(errors="replace").strip().rpartition("\n")[2][-300:]


def _blank(job: Job, ending: Ending) -> Row:
    return Row(
        key=job.key,
        instance=job.instance.name,
        fingerprint=job.instance.fingerprint,
        solver=job.solver.name,
        seed=job.seed,
        time_limit=job.time_limit,
        options={"workers": job.workers, "memory_limit": job.memory_limit, job.solver.kind: job.solver.target},
        status=ending.failure or "unknown",
        seconds=round(ending.seconds, 3),
        peak_megabytes=round(ending.megabytes),
        ended=datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        versions=_versions(),
        hardware=_hardware(),
    )


def _claim(problem: Any, out: Path, ending: Ending) -> Result[Any]:
    if out.is_file() and not xlsx.recognises(read_bytes(out)) and native.recognises(read_text(out)):
        return files.read_result(out)
    return Result(status=Status.FEASIBLE, solution=files.read_solution(problem, out), seconds=round(ending.seconds, 3))


def _judged(row: Row, problem: Any, claim: Result[Any]) -> tuple[Row, native.Data | None]:
    """Nothing that a solver says of its solution is believed. Its bound is recorded, to be held against all others."""
    row = attrs.evolve(row, seconds=claim.seconds, bound=claim.bound)
    if claim.solution is None:
        return attrs.evolve(row, status="infeasible" if claim.status is Status.INFEASIBLE else "unknown"), None
    verdict = api.check(problem, claim.solution)
    if verdict.broken:
        return attrs.evolve(row, status="illegal", message=str(verdict.broken[0])), native.result_data(claim)
    objective, optimal = verdict.objective, claim.status is Status.OPTIMAL
    bound = objective if optimal and claim.bound is None else claim.bound
    optimal = optimal and bound is not None and bound >= objective
    trace = [attrs.astuple(point) for point in claim.trace if point.objective is None or point.objective >= objective]
    if not any(found == objective for _, found, _ in trace):
        trace.append((claim.seconds, objective, bound))
    message = "" if claim.objective in (None, objective) else f"it claimed {claim.objective}"
    status = Status.OPTIMAL if optimal else Status.FEASIBLE
    kept = attrs.evolve(claim, status=status, objective=objective, penalties=verdict.penalties)
    row = attrs.evolve(row, status=status.value, objective=objective, bound=bound, trace=trace, message=message)
    return row, native.result_data(kept)


@functools.cache
def _versions() -> dict[str, str]:
    packages = {name: importlib.metadata.version(name) for name in ("ortools", "numba", "numpy", "scipy")}
    return {"cpsched": __version__, "python": platform.python_version(), **packages}


@functools.cache
def _hardware() -> dict[str, Any]:
    described = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", described.read_text()) if described.exists() else []
    return {
        "processor": next(iter(models), platform.processor() or platform.machine()),
        "cores": available_cores(),
        "gigabytes": round(psutil.virtual_memory().total / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
    }
