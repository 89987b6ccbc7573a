"""cpsched's own files: problems and results, in TOML or JSON, each with a `version` and a `kind`."""

import json
import re
import tomllib
from typing import Any

import attrs

from cpsched.breaks import BreakProblem
from cpsched.core.days import Days
from cpsched.core.errors import InputError, at, require_distinct, shorten, unknown
from cpsched.core.fields import Expect, instance_of, list_of, one_of, several
from cpsched.core.problem import Problem
from cpsched.core.result import Progress, Result, Status
from cpsched.io import toml_writer
from cpsched.io.codec import from_data, to_data
from cpsched.io.text import require_few
from cpsched.periods import PeriodProblem
from cpsched.planning import PlanProblem
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.seniority import SeniorityProblem
from cpsched.shifts import ServiceProblem, ShiftProblem

VERSION = 1
KINDS: dict[str, type[Problem[Any]]] = {
    kind.kind: kind
    for kind in (
        RosterProblem,
        ShiftProblem,
        ServiceProblem,
        BreakProblem,
        PeriodProblem,
        SeniorityProblem,
        PlanProblem,
    )
}
RESULT = "result"
HEADLINES = sorted({name for kind in KINDS.values() for name in getattr(kind.solution_type, "headline", ())})
"""Keys at the top of a result that only repeat a part of its solution."""

Data = dict[str, Any]

_DEEPEST = 250
_LONG_KEY = re.compile(
    rf"""(?:^|[{{,])[ \t[]*+(?:(?:[\w -]++|"[^"\n]*+"|'[^'\n]*+') *+\. *+){{{_DEEPEST}}}""", re.MULTILINE
)
"""A dotted key, which tomllib reads in quadratic time."""
_TOML_KEY = re.compile(r'^[ \t]*+("?(version|kind)"?\s*=|\[\[?\s*\w+\s*\]\]?\s*$)', re.MULTILINE)


def recognises(text: str) -> bool:
    return text.lstrip().startswith("{") or _TOML_KEY.search(text) is not None


def loads(text: str) -> Data:
    require_few(text, ",[{=", "values")
    if _LONG_KEY.search(text):
        raise _too_deep()
    try:
        is_json = text.lstrip().startswith("{")
        data: Data = json.loads(text, object_pairs_hook=_table) if is_json else tomllib.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}", f"line {error.lineno}") from None
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).partition(" (at ")
        raise InputError(f"not valid TOML: {cause}", place.rstrip(")")) from None
    except RecursionError:
        raise _too_deep() from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits") from None
    level: list[Any] = [data]
    for _ in range(_DEEPEST):
        children = (item.values() if isinstance(item, dict) else item for item in level)
        level = [child for items in children for child in items if isinstance(child, dict | list)]
    if level:
        raise _too_deep()
    return data


def _too_deep() -> InputError:
    return InputError(f"tables and lists are nested deeper than the limit of {_DEEPEST}")


def _table(pairs: list[tuple[str, Any]]) -> Data:
    require_distinct("key", (key for key, _ in pairs))
    return dict(pairs)


def dumps(data: Data, *, toml: bool) -> str:
    return toml_writer.dumps(data) if toml else json.dumps(data, ensure_ascii=False) + "\n"


def _opened(data: Data) -> tuple[str, Data]:
    """A file's kind and the rest of it, if this release can read its version."""
    rest = {key: item for key, item in data.items() if key not in ("version", "kind", "$schema")}
    for key, example in (("version", VERSION), ("kind", '"roster"')):
        if key not in data:
            raise InputError(f'the key "{key}" is missing: begin the file with {key} = {example}')
    require_version(data["version"], VERSION)
    if data["kind"] not in (*KINDS, RESULT):
        raise unknown("kind", data["kind"], KINDS)
    return data["kind"], rest


def require_version(version: object, newest: int) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f"version must be {newest}, not {shorten(repr(version))}")
    if version > newest:
        raise InputError(f"the file has version {version}, but this cpsched reads up to {newest}: upgrade cpsched")


def problem_data(problem: Problem[Any]) -> Data:
    return {"version": VERSION, "kind": problem.kind, **to_data(problem)}


def problem_from(data: Data) -> Problem[Any]:
    kind, rest = _opened(data)
    if kind == RESULT:
        raise InputError("this file holds a result, not a problem")
    problem: Problem[Any] = from_data(KINDS[kind], rest)
    return problem


def result_data(result: Result[Any]) -> Data:
    return {
        "version": VERSION,
        "kind": RESULT,
        "status": result.status.value,
        "objective": result.objective,
        "bound": result.bound,
        "seconds": result.seconds,
        "penalties": dict(result.penalties),
        **{name: to_data(getattr(result.solution, name)) for name in getattr(result.solution, "headline", ())},
        "notes": list(result.notes),
        "trace": [attrs.asdict(point) for point in result.trace],
        "solution": None if result.solution is None else _solution_data(result.solution),
    }


def _solution_data(solution: Any) -> Data:
    kind = next(name for name, problem in KINDS.items() if type(solution) is problem.solution_type)
    if isinstance(solution, Roster):
        return {"kind": kind, "days": to_data(solution.days), "rows": to_data(solution)}
    return {"kind": kind, **to_data(solution)}


def _expect(words: str, kinds: Any, schema: Data) -> Expect:
    return Expect(words, lambda value: isinstance(value, kinds) and not isinstance(value, bool), schema)


_NUMBER = _expect("a number", int | float, {"type": ["number", "null"]})
_TABLE = _expect("a table", dict, {"type": ["object", "null"]})
_COSTS = Expect(
    "a number for each rule",
    lambda value: isinstance(value, dict) and all(map(_NUMBER.test, value.values())),
    {"type": "object", "additionalProperties": {"type": "number"}},
)


@attrs.frozen(kw_only=True)
class StoredProgress:
    seconds: float = attrs.field(validator=_NUMBER)
    objective: float | None = attrs.field(default=None, validator=_NUMBER)
    bound: float | None = attrs.field(default=None, validator=_NUMBER)


@attrs.frozen(kw_only=True)
class StoredResult:
    status: str = attrs.field(validator=one_of(*Status))
    objective: float | None = attrs.field(default=None, validator=_NUMBER)
    bound: float | None = attrs.field(default=None, validator=_NUMBER)
    seconds: float = attrs.field(validator=_NUMBER)
    penalties: Data | None = attrs.field(default=None, validator=_COSTS)
    notes: tuple[str, ...] = attrs.field(
        default=(), converter=several, validator=list_of(_expect("text", str, {"type": "string"}), "a list of texts")
    )
    trace: tuple[StoredProgress, ...] = attrs.field(
        default=(), converter=several, validator=list_of(instance_of(StoredProgress), "a list of tables")
    )
    solution: Data | None = attrs.field(default=None, validator=_TABLE)


@attrs.frozen(kw_only=True)
class _StoredRoster:
    days: Days | None = attrs.field(default=None, validator=instance_of(Days))
    rows: Data = attrs.field(validator=_TABLE)


def result_from(data: Data) -> Result[Any]:
    kind, rest = _opened(data)
    if kind != RESULT:
        raise InputError("this file holds a problem, not a result")
    stored = from_data(StoredResult, {key: item for key, item in rest.items() if key not in HEADLINES})
    with at("solution"):
        solution = None if stored.solution is None else _solution_from(dict(stored.solution))
    return Result(
        status=Status(stored.status),
        solution=solution,
        objective=stored.objective,
        bound=stored.bound,
        seconds=stored.seconds,
        penalties=stored.penalties or {},
        trace=tuple(Progress(*attrs.astuple(point)) for point in stored.trace),
        notes=stored.notes,
    )


def _solution_from(data: Data) -> Any:
    if (kind := data.pop("kind", None)) not in tuple(KINDS):
        raise unknown("kind", kind, KINDS)
    if KINDS[kind].solution_type is Roster:
        stored = from_data(_StoredRoster, data)
        return Roster(stored.rows, stored.days)
    return from_data(KINDS[kind].solution_type, data)
