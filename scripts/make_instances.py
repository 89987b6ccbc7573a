"""Write the generated files in instances/. Danó's need his Table 4.1: set CPSCHED_DATA to its folder."""

import csv
import itertools
import math
import os
import random
import re
from pathlib import Path
from typing import Any

from cpsched.breaks import BreakProblem
from cpsched.core.problem import Problem
from cpsched.io import native
from cpsched.periods import BreakWindow, Length, PeriodEmployee, PeriodProblem, Unbroken
from cpsched.seniority import OpenShift, SeniorityEmployee, SeniorityProblem
from cpsched.shifts import Break, Periods, ServiceProblem, Template

FOLDER = Path(__file__).parent.parent / "instances"


def sinusoid(service_rate: int, load: int, intervals: int) -> list[float]:
    """The calls in each of some equal intervals of 12 hours, at a rate that follows 1 + sin(pi t / 4)."""
    rate = service_rate * load / (1 + 2 / (3 * math.pi))
    totals = [
        rate * (t - 4 / math.pi * math.cos(math.pi * t / 4)) for t in (12 * i / intervals for i in range(intervals + 1))
    ]
    return [max(later - earlier, 0) for earlier, later in itertools.pairwise(totals)]


def ingolfsson(service_rate: int, load: int, minutes: int) -> ServiceProblem:
    every = max(minutes, 30)
    return ServiceProblem(
        periods=Periods("08:00", "20:00", minutes=minutes),
        templates=[
            Template("4h", 4),
            Template("6h", 6, breaks=Break(60, "02:00-05:00", every=every)),
            Template("8h", 8, breaks=Break(60, "03:00-06:00", every=every)),
        ],
        calls=[round(calls, 6) for calls in sinusoid(service_rate, load, 144)],
        aht_seconds=3600 // service_rate,
        service_level=0.8,
        threshold_seconds=0,
    )


def daily_shape(hour: float) -> float:
    """Demand as a share of its peak: a quiet night, a morning peak and a broad afternoon."""
    return (
        0.06
        + 0.9 * math.exp(-(((hour - 13.6) / 3.1) ** 2))
        + 0.46 * math.exp(-(((hour - 19.3) / 2.9) ** 2))
        + 0.2 * math.exp(-(((hour - 10.2) / 1.2) ** 2))
    )


def tuerker(operators: int) -> BreakProblem:
    noise, weekdays = random.Random(operators), (1, 0.97, 0.95, 0.94, 0.92, 0.72, 0.62)
    peak = 0.54 * operators
    demand = [
        [max(round(peak * day * daily_shape(p / 4) * noise.uniform(0.96, 1.04)), 1) for p in range(96)]
        for day in weekdays
    ]
    windows = ((15, "00:30-02:00"), (30, "02:00-04:30"), (15, "04:30-06:00"), (15, "06:00-07:30"))
    breaks = [Break(minutes, window, paid=True) for minutes, window in windows]
    template = Template(
        "8h", 8, ["00:00", "08:00-16:00"], every=60, breaks=breaks, hourly_cost=12, at_most=round(operators * 26 / 76)
    )
    return BreakProblem(periods=Periods(days=7), templates=template, demand=demand, employees=operators, rest_hours=8)


def dano(number: int) -> PeriodProblem:
    with Path(os.environ["CPSCHED_DATA"], "dano_table_4_1.csv").open() as file:
        rows = list(csv.DictReader(file))
    periods = Periods("09:00", "17:00")

    def times(column: str) -> list[str]:
        return [periods.times(range(*run.span())) for run in re.finditer("1+", "".join(row[column] for row in rows))]

    senior = 2 if number in (3, 5) else 1
    full = [
        PeriodEmployee(
            str(n), groups="full time", cost=2, ideal=times(f"full_time_{n}_ideal"), seniority=senior if n <= 3 else 1
        )
        for n in range(1, 14)
    ]
    part = [PeriodEmployee("I" * n, groups="part time", available=times(f"part_time_{n}_available")) for n in (1, 2, 3)]
    return PeriodProblem(
        periods=periods,
        employees=full + part,
        demand=[int(row["required"]) for row in rows],
        extra_cost=100,
        distance_weight=(0, 1, 1, 5, 5)[number - 1],
        rules=[
            Unbroken(over_unavailable=True),
            Length(who="full time", at_least_hours=6, at_most_hours=6),
            BreakWindow(30, "11:00-13:00", who="full time"),
            BreakWindow(15, "14:00-16:00", who="full time"),
        ],
    )


def thompson() -> SeniorityProblem:
    """Everyone leans to the same weekday mornings, and the evenings and weekends are left."""
    draw, weekdays, categories = random.Random(100), ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"), "ABCD"
    shifts, appeal = [], {}
    for day, size in zip(weekdays, (72, 72, 72, 72, 72, 48, 42), strict=True):
        for number in range(size):
            hour, category = 6 + 11 * number // size, categories[number % 4]
            shifts.append(OpenShift(f"{day}-{hour:02}-{category}{number}", day, category))
            appeal[shifts[-1].name] = -abs(hour - 8) - 5 * day.startswith("S")
    bidders = []
    for number in range(1, 101):
        able, days = (
            sorted(draw.sample(categories, draw.choice([1, 2, 2, 3]))),
            draw.sample(weekdays, draw.choice([6, 7])),
        )
        own = [shift.name for shift in shifts if shift.category in able and shift.day in days]
        wishes = sorted(own, key=lambda name: -appeal[name] - draw.gauss(0, 1.5))[:30]
        most = draw.choices([1, 3, 4, 5], [1, 2, 4, 25])[0]
        bidders.append(
            SeniorityEmployee(
                f"E{number:03}", at_most=most, categories=able, days=sorted(days, key=weekdays.index), wishes=wishes
            )
        )
    return SeniorityProblem(shifts=shifts, employees=bidders)


def write(name: str, problem: Problem[Any], about: str) -> None:
    (FOLDER / f"{name}.toml").write_text(
        f"# {about}\n# Written by scripts/make_instances.py.\n{native.dumps(native.problem_data(problem), toml=True)}"
    )


def example_calls() -> str:
    noise, lines = random.Random(0), ["Time,Calls"]
    for day, share in enumerate((1, 0.93, 0.9, 0.9, 0.85, 0.45)):
        for slot in range(*((16, 40) if day < 4 else (16, 36) if day == 4 else (18, 34))):
            calls = round(share * (14 + 56 * daily_shape(slot / 2 + 1)) * noise.uniform(0.92, 1.08))
            lines.append(f"2027-01-{4 + day:02} {slot // 2:02}:{slot % 2 * 30:02},{calls}")
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    (FOLDER / "plan" / "calls.csv").write_text(example_calls())
    for rate, load, minutes in itertools.product((1, 2, 4), (16, 32, 64), (60, 30, 15)):
        about = "A test problem of Ingolfsson, Cabral, Campello and Wu, section 7, with shifts as in docs/service.md."
        write(f"ingolfsson/mu{rate}-r{load}-{minutes}min", ingolfsson(rate, load, minutes), about)
    for operators in (76, 185):
        write(
            f"tuerker-{operators}",
            tuerker(operators),
            "The shifts, breaks and scale of Türker and Demiriz (2018), with made-up demand.",
        )
    for number in range(1, 6):
        write(
            f"dano-{number}",
            dano(number),
            f"Problem {number} of Danó (2004), section 4.4, with the figures of his Table 4.1.",
        )
    write(
        "thompson-100",
        thompson(),
        "A made-up week for Thompson's model: 100 employees, and 450 shifts with contested wishes.",
    )
