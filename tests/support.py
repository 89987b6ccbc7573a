"""What several test modules need."""

import itertools
import os
from pathlib import Path

import pytest
from ortools.sat.python import cp_model

from cpsched import Days, Rest, check
from cpsched.planning import PlanProblem
from cpsched.shifts import Break, Template

ROOT = Path(__file__).parent.parent
INSTANCES = ROOT / "instances"
DATA = os.environ.get("CPSCHED_DATA") and Path(os.environ["CPSCHED_DATA"]).resolve()

KINDS = ("roster", "shifts", "service", "breaks", "periods", "seniority", "plan")
AWKWARD = ["=1+1", "<b>", "@x", "-", "+1", "'=x", 'a,"b";c', "007", "../Zoë", "Con", "al", "Al", "2027-01-04", "# 1"]

NRP = """\
# A week of our own, in the benchmark's format.
SECTION_HORIZON
7

SECTION_SHIFTS
E,480,
L,480,E

SECTION_STAFF
Ada,E=7|L=2,2400,1440,4,2,2,1
Ben,E=7|L=7,2400,1440,5,2,1,1
Cy,E=0|L=7,1920,960,5,1,1,0

SECTION_DAYS_OFF
Ada,0
Cy,3,4

SECTION_SHIFT_ON_REQUESTS
Ben,2,L,2

SECTION_SHIFT_OFF_REQUESTS
Ada,3,E,3

SECTION_COVER
""" + "".join(f"{day},{shift},1,100,1\n" for day in range(7) for shift in "EL")

DESK = PlanProblem(
    days=Days("2027-03-29", count=2, timezone="Europe/Berlin"),
    opening_hours="09:00-15:00",
    period_minutes=30,
    calls=[[0] * 9 + [20, 45, 50, 40, 45, 20] + [0] * 9] * 2,
    aht_seconds=240,
    service_level=0.8,
    templates=[Template("long", 5, breaks=[Break(30, "01:30-03:30")]), Template("short", 3)],
    employees=[f"P{number}" for number in range(1, 11)],
    rules=[Rest(hours=11)],
)


def data(*parts):
    """A path into the public data, which is not part of the repository."""
    if not DATA or not DATA.is_dir():
        pytest.skip("needs the benchmark data: set CPSCHED_DATA to its folder")
    return DATA.joinpath(*parts)


def every_roster(problem):
    frame = problem.frame
    cells = [[frame.labels[code] for code in frame.members(frame.able[name])] for name in frame.names]
    for rows in itertools.product(*(itertools.product(own, repeat=len(problem.days)) for own in cells)):
        yield dict(zip(frame.names, rows, strict=True))


def legal_rosters(problem):
    return [roster for roster in every_roster(problem) if check(problem, roster).feasible]


def brute_force(problem):
    """The least cost of a legal roster, or None."""
    verdicts = (check(problem, roster) for roster in every_roster(problem))
    return min((verdict.objective for verdict in verdicts if verdict.feasible), default=None)


def row(text):
    """A row from one letter per day, with a dot for a day off."""
    return [None if letter == "." else letter for letter in text]


def fixed_cost(model, solution):
    """What a model charges for a solution, or None if it refuses it."""
    model.fix(solution)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return round(solver.objective_value, 6) if solver.solve(model.cp) == cp_model.OPTIMAL else None
