"""`cpsched fetch`, `bench` and `report`."""

import sys
from argparse import Namespace

from cpsched import bench as runs
from cpsched.bench.reports import FORMATS
from cpsched.core.errors import InputError
from cpsched.io.files import suffix
from cpsched.io.output import write_text


def fetch(given: Namespace) -> int:
    print(runs.fetch(given.suite, given.source, timeout=given.timeout))
    return 0


def bench(given: Namespace) -> int:
    solvers = [
        *map(runs.Solver.method, given.method),
        *(runs.Solver.function(*_named("--function", entry)) for entry in given.function),
        *(runs.Solver.command(*_named("--command", entry)) for entry in given.lines),
    ]
    rows = runs.run(
        given.targets,
        given.out,
        solvers=solvers or ["auto"],
        seeds=given.seed or [0],
        time_limits=given.time_limit or [60],
        workers=given.workers,
        memory_limit=given.memory_limit,
        grace=given.grace,
        only=given.only,
        scheduler=given.scheduler,
        on_row=_announce,
    )
    print(runs.report(rows), end="")
    return 0


def _named(option: str, entry: str) -> tuple[str, str]:
    name, equals, target = entry.partition("=")
    if not equals:
        raise InputError(f'expected NAME=..., not "{entry}"', option)
    return name.strip(), target.strip()


def _announce(row: runs.Row, left: int) -> None:
    outcome = row.status if row.objective is None else f"{row.objective:,}, {row.status}"
    print(f"{row.instance}, {row.setting}, seed {row.seed}: {outcome} ({left:,} to go)", file=sys.stderr, flush=True)


def report(given: Namespace) -> int:
    notation = given.format or (FORMATS.get(suffix(given.out)) if given.out else "text")
    if notation is None:
        raise InputError(f"give --format, or a name that ends in one of {', '.join(FORMATS)}", given.out)
    against = runs.read_rows(given.against) if given.against else ()
    text = runs.report(runs.read_rows(given.folder), notation, against=against, target_gap=given.target_gap)
    if given.out:
        write_text(given.out, text)
    else:
        print(text, end="")
    return 0
