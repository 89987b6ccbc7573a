"""The families of roster rules, one to a module."""

from cpsched.rostering.rules.balance import Balance
from cpsched.rostering.rules.base import Rule
from cpsched.rostering.rules.bounded import Rolling
from cpsched.rostering.rules.company import Apart, Together
from cpsched.rostering.rules.cover import Cover
from cpsched.rostering.rules.gap import Gap
from cpsched.rostering.rules.keep import Keep
from cpsched.rostering.rules.logic import Logic, works
from cpsched.rostering.rules.pattern import Pattern
from cpsched.rostering.rules.request import Available, Leave, Request
from cpsched.rostering.rules.rest import Rest
from cpsched.rostering.rules.run import Run
from cpsched.rostering.rules.same_shift import SameShift
from cpsched.rostering.rules.total import Total
from cpsched.rostering.rules.whole_weekends import WholeWeekends

__all__ = [
    "Apart",
    "Available",
    "Balance",
    "Cover",
    "Gap",
    "Keep",
    "Leave",
    "Logic",
    "Pattern",
    "Request",
    "Rest",
    "Rolling",
    "Rule",
    "Run",
    "SameShift",
    "Together",
    "Total",
    "WholeWeekends",
    "works",
]
