"""Reports of a benchmark run."""

from collections.abc import Sequence

from cpsched.bench import plots, tables
from cpsched.bench.metrics import in_order
from cpsched.bench.runner import audit
from cpsched.bench.store import Row
from cpsched.core.errors import InputError, unknown
from cpsched.core.fields import real
from cpsched.report.page import page
from cpsched.report.tables import NOTATIONS, as_csv, as_html

FORMATS = {".txt": "text", ".csv": "csv", ".md": "markdown", ".tex": "latex", ".html": "html"}


def report(rows: Sequence[Row], format: str = "text", *, against: Sequence[Row] = (), target_gap: float = 0.01) -> str:
    """As "text", "markdown", "latex", "html" with charts, or "csv" with a line for each run.

    `against` holds another run's rows, for a paired comparison. A run has reached its target within `target_gap`.
    """
    if format not in FORMATS.values():
        raise unknown("format", format, FORMATS.values())
    if not rows:
        raise InputError("the run has no rows yet")
    real(0, 1000).check("target_gap", target_gap)
    rows = in_order(rows)
    audit([*rows, *against])
    compared = [tables.comparison(rows, in_order(against))] if against else []
    if format == "csv":
        return as_csv(compared[0] if compared else tables.every_run(rows, target_gap))
    parts = [tables.summary(rows, target_gap), *compared, tables.by_instance(rows, target_gap), tables.remarks(rows)]
    parts = [part for part in parts if part.rows]
    if format == "html":
        return page("Benchmark run", [*map(as_html, parts), *plots.sections(rows, target_gap)])
    return "\n\n".join(map(NOTATIONS[format], parts)) + "\n"
