"""A roster problem as a `.ros` file. A rule that the format cannot hold is refused by name."""

import datetime
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from xml.etree.ElementTree import Element

from cpsched.core.errors import InputError, at
from cpsched.io import xml
from cpsched.io.ros_reader import SYMBOLS, WORKED_WEEKEND
from cpsched.io.xml import element
from cpsched.rostering.frame import Mask
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.rules import Available, Cover, Pattern, Rest, Rule, Run, Total
from cpsched.rostering.rules.bounded import Bounded
from cpsched.rostering.rules.request import DayByDay
from cpsched.rostering.staff import WORK

_A_MONDAY = datetime.date(2024, 1, 1)
_MOST_PATTERNS = 10_000


def dumps(problem: RosterProblem) -> str:
    lacking = {
        "history": problem.history,
        f'edges that are "{problem.edges}"': problem.edges != "unknown",
        "roles": any(employee.roles for employee in problem.employees),
        "a time zone": problem.days.timezone,
        "another weekend than Saturday and Sunday": problem.days.weekend != ("Sat", "Sun"),
        "commas or its own symbols as shift names": any("," in s.name or s.name in SYMBOLS for s in problem.shifts),
    }
    for what, present in lacking.items():
        if present:
            raise InputError(f"a .ros file cannot hold {what}")
    writer = _Writer(problem)
    for number, rule in enumerate(problem.rules, 1):
        with at(f'rule {number} "{rule.label}"'):
            writer.add(rule)
    return xml.dumps(writer.root(), "SchedulingPeriod-3.0.xsd")


def _refusal() -> InputError:
    return InputError("a .ros file cannot hold this rule; TOML and JSON can")


def _sides(rule: Bounded) -> Iterator[tuple[str, int, float | None]]:
    limits = rule.limits()
    if limits.at_least:
        yield "Min", limits.at_least, limits.under
    if limits.at_most is not None:
        yield "Max", limits.at_most, limits.over


def _limits(sides: Iterable[tuple[str, int, float | None]], label: str) -> Iterator[Element]:
    for tag, count, weight in sides:
        charge = None if weight is None else element("Weight", weight)
        yield element(tag, element("Count", count), charge, element("Label", label))


class _Writer:
    def __init__(self, problem: RosterProblem) -> None:
        self.problem, self.frame = problem, problem.frame
        self.symbols = {self.frame.duties(name) & self.frame.every_duty: sign for sign, name in SYMBOLS.items()}
        self.contracts: dict[tuple[str, ...], list[Element]] = {}
        self.sections: dict[str, list[Element]] = {
            "FixedAssignments": [],
            "ShiftOffRequests": [],
            "ShiftOnRequests": [],
        }
        self.cover: dict[int, list[Element]] = {}

    def root(self) -> Element:
        start = self.problem.days.start or _A_MONDAY
        teams = list(enumerate(self.contracts, 1))
        employees = (
            element("Employee", *(element("ContractID", number) for number, team in teams if name in team), ID=name)
            for name in self.frame.names
        )
        cover = (element("DateSpecificCover", element("Day", day), *self.cover[day]) for day in sorted(self.cover))
        return element(
            "SchedulingPeriod",
            element("StartDate", start),
            element("EndDate", start + datetime.timedelta(len(self.problem.days) - 1)),
            element("ShiftTypes", *self._shifts()),
            element("Contracts", *(element("Contract", *self.contracts[team], ID=number) for number, team in teams)),
            element("Employees", *employees),
            *(element(tag, *children) for tag, children in self.sections.items() if children),
            element("CoverRequirements", *cover),
        )

    def _shifts(self) -> Iterator[Element]:
        for shift in self.problem.shifts:
            stretches = shift.stretches() or [(0, shift.minutes or 0)]
            length = stretches[-1][1] - stretches[0][0]
            paid = sum(end - start for start, end in stretches) if shift.minutes is None else shift.minutes
            units = None if paid == length else element("TimeUnits", paid)
            times = element("StartTime", shift.start or "00:00"), element("Duration", length)
            yield element("Shift", *times, units, ID=shift.name)

    def add(self, rule: Rule) -> None:
        if type(rule) is Cover:
            self._cover(rule)
        elif isinstance(rule, DayByDay) and not (type(rule) is Available and rule.days is None):
            for employee in self.frame.employees(rule.who):
                for day, duties in rule.wanted(self.frame, employee):
                    self._wish(employee, day, duties & self.frame.every_duty, rule.weight)
        elif rule.days is None and getattr(rule, "per", None) is None:
            self.contracts.setdefault(self.frame.employees(rule.who), []).extend(self._clauses(rule))
        else:
            raise _refusal()

    def _names(self, duties: Mask) -> list[str]:
        duties &= self.frame.every_duty
        if duties in self.symbols and duties.bit_count() > 1:
            return [self.symbols[duties]]
        return [self.frame.labels[code] or "-" for code in self.frame.members(duties)]

    def _name(self, duties: Mask) -> str:
        if len(names := self._names(duties)) != 1:
            raise _refusal()
        return names[0]

    def _clauses(self, rule: Rule) -> Iterator[Element]:
        shifts = self.frame.duties(getattr(rule, "shifts", WORK))
        listed, all_work = ",".join(self._names(shifts)), shifts == self.frame.duties(WORK)
        if type(rule) is Rest and all_work:
            yield element("MinRestTime", math.ceil(round(60 * rule.hours, 6)), label=rule.label, weight=rule.weight)
        elif type(rule) is Available:
            yield element("ValidShifts", shift=listed, label=rule.label, weight=rule.weight)
        elif listed and (type(rule) is Run or (type(rule) is Total and rule.of == "shifts")):
            for side, value, weight in _sides(rule):
                tag = side + ("Seq" if type(rule) is Run else "Tot")
                yield element(tag, label=rule.label, value=value, shift=listed, weight=weight)
        elif type(rule) is Total and all_work and rule.of == "minutes":
            yield element("Workload", element("TimeUnits", *_limits(_sides(rule), rule.label)))
        elif type(rule) is Total and all_work and self._has_whole_weekends():
            signs = {name: sign for sign, name in SYMBOLS.items()}
            patterns = ([signs[name] for name in steps] for _, steps in sorted(WORKED_WEEKEND))
            yield self._match(_limits(_sides(rule), rule.label), patterns, "Saturday")
        elif type(rule) is Pattern and not rule.then:
            yield self._pattern(rule)
        else:
            raise _refusal()

    def _has_whole_weekends(self) -> bool:
        days = self.problem.days
        return days.weekday(0) != "Sun" and days.weekday(len(days) - 1) != "Sat"

    def _pattern(self, rule: Pattern) -> Element:
        steps = [self._names(self.frame.duties(shifts)) for shifts in rule.sequence]
        sides = list(_sides(rule)) if rule.has_limits else [("Max", 0, rule.weight)]
        overhangs = not rule.has_limits and ["*"] in (steps[0], steps[-1])
        if overhangs or not 0 < math.prod(map(len, steps)) <= (_MOST_PATTERNS if sides == [("Max", 0, None)] else 1):
            raise _refusal()
        return self._match(_limits(sides, rule.label), itertools.product(*steps))

    def _match(self, limits: Iterable[Element], patterns: Iterable[Sequence[str]], weekday: str = "") -> Element:
        start = [element("StartDay", weekday)] if weekday else []
        listed = (element("Pattern", *start, *(element("Shift", name) for name in steps)) for steps in patterns)
        return element("Patterns", element("Match", *limits, *listed))

    def _wish(self, employee: str, day: int, duties: Mask, weight: float | None) -> None:
        who, when, others = element("EmployeeID", employee), element("Day", day), self.frame.every_duty & ~duties
        if others and weight is None:
            fixed = element("Assign", element("Shift", self._name(duties)), when)
            self.sections["FixedAssignments"].append(element("Employee", who, fixed))
        elif others:
            tag = "ShiftOn" if len(self._names(duties)) == 1 and not duties & 1 else "ShiftOff"
            for name in self._names(duties if tag == "ShiftOn" else others):
                self.sections[f"{tag}Requests"].append(element(tag, element("Shift", name), who, when, weight=weight))

    def _cover(self, rule: Cover) -> None:
        if rule.period or rule.peak_weight or self.frame.employees(rule.who) != self.frame.names:
            raise _refusal()
        shift = element("Shift", self._name(self.frame.duties(rule.shifts)))
        for day, _, _, limits in rule.demands(self.frame):
            low = element("Min", limits.at_least, weight=limits.under) if rule.lower is not None else None
            high = element("Max", limits.at_most, weight=limits.over) if rule.upper is not None else None
            self.cover.setdefault(day, []).append(element("Cover", shift, low, high))
