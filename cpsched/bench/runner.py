"""Running every combination of instances, solvers, seeds and time limits that a folder does not hold yet."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

from cpsched.bench import store, suites
from cpsched.bench.jobs import Job, execute, failed
from cpsched.bench.solvers import Solver
from cpsched.bench.store import Row
from cpsched.core.errors import DisagreementError, InputError, require_distinct, unknown
from cpsched.core.fields import POSITIVE, freeze, several
from cpsched.core.options import Options
from cpsched.io import native
from cpsched.io.text import Source

Outcomes = Iterator[tuple[Row, native.Data | None]]


def run(
    targets: Source | Sequence[Source],
    out: Source,
    *,
    solvers: Sequence[Solver | str] = ("auto",),
    seeds: Sequence[int] = (0,),
    time_limits: Sequence[float] = (60,),
    workers: int = 2,
    memory_limit: float | None = None,
    grace: float = 30,
    only: Sequence[str] = (),
    scheduler: str | None = None,
    on_row: Callable[[Row, int], object] | None = None,
) -> list[Row]:
    """Run suites or files into the folder `out`, and return all its rows. A solver may be a method's name.

    A run is killed above `memory_limit` megabytes, or `grace` seconds after its time limit. `only` holds patterns for
    the names of instances. With the address of a dask `scheduler`, its workers do the runs. `on_row` gets each new row,
    and the number still to come. A bound above a legal solution's cost raises `DisagreementError` at once.
    """
    entered = [Solver.method(solver) if isinstance(solver, str) else solver for solver in several(solvers)]
    _validate(entered, {"memory_limit": memory_limit, "grace": grace})
    settings = [Options(time_limit=t, seed=s, workers=workers) for t in several(time_limits) for s in several(seeds)]
    megabytes = None if memory_limit is None else float(memory_limit)
    combinations = itertools.product(settings, suites.instances(several(targets), several(only)), entered)
    jobs = [
        Job(instance, solver, o.seed, o.seconds, o.workers, megabytes, grace) for o, instance, solver in combinations
    ]
    with store.opened(out):
        rows = store.read_rows(out)
        audit(rows)
        waiting = _waiting(jobs, rows, out)
        outcomes = _on_cluster(waiting, scheduler) if scheduler and waiting else map(execute, waiting)
        for done, (row, result) in enumerate(outcomes, 1):
            store.save(out, row, result)
            rows.append(row)
            if on_row:
                on_row(row, len(waiting) - done)
            audit([other for other in rows if other.fingerprint == row.fingerprint])
    return rows


def _validate(solvers: list[Solver], limits: dict[str, float | None]) -> None:
    require_distinct("solver", (solver.name for solver in solvers))
    methods = dict.fromkeys(method for kind in native.KINDS.values() for method in kind.methods)
    for solver in solvers:
        if solver.kind == "method" and solver.target not in methods:
            raise unknown("method", solver.target, methods)
    for name, limit in limits.items():
        if limit is not None:
            POSITIVE.check(name, freeze(limit))


def _waiting(jobs: list[Job], rows: list[Row], out: Source) -> list[Job]:
    """The jobs without a row. One folder must not hold two different things under one name."""
    keys = {(row.instance, row.solver, row.seed, row.time_limit): row.key for row in rows}
    waiting = {}
    for job in jobs:
        if (key := keys.get((job.instance.name, job.solver.name, job.seed, job.time_limit))) is None:
            waiting[job.key] = job
        elif key != job.key:
            words = f'"{job.solver.name}" on "{job.instance.name}" with another problem, solver or options'
            raise InputError(f"this folder already holds a run of {words}: choose another folder", str(out))
    return list(waiting.values())


def _on_cluster(jobs: list[Job], address: str) -> Outcomes:
    """dask runs a job again if its worker dies, a few times."""
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs the cluster extra: pip install 'cpsched[cluster]'") from None
    try:
        client = distributed.Client(address, timeout=20)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot connect to the scheduler: {error}", address) from None
    with client:
        futures = {client.submit(execute, job, pure=False): job for job in jobs}
        for future in distributed.as_completed(futures):
            try:
                yield future.result()
            except distributed.KilledWorker:
                yield failed(futures[future], "each worker that took this run died"), None


def audit(rows: Sequence[Row]) -> None:
    """Raise `DisagreementError` if a run's bound, or its claim that there is no solution, is refuted."""
    cheapest = {known.fingerprint: (known.best_known, "the best known") for known in suites.catalogue()}
    for row in rows:
        cost, _ = cheapest.get(row.fingerprint, (None, ""))
        if row.objective is not None and (cost is None or row.objective < cost):
            cheapest[row.fingerprint] = row.objective, row.key
    for row in rows:
        cost, witness = cheapest.get(row.fingerprint, (None, ""))
        bounds = [row.bound, *(bound for *_, bound in row.trace), math.inf if row.status == "infeasible" else None]
        if cost is not None and (bound := max(filter(None, bounds), default=0)) > cost + 1e-9 * max(cost, 1):
            raise DisagreementError(f"the bound {bound} of {row.key} exceeds the cost {cost} of {witness}")
