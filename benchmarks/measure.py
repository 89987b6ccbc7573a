"""Running the command in a process of its own, and printing tables."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from cpsched import write_problem

ROOT = Path(__file__).parent.parent


def data(*parts: str) -> Path:
    if "CPSCHED_DATA" not in os.environ:
        sys.exit("Set CPSCHED_DATA to the folder of the benchmark data.")
    return Path(os.environ["CPSCHED_DATA"], *parts)


def command(*arguments: object) -> dict[str, Any]:
    """The JSON that a command prints, with its `wall` seconds and peak `megabytes`."""
    started = time.monotonic()
    line = [sys.executable, "-m", "cpsched", *map(str, arguments), "--json"]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as process:
        assert process.stdout
        report = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return {**report, "wall": time.monotonic() - started, "megabytes": usage.ru_maxrss / 1024}


def solved(problem: Any, seconds: float, *options: object) -> dict[str, Any]:
    """The report of `cpsched solve` on two workers, for a problem or its file."""
    with tempfile.TemporaryDirectory() as folder:
        if not isinstance(path := problem, Path):
            write_problem(problem, path := Path(folder, "problem.json"))
        return command("solve", path, "--time-limit", seconds, "--workers", 2, *options)


def choose(*parts: Callable[[], None]) -> None:
    """Run the part that the command line names."""
    parser = argparse.ArgumentParser()
    parser.add_argument("part", choices=[part.__name__ for part in parts])
    next(part for part in parts if part.__name__ == parser.parse_args().part)()


def heading(*cells: str) -> None:
    print()
    row(cells)
    row(["---"] * len(cells))


def row(cells: Iterable[object]) -> None:
    print("|", " | ".join("-" if cell is None else str(cell) for cell in cells), "|", flush=True)
