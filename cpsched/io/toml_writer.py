"""Writing TOML that people can read: lists are filled to the line, not set out one item to a line."""

import re
from typing import Any

import tomli_w

_WIDTH = 120
_PLAIN_LIST = re.compile(r"(?m)^( *)(.*)\[\n((?:\1    [^\[{ \n].*,\n)+)\1\]")


def dumps(data: dict[str, Any]) -> str:
    return _PLAIN_LIST.sub(_filled, tomli_w.dumps(_without_nulls(data)))


def _filled(match: re.Match[str]) -> str:
    indent, opening, items = match[1], match[2], [line.strip() for line in match[3].split("\n")[:-1]]
    if len(one_line := f"{indent}{opening}[{' '.join(items)[:-1]}]") < _WIDTH:
        return one_line
    lines = [f"{indent}   "]
    for item in items:
        if len(lines[-1]) + len(item) >= _WIDTH and lines[-1].strip():
            lines.append(f"{indent}   ")
        lines[-1] += f" {item}"
    return "\n".join([f"{indent}{opening}[", *lines, f"{indent}]"])


def _without_nulls(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _without_nulls(item) for key, item in data.items() if item is not None}
    return [_without_nulls(item) for item in data] if isinstance(data, list) else data
