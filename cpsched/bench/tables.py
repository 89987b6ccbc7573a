"""The tables of a benchmark run."""

import math
import statistics
from collections.abc import Iterable, Sequence

from cpsched.bench.metrics import grouped, references
from cpsched.bench.store import Row
from cpsched.core.errors import InputError
from cpsched.report.tables import Table


def _percent(share: float | None) -> str | None:
    return None if share is None or math.isinf(share) else f"{share:.2%}"


def _mean(values: Iterable[float | None]) -> float | None:
    """Of those that there are."""
    finite = [value for value in values if value is not None and math.isfinite(value)]
    return statistics.fmean(finite) if finite else None


def _figure(value: float | None) -> str | None:
    return None if value is None or math.isinf(value) else f"{value:.2f}".rstrip("0").rstrip(".")


def summary(rows: Sequence[Row], target_gap: float) -> Table:
    known, lines = references(rows), []
    for setting, own in grouped(rows, lambda row: row.setting).items():
        runs = [(row, known[row.fingerprint]) for row in own]
        gaps = [reference.gap(row.objective) for row, reference in runs]
        lines.append(
            [
                setting,
                len(own),
                sum(row.objective is not None for row in own),
                _percent(_mean(gaps)),
                sum(gap <= 0 for gap in gaps),
                sum(gap <= target_gap for gap in gaps),
                sum(row.status == "optimal" for row in own),
                sum(-0.02 <= reference.gap(row.bound) < math.inf for row, reference in runs),
                _percent(_mean(reference.primal_integral(row) for row, reference in runs)),
            ]
        )
    heading = ["Solver", "Runs", "Legal", "Mean gap", "Best known reached", f"Within {100 * target_gap:g}%", "Proved"]
    machines = {
        f"{r.hardware.get('processor')}, {r.options.get('workers')} workers, cpsched {r.versions.get('cpsched')}"
        for r in rows
    }
    note = f"The mean gap is over legal runs. {'; '.join(sorted(machines))}."
    return Table("Summary", [*heading, "Bound within 2%", "Primal integral"], lines, note)


def by_instance(rows: Sequence[Row], target_gap: float) -> Table:
    known, lines = references(rows), []
    for (name, setting), own in grouped(rows, lambda row: (row.instance, row.setting)).items():
        reference, statuses = known[own[0].fingerprint], grouped(own, lambda row: row.status)
        objective = _mean(row.objective for row in own)
        lines.append(
            [
                name,
                setting,
                reference.value,
                _figure(objective),
                _percent(reference.gap(objective)),
                _figure(max((row.bound for row in own if row.bound is not None), default=None)),
                ", ".join(status if len(own) == 1 else f"{len(runs)} {status}" for status, runs in statuses.items()),
                _figure(statistics.median(reference.time_to(row, target_gap) for row in own)),
                _percent(_mean(reference.primal_integral(row) for row in own)),
                _figure(_mean(row.seconds for row in own)),
                max(row.peak_megabytes for row in own),
            ]
        )
    heading = [
        "Instance",
        "Solver",
        "Best known",
        "Objective",
        "Gap",
        "Bound",
        "Status",
        f"Seconds to {100 * target_gap:g}%",
    ]
    sources = "; ".join(dict.fromkeys(reference.source for reference in known.values()))
    note = f"Over seeds: the mean objective, the best bound and the median time to the target. Best known: {sources}."
    return Table("By instance", [*heading, "Primal integral", "Seconds", "Peak MB"], lines, note)


def remarks(rows: Sequence[Row]) -> Table:
    known, lines = references(rows), []
    for row in rows:
        record = known[row.fingerprint].gap(row.objective) < 0
        if row.message or record or row.status in ("timeout", "memory"):
            words = f"below the best known: solutions/{row.key}.json" if record else row.message
            lines.append([row.instance, row.setting, row.seed, row.status, words])
    return Table("Remarks", ["Instance", "Solver", "Seed", "Status", "Remark"], lines)


def every_run(rows: Sequence[Row], target_gap: float) -> Table:
    """A line for each run, with plain numbers."""
    known, fields = (
        references(rows),
        ["instance", "solver", "time_limit", "seed", "status", "objective", "bound", "seconds"],
    )
    fields += ["peak_megabytes", "fingerprint", "message"]
    lines = []
    for row in rows:
        reference = known[row.fingerprint]
        measures = [reference.gap(row.objective), reference.time_to(row, target_gap), reference.primal_integral(row)]
        lines.append(
            [*(getattr(row, name) for name in fields), *reference, *(None if math.isinf(m) else m for m in measures)]
        )
    return Table("Runs", [*fields, "best_known", "source", "gap", "seconds_to_target", "primal_integral"], lines)


def comparison(ours: Sequence[Row], theirs: Sequence[Row]) -> Table:
    """Each setting of one run against the same in another, or against all of the other's if it has none such."""
    known, others, lines = references([*ours, *theirs]), grouped(theirs, lambda row: row.setting), []
    for setting, own in grouped(ours, lambda row: row.setting).items():
        for rival in [setting] if setting in others else others:
            paired = {(row.fingerprint, row.seed): row for row in others[rival]}
            pairs = [(row, paired[key]) for row in own if (key := (row.fingerprint, row.seed)) in paired]
            gaps = [[known[row.fingerprint].gap(row.objective) for row in pair] for pair in pairs]
            better, worse = sum(a < b for a, b in gaps), sum(a > b for a, b in gaps)
            if pairs:
                counts = [len(pairs), better, len(pairs) - better - worse, worse]
                lines.append(
                    [
                        setting,
                        rival,
                        *counts,
                        _percent(_mean(a - b for a, b in gaps)),
                        f"{_sign_test(better, worse):.4f}",
                    ]
                )
    if not lines:
        raise InputError("the two runs have no instance and seed in common")
    note = "Pairs share an instance and a seed. The difference is over legal pairs; p is a two-sided sign test's."
    return Table(
        "Paired comparison",
        ["Solver", "Against", "Pairs", "Better", "Equal", "Worse", "Mean difference in gap", "p"],
        lines,
        note,
    )


def _sign_test(better: int, worse: int) -> float:
    tail = sum(math.comb(better + worse, count) for count in range(min(better, worse) + 1))
    return min(2 * tail / (1 << better + worse), 1.0)
