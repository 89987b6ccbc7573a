"""A page that needs no other file and runs no script."""

import html
from collections.abc import Iterable

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; max-width: 78rem; margin: 2rem auto; padding: 0 1rem }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem; break-after: avoid }
.wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .6rem; text-align: left; border-bottom: 1px solid #ddd }
th { border-bottom: 2px solid #888; vertical-align: bottom }
.number { text-align: right; white-space: nowrap }
.note { color: #555; font-size: .9rem }
.legend span { margin-right: 1.2rem; white-space: nowrap }
figure { display: inline-block; width: 360px; max-width: 100%; margin: .5rem 1rem .5rem 0; break-inside: avoid }
figcaption { font-weight: 600 }
svg text { font-size: 11px; text-anchor: middle; fill: #333 }
svg text.end { text-anchor: end }
svg .grid { stroke: #e2e2e2 }
"""


def page(title: str, parts: Iterable[str]) -> str:
    """`parts` are HTML."""
    head = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{html.escape(title)}</title>\n<style>{_STYLE}</style>\n<h1>{html.escape(title)}</h1>",
    ]
    return "\n".join([*head, *parts, "</html>\n"])
