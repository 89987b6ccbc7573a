"""`cpsched init` and `cpsched plan`."""

import contextlib
import json
from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

from cpsched.cli.commands import options_of, solved
from cpsched.core.errors import InputError
from cpsched.core.verdict import count
from cpsched.io import files, native, table
from cpsched.io.examples import shipped
from cpsched.io.output import require_usable, require_writable, write_folder
from cpsched.planning import PlanProblem
from cpsched.report.calendars import PRODUCT, calendars
from cpsched.report.outputs import Outputs

_FILES = ("report.html", "roster.xlsx", "roster.csv", "result.json")


def init(given: Namespace) -> int:
    example = {path.name: path.read_bytes() for path in sorted((shipped() / "plan").iterdir())}
    for path in (Path(given.folder, name) for name in example):
        if path.exists():
            raise InputError("this file is there already: choose another folder", str(path))
    write_folder(given.folder, example)
    print(f"Wrote {', '.join(example)}. Next: cpsched plan {Path(given.folder, 'plan.toml')}")
    return 0


def plan(given: Namespace) -> int:
    options, folder = options_of(given), Path(given.out or Path(given.file).with_name("roster"))
    problem = files.read_problem(given.file)
    if not isinstance(problem, PlanProblem):
        raise InputError(f'this problem is of kind "{problem.kind}", not "plan": use cpsched solve', given.file)
    require_writable(folder, folder=True)
    for path in (folder / name for name in _FILES if folder.is_dir()):
        require_usable(path, given.file)
        if given.start and path.exists() and Path(given.start).exists() and path.samefile(given.start):
            raise InputError("this roster would be overwritten: give another folder with --out", given.start)
    _require_unedited(folder)
    problem, result = solved(problem, options, given)
    lines = [result.summary()]
    try:
        if result.solution is not None:
            outputs = Outputs(problem, result, given.file)
            written = {name: outputs.content(name) for name in _FILES}
            own = calendars(outputs.view, problem.names) if problem.days.start else {}
            write_folder(folder, written | {f"calendars/{name}": content for name, content in own.items()})
            _remove_stale(folder / "calendars", own)
            extra = f" and {count(len(own), 'calendar')}" * bool(own)
            lines = [result.solution.summary(), *lines, f"\nWrote {', '.join(_FILES)}{extra} into {folder}"]
    finally:
        print(json.dumps(native.result_data(result)) if given.json else "\n".join(lines))
    return 0 if result.solution is not None and not any(result.solution.short) else 1


def _require_unedited(folder: Path) -> None:
    """The workbook and the CSV are written with the same roster, so they differ only if someone has edited one."""
    paths = [folder / "roster.xlsx", folder / "roster.csv"]
    if all(path.is_file() for path in paths):
        with contextlib.suppress(InputError):
            first, second = ([line.cells for line in table.read(path, ["roster"])[1:]] for path in paths)
            if first == second:
                return
        edited = max(paths, key=lambda path: path.stat().st_mtime)
        raise InputError(
            "it has been edited, and would be lost: move it, or give another folder with --out", str(edited)
        )


def _remove_stale(folder: Path, current: Collection[str]) -> None:
    """Our own calendars of people who are no longer in the plan."""
    for path in folder.glob("*.ics"):
        with contextlib.suppress(OSError):
            if path.name not in current and PRODUCT.encode() in path.read_bytes():
                path.unlink()
