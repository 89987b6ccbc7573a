"""The JSON Schema of cpsched's own files, made from the same validators that read them."""

import inspect
from typing import Any

import attrs

from cpsched.core.fields import whole
from cpsched.io import native, propositions
from cpsched.io.codec import FAMILY_KEY, held, is_root, parameters
from cpsched.io.native import Data
from cpsched.io.plan_file import Sources
from cpsched.logic import Proposition
from cpsched.periods.rules import Doing
from cpsched.planning import PlanProblem
from cpsched.rostering.rules.logic import Works


def json_schema() -> Data:
    """The schema of problem and result files, with every family of rules that is defined by now."""
    definitions: Data = {}
    files = {**native.KINDS, native.RESULT: native.StoredResult}
    heading = {"$schema": {"type": "string"}, "version": {"const": native.VERSION}}
    extra = dict.fromkeys(native.KINDS, heading) | {native.RESULT: heading | {key: {} for key in native.HEADLINES}}
    tables = {name: _table(kind, definitions, extra[name]) for name, kind in files.items()}
    plan = tables[PlanProblem.kind]
    plan["properties"] |= _table(Sources, definitions)["properties"]
    plan["required"] = [key for key in plan["required"] if key not in ("calls", "employees")]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A cpsched problem or result",
        "type": "object",
        "required": ["version"],
        **_choice("kind", tables),
        "$defs": definitions,
    }


def _choice(key: str, tables: dict[str, Data]) -> Data:
    """One of several tables, told apart by a key. Unlike `oneOf`, this lets an editor point at the mistake."""
    cases = [
        {
            "if": {"properties": {key: {"const": name}}, "required": [key]},
            "then": table | {"properties": {key: {}, **table["properties"]}},
        }
        for name, table in tables.items()
    ]
    return {"allOf": [{"type": "object", "properties": {key: {"enum": list(tables)}}, "required": [key]}, *cases]}


def _table(kind: Any, definitions: Data, extra: Data | None = None) -> Data:
    for inner in held(kind).values():
        _define(inner, definitions)
    known = {field.alias: getattr(field.validator, "schema", {}) for field in attrs.fields(kind)}
    keys = parameters(kind)
    return {
        "description": (inspect.getdoc(kind) or "").partition("\n")[0],
        "type": "object",
        "properties": (extra or {}) | {key: known.get(key, whole(1).schema) for key in keys},
        "required": [key for key, parameter in keys.items() if parameter.default is parameter.empty],
        "additionalProperties": False,
    }


def _define(kind: Any, definitions: Data) -> None:
    if kind.__name__ in definitions or not attrs.has(kind):
        return
    definitions[kind.__name__] = {}
    if is_root(kind):
        families = {name: _table(family, definitions) for name, family in vars(kind)["families"].items()}
        definitions[kind.__name__] = _choice(FAMILY_KEY, families)
    elif kind is Proposition:
        definitions["Proposition"] = propositions.SCHEMA
        _define(Works, definitions)
        _define(Doing, definitions)
    else:
        definitions[kind.__name__] = _table(kind, definitions)
