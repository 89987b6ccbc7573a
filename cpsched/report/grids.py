"""People or headcounts by day, as HTML tables in blocks that fit a printed page."""

import html
from collections.abc import Callable, Iterator, Mapping, Sequence

from cpsched.core.days import Days
from cpsched.core.verdict import Verdict
from cpsched.report.view import Headcount, Spell, View

_TINTS = 8
_CHARACTERS = 150
"""About what fits across a page, beside the names."""


def tints(spells: Sequence[Spell]) -> dict[str, str]:
    """A class for each kind of shift. The colour only helps: the name is always there too."""
    return {kind: f"t{number % _TINTS}" for number, kind in enumerate(sorted({spell.kind for spell in spells}))}


def roster(view: View, names: Sequence[str], verdict: Verdict) -> Iterator[str]:
    worked: dict[tuple[str | None, int], list[Spell]] = {}
    for spell in view.spells:
        worked.setdefault((spell.who, spell.day), []).append(spell)
    marks = {(v.who, v.day): "!!" if v.hard else "!" for v in sorted(verdict.violations, key=lambda v: v.hard)}
    classes = tints(view.spells)

    def cell(name: str, day: int) -> str:
        own, mark = worked.get((name, day), []), marks.get((name, day))
        text = "<br>".join(html.escape(spell.name) for spell in own) + (f" <b>{mark}</b>" if mark else "")
        return f'<td class="{classes[own[0].kind]}">{text}' if own else f"<td>{text}"

    yield "<h2>Roster</h2>"
    if any(name is not None and day is not None for name, day in marks):
        yield '<p class="note"><b>!</b> marks the first day of a penalty, and <b>!!</b> that of a broken hard rule.</p>'
    yield from _blocks(view.days, "Employee", names, cell, max((len(spell.name) for spell in view.spells), default=1))


def cover(days: Days, headcounts: Mapping[str, Mapping[int, Headcount]]) -> Iterator[str]:
    def cell(label: str, day: int) -> str:
        if day not in headcounts[label]:
            return "<td>"
        found, at_least, at_most = headcounts[label][day]
        if found < at_least:
            return f'<td class="short">{found}/{at_least}&#9660;'
        if at_most is not None and found > at_most:
            return f'<td class="over">{found}/{at_most}&#9650;'
        return f"<td>{found}/{at_least}"

    yield '<h2>Cover</h2><p class="note">People there / people wanted. &#9660; is too few, and &#9650; too many.</p>'
    yield from _blocks(days, "Counted", list(headcounts), cell, 3)


def _blocks(days: Days, title: str, rows: Sequence[str], cell: Callable[[str, int], str], width: int) -> Iterator[str]:
    size = 7 * min(max(_CHARACTERS // (7 * (width + 2)), 1), 4)
    for first in range(0, len(days), size):
        block = range(first, min(first + size, len(days)))
        corner = f"{title}, from {days.date(first)}" if days.start else title
        heading = "".join(
            f"<th{' class=weekend' * (days.weekday(day) in days.weekend)}>{days.weekday(day)}<br>"
            f"{date.day if (date := days.date(day)) else day}"
            for day in block
        )
        body = "\n".join(f"<tr><th>{html.escape(row)}{''.join(cell(row, day) for day in block)}" for row in rows)
        yield (
            f'<div class="block" style="--rows:{len(rows) + 2}"><table class="days">'
            f"<thead><tr><th>{corner}{heading}</thead>\n<tbody>{body}</table></div>"
        )
