"""A benchmark run on disk: a file for each row, and one for each solution.

A row is written last and atomically, so whenever the runner is killed, a run is either there whole or not at all.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs
import filelock

from cpsched.core.errors import InputError, at
from cpsched.core.fields import NAME, POSITIVE, WHOLE, Expect, Table, freeze, list_of, one_of, real
from cpsched.io import native
from cpsched.io.codec import from_data, to_data
from cpsched.io.output import write_text, writing
from cpsched.io.text import Source, read_text

VERSION = 1
KIND = "benchmark row"

_FIGURE = real(-1e300, 1e300)
_TABLE = Expect("a table", lambda value: isinstance(value, Table), {})
_TEXT = Expect("text", lambda value: isinstance(value, str), {})
_POINT = Expect(
    "",
    lambda p: (
        isinstance(p, tuple) and len(p) == 3 and _FIGURE.test(p[0]) and all(v is None or _FIGURE.test(v) for v in p)
    ),
    {},
)
_STATUSES = ("optimal", "feasible", "infeasible", "unknown", "illegal", "crashed", "timeout", "memory")


@attrs.frozen(kw_only=True)
class Row:
    """One run. Its `objective` is the checker's, and None unless its solution is legal."""

    key: str = attrs.field(validator=NAME)
    instance: str = attrs.field(validator=_TEXT)
    fingerprint: str = attrs.field(validator=NAME)
    solver: str = attrs.field(validator=NAME)
    seed: int = attrs.field(validator=WHOLE)
    time_limit: float = attrs.field(validator=POSITIVE)
    options: Any = attrs.field(converter=freeze, validator=_TABLE)
    status: str = attrs.field(validator=one_of(*_STATUSES))
    objective: float | None = attrs.field(default=None, validator=_FIGURE)
    bound: float | None = attrs.field(default=None, validator=_FIGURE)
    seconds: float = attrs.field(validator=_FIGURE)
    peak_megabytes: float = attrs.field(validator=_FIGURE)
    trace: Any = attrs.field(default=(), converter=freeze, validator=list_of(_POINT, "a list of three numbers each"))
    """Seconds, objective and bound."""
    message: str = attrs.field(default="", validator=_TEXT)
    ended: str = attrs.field(validator=NAME)
    versions: Any = attrs.field(converter=freeze, validator=_TABLE)
    hardware: Any = attrs.field(converter=freeze, validator=_TABLE)

    @property
    def setting(self) -> str:
        return f"{self.solver}, {self.time_limit:g} s"


@contextmanager
def opened(folder: Source) -> Iterator[None]:
    """Make a run's folder, and keep other runners out of it."""
    with writing(folder):
        for part in ("rows", "solutions"):
            Path(folder, part).mkdir(parents=True, exist_ok=True)
        try:
            held = filelock.FileLock(Path(folder, "lock"), timeout=0).acquire()
        except filelock.Timeout:
            raise InputError("another runner is working in this folder", str(folder)) from None
    with held:
        yield


def save(folder: Source, row: Row, result: native.Data | None) -> None:
    if result is not None:
        write_text(Path(folder, "solutions", f"{row.key}.json"), native.dumps(result, toml=False))
    data = {"version": VERSION, "kind": KIND, **to_data(row)}
    write_text(Path(folder, "rows", f"{row.key}.json"), native.dumps(data, toml=False))


def read_rows(folder: Source) -> list[Row]:
    """The rows that a run's folder holds so far."""
    if not Path(folder, "rows").is_dir():
        raise InputError("this is not the folder of a benchmark run", str(folder))
    return [_read(path) for path in sorted(Path(folder, "rows").glob("*.json"))]


def _read(path: Path) -> Row:
    with at(path):
        data = native.loads(read_text(path))
        if data.pop("kind", None) != KIND:
            raise InputError("this is not a benchmark row")
        native.require_version(data.pop("version", None), VERSION)
        row: Row = from_data(Row, data)
        return row
