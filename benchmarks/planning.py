"""From a bank's calls to a roster, and the time to start: python -m benchmarks.planning PART."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.measure import choose, command, data, heading, row
from cpsched import read_problem, read_result
from cpsched.queueing import SkillGroup, simulate

_PLAN = """
version = 1
kind = "plan"
days = {{ start = 2003-03-03, weeks = 1 }}
forecast = '{calls}'
staff = "staff.csv"
aht_seconds = 240
service_level = 0.8
opening_hours = {{ Mon-Fri = "07:00-21:00" }}
rules = [{{ rule = "rest", hours = 11 }}]

[[templates]]
name = "full"
hours = 8
every = 30
breaks = [
    {{ minutes = 15, window = "01:30-03:00", paid = true }},
    {{ minutes = 30, window = "03:15-05:15" }},
    {{ minutes = 15, window = "05:30-07:00", paid = true }},
]

[[templates]]
name = "part"
hours = [4, 5]
every = 30
breaks = [{{ minutes = 15, window = "01:30-03:00", paid = true }}]
"""
_STAFF = {
    "Anyone works any shift": {",,37.5,": 560},
    "Full-time and part-time contracts": {",30,37.5,full": 320, ",12,25,part": 220},
    "Too few people": {",30,37.5,full": 260, ",12,25,part": 160},
}


def bank() -> None:
    """The first week of the calls, at 240 s a call and 80/20, on two workers. Ten seconds are left for the outputs."""
    levels = ["Lowest level", "The week", "Simulated: the week", "Simulated: the worst quarter-hour"]
    heading("Staff", "People", "Paid hours", "Bound", "Hours short", *levels, "Wall, s", "Peak MB")
    for name, contracts in _STAFF.items():
        with tempfile.TemporaryDirectory() as folder:
            people = [terms for terms, number in contracts.items() for _ in range(number)]
            lines = ["Name,Min hours,Max hours,Shifts", *(f"A{n}{terms}" for n, terms in enumerate(people))]
            Path(folder, "staff.csv").write_text("\n".join(lines))
            (path := Path(folder, "plan.toml")).write_text(_PLAN.format(calls=data("bank_calls.csv").resolve()))
            run = command("plan", path, "--time-limit", 50, "--workers", 2)
            problem, schedule = read_problem(path), read_result(Path(folder, "roster", "result.json")).solution
        quality = [run["paid_hours"], run["bound"], sum(run["short"]) / 4, f"{min(run['service_levels']):.1%}"]
        quality.append(f"{problem.service.queue.evaluate(schedule.staffing).average:.1%}")
        simulated = _simulated(np.array(problem.service.calls), np.reshape(schedule.staffing, (7, -1)).repeat(3, 1))
        row([name, len(people), *quality, *simulated, f"{run['wall']:.1f}", round(run["megabytes"])])


def _simulated(calls: np.ndarray, staffing: np.ndarray) -> list[str]:
    """400 runs of each day, in intervals of five minutes."""
    groups, levels = [SkillGroup("all", {"calls": 240})], []
    for day in range(5):
        runs = simulate(
            {"calls": calls[day]}, groups, {"all": staffing[day]}, interval_seconds=300, replications=400, seed=day
        )
        levels.append([estimate.mean for estimate in runs.by_period])
    quarters = np.average(np.reshape(levels, (-1, 3)), axis=1, weights=calls[:5].reshape(-1, 3))
    return [f"{np.average(levels, weights=calls[:5]):.1%}", f"{quarters.min():.1%}"]


def start() -> None:
    heading("Command", "Median of 20, s")
    for arguments in (["-c", "pass"], ["-c", "import cpsched"], ["-m", "cpsched", "--help"]):
        seconds = []
        for _ in range(20):
            started = time.perf_counter()
            subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True)
            seconds.append(time.perf_counter() - started)
        row([f"`python {' '.join(arguments)}`", f"{statistics.median(seconds):.3f}"])


if __name__ == "__main__":
    choose(bank, start)
