"""Plain text for people."""

from collections.abc import Sequence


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
