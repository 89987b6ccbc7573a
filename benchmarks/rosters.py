"""Rosters on two workers, beyond what `cpsched bench` measures: python -m benchmarks.rosters PART."""

import random
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.measure import ROOT, choose, command, data, heading, row, solved
from cpsched import Cover, read_problem, write_problem


def call_centre(seconds: float = 60) -> None:
    heading("Method", "Objective", "Bound")
    for method in ("auto", "cpsat"):
        run = solved(ROOT / "instances" / "call-centre-month.toml", seconds, "--method", method)
        row([method, run["objective"], run["bound"]])


def conflict(seconds: float = 10) -> None:
    """Conflicts planted in Instance12: one within a person's own rules, and one between cover and days off."""
    problem = read_problem(data("nrp", "Instance12.txt"))
    planted = {
        "One person must work days 3 to 10": Cover(at_least=1, who=problem.employees[7].name, days="3..10"),
        "Everyone must work on day 9": Cover(at_least=len(problem.employees), days=9),
        "45 people must work on every weekend day": Cover(at_least=45, days="weekend"),
    }
    heading("Planted", "Conflict", "Minimal", "Relaxation", "Smallest", "Wall, s")
    for words, rule in planted.items():
        with tempfile.TemporaryDirectory() as folder:
            write_problem(problem.with_rules(rule), path := Path(folder, "planted.json"))
            run = command("explain", path, "--time-limit", seconds, "--workers", 2)
        row(
            [words, len(run["conflict"]), run["minimal"], len(run["relaxation"]), run["smallest"], f"{run['wall']:.1f}"]
        )


def invariance(seconds: float = 10) -> None:
    """The same instances with ids renamed, rows shuffled and weights multiplied by 1,000."""
    heading("Instance", "As published", "Renamed", "Shuffled", "Weights x 1,000")
    for number in (8, 13, 15, 19):
        text = data("nrp", f"Instance{number}.txt").read_text()
        objectives = []
        for change in (str, _renamed, _shuffled, _heavier):
            with tempfile.TemporaryDirectory() as folder:
                (path := Path(folder, "changed.txt")).write_text(change(text))
                objectives.append(solved(path, seconds)["objective"])
        row([f"Instance{number}", *objectives])


def _by_section(text: str, change: Callable[[str, list[str]], list[str]]) -> str:
    lines = "\n".join(line for line in text.splitlines() if line.strip() and not line.startswith("#"))
    sections = (section.splitlines() for section in lines.split("SECTION_")[1:])
    return "\n".join(line for name, *rows in sections for line in (f"SECTION_{name}", *change(name, rows)))


def _renamed(text: str) -> str:
    def rename(match: re.Match[str]) -> str:
        return f"x{random.Random(match[0]).getrandbits(40)}"

    return _by_section(text, lambda _, rows: [re.sub(r"[A-Za-z]\w*", rename, line) for line in rows])


def _shuffled(text: str) -> str:
    return _by_section(text, lambda name, rows: random.Random(name).sample(rows, len(rows)))


def _heavier(text: str) -> str:
    def weighted(name: str, rows: list[str]) -> list[str]:
        kept = [line.split(",") for line in rows]
        heavier = [",".join([*cells[:3], *(f"{cell}000" for cell in cells[3:])]) for cells in kept]
        return heavier if name.endswith(("REQUESTS", "COVER")) else rows

    return _by_section(text, weighted)


if __name__ == "__main__":
    choose(call_centre, conflict, invariance)
