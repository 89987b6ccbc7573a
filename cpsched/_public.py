"""Where the names in `cpsched.__all__` live. None of these modules loads a solver."""

# ruff: noqa: F401, F403
from cpsched.api import build_model, check, explain, replan, solve
from cpsched.core.days import Days
from cpsched.core.errors import DisagreementError, InputError
from cpsched.core.explanation import Explanation, Requirement
from cpsched.core.result import Progress, Result, Status
from cpsched.core.verdict import Verdict, Violation
from cpsched.io.files import read_problem, read_result, read_solution, write_problem, write_result
from cpsched.io.schema import json_schema
from cpsched.report.calendars import write_calendars
from cpsched.report.outputs import write_solution
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.rules import *
from cpsched.rostering.staff import ANY, OFF, WORK, Employee, Shift
