"""Text and tables for people."""

import html
from collections.abc import Iterable, Sequence


def columns(heading: Sequence[str], rows: Sequence[Sequence[object]], numeric: Sequence[bool] = ()) -> str:
    """A table with numbers to the right. Empty columns are left out, and a table without rows is nothing."""
    table = []
    for index, (title, *cells) in enumerate(zip(heading, *rows, strict=True)):
        texts = [title, *map(str, cells)]
        width = max(map(len, texts))
        numbers = numeric[index] if numeric else all(isinstance(cell, int | float) for cell in cells)
        if any(texts[1:]):
            table.append([text.rjust(width) if numbers else text.ljust(width) for text in texts])
    return "\n".join("  ".join(line).rstrip() for line in zip(*table, strict=True))


def html_table(heading: Sequence[str], rows: Iterable[Sequence[object]], numeric: Sequence[bool] = ()) -> str:
    """Whatever a cell holds stays text."""
    classes = [' class="number"' * flag for flag in numeric or [False] * len(heading)]

    def line(tag: str, cells: Sequence[object]) -> str:
        pairs = zip(classes, ("" if cell is None else html.escape(str(cell)) for cell in cells), strict=False)
        return f"<tr>{''.join(f'<{tag}{style}>{cell}</{tag}>' for style, cell in pairs)}</tr>"

    body = "\n".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', heading)}</thead>\n<tbody>{body}</tbody></table>"


def notebook_table(heading: Sequence[str], rows: Sequence[Sequence[object]], most: int = 200) -> str:
    more = f"<p>and {len(rows) - most:,} more rows</p>" * (len(rows) > most)
    return f'<div style="overflow-x: auto">{html_table(heading, rows[:most])}</div>{more}'


def spelled(text: str, known: Iterable[str]) -> str:
    """The known name that a text is, or is but for letter case and spacing. Otherwise the text itself."""
    folded = text.casefold().split()
    matches = [name for name in known if name.casefold().split() == folded]
    return matches[0] if len(matches) == 1 else text
