"""Frozen classes as plain tables and lists, and back. A class's keys are the names of its arguments."""

import datetime
import inspect
from collections.abc import Mapping
from functools import cache
from typing import Any

import attrs

from cpsched.core.errors import InputError, at, shorten, unknown
from cpsched.core.families import Family
from cpsched.io import propositions
from cpsched.logic import Proposition
from cpsched.rostering.roster import Roster

FAMILY_KEY = "rule"


def to_data(value: Any) -> Any:
    """Fields that have their default are left out."""
    if isinstance(value, Proposition):
        return propositions.to_data(value, to_data)
    if attrs.has(type(value)):
        fields = ((field, getattr(value, field.name)) for field in _fields_in_order(type(value)))
        data = {field.alias: to_data(item) for field, item in fields if not _is_default(field, item)}
        return {FAMILY_KEY: _family(value), **data} if isinstance(value, Family) else data
    if isinstance(value, Roster):
        return {name: [cell or "" for cell in row] for name, row in value.items()}
    if isinstance(value, Mapping):
        return {key: to_data(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [to_data(item) for item in value]
    return value.isoformat() if isinstance(value, datetime.date) else value


def _fields_in_order(kind: Any) -> list["attrs.Attribute[Any]"]:
    return sorted((field for field in attrs.fields(kind) if field.init), key=lambda field: field.kw_only)


def _is_default(field: "attrs.Attribute[Any]", value: object) -> bool:
    return value is None or (type(value) is type(field.default) and value == field.default)


def _family(rule: Family) -> str:
    if rule.families.get(rule.family) is not type(rule):
        raise InputError(f'another class is already known to files as "{rule.family}": rename {type(rule).__name__}')
    return rule.family


def from_data(kind: Any, data: Any) -> Any:
    if not isinstance(data, dict):
        raise InputError(f"expected a table of keys and values, not {shorten(repr(data))}")
    if is_root(kind):
        data = dict(data)
        kind = _rule_class(kind, data.pop(FAMILY_KEY, None))
    keys = parameters(kind)
    for key in data:
        if key not in keys:
            raise unknown("key", key, keys)
    for key, parameter in keys.items():
        if parameter.default is parameter.empty and data.get(key) is None:
            raise InputError(f'the key "{key}" is missing')
    return kind(**{key: _value(kind, key, item) for key, item in data.items() if item is not None})


@cache
def parameters(kind: type) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(kind).parameters


@cache
def held(kind: Any) -> dict[str, type]:
    """By key, the class that a table there stands for."""
    classes = {field.alias: getattr(field.validator, "holds", None) for field in attrs.fields(kind)}
    return {key: inner for key, inner in classes.items() if inner}


def is_root(kind: type) -> bool:
    """Whether a class stands for any of its families."""
    return "families" in vars(kind)


def _rule_class(root: type[Family], family: object) -> Any:
    if family is None:
        raise InputError(
            f'the key "{FAMILY_KEY}" is missing: it names the family, as in {FAMILY_KEY} = "{min(root.families)}"'
        )
    if not isinstance(family, str) or family not in root.families:
        raise unknown("family of rules", family, root.families)
    return root.families[family]


def _value(owner: Any, key: str, data: Any) -> Any:
    if (kind := held(owner).get(key)) is Proposition:
        with at(key):
            return propositions.from_data(data, lambda atom: from_data(owner.atom, atom))
    if kind is None or not attrs.has(kind):
        return data
    if isinstance(data, dict):
        with at(key):
            return from_data(kind, data)
    if isinstance(data, list):
        return [_item(f"{key.removesuffix('s')} {number}", kind, item) for number, item in enumerate(data, 1)]
    return data


def _item(place: str, kind: type, data: Any) -> Any:
    if not isinstance(data, dict):
        return data
    with at(f'{place} "{shorten(name)}"' if isinstance(name := data.get("name"), str) else place):
        return from_data(kind, data)
