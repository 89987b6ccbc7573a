"""The charts of a benchmark run, as HTML."""

import math
from collections.abc import Iterator, Sequence

from cpsched.bench.metrics import grouped, references
from cpsched.bench.store import Row
from cpsched.report import charts
from cpsched.report.charts import Axis, Points

_GAP = Axis("Gap, % (0.01 stands for less)", 0.01, 1000, logarithmic=True)


def sections(rows: Sequence[Row], target_gap: float) -> Iterator[str]:
    known, settings = references(rows), grouped(rows, lambda row: row.setting)
    seconds = Axis("Seconds", 0.1, max(1, *(row.time_limit for row in rows)), logarithmic=True)
    shares, target = Axis("Runs, %", 0, 100), f"{100 * target_gap:g}%"
    gaps = {row.key: 100 * known[row.fingerprint].gap(row.objective) for row in rows}
    times = {row.key: max(known[row.fingerprint].time_to(row, target_gap), 0.01) for row in rows}
    fastest = {key: min(times[row.key] for row in own) for key, own in grouped(rows, _pairing).items()}
    ratios = {row.key: times[row.key] / fastest[_pairing(row)] for row in rows}

    def profile(title: str, axis: Axis, values: dict[str, float]) -> str:
        lines = {setting: [_cumulative([values[row.key] for row in own], axis)] for setting, own in settings.items()}
        return charts.steps(title, axis, shares, lines)

    yield f"<h2>Performance profiles</h2>{charts.legend(list(settings))}"
    yield profile("Final gap at most", _GAP, gaps)
    yield profile(f"Within {target} after", seconds, times)
    yield profile(f"Time to {target}, against the fastest", Axis("Ratio", 1, 1000, logarithmic=True), ratios)
    yield f"<h2>Convergence</h2>{charts.legend(list(settings))}"
    for name, own in grouped(rows, lambda row: row.instance).items():
        lines: dict[str, list[Points]] = {setting: [] for setting in settings}
        for row in own:
            lines[row.setting].append(
                [(s, 100 * known[row.fingerprint].gap(v)) for s, v, _ in row.trace if v is not None]
            )
        yield charts.steps(name, seconds, _GAP, lines)


def _pairing(row: Row) -> tuple[str, int]:
    return row.fingerprint, row.seed


def _cumulative(values: list[float], axis: Axis) -> Points:
    reached = sorted(value for value in values if math.isfinite(value) and value <= axis.highest)
    return [(axis.lowest, 0), *((value, 100 * count / len(values)) for count, value in enumerate(reached, 1))]
