"""Propositions as nested tables, each with one key: its operator. Nothing is ever evaluated as code."""

from collections.abc import Callable
from typing import Any

from cpsched import logic
from cpsched.core.errors import InputError, shorten, unknown
from cpsched.core.fields import LARGEST, whole
from cpsched.logic.terms import DEEPEST, Expression, as_expression, as_proposition

_LISTS: dict[str, Callable[[list[Expression]], Expression]] = {
    "and": logic.all_of,
    "or": logic.any_of,
    "+": logic.sum_of,
}
_PAIRS: dict[str, Callable[[Expression, Expression], Expression]] = {
    "implies": logic.implies,
    "iff": logic.iff,
    "*": lambda left, right: right * left,
    "<=": lambda left, right: left <= right,
    ">=": lambda left, right: left >= right,
    "==": lambda left, right: left == right,
}
_COUNTS = {"at_least": logic.at_least, "at_most": logic.at_most, "exactly": logic.exactly}
_NUMBER = whole(-LARGEST)

_TERM = {"$ref": "#/$defs/Proposition"}
_TERMS = {"type": "array", "items": _TERM}
_OPERANDS = {
    "works": {"anyOf": [{"$ref": "#/$defs/Works"}, {"$ref": "#/$defs/Doing"}]},
    "not": _TERM,
    **dict.fromkeys(_LISTS, _TERMS),
    **dict.fromkeys(_PAIRS, _TERMS | {"minItems": 2, "maxItems": 2}),
    **dict.fromkeys(_COUNTS, _TERMS | {"prefixItems": [_NUMBER.schema], "minItems": 1}),
}
SCHEMA = {
    "anyOf": [
        {"type": "boolean"},
        _NUMBER.schema,
        {
            "type": "object",
            "properties": _OPERANDS,
            "additionalProperties": False,
            "minProperties": 1,
            "maxProperties": 1,
        },
    ]
}


def to_data(term: Expression, atom: Callable[[Any], Any]) -> Any:
    if term.op == "constant":
        return term.args[0]
    if term.op == "atom":
        return {"works": atom(term.args[0])}
    parts = [to_data(part, atom) for part in term.args]
    return {term.op: parts[0] if term.op == "not" else parts}


def from_data(data: Any, atom: Callable[[Any], Any]) -> Expression:
    try:
        return as_proposition(_term(data, atom, DEEPEST))
    except TypeError as error:
        raise InputError(shorten(str(error), 200)) from None


def _term(data: Any, atom: Callable[[Any], Any], room: int) -> Expression:
    if isinstance(data, int):
        _NUMBER.check("a constant", int(data))
        return as_expression(data)
    if not (isinstance(data, dict) and len(data) == 1):
        raise InputError(f'expected a table with one operator, such as "and" or "works", not {shorten(repr(data))}')
    if not room:
        raise InputError(f"a proposition may nest at most {DEEPEST} deep")
    ((op, operands),) = data.items()
    if op not in _OPERANDS:
        raise unknown("operator", op, _OPERANDS)
    if op == "works":
        return logic.atom(atom(operands))
    if op == "not":
        return ~as_proposition(_term(operands, atom, room - 1))
    if not isinstance(operands, list) or (op in _PAIRS and len(operands) != 2):
        raise InputError(f'"{op}" takes a list of {"two " * (op in _PAIRS)}terms')
    parts = [_term(operand, atom, room - 1) for operand in operands]
    if op in _COUNTS:
        if not operands or type(operands[0]) is not int:
            raise InputError(f'"{op}" takes a list of a whole number and then the propositions')
        return _COUNTS[op](operands[0], parts[1:])
    return _LISTS[op](parts) if op in _LISTS else _PAIRS[op](*parts)
