"""One table in several notations. Whatever a cell holds stays text."""

import html
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cpsched.core.words import columns, html_table
from cpsched.io import table as csv_table

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"} | {c: f"\\{c}" for c in "&%$#_{}"}
_FIGURE = re.compile(r"-?[\d,.]*( ?%| s)?")


class Table(NamedTuple):
    title: str
    heading: Sequence[str]
    rows: Sequence[Sequence[object]]
    note: str = ""

    def texts(self) -> list[list[str]]:
        return [["-" if cell is None else str(cell) for cell in row] for row in self.rows]

    def numeric(self) -> list[bool]:
        return [all(map(_FIGURE.fullmatch, cells)) for _, *cells in zip(self.heading, *self.texts(), strict=True)]


def as_text(table: Table) -> str:
    return "\n".join(filter(None, [table.title, columns(table.heading, table.texts(), table.numeric()), table.note]))


def as_csv(table: Table) -> str:
    return csv_table.dumps([table.heading, *table.rows])


def as_markdown(table: Table) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"[\\|*`<\[&]|(?<!\w)_|_(?!\w)", r"\\\g<0>", text)

    rule = ["---:" if numeric else "---" for numeric in table.numeric()]
    lines = [map(escaped, table.heading), rule, *(map(escaped, row) for row in table.texts())]
    grid = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return "\n\n".join(filter(None, [f"### {escaped(table.title)}", grid, escaped(table.note)]))


def as_latex(table: Table) -> str:
    """It needs the booktabs package."""

    def escaped(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in text)

    heading, *rows = ("{}" + " & ".join(map(escaped, row)) + r" \\" for row in (table.heading, *table.texts()))
    return "\n".join(
        [
            r"\begin{table}",
            rf"\caption{{{escaped(f'{table.title}. {table.note}'.strip())}}}",
            rf"\begin{{tabular}}{{{''.join('lr'[numeric] for numeric in table.numeric())}}}",
            *(r"\toprule", heading, r"\midrule", *rows, r"\bottomrule"),
            r"\end{tabular}",
            r"\end{table}",
        ]
    )


def as_html(table: Table) -> str:
    grid = html_table(table.heading, table.texts(), table.numeric())
    note = f'\n<p class="note">{html.escape(table.note)}</p>' * bool(table.note)
    return f'<h2>{html.escape(table.title)}</h2>\n<div class="wide">{grid}</div>{note}'


NOTATIONS: dict[str, Callable[[Table], str]] = {"text": as_text, "markdown": as_markdown, "latex": as_latex}
