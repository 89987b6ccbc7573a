"""Running the command in a process of its own, and printing tables."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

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


def heading(*cells: str) -> None:
    print()
    row(cells)
    row(["---"] * len(cells))


def row(cells: Iterable[object]) -> None:
    print("|", " | ".join("-" if cell is None else str(cell) for cell in cells), "|", flush=True)
