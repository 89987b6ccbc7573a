"""A kit for property-testing rules and models. It needs the `testing` extra."""

try:
    import hypothesis as _hypothesis  # noqa: F401
except ImportError as error:
    raise ImportError("cpsched.testing needs hypothesis: pip install 'cpsched[testing]'") from error

from cpsched.testing.people_strategies import awards, day_plans, period_problems, seniority_problems
from cpsched.testing.rule_strategies import rules
from cpsched.testing.shift_strategies import break_problems, shift_problems, timetables
from cpsched.testing.strategies import bare_problems, problems, rosters
from cpsched.testing.verify import model_cost, verify_rule

__all__ = [
    "awards",
    "bare_problems",
    "break_problems",
    "day_plans",
    "model_cost",
    "period_problems",
    "problems",
    "rosters",
    "rules",
    "seniority_problems",
    "shift_problems",
    "timetables",
    "verify_rule",
]
