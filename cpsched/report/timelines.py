"""What happens within each day, as HTML: shifts with their breaks, and figures beside their targets."""

import html
from collections.abc import Iterator, Sequence

import numpy as np

from cpsched.core import clock
from cpsched.core.verdict import count
from cpsched.report import charts
from cpsched.report.charts import Axis
from cpsched.report.grids import tints
from cpsched.report.view import Series, Spell, View

_MOST_BARS, _MOST_CHARTS = 5000, 200


def _hours(first: int, last: int) -> Axis:
    step = next((hours for hours in (1, 2, 3, 4) if last - first <= 60 * 7 * hours), 6)
    return Axis("", first / 60, last / 60, step=step, words=lambda hour: clock.time_of(round(60 * hour)))


def shifts(view: View) -> Iterator[str]:
    by_day: dict[int, list[tuple[range, Spell]]] = {}
    for spell in view.spells:
        if spell.times:
            by_day.setdefault(spell.day, []).append((spell.times, spell))
    if not by_day:
        return
    spans = [times for own in by_day.values() for times, _ in own]
    axis, classes = _hours(min(s.start for s in spans), max(s.stop for s in spans)), tints(view.spells)
    ruler = "".join(f'<span style="left:{axis.share(tick):.2%}">{axis.words(tick)}</span>' for tick in axis.ticks())
    yield '<h2>The day, shift by shift</h2><p class="note">A dark block is a break.</p>'
    bars = 0
    for day, own in sorted(by_day.items()):
        if bars > _MOST_BARS:
            yield f'<p class="note">From {view.days.label(day)} on, the times are in the workbook alone.</p>'
            return
        own.sort(key=lambda entry: [(part.start, part.stop) for part in (entry[0], *entry[1].breaks)])
        title = f"{view.days.label(day)}: {count(sum(spell.people for _, spell in own), 'shift')}"
        yield f'<details{" open" * (not bars and len(own) < 60)}><summary>{title}</summary><table class="timeline">'
        yield f'<thead><tr><th>Who<th>Shift<th class="track">{ruler}<th>Breaks</thead><tbody>'
        yield from (_bar(axis, times, spell, classes[spell.kind]) for times, spell in own)
        yield "</table></details>"
        bars += len(own)


def _bar(axis: Axis, times: range, spell: Spell, tint: str) -> str:
    def block(part: range, style: str) -> str:
        left, right = axis.share(part.start / 60), axis.share(part.stop / 60)
        return f'<i class="{style}" style="left:{left:.2%};width:{right - left:.2%}"></i>'

    blocks = block(times, tint) + "".join(block(pause, "pause") for pause in spell.breaks)
    who = count(spell.people, "person") if spell.who is None else html.escape(spell.who)
    return f'<tr><td>{who}<td>{html.escape(spell.timed_name)}<td class="track">{blocks}<td>{spell.break_times}'


def staffing(all_series: Sequence[Series]) -> Iterator[str]:
    names = ["At work", "Needed"][: 1 + any(len(series.target) for series in all_series)]
    yield f"<h2>Cover</h2>{charts.legend(names)}"
    for series in all_series:
        up = Axis("People", 0, 1.05 * max(5, *series.found, *series.target))
        yield from _daily(series, up, 1, _MOST_CHARTS // len(all_series))


def service(series: Series) -> Iterator[str]:
    yield f"<h2>Service level</h2>{charts.legend(['Delivered', 'Target'])}"
    lowest = min(
        min(pair) for pair in zip(series.found, series.target, strict=True) if pair[1] or not any(series.target)
    )
    yield from _daily(series, Axis("Answered in time, %", max(10 * int(10 * lowest) - 10, 0), 100), 100, _MOST_CHARTS)


def _daily(series: Series, up: Axis, scale: float, most: int) -> Iterator[str]:
    """A chart for each day on which anything happens."""
    periods, days = series.periods, series.periods.days
    across = _hours(*periods.span)
    lines = [scale * np.reshape(values, (len(days), -1)) for values in (series.found, series.target) if len(values)]
    hours = np.linspace(across.lowest, across.highest, lines[0].shape[1], endpoint=False).tolist()
    busy = [day for day in range(len(days)) if lines[-1][day].any() or (scale == 1 and lines[0][day].any())]
    for day in busy[: max(most, 1)]:
        title = ", ".join(filter(None, [series.title, days.label(day) * (len(days) > 1 or bool(days.start))]))
        shown = np.flatnonzero(lines[-1][day]) if scale != 1 else range(len(hours))
        points = [[(hours[step], line[day, step]) for step in shown] for line in lines]
        until = across.highest if shown[-1] + 1 == len(hours) else hours[shown[-1] + 1]
        yield charts.steps(title, across, up, {str(n): [own] for n, own in enumerate(points)}, until=until)
    if len(busy) > max(most, 1):
        yield f'<p class="note">From {days.label(busy[max(most, 1)])} on, the figures are in the workbook alone.</p>'
