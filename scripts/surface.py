"""Print the public surface, a promise to a line: python -m scripts.surface > tests/released/surface.txt."""

import argparse
import enum
import functools
import importlib
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

from cpsched.cli.arguments import parser
from cpsched.rostering.frame import Frame
from cpsched.rostering.model import RosterModel
from cpsched.rostering.sheet import Sheet

MODULES = ("", ".bench", ".breaks", ".logic", ".periods", ".planning", ".queueing", ".seniority", ".shifts", ".testing")
_GIVEN = (Frame, Sheet, RosterModel)
"""What a rule of a user's own is handed."""


def surface() -> list[str]:
    modules = [importlib.import_module(f"cpsched{name}") for name in MODULES]
    names = (line for m in modules for name in m.__all__ for line in _named(f"{m.__name__}.{name}", getattr(m, name)))
    given = (line for kind in _GIVEN for line in _members(kind.__name__, kind))
    return [*names, *given, *_flags()]


@functools.cache
def _documented() -> set[str]:
    """A method or property is public if the manual shows it. A module that is run as a script is neither."""
    manual = "".join(page.read_text(encoding="utf-8") for page in Path(__file__).parent.parent.glob("docs/**/*.md"))
    return set(re.findall(r"[`.]([a-z]\w*)", re.sub(r"-m [\w.]+", "", manual)))


def _named(name: str, item: Any) -> Iterator[str]:
    if isinstance(item, enum.EnumType):
        yield f"{name}: {', '.join(f'{member.name} = {member.value}' for member in item.__members__.values())}"  # type: ignore[var-annotated]
    elif not callable(item):
        yield f"{name} = {item!r}"
    else:
        yield f"{name}{_signature(item)}"
    if inspect.isclass(item) and not isinstance(item, enum.EnumType):
        yield from _members(name, item)


def _members(name: str, item: Any) -> Iterator[str]:
    fields = attrs.fields_dict(item) if attrs.has(item) else {}
    ours = (base for base in item.__mro__ if base.__module__.startswith("cpsched"))
    for member in sorted({key for base in ours for key in vars(base) if key in _documented() - set(fields)}):
        found = inspect.getattr_static(item, member)
        if inspect.isfunction(found) or isinstance(found, classmethod):
            yield f"{name}.{member}{_signature(getattr(item, member))}"
        elif isinstance(found, property | functools.cached_property) or inspect.ismemberdescriptor(found):
            yield f"{name}.{member}"


def _signature(item: Any) -> str:
    try:
        parameters = inspect.signature(item).parameters.values()
    except ValueError:
        return ""
    bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])
    return re.sub("<function .*? at 0x\\w+>", "...", str(bare))


def _flags() -> Iterator[str]:
    commands = next(action for action in parser()._actions if isinstance(action, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions[1:]:
            choices = f" {{{','.join(action.choices)}}}" if action.choices else ""
            yield f"cpsched {name} {'/'.join(action.option_strings) or action.metavar}{choices} = {action.default!r}"


if __name__ == "__main__":
    print("\n".join(surface()))
