"""A kit for property-testing roster rules. It needs the `testing` extra."""

try:
    import hypothesis as _hypothesis  # noqa: F401
except ImportError as error:
    raise ImportError("cpsched.testing needs hypothesis: pip install 'cpsched[testing]'") from error

from cpsched.testing.rule_strategies import rules
from cpsched.testing.strategies import bare_problems, problems, rosters
from cpsched.testing.verify import model_cost, verify_rule

__all__ = ["bare_problems", "model_cost", "problems", "rosters", "rules", "verify_rule"]
