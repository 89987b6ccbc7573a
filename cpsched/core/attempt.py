"""One call of `solve` while it runs: its limits, its threads, and the best that they have found.

Effort is counted in seconds or, under a work limit, in units of work that stand for about a second each.
Tasks run in rounds. Under a work limit a task's course depends only on what was known when its round began,
which is what makes a seeded run repeatable.
"""

import logging
import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from typing import Any, Generic, TypeVar

from cpsched.core.errors import DisagreementError
from cpsched.core.exact import Exact, exact, plain
from cpsched.core.options import Options
from cpsched.core.problem import Solution
from cpsched.core.result import Progress, Result, Status
from cpsched.core.verdict import Verdict

log = logging.getLogger("cpsched")

Outcome = TypeVar("Outcome")

LAST = b"\xff" * 8
"""The rank of a solution that yields to any other of the same cost."""

_GRACE = 0.3
"""Seconds that a stopped solver gets to wind up. CP-SAT's presolve can take longer, and is left behind."""


class StoppedError(Exception):
    """Raised in a solver's thread to abandon work that the limit has overtaken."""


class Attempt(Generic[Solution]):
    def __init__(self, options: Options, started: float | None = None) -> None:
        self.options = options
        self.best: Solution | None = None
        self.objective: Exact | None = None
        self.bound: Exact | None = None
        self.infeasible = False
        self.further_goals = False
        """Whether goals that come after the objective are still to be proved."""
        self.reserve = 0.0
        """Seconds kept back for checking the answer."""
        self._started = time.monotonic() if started is None else started
        self._extension = 0.0
        self._paused_at: float | None = None
        self._work = 0.0
        self._rank = b""
        self._notes: list[str] = []
        self._trace: list[Progress] = []
        self._interrupted = self._halted = self._closed = False
        self._brakes: set[Callable[[], object]] = set()
        self._lock = threading.RLock()

    # Limits

    @property
    def elapsed(self) -> float:
        return (self._paused_at or time.monotonic()) - self._started

    @property
    def seconds_left(self) -> float:
        return self.options.seconds + self._extension - self.reserve - self.elapsed

    @property
    def remaining(self) -> float:
        """The effort left."""
        limit = self.options.work_limit
        return self.seconds_left if limit is None else limit - self._work

    @property
    def proved(self) -> bool:
        at_bound = self.objective is not None and self.objective <= (self.bound or 0)
        return self.infeasible or (at_bound and not self.further_goals)

    @property
    def stopped(self) -> bool:
        """Whether running tasks should give up now."""
        return self._halted or self.seconds_left <= 0 or (self.proved and not self.options.repeatable)

    @property
    def finished(self) -> bool:
        """Whether another round would be pointless."""
        return self.stopped or self.proved or self.remaining <= 1e-3

    def stop(self) -> None:
        self._halted = True

    def raise_if_stopped(self) -> None:
        if self.stopped:
            raise StoppedError

    @contextmanager
    def loading(self) -> Iterator[None]:
        """Loading the solvers counts against the time limit, but leaves at least half of a short one."""
        yield
        self._extension = max(self.elapsed - self.options.seconds / 2, 0.0)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock, for one-off compilation."""
        self._paused_at = time.monotonic()
        try:
            yield
        finally:
            self._started += time.monotonic() - self._paused_at
            self._paused_at = None

    @contextmanager
    def braking(self, brake: Callable[[], object]) -> Iterator[None]:
        """Have `brake` called, from another thread, if the attempt stops meanwhile."""
        with self._lock:
            self._brakes.add(brake)
        try:
            yield
        finally:
            with self._lock:
                self._brakes.discard(brake)

    # Findings

    def offer(self, solution: Solution, objective: Exact, rank: bytes = b"") -> None:
        """Keep a legal solution if it is the best so far. `rank` settles ties whichever thread comes first."""
        with self._lock:
            if self._closed:
                return
            if self.objective is None or (objective, rank) < (self.objective, self._rank):
                improved = objective != self.objective
                self.best, self.objective, self._rank = solution, objective, rank
                if improved:
                    self._record()

    def raise_bound(self, bound: Exact) -> None:
        with self._lock:
            if not self._closed and (self.bound is None or bound > self.bound):
                self.bound = bound
                self._record()

    def declare_infeasible(self, reason: str = "The hard rules cannot all be met.") -> None:
        """The first reason given is the one reported."""
        if not self.infeasible:
            self.note(reason)
        self.infeasible = True

    def note(self, text: str) -> None:
        log.info(text)
        self._notes.append(text)

    def _record(self) -> None:
        objective, bound = (None if value is None else plain(value) for value in (self.objective, self.bound))
        self._trace.append(Progress(round(self.elapsed, 3), objective, bound))
        if self.options.on_progress:
            self.options.on_progress(self._trace[-1])

    # Running

    def round(self, effort: float, tasks: Sequence[Callable[["Budget"], Outcome]]) -> list[Outcome]:
        """Run tasks side by side, each on a budget of `effort`."""
        budgets = [Budget(self, min(effort, self.remaining)) for _ in tasks]
        with ThreadPoolExecutor(len(tasks), "cpsched") as pool:
            futures = [pool.submit(task, budget) for task, budget in zip(tasks, budgets, strict=True)]
            wait(futures, return_when="FIRST_EXCEPTION")
            self._halted |= any(future.done() and future.exception() for future in futures)
        self._work += max(budget.work for budget in budgets)
        return [future.result() for future in futures]

    def alone(self, effort: float, task: Callable[["Budget"], Outcome]) -> Outcome:
        return self.round(effort, [task])[0]

    def supervise(self, solver: Callable[[], object]) -> None:
        """Run a solver in a thread, and return when it ends, the limit is reached or Ctrl-C is pressed."""
        with self._catching_ctrl_c():
            pool = ThreadPoolExecutor(1, "cpsched")
            future: Future[Any] = pool.submit(solver)
            pool.shutdown(wait=False)
            give_up = math.inf
            while not future.done() and time.monotonic() < give_up:
                wait([future], timeout=0.01)
                if self.stopped:
                    give_up = min(give_up, time.monotonic() + _GRACE)
                    with self._lock:
                        for brake in self._brakes:
                            brake()
        with self._lock:
            self._halted = self._closed = True
        if future.done():
            with suppress(StoppedError):
                future.result()

    @contextmanager
    def _catching_ctrl_c(self) -> Iterator[None]:
        """A handler, since an exception could strike anywhere. A program's own handler is left alone."""

        def interrupt(*_: object) -> None:
            self._interrupted = self._halted = True

        ours = threading.current_thread() is threading.main_thread()
        ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if ours:
            signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        except BaseException:
            self._halted = True
            raise
        finally:
            if ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def conclude(self, check: Callable[[Solution], Verdict]) -> Result[Solution]:
        """The result, after the checker has confirmed everything that the solvers claimed."""
        if self._interrupted:
            self.note("Stopped by Ctrl-C.")
        status = Status.INFEASIBLE if self.infeasible else Status.UNKNOWN
        verdict = None if self.best is None else check(self.best)
        bound = None if self.bound is None or self.infeasible else plain(self.bound)
        if verdict:
            self._confirm(verdict)
            status = Status.OPTIMAL if self.proved else Status.FEASIBLE
            bound = verdict.objective if self.proved else bound
        return Result(
            status=status,
            solution=self.best,
            objective=verdict.objective if verdict else None,
            bound=bound,
            seconds=round(self.elapsed, 3),
            penalties=verdict.penalties if verdict else {},
            trace=tuple(self._trace),
            notes=tuple(self._notes),
        )

    def _confirm(self, verdict: Verdict) -> None:
        assert self.objective is not None
        if verdict.broken:
            raise DisagreementError(f"the solver's answer is illegal: {verdict.broken[0]}")
        if self.infeasible:
            raise DisagreementError("the solver called the problem infeasible, yet a legal solution exists")
        if not math.isclose(verdict.objective, self.objective, rel_tol=1e-14):
            raise DisagreementError(
                f"the solver's answer costs {verdict.objective} by the checker, not {plain(self.objective)}"
            )
        if self.bound is not None and self.bound > max(self.objective, exact(verdict.objective)):
            raise DisagreementError(
                f"the solver's bound {plain(self.bound)} exceeds a legal solution's cost, {verdict.objective}"
            )


class Budget:
    """One task's allowance of effort."""

    def __init__(self, attempt: Attempt[Any], effort: float, parent: "Budget | None" = None) -> None:
        self.attempt = attempt
        self.effort = max(effort, 1e-6)
        self.work = 0.0
        self._parent = parent
        self._started = attempt.elapsed

    def charge(self, work: float) -> None:
        self.work += work
        if self._parent:
            self._parent.charge(work)

    def part(self, effort: float) -> "Budget":
        return Budget(self.attempt, min(effort, self.remaining), self)

    @property
    def used(self) -> float:
        return self.work if self.attempt.options.repeatable else self.attempt.elapsed - self._started

    @property
    def remaining(self) -> float:
        return 0.0 if self.attempt.stopped else max(self.effort - self.used, 0.0)
