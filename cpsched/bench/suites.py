"""Named suites of instances, where their files are, and the best values known for them."""

import csv
import fnmatch
import functools
import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from cpsched.core.errors import InputError, require_distinct, unknown
from cpsched.core.problem import Problem
from cpsched.io import files, inrc2, native
from cpsched.io.examples import shipped
from cpsched.io.text import Source, read_bytes
from cpsched.planning import PlanProblem

SUITES = ("nrp", "inrc2", "papers")

_HERE = Path(__file__).parent


class Known(NamedTuple):
    suite: str
    path: str
    """Within the suite's folder."""
    best_known: float | None
    source: str
    fingerprint: str


class Instance(NamedTuple):
    """A problem that can be sent to another machine, as files whose names say nothing of it."""

    name: str
    fingerprint: str
    files: dict[str, bytes]
    entry: str


@functools.cache
def catalogue() -> list[Known]:
    with (_HERE / "known.csv").open(encoding="utf-8") as file:
        lines = list(csv.reader(file))[1:]
    return [Known(suite, path, json.loads(best or "null"), *rest) for suite, path, best, *rest in lines]


def fingerprint(problem: Problem[Any]) -> str:
    """A hash of what a file says, however it is written."""
    return hashlib.sha256(json.dumps(native.problem_data(problem), sort_keys=True).encode()).hexdigest()[:24]


def cache(suite: str) -> Path:
    return Path(os.environ.get("CPSCHED_CACHE") or platformdirs.user_cache_path("cpsched"), "instances", suite)


def folder(suite: str) -> Path:
    if suite == "papers":
        return shipped()
    shared = os.environ.get("CPSCHED_DATA")
    places = [cache(suite), *([Path(shared, suite)] if shared else [])]
    if not (found := [place for place in places if place.is_dir()]):
        raise InputError(f'the suite "{suite}" is not here yet: run `cpsched fetch {suite}`')
    return found[0]


def instances(targets: Sequence[Source], only: Sequence[str] = ()) -> list[Instance]:
    """Those of some suites and files whose names match one of the patterns in `only`."""
    paths = [path for target in targets for path in _paths(target)]
    for pattern in only:
        if not any(fnmatch.fnmatchcase(path.stem, pattern) for path in paths):
            raise unknown("instance", pattern, [path.stem for path in paths])
    paths = [path for path in paths if any(fnmatch.fnmatchcase(path.stem, pattern) for pattern in only or ["*"])]
    require_distinct("instance", (path.stem for path in paths))
    return [_packed(path) for path in paths]


def _paths(target: Source) -> Iterator[Path]:
    if target in SUITES:
        yield from (folder(str(target)) / known.path for known in catalogue() if known.suite == target)
    else:
        yield Path(target)


def _packed(path: Path) -> Instance:
    digest = fingerprint(problem := files.read_problem(path))
    if isinstance(problem, PlanProblem):
        whole = native.dumps(native.problem_data(problem), toml=False).encode()
        return Instance(path.stem, digest, {"problem.json": whole}, "problem.json")
    if (parts := inrc2.instance_at(path)) is None:
        return Instance(path.stem, digest, {(entry := f"problem{path.suffix}"): read_bytes(path)}, entry)
    unnamed = inrc2.Instance(Path("problem"), "problem", "0", [str(week) for week in range(len(parts.weeks))])
    contents = {new.as_posix(): read_bytes(old) for new, old in zip(unnamed.files(), parts.files(), strict=True)}
    return Instance(path.stem, digest, contents, f"problem_0_{'-'.join(unnamed.weeks)}")
