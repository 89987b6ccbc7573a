"""`.ros` files (SchedulingPeriod 3.0), translated into general rules. What is not supported is refused by name."""

import datetime
import re
from collections.abc import Iterator
from typing import Any

from cpsched.core import clock
from cpsched.core.days import WEEKDAYS, Days
from cpsched.core.errors import InputError, unknown
from cpsched.io import xml
from cpsched.io.text import whole_number
from cpsched.io.xml import Node
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.rules import Available, Cover, Leave, Pattern, Request, Rest, Rule, Run, Total
from cpsched.rostering.staff import ANY, OFF, WORK, Employee, Shift

SYMBOLS = {"$": WORK, "-": OFF, "*": ANY}
WORKED_WEEKEND = {("Sat", (WORK, OFF)), ("Sat", (OFF, WORK)), ("Sat", (WORK, WORK))}

_COUNTS: dict[str, tuple[type[Run] | type[Total], str]] = {
    "MaxSeq": (Run, "at_most"),
    "MinSeq": (Run, "at_least"),
    "MaxTot": (Total, "at_most"),
    "MinTot": (Total, "at_least"),
}
_SECTIONS = "ShiftTypes Contracts Employees FixedAssignments ShiftOffRequests ShiftOnRequests CoverRequirements"


def parse(text: str) -> RosterProblem:
    root = xml.parse(text, "SchedulingPeriod")
    root.holding(f"StartDate EndDate {_SECTIONS}", "ID")
    return _Reader(root).problem()


def _date(node: Node) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text := node.text())
    except InputError:
        raise
    except ValueError:
        raise InputError(f'"{text[:40]}" is not a date such as 2027-01-04', f"line {node.line}") from None


def _minute(node: Node) -> int:
    if not (parts := re.fullmatch(r"([01]?\d|2[0-4]):([0-5]?\d)(:0?0)?", text := node.text())):
        raise InputError(f'"{text[:40]}" is not a time such as 06:00', f"line {node.line}")
    return 60 * int(parts[1]) + int(parts[2])


def _weight(text: str | None) -> float | None:
    if text is None:
        return None
    try:
        return int(weight) if (weight := float(text)).is_integer() else weight
    except ValueError:
        raise InputError(f'a weight must be a number, not "{text[:40]}"') from None


def _shift(node: Node) -> Shift:
    with node.holding("Name Label Color StartTime EndTime Duration TimeUnits", "ID"):
        name, start = node.attribute("ID"), _minute(node.one("StartTime"))
        if name in SYMBOLS:
            raise InputError(f'"{name}" is reserved, and cannot name a shift')
        end_time, duration, units = map(node.optional, ("EndTime", "Duration", "TimeUnits"))
        end = _minute(end_time) if end_time else start + node.one("Duration").number()
        paid = units or duration
        length = (end - start - 1) % clock.DAY + 1
        minutes = paid.number() if paid and paid.number() != length else None
        return Shift(name, clock.time_of(start), clock.time_of(end), minutes=minutes)


def _limits(node: Node) -> Iterator[dict[str, Any]]:
    """A rule's arguments for each of a node's <Min> and <Max>."""
    for tag, key in (("Min", "at_least"), ("Max", "at_most")):
        for limit in node.all(tag):
            with limit.holding("Count Label Weight"):
                label, weight = (child.text() if child else None for child in map(limit.optional, ("Label", "Weight")))
                yield {key: limit.one("Count").number(), "name": label or None, "weight": _weight(weight)}


class _Reader:
    def __init__(self, root: Node) -> None:
        self.root = root
        start, end = _date(root.one("StartDate")), _date(root.one("EndDate"))
        with root.one("EndDate").blamed():
            if end < start:
                raise InputError("the end date is before the start date")
            self.days = Days(start, count=(end - start).days + 1)
        self.shifts = {name: _shift(node) for name, node in self._by_id("ShiftTypes", "Shift").items()}
        self.contracts = self._by_id("Contracts", "Contract")
        self.employees = self._by_id("Employees", "Employee")

    def problem(self) -> RosterProblem:
        holders: dict[str, list[str]] = {name: [] for name in self.contracts}
        people = []
        for name, node in self.employees.items():
            with node.holding("ContractID Name", "ID"):
                people.append(Employee(name))
                for contract in node.all("ContractID"):
                    holders[self._known("contract", contract, self.contracts)].append(name)
        rules = [
            *self._cover(),
            *(rule for name, who in holders.items() for rule in self._contract(self.contracts[name], who)),
            *self._fixed(),
            *self._requests("ShiftOn", "shift-on requests"),
            *self._requests("ShiftOff", "shift-off requests"),
        ]
        return RosterProblem(days=self.days, shifts=self.shifts.values(), employees=people, rules=rules)

    def _section(self, section: str, tag: str) -> list[Node]:
        for node in self.root.all(section):
            node.holding(tag)
        return [child for node in self.root.all(section) for child in node.children]

    def _by_id(self, section: str, tag: str) -> dict[str, Node]:
        nodes: dict[str, Node] = {}
        for node in self._section(section, tag):
            if nodes.setdefault(name := node.attribute("ID"), node) is not node:
                raise InputError(f'{tag.lower()} "{name}" is listed twice', f"line {node.line}")
        return nodes

    def _known(self, what: str, node: Node, known: dict[str, Any]) -> str:
        with node.blamed():
            if (name := node.text()) not in known:
                raise unknown(what, name, known)
        return name

    def _selector(self, text: str) -> str:
        if text not in self.shifts and text not in SYMBOLS:
            raise unknown("shift", text, self.shifts)
        return SYMBOLS.get(text, text)

    def _selectors(self, text: str) -> list[str]:
        return [self._selector(name.strip()) for name in text.split(",") if name.strip()]

    def _day(self, node: Node) -> int:
        return self.days.number((node.optional("Date") or node.one("Day")).text())

    def _contract(self, contract: Node, who: list[str]) -> list[Rule]:
        contract.holding(f"Label MinRestTime Workload Patterns ValidShifts {' '.join(_COUNTS)}", "ID")
        rules: list[Rule] = []
        for node in contract.children:
            with node.blamed():
                rules += self._clause(node, who or None)
        return rules if who else []

    def _clause(self, node: Node, who: list[str] | None) -> Iterator[Rule]:
        name, weight = node.attributes.get("label", "").strip() or None, _weight(node.attributes.get("weight"))
        common: dict[str, Any] = {"who": who, "name": name, "weight": weight}
        if node.tag == "MinRestTime":
            yield Rest(hours=node.number("label weight") / 60, **common)
        elif node.tag in _COUNTS:
            node.holding("", "label weight value shift")
            family, key = _COUNTS[node.tag]
            common[key] = whole_number(node.attribute("value"), "the value")
            yield family(self._selectors(node.attribute("shift")), **common)
        elif node.tag == "ValidShifts":
            node.holding("", "label weight shift")
            yield Available(self._selectors(node.attribute("shift")) or OFF, **common)
        elif node.tag == "Workload":
            node.holding("TimeUnits")
            for units in node.children:
                with units.holding("Min Max"):
                    yield from (Total(of="minutes", who=who, **limit) for limit in _limits(units))
        elif node.tag == "Patterns":
            node.holding("Match")
            for match in node.children:
                with match.holding("Min Max Pattern"):
                    yield from self._match(match, who)

    def _match(self, match: Node, who: list[str] | None) -> Iterator[Rule]:
        patterns = [self._pattern(node) for node in match.all("Pattern")]
        for limit in _limits(match):
            if len(patterns) == len(WORKED_WEEKEND) and set(patterns) == WORKED_WEEKEND:
                yield Total(of="weekends", days=self._whole_weekends(), who=who, **limit)
            elif limit.get("at_most") == 0 and limit["weight"] is None:
                yield from self._forbidden(patterns, who, limit["name"])
            elif len(patterns) == 1:
                yield Pattern(patterns[0][1], days=patterns[0][0], who=who, **limit)
            else:
                raise InputError("a <Match> that counts several patterns is supported only for worked weekends")

    def _whole_weekends(self) -> list[str] | None:
        """The days that a two-day pattern from Saturday can see."""
        edges = ((0, "Sun"), (len(self.days) - 1, "Sat"))
        return [f"!{day}" for day, weekday in edges if self.days.weekday(day) == weekday] or None

    def _forbidden(
        self, patterns: list[tuple[str | None, tuple[str, ...]]], who: list[str] | None, name: str | None
    ) -> Iterator[Rule]:
        """Patterns that differ only on their last day make one rule."""
        endings: dict[tuple[str | None, tuple[str, ...]], list[str]] = {}
        for weekday, steps in patterns:
            endings.setdefault((weekday, steps[:-1]), []).append(steps[-1])
        for (weekday, steps), last in endings.items():
            # A wildcard would match beyond the horizon too, unless the pattern is counted.
            at_most = 0 if ANY in (*steps, *last) or OFF in last else None
            yield Pattern([*steps, last], days=weekday, at_most=at_most, who=who, name=name)

    def _pattern(self, node: Node) -> tuple[str | None, tuple[str, ...]]:
        with node.holding("StartDay Shift"):
            if not node.all("Shift"):
                raise InputError("<Pattern> needs <Shift>")
            weekday = (start := node.optional("StartDay")) and start.text()[:3]
            if weekday is not None and weekday not in WEEKDAYS:
                raise unknown("weekday", weekday, WEEKDAYS)
            return weekday, tuple(self._selector(shift.text()) for shift in node.all("Shift"))

    def _fixed(self) -> Iterator[Rule]:
        days: dict[tuple[str, str], list[int]] = {}
        for node in self._section("FixedAssignments", "Employee"):
            node.holding("EmployeeID Assign")
            who = self._known("employee", node.one("EmployeeID"), self.employees)
            for fixed in node.all("Assign"):
                with fixed.holding("Shift Day Date"):
                    days.setdefault((who, self._selector(fixed.one("Shift").text())), []).append(self._day(fixed))
        for (who, shift), on in days.items():
            yield Leave(who=who, days=on, name="days off") if shift == OFF else Request(shift, who=who, days=on)

    def _requests(self, tag: str, name: str) -> Iterator[Rule]:
        for node in self._section(f"{tag}Requests", tag):
            with node.holding("Shift EmployeeID Day Date", "weight"):
                shift = self._selector(node.one("Shift").text())
                yield Request(
                    [shift] if tag == "ShiftOn" else [ANY, f"!{shift}"],
                    who=self._known("employee", node.one("EmployeeID"), self.employees),
                    days=self._day(node),
                    weight=_weight(node.attribute("weight")),
                    name=name,
                )

    def _cover(self) -> Iterator[Rule]:
        """One rule for all days that have the same shift and weights. A weighted equality stays one limit."""
        needs: dict[tuple[str, str, float | None, float | None], list[dict[int, int]]] = {}
        for dated in self._section("CoverRequirements", "DateSpecificCover"):
            with dated.holding("Day Date Cover"):
                day = self._day(dated)
            for cover in dated.all("Cover"):
                with cover.holding("Shift Min Max"):
                    shift = self._selector(cover.one("Shift").text())
                    for key, need, weight, over_weight in self._demands(cover):
                        layers = needs.setdefault((shift, key, weight, over_weight), [])
                        if all(day in layer for layer in layers):
                            layers.append({})
                        next(layer for layer in layers if day not in layer)[day] = need
        for (shift, key, weight, over_weight), layers in needs.items():
            for layer in layers:
                days = None if len(layer) == len(self.days) else sorted(layer)
                limit: dict[str, Any] = {key: [layer.get(day, 0) for day in range(len(self.days))]}
                yield Cover(shift, days=days, weight=weight, over_weight=over_weight, name="cover", **limit)

    def _demands(self, cover: Node) -> list[tuple[str, int, float | None, float | None]]:
        demands = [
            (key, limit.number("weight"), _weight(limit.attributes.get("weight")))
            for tag, key in (("Min", "at_least"), ("Max", "at_most"))
            for limit in cover.all(tag)
        ]
        match demands:
            case [("at_least", low, under), ("at_most", high, over)] if low == high and over is not None:
                return [("exactly", low, under, over)]
        return [(*demand, None) for demand in demands]
