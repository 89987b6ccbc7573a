"""The process of one run. It ends, with all that it started, as soon as the runner does."""

import importlib
import json
import os
import runpy
import shlex
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

import attrs
import psutil

from cpsched import api
from cpsched.bench.process import kill
from cpsched.core.result import Result, Status
from cpsched.io import files


def main(order: dict[str, Any]) -> int:
    threading.Thread(target=_follow_the_runner, daemon=True).start()
    options = {name: order[name] for name in ("time_limit", "seed", "workers")}
    if order["kind"] == "command":
        words = shlex.split(order["target"])
        for name in ("problem", "out", *options):
            words = [word.replace(f"{{{name}}}", str(order[name])) for word in words]
        return subprocess.run(words, stdin=subprocess.DEVNULL, check=False).returncode
    problem = files.read_problem(order["problem"])
    if order["kind"] == "method":
        result = api.solve(problem, method=order["target"], **options)
    else:
        result = _call(order["target"], problem, options)
    files.write_result(result, order["out"])
    return 0


def _follow_the_runner() -> None:
    """The runner holds the other end of standard input, which closes however the runner ends."""
    os.read(0, 1)
    kill(psutil.Process())


def _call(target: str, problem: Any, options: dict[str, Any]) -> Result[Any]:
    module, _, name = target.rpartition(":")
    if module.endswith(".py"):
        sys.path.insert(0, str(Path(module).parent))
    function = (runpy.run_path(module) if module.endswith(".py") else vars(importlib.import_module(module)))[name]
    started = time.monotonic()
    found = function(problem, **options)
    seconds = round(time.monotonic() - started, 3)
    if not isinstance(found, Result):
        found = Result(status=Status.UNKNOWN if found is None else Status.FEASIBLE, solution=found, seconds=seconds)
    solution = found.solution
    if solution is not None and not isinstance(solution, problem.solution_type):
        solution = problem.solution_type(solution)
    return attrs.evolve(found, solution=solution, seconds=seconds)


if __name__ == "__main__":
    code = main(json.loads(sys.argv[1]))
    sys.stdout.flush()
    os._exit(code)
