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
.summary { white-space: pre-wrap }
.block { content-visibility: auto; contain-intrinsic-block-size: auto calc(var(--rows) * 21px); overflow: auto;
  max-height: 90vh; margin-bottom: 1.2rem }
.days, .timeline { font-size: 12px }
.days td, .days th { padding: 1px 5px; border: 1px solid #ccc; text-align: center; white-space: nowrap }
.days thead th { position: sticky; top: 0; background: #fff; box-shadow: 0 1px #888 }
.days thead .weekend { background: #e4e4e4 }
.days th:first-child { position: sticky; left: 0; background: #fff; text-align: left }
.days thead th:first-child { z-index: 1 }
.t0 { background: #cfe6f5 } .t1 { background: #fbe3bd } .t2 { background: #cdeadf } .t3 { background: #f1d9e7 }
.t4 { background: #f7f3b8 } .t5 { background: #dcd8f2 } .t6 { background: #f6d2c2 } .t7 { background: #e0e0e0 }
.short { background: #f6c9b0; font-weight: 700 } .over { background: #f7f3b8 }
summary { cursor: pointer; font-weight: 600; padding: .2rem 0; break-after: avoid }
.timeline { width: 100%; margin-bottom: 1rem }
.timeline td, .timeline th { padding: 1px 14px 1px 0; white-space: nowrap }
.timeline .track { position: relative; width: 100%; min-width: 16rem; padding: 0 }
.timeline .track + * { padding-left: 1.6rem }
.track span { position: absolute; bottom: 1px; transform: translateX(-50%); font-weight: 400 }
.track i { position: absolute; top: 3px; bottom: 3px; box-sizing: border-box; border: 1px solid #555 }
.track .pause { background: #333 }
@page { size: landscape; margin: 12mm }
@media print {
  body { max-width: none; margin: 0; font-size: 12px; print-color-adjust: exact }
  .block, .wide { content-visibility: visible; overflow: visible; max-height: none }
  .days, .timeline { font-size: 9px }
  .days td, .days th { position: static !important; padding: 1px 3px }
  tr, .legend { break-inside: avoid }
  .note, .legend { break-after: avoid }
  figure { width: 300px }
  details::details-content { content-visibility: visible }
}
"""


def page(title: str, parts: Iterable[str]) -> str:
    """`parts` are HTML."""
    head = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{html.escape(title)}</title>\n<style>{_STYLE}</style>\n<h1>{html.escape(title)}</h1>",
    ]
    return "\n".join([*head, *parts, "</html>\n"])
