"""The search's time per sweep and memory at ten times the staff or the days: python -m benchmarks.scaling."""

import math
import multiprocessing
import random
import resource

from benchmarks.measure import heading, row
from cpsched import OFF, WORK, Cover, Request, Rest, RosterProblem, Run, Shift, Total, check
from cpsched.core.attempt import Attempt, Budget
from cpsched.core.options import Options
from cpsched.rostering.search import fast, schedule
from cpsched.rostering.search.diver import Diver
from cpsched.rostering.search.reading import read


def ward(staff: int, weeks: int) -> RosterProblem:
    """The kinds of rule that the 24 instances have, with totals over the whole horizon."""
    noise, days, names = random.Random(0), 7 * weeks, [f"n{number}" for number in range(staff)]
    times = [(6, 14), (7, 19), (8, 16), (10, 18), (14, 22), (22, 8)]
    shifts = [Shift(f"s{start}", f"{start:02}:00", f"{end:02}:00") for start, end in times]
    needs = {shift.name: [round(staff * noise.uniform(0.07, 0.13)) for _ in range(days)] for shift in shifts}
    return RosterProblem(
        days=days,
        shifts=shifts,
        employees=names,
        rules=[
            Rest(hours=11),
            Run(WORK, at_least=2, at_most=5),
            Run(OFF, at_least=2),
            Total(of="minutes", at_least=2040 * weeks, at_most=2160 * weeks),
            Total(of="weekends", at_most=weeks // 2),
            *(Cover(shift, exactly=need, weight=100, over_weight=1) for shift, need in needs.items()),
            *(Request(OFF, who=name, days=noise.sample(range(days), weeks), weight=2) for name in names),
        ],
    )


def _measure(staff: int, weeks: int) -> tuple[float, float, float]:
    """Seconds per sweep on one thread; megabytes at the peak, and above the loaded kernels."""
    attempt: Attempt = Attempt(Options(time_limit=600))  # type: ignore[type-arg]
    fast.load(attempt)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    problem = ward(staff, weeks)
    diver = Diver(read(problem.frame, problem.rules), 0)
    fast.seat_everyone(problem, diver, Budget(attempt, 600))
    sweeps = []
    stages = schedule.relaxation(math.inf, diver.reading.scale, 1)
    diver.run(stages, Budget(attempt, 5), lambda: sweeps.append(diver.sweep))
    if not check(problem, problem.frame.roster(diver.best().codes)).feasible:
        raise SystemExit("the roster is illegal")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return len(sweeps) / sum(1 / sweep for sweep in sweeps), peak, peak - before


if __name__ == "__main__":
    sizes = [(100, 13), (1000, 13), (100, 130)]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        figures = pool.starmap(_measure, sizes, chunksize=1)
    heading("Staff", "Days", "Sweep, ms", "Peak MB", "MB above the loaded kernels")
    for (staff, weeks), own in zip(sizes, figures, strict=True):
        triples = zip(own, figures[0], (1000, 1, 1), strict=True)
        row([staff, 7 * weeks, *(f"{unit * value:.0f} (x{value / base:.1f})" for value, base, unit in triples)])
