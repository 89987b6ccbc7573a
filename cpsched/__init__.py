"""Workforce scheduling with constraint programming. Names load on first use, which keeps `import cpsched` quick."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cpsched._public import *  # noqa: F403

__version__ = "0.1.0"

__all__ = [  # noqa: F405
    "ANY", "OFF", "WORK",
    "Apart", "Available", "Balance", "Cover", "Days", "DisagreementError", "Employee", "Explanation", "Gap",
    "InputError", "Keep", "Leave", "Logic", "Pattern", "Progress", "Request", "Requirement", "Rest", "Result",
    "Rolling", "Roster", "RosterProblem", "Rule", "Run", "SameShift", "Shift", "Status", "Together", "Total",
    "Verdict", "Violation", "WholeWeekends",
    "build_model", "check", "explain", "json_schema", "read_problem", "read_result", "read_solution", "replan",
    "solve", "works", "write_calendars", "write_problem", "write_result", "write_solution",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'cpsched' has no attribute '{name}'")
    return getattr(importlib.import_module("cpsched._public"), name)


def __dir__() -> list[str]:
    return __all__
