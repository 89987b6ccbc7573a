"""Hypothesis strategies for the built-in families of rules."""

from collections.abc import Callable
from typing import Any

from hypothesis import strategies as st

from cpsched import logic
from cpsched.core.errors import InputError
from cpsched.rostering import rules as families
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.rules import Rolling, Rule, works
from cpsched.rostering.staff import ANY, OFF, WORK

Arguments = dict[str, Any]

_WEIGHTS = st.sampled_from([1, 3, 10, 0.25])
_PER = st.sampled_from([None, "week", *(Rolling(days=days) for days in (2, 3, 7))])


@st.composite
def rules(draw: st.DrawFn, problem: RosterProblem, family: type[Rule] | None = None) -> Rule:
    """Built-in rules that fit a problem, hard and weighted: of one family, or of any."""
    if family is not None and family not in _ARGUMENTS:
        raise InputError(f"{family.__name__} is not a built-in family: use st.builds({family.__name__}, ...)")
    drawer = _Drawer(draw, problem)
    family = family or draw(st.sampled_from([kind for kind in _ARGUMENTS if drawer.timed or kind is not families.Rest]))
    arguments = {"weight": draw(st.none() | _WEIGHTS), "who": drawer.who(), "days": drawer.days()}
    return family(**arguments | _ARGUMENTS[family](drawer))


class _Drawer:
    def __init__(self, draw: st.DrawFn, problem: RosterProblem) -> None:
        self.draw, self.frame = draw, problem.frame
        self.size, self.people = len(problem.days), list(problem.frame.names)
        self.timed = all(shift.start for shift in problem.shifts)
        self.paid = all(shift.start or shift.minutes is not None for shift in problem.shifts)
        self.groups = sorted({group for employee in problem.employees for group in employee.groups})
        self.kinds = list(dict.fromkeys(name for shift in problem.shifts for name in (shift.name, *shift.groups)))

    def one(self, *choices: Any) -> Any:
        return self.draw(st.sampled_from(choices))

    def number(self, lowest: int, highest: int) -> int:
        return self.draw(st.integers(lowest, highest))

    def some(self, choices: list[Any]) -> list[Any]:
        return self.draw(st.lists(st.sampled_from(choices), min_size=1, max_size=3, unique=True))

    def who(self) -> list[str] | None:
        return self.some(self.people + self.groups) if self.number(0, 2) == 2 else None

    def days(self) -> Any:
        if self.number(0, 2) < 2:
            return None
        first = self.number(0, self.size - 1)
        return self.one(first, f"{first}..{self.size - 1}", f"0..{first}", f"!{first}", "weekend", "weekdays", "Mon")

    def work(self) -> list[str]:
        return self.some(self.kinds) if self.number(0, 1) else [WORK]

    def shifts(self) -> list[str]:
        return self.one([OFF], [f"!{self.kinds[0]}"], [OFF, self.kinds[-1]]) if self.number(0, 2) == 2 else self.work()

    def steps(self, most: int) -> list[list[str]]:
        return [[ANY] if self.number(0, 9) == 9 else self.shifts() for _ in range(self.number(1, most))]

    def limits(self, highest: int, unit: int = 1) -> Arguments:
        low, high = sorted(unit * self.number(0, highest) for _ in range(2))
        if self.number(0, 3) == 3:
            return {"at_least": low + 1}
        limits = self.one({"at_most": high}, {"at_least": low, "at_most": high}, {"exactly": high})
        return {**limits, "over_weight": self.draw(_WEIGHTS) if self.number(0, 3) == 3 else None}

    def load(self) -> Arguments:
        of = self.one("shifts", "weekends", *["minutes"] * self.paid)
        return {"shifts": self.shifts() if of == "shifts" else self.work(), "of": of}

    def cover(self) -> Arguments:
        arguments = {"shifts": self.work(), **self.limits(min(len(self.people), 4))}
        if self.number(0, 3) == 3 and "exactly" in arguments:
            arguments["exactly"] = [self.number(0, 2) for _ in range(self.size)]
        elif self.timed and self.number(0, 2) == 2:
            arguments |= {"period": self.one("12:00-20:00", "04:00-08:00", "20:00-08:00"), "step": self.one(None, 240)}
        peak = self.draw(_WEIGHTS) if self.number(0, 4) == 4 else None
        return arguments | {"role": self.one(None, *self.frame.roles), "peak_weight": peak}

    def total(self) -> Arguments:
        load = self.load()
        highest, unit = {"shifts": (5, 1), "weekends": (1, 1), "minutes": (9, 240)}[load["of"]]
        return load | self.limits(highest, unit) | {"per": self.draw(_PER)}

    def pattern(self) -> Arguments:
        form = self.number(0, 2)
        if form == 2:
            return {"sequence": self.steps(3), "per": self.draw(_PER), **self.limits(2)}
        return {"sequence": self.steps(3 - form), "then": self.steps(2) if form else ()}

    def balance(self) -> Arguments:
        load = self.load()
        unit = 480 if load["of"] == "minutes" else 1
        limit = self.one({"at_most": unit * self.number(0, 3)}, {"weight": self.draw(_WEIGHTS)})
        past = {name: unit * self.number(0, 2) for name in self.people[: self.number(0, 2)]}
        return {**load, **limit, "by": self.one("spread", "largest"), "past": past}

    def together(self) -> Arguments:
        company = self.one([], self.some(self.people + self.groups))
        return {"shifts": self.work(), "who": self.some(self.people), "alongside": company}

    def keep(self) -> Arguments:
        frame, length = self.frame, self.number(1, self.size)
        cells = {name: [frame.labels[code] for code in frame.members(frame.able[name])] for name in self.people}
        return {"roster": {name: [self.one(*cells[name]) for _ in range(length)] for name in self.some(self.people)}}

    def proposition(self, depth: int = 2) -> logic.Proposition:
        if not (depth and (form := self.number(0, 8))):
            return works(self.one(*self.people), self.number(0, self.size - 1), self.shifts())
        p, q, r = (self.proposition(depth - 1) for _ in range(3))
        counted = logic.at_least(2, [p, q, r]), logic.exactly(1, [p, q, r]), p * (2 * q - r) <= 0
        return (~p, p & q, p | q, logic.implies(p, q), logic.iff(p, q), *counted)[form - 1]


_ARGUMENTS: dict[type[Rule], Callable[[_Drawer], Arguments]] = {
    families.Cover: _Drawer.cover,
    families.Total: _Drawer.total,
    families.Run: lambda d: {"shifts": d.shifts(), **d.limits(4)},
    families.Pattern: _Drawer.pattern,
    families.Request: lambda d: {"shifts": d.shifts()},
    families.Leave: lambda d: {},
    families.Available: lambda d: {"shifts": d.work()},
    families.Keep: _Drawer.keep,
    families.Gap: lambda d: {"shifts": d.work(), "at_least": d.number(1, 4)},
    families.SameShift: lambda d: {"shifts": d.work()},
    families.WholeWeekends: lambda d: {"shifts": d.work()},
    families.Rest: lambda d: {"shifts": d.work(), "hours": d.one(8, 11, 15.5, 16, 24, 40)},
    families.Apart: lambda d: {"shifts": d.work()},
    families.Together: _Drawer.together,
    families.Balance: _Drawer.balance,
    families.Logic: lambda d: {"proposition": d.proposition(), "who": None, "days": None},
}
