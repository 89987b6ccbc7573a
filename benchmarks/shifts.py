"""Queueing and shift selection on two workers: python -m benchmarks.shifts PART."""

import csv
import itertools
import math
import random
import statistics
import time

import attrs

from benchmarks.measure import ROOT, choose, data, heading, row, solved
from cpsched import build_model, read_problem, solve
from cpsched.queueing import SkillGroup, Target, Traffic, lag_max, performance, required_agents, simulate, staff_groups
from cpsched.shifts import Break, Periods, ShiftProblem, Template
from scripts.make_instances import daily_shape, sinusoid

EIGHTY_TWENTY = Target(service_level=0.8)


def requirements() -> None:
    """Every row of the bank's calls at 240 s a call, beside pyworkforce."""
    from pyworkforce.queuing import ErlangC

    with data("bank_calls.csv").open() as file:
        calls = [float(line["Calls"]) for line in csv.DictReader(file)]
    started = time.perf_counter()
    ours = required_agents(Traffic(calls, interval_seconds=300, aht_seconds=240), EIGHTY_TWENTY).tolist()
    between = time.perf_counter()
    theirs = [ErlangC(each, aht=4, asa=1 / 3, interval=5).required_positions(0.8)["raw_positions"] for each in calls]
    seconds = between - started, time.perf_counter() - between
    differing = [case for case in zip(calls, ours, theirs, strict=True) if case[1] != case[2]]
    heading("Rows", "cpsched, s", "pyworkforce, s", "Ratio", "Answers that differ")
    row([len(calls), f"{seconds[0]:.3f}", f"{seconds[1]:.2f}", f"{seconds[1] / seconds[0]:.0f}", len(differing)])
    for each, *agents in sorted(set(differing)):
        levels = performance(Traffic(each, interval_seconds=300, aht_seconds=240), agents).service_level
        print(f"{each:g} calls: ours and theirs are {agents} agents, with service levels {levels}")


def formulations() -> None:
    """A day of 16 hours in quarters, at a peak of 100 agents."""
    demand = [round(100 * daily_shape(7 + period / 4)) for period in range(64)]
    lunch, reliefs = Break(30, "03:00-05:00"), [Break(15, "01:00-02:30"), Break(15, "05:30-06:45")]
    heading("Breaks", "Formulation", "Variables", "Constraints", "Objective", "Bound", "Seconds")
    for breaks in ([lunch], [reliefs[0], lunch, reliefs[1]]):
        problem = ShiftProblem(
            periods=Periods("07:00", "23:00"), templates=[Template("s", [7, 8], breaks=breaks)], demand=demand
        )
        for method in ("dantzig", "aykin", "bechtold-jacobs")[: 3 if len(breaks) == 1 else 2]:
            proto = build_model(problem, method=method).cp.proto
            result = solve(problem, method=method, time_limit=10, workers=2)
            row(
                [
                    len(breaks),
                    method,
                    len(proto.variables),
                    len(proto.constraints),
                    result.objective,
                    result.bound,
                    f"{result.seconds:.2f}",
                ]
            )


def large() -> None:
    noise, weekdays = random.Random(0), (1, 0.97, 0.95, 0.94, 0.92, 0.72, 0.62)
    shape = [day * daily_shape(period / 4) * noise.uniform(0.97, 1.03) for day in weekdays for period in range(96)]
    breaks = [Break(15, "01:30-03:00"), Break(30, "03:00-05:30"), Break(15, "05:30-07:00")]
    week = ShiftProblem(
        periods=Periods(days=7, cyclic=True),
        templates=[Template("8h", 8, breaks=breaks)],
        demand=[round(1000 * share / max(shape)) for share in shape],
    )
    groups = {"".join(own): own for size in range(1, 6) for own in itertools.combinations("ABCDE", size)}
    skills = ShiftProblem(
        periods=Periods("08:00", "20:00"),
        groups=groups,
        templates=[Template(name, [4, 6, 8], every=30, group=name, hourly_cost=9 + len(name)) for name in groups],
        demand={
            name: [
                round(24 / len(name) ** 2 * daily_shape(8 + period / 4) * noise.uniform(0.5, 1.5))
                for period in range(48)
            ]
            for name in groups
        },
    )
    heading("Problem", "Objective", "Bound", "Gap", "Wall, s", "Peak MB")
    for name, problem in (
        ("A week at a peak of 1,000, three breaks", week),
        ("Five skills, 31 groups, 48 periods", skills),
    ):
        run = solved(problem, 10)
        row(
            [
                name,
                run["objective"],
                run["bound"],
                f"{1 - run['bound'] / run['objective']:.2%}",
                f"{run['wall']:.1f}",
                round(run["megabytes"]),
            ]
        )


def bhulai() -> None:
    """From the arrival rates of the paper's Table 1 to shifts, beside its Table 2, under one fresh simulation."""
    per_minute = {
        "1": [0.37, 1.15, 1.43, 1.47, 1.33, 1.55, 1.47, 1.48, 1.37, 1.02, 0.72, 0.68, 0.60, 0.37],
        "2": [0.80, 1.68, 2.03, 2.28, 2.22, 2.38, 2.27, 2.15, 2.13, 1.60, 1.35, 1.32, 0.98, 0.82],
    }
    calls = {skill: [60 * rate for rate in rates] for skill, rates in per_minute.items()}
    groups = [
        SkillGroup("first", {"1": 60 / 0.186}, cost=(4.5 / 5 + 5.5 / 6) / 2),
        SkillGroup("second", {"2": 60 / 0.577}, cost=(4 / 5 + 5 / 6) / 2),
        SkillGroup("both", {"1": 60 / 0.169, "2": 60 / 0.526}),
    ]
    paper = read_problem(ROOT / "instances" / "bhulai-two-skills.toml")
    ours = attrs.evolve(paper, demand=staff_groups(calls, groups, EIGHTY_TWENTY, interval_seconds=3600))
    heading(
        "Staffing",
        "Its cost",
        "Worst steady hour",
        "Shifts' cost",
        "Status",
        "Seconds",
        "The day's level",
        "Worst hour",
    )
    for name, problem in (("Table 2", paper), ("Ours", ours)):
        steady = (
            simulate(
                {skill: 200 * own[hour] for skill, own in calls.items()},
                groups,
                {group: own[hour] for group, own in problem.demand.items()},
                interval_seconds=200 * 3600,
                replications=30,
                seed=1,
            ).service_level.mean
            for hour in range(14)
        )
        result = solve(problem, workers=2)
        day = simulate(
            calls, groups, result.solution.staffing_by_group, interval_seconds=3600, replications=2000, seed=1
        )
        cost, level = math.fsum(group.cost * sum(problem.demand[group.name]) for group in groups), day.service_level
        quality = [
            f"{level.mean:.1%} ({level.low:.1%} to {level.high:.1%})",
            f"{min(hour.mean for hour in day.by_period):.1%}",
        ]
        row(
            [
                name,
                f"{cost:.1f}",
                f"{min(steady):.1%}",
                result.objective,
                result.status,
                f"{result.seconds:.2f}",
                *quality,
            ]
        )


def ingolfsson(method: str = "auto") -> None:
    """Lag max is taken on the rate second by second, as the paper takes it on the function itself."""
    heading("Instance", "Lag max", "Cost", "Saving", "Bound", "Lowest level", "Wall, s")
    savings = []
    for rate, load, minutes in itertools.product((1, 2, 4), (16, 32, 64), (60, 30, 15)):
        problem = read_problem(path := ROOT / "instances" / "ingolfsson" / f"mu{rate}-r{load}-{minutes}min.toml")
        traffic = Traffic(sinusoid(rate, load, 43_200), interval_seconds=1, aht_seconds=3600 / rate)
        demand = lag_max(traffic, Target(service_level=0.8, threshold_seconds=0), periods=720 // minutes)
        usual, run = solve(problem.with_demand(demand), time_limit=10, workers=2), solved(path, 60, "--method", method)
        savings.append(1 - run["objective"] / (usual.bound or 0))
        quality = [
            usual.bound,
            run["objective"],
            f"{savings[-1]:.1%}",
            run["bound"],
            f"{min(run['service_levels']):.2%}",
        ]
        row([path.stem, *quality, f"{run['wall']:.1f}"])
    print(f"\nMean saving {statistics.mean(savings):.2%}")


def ingolfsson_as_published() -> None:
    ingolfsson("ingolfsson")


if __name__ == "__main__":
    choose(requirements, formulations, large, bhulai, ingolfsson, ingolfsson_as_published)
