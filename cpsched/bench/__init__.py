"""Running solvers on suites of instances: each run in a process of its own, each solution checked and kept."""

from cpsched.bench.download import fetch
from cpsched.bench.reports import report
from cpsched.bench.runner import run
from cpsched.bench.solvers import Solver
from cpsched.bench.store import Row, read_rows

__all__ = ["Row", "Solver", "fetch", "read_rows", "report", "run"]
