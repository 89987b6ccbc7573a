"""Converters and validators for the fields of frozen data.

Converters only normalise. Validators refuse, naming the field, and carry the JSON Schema of what they accept.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from cpsched.core.errors import InputError, shorten

LARGEST = 10**9
"""The largest count or weight. It keeps CP-SAT's 64-bit sums far from overflow."""
MOST_EMPLOYEES = 100_000

_UNFIT = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
"""What no name may hold, since XML cannot."""


@attrs.frozen(eq=False)
class Expect:
    """A validator: what a field must be, in words, as a test and as a JSON Schema."""

    words: str
    test: Callable[[Any], bool]
    schema: dict[str, Any]
    holds: type | None = None
    """The class that a table in a file stands for in this field."""

    def __call__(self, _instance: object, field: "attrs.Attribute[Any]", value: object) -> None:
        if value is not None or field.default is not None:
            self.check(field.alias or field.name, value)

    def check(self, name: str, value: object) -> None:
        if not self.test(value):
            shown = list(value) if isinstance(value, tuple) else value
            raise InputError(f"{name} must be {self.words}, not {shorten(repr(shown))}")


def whole(lowest: int = 0, highest: int = LARGEST) -> Expect:
    return Expect(
        f"a whole number from {lowest:,} to {highest:,}",
        lambda value: type(value) is int and lowest <= value <= highest,
        {"type": "integer", "minimum": lowest, "maximum": highest},
    )


def real(lowest: float = 0, highest: float = LARGEST) -> Expect:
    return Expect(
        f"a number from {lowest:,} to {highest:,}",
        lambda value: type(value) in (int, float) and lowest <= value <= highest,
        {"type": "number", "minimum": lowest, "maximum": highest},
    )


def one_of(*choices: str) -> Expect:
    return Expect(
        " or ".join(f'"{choice}"' for choice in choices),
        lambda value: isinstance(value, str) and value in choices,
        {"enum": list(choices)},
    )


def list_of(item: Expect, words: str, *, fewest: int = 0) -> Expect:
    """A tuple of items. A file may give one item without the brackets."""
    return Expect(
        words,
        lambda value: isinstance(value, tuple) and len(value) >= fewest and all(map(item.test, value)),
        {"anyOf": [item.schema, {"type": "array", "items": item.schema, "minItems": fewest}]},
        item.holds,
    )


def table_of(item: Expect, words: str) -> Expect:
    return Expect(
        words,
        lambda value: isinstance(value, Table) and all(NAME.test(k) and item.test(v) for k, v in value.items()),
        {"type": "object", "additionalProperties": item.schema},
    )


def either(first: Expect, second: Expect) -> Expect:
    return Expect(
        f"{first.words}; or {second.words}",
        lambda value: first.test(value) or second.test(value),
        {"anyOf": [first.schema, second.schema]},
    )


def instance_of(kind: type, schema: dict[str, Any] | None = None) -> Expect:
    """An instance of another frozen class, whose schema is filed under that class's name."""
    reference = {"$ref": f"#/$defs/{kind.__name__}"}
    return Expect(f"a {kind.__name__}", lambda value: isinstance(value, kind), schema or reference, kind)


WHOLE = whole()
POSITIVE = Expect(
    "a number above 0",
    lambda value: type(value) in (int, float) and 0 < value < math.inf,
    {"type": "number", "exclusiveMinimum": 0},
)
WEIGHT = Expect(
    f"a number from 0 to {LARGEST:,} with at most six decimals",
    lambda value: type(value) in (int, float) and 0 <= value <= LARGEST and round(value, 6) == value,
    real().schema,
)
SHARE = Expect(
    "a share from 0 up to, but not including, 1",
    lambda value: type(value) in (int, float) and 0 <= value < 1,
    {"type": "number", "minimum": 0, "exclusiveMaximum": 1},
)
FLAG = Expect("true or false", lambda value: isinstance(value, bool), {"type": "boolean"})
NAME = Expect(
    "one line of text, not empty and with no space at either end",
    lambda value: isinstance(value, str) and value == value.strip() != "" and not _UNFIT.search(value),
    {"type": "string", "minLength": 1},
)
NAMES = list_of(NAME, "a name or a list of names")
SOME_NAMES = list_of(NAME, "a name or a list of names", fewest=1)


def field_of(owner: Any, name: str) -> Any:
    """A field that takes what another class's field of that name does."""
    field = getattr(attrs.fields(owner), name)
    return attrs.field(default=field.default, converter=field.converter, validator=field.validator)


class Table(Mapping[str, Any]):
    """An immutable, hashable mapping."""

    def __init__(self, items: Mapping[str, Any]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> Any:
        return self._items[key]

    def __iter__(self) -> Any:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


def freeze(value: Any) -> Any:
    """Lists as tuples, mappings as tables, numpy's scalars as Python's and 2.0 as 2, all the way down."""
    if value is None or type(value) in (str, int):
        return value
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) <= LARGEST else value
    if isinstance(value, str | bytes) or attrs.has(type(value)):
        return value
    if isinstance(value, Mapping):
        return Table({key: freeze(item) for key, item in value.items()})
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    return tuple(map(freeze, value)) if isinstance(value, Iterable) else value


def several(value: Any) -> Any:
    """One item or many, as a tuple. None stays None."""
    frozen = freeze(value)
    return frozen if frozen is None or isinstance(frozen, tuple) else (frozen,)
