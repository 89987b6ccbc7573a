"""The report of a solution: one page."""

import html
from collections import Counter
from collections.abc import Iterator, Sequence

from cpsched.core.exact import exact, plain
from cpsched.core.verdict import Verdict, count
from cpsched.report import grids, timelines
from cpsched.report.page import page
from cpsched.report.tables import Table, as_html
from cpsched.report.view import View

_MOST_VIOLATIONS = 500


def solution_page(title: str, view: View, names: Sequence[str], verdict: Verdict, summary: str) -> str:
    return page(title, _parts(view, names, verdict, summary))


def _parts(view: View, names: Sequence[str], verdict: Verdict, summary: str) -> Iterator[str]:
    yield f'<p class="summary">{html.escape(summary)}</p>'
    if verdict.broken:
        yield _listed("Broken hard rules", verdict, hard=True)
    if names and (len(view.days) > 1 or not view.staffing):
        yield from grids.roster(view, names, verdict)
    yield from timelines.shifts(view)
    if view.headcounts:
        yield from grids.cover(view.days, view.headcounts)
    if view.staffing:
        yield from timelines.staffing(view.staffing)
    if view.service:
        yield from timelines.service(view.service)
    if verdict.penalties:
        yield as_html(
            Table("Penalties by rule", ["Rule", "Cost"], [[r, f"{c:,}"] for r, c in verdict.penalties.items()])
        )
    if names:
        yield as_html(_people(view, names, verdict))
    if len(verdict.broken) < len(verdict.violations):
        yield _listed("Penalties one by one", verdict, hard=False)


def _people(view: View, names: Sequence[str], verdict: Verdict) -> Table:
    shifts = Counter(spell.who for spell in view.spells)
    costs: dict[str | None, Counter[str]] = {}
    for violation in verdict.violations:
        if violation.cost:
            costs.setdefault(violation.who, Counter())[violation.rule] += exact(violation.cost)  # type: ignore[assignment]
    rows = []
    for name in names:
        own = costs.get(name, Counter())
        rules = "; ".join(f"{rule}: {plain(cost):,}" for rule, cost in own.most_common(5)) + "; ..." * (len(own) > 5)
        rows.append([name, shifts[name], f"{plain(own.total()):,}", rules])
    return Table("Penalties by person", ["Employee", "Shifts", "Cost", "By rule"], rows)


def _listed(title: str, verdict: Verdict, *, hard: bool) -> str:
    found = sorted((violation for violation in verdict.violations if violation.hard == hard), key=lambda v: -v.cost)
    rows = [[v.rule, v.who or "", v.when or "", v.message, *[f"{v.cost:,}"] * (not hard)] for v in found]
    note = f"And {count(len(rows) - _MOST_VIOLATIONS, 'other')}." * (len(rows) > _MOST_VIOLATIONS)
    return as_html(Table(title, ["Rule", "Who", "When", "What", *["Cost"] * (not hard)], rows[:_MOST_VIOLATIONS], note))
