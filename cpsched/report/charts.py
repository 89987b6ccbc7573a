"""Step charts as inline SVG. Lines differ in their dashes as well as their colours."""

import html
import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

Points = Sequence[tuple[float, float]]

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555", "#e69f00", "#56b4e9")
_DASHES = ("none", "7 3", "2 3", "9 3 2 3", "13 4")
_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 360, 220, 52, 20, 10, 40


class Axis(NamedTuple):
    label: str
    lowest: float
    highest: float
    logarithmic: bool = False
    step: float | None = None
    words: Callable[[float], str] = "{:g}".format

    def share(self, value: float) -> float:
        """Where a value lies, from 0 to 1. Values beyond the ends lie on them."""
        scale = math.log if self.logarithmic else float
        clipped = min(max(value, self.lowest), self.highest)
        return (scale(clipped) - scale(self.lowest)) / (scale(self.highest) - scale(self.lowest))

    def ticks(self) -> list[float]:
        if self.logarithmic:
            return [
                10.0**n for n in range(math.ceil(math.log10(self.lowest)), math.floor(math.log10(self.highest)) + 1)
            ]
        span = self.highest - self.lowest
        step = self.step or next(
            s for factor in (1, 2, 5, 10) if span / (s := factor * 10.0 ** math.floor(math.log10(span / 5))) <= 6
        )
        return [n * step for n in range(math.ceil(self.lowest / step), math.floor(self.highest / step + 1e-9) + 1)]


def _stroke(index: int) -> str:
    colour, dashes = _COLOURS[index % len(_COLOURS)], _DASHES[index % len(_DASHES)]
    return f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'


def legend(names: Sequence[str]) -> str:
    entries = (
        f'<span><svg width="36" height="10"><path d="M0 5H36" {_stroke(index)}/></svg> {html.escape(name)}</span>'
        for index, name in enumerate(names)
    )
    return f'<p class="legend">{" ".join(entries)}</p>'


def steps(
    title: str, across: Axis, up: Axis, series: Mapping[str, Sequence[Points]], *, until: float = math.inf
) -> str:
    """Each line holds its value until its next point, and its last `until` a place or the right edge."""
    right, bottom = _WIDTH - _RIGHT, _HEIGHT - _BOTTOM

    def x(value: float) -> str:
        return f"{_LEFT + across.share(value) * (right - _LEFT):.1f}"

    def y(value: float) -> str:
        return f"{bottom - up.share(value) * (bottom - _TOP):.1f}"

    parts = [
        *(f'<path class="grid" d="M{x(tick)} {_TOP}V{bottom}"/>' for tick in across.ticks()),
        *(f'<path class="grid" d="M{_LEFT} {y(tick)}H{right}"/>' for tick in up.ticks()),
        *(f'<text x="{x(tick)}" y="{bottom + 14}">{across.words(tick)}</text>' for tick in across.ticks()),
        *(f'<text class="end" x="{_LEFT - 5}" y="{y(tick)}" dy="4">{up.words(tick)}</text>' for tick in up.ticks()),
        f'<text x="{(_LEFT + right) / 2}" y="{_HEIGHT - 6}">{html.escape(across.label)}</text>',
        f'<text transform="translate(11 {(_TOP + bottom) / 2}) rotate(-90)">{html.escape(up.label)}</text>',
    ]
    for index, lines in enumerate(series.values()):
        for first, *rest in filter(None, lines):
            path = f"M{x(first[0])} {y(first[1])}{''.join(f'H{x(a)}V{y(b)}' for a, b in rest)}H{x(until)}"
            parts.append(f'<path d="{path}" {_stroke(index)}/>')
    name = html.escape(title)
    picture = f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{name}">{"".join(parts)}</svg>'
    return f"<figure><figcaption>{name}</figcaption>{picture}</figure>"
