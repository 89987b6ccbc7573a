"""The Second International Nurse Rostering Competition (Ceschia et al., 2015), over the whole horizon.

An instance is named `DIR/SCENARIO_HISTORY_WEEKS`, as in `n035w4_0_1-7-1-8`. Its files lie in `DIR/SCENARIO/`.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from cpsched.core.days import WEEKDAYS, Days
from cpsched.core.errors import InputError, at, unknown
from cpsched.io.text import Source, read_text, whole_number
from cpsched.rostering.problem import RosterProblem
from cpsched.rostering.roster import Roster
from cpsched.rostering.rules import Cover, Pattern, Request, Rule, Run, Total, WholeWeekends
from cpsched.rostering.staff import OFF, WORK, Employee, Shift

_NAME = re.compile(r"(.+)_(\d+)_(\d+(?:-\d+)*)")


class Instance(NamedTuple):
    folder: Path
    scenario: str
    history: str
    weeks: list[str]

    def files(self) -> list[Path]:
        """The scenario, the history, and then the weeks."""
        weeks = (f"WD-{self.scenario}-{week}" for week in self.weeks)
        return [
            self.folder / f"{name}.txt"
            for name in (f"Sc-{self.scenario}", f"H0-{self.scenario}-{self.history}", *weeks)
        ]


def instance_at(path: Source) -> Instance | None:
    """The instance that a path names, if it has that form and is not a file."""
    path = Path(path)
    if (parts := _NAME.fullmatch(path.name)) is None or path.is_file():
        return None
    return Instance(path.parent / parts[1], parts[1], parts[2], parts[3].split("-"))


class _Words:
    """A file as a stream of words. Brackets, commas and equals signs are spaces."""

    def __init__(self, text: str) -> None:
        lines = enumerate(text.split("\n"), 1)
        self._words = [(number, word) for number, line in lines for word in re.findall(r"[^\s(),=]+", line)]
        self._next = 0
        self.line = 1

    def word(self, what: str) -> str:
        if self._next == len(self._words):
            raise InputError(f"the file ends where {what} should follow")
        self.line, word = self._words[self._next]
        self._next += 1
        return str(word)

    def number(self, what: str) -> int:
        return whole_number(self.word(what), what)

    def choice(self, what: str, known: Collection[str]) -> str:
        if (word := self.word(f"a {what}")) not in known:
            raise unknown(what, word, known)
        return word

    def new(self, what: str, known: Collection[object]) -> str:
        if (word := self.word(f"a {what}")) in known:
            raise InputError(f'{what} "{word}" is listed twice')
        return word

    def expect(self, keyword: str) -> None:
        if (word := self.word(keyword)).casefold() != keyword.casefold():
            raise InputError(f'expected {keyword}, not "{word}"')

    def counted(self, keyword: str) -> range:
        self.expect(keyword)
        return range(self.number(f"the number of {keyword}"))

    def comes(self, keyword: str) -> bool:
        return self.ended or self._words[self._next][1].upper() == keyword

    def skip_remarks(self, nurses: Collection[str]) -> None:
        """Pass over what solvers append to a solution, unless it is one more assignment."""
        if not self.ended and self._words[self._next][1] not in nurses:
            self._next = len(self._words)

    @property
    def ended(self) -> bool:
        return self._next == len(self._words)


@contextmanager
def _reading(path: Path) -> Iterator[_Words]:
    with at(path):
        words = _Words(read_text(path))
        try:
            yield words
            if not words.ended:
                raise InputError(f'"{words.word("")}" follows the last entry that the file announces')
        except InputError:
            with at(f"line {words.line}"):
                raise


class _Contract(NamedTuple):
    fewest_shifts: int
    most_shifts: int
    shortest_work: int
    longest_work: int
    shortest_rest: int
    longest_rest: int
    most_weekends: int
    whole_weekends: int


def read(instance: Instance) -> RosterProblem:
    scenario, history, *weeks = instance.files()
    reader = _Reader(len(weeks))
    with _reading(scenario) as words:
        reader.scenario(words)
    with _reading(history) as words:
        reader.history(words)
    for position, week in enumerate(weeks):
        with _reading(week) as words:
            reader.week(words, 7 * position)
    with at(instance.folder):
        return reader.problem()


class _Reader:
    def __init__(self, weeks: int) -> None:
        self.days = Days(weeks=weeks)
        self.skills: list[str] = []
        self.shifts: list[str] = []
        self.nurses: dict[str, tuple[Employee, _Contract]] = {}
        self.past: dict[str, list[str | None]] = {}
        self.demand: dict[tuple[str, str], tuple[list[int], list[int]]] = {}
        self.rules: list[Rule] = []

    def scenario(self, words: _Words) -> None:
        words.expect("SCENARIO")
        words.word("the scenario's name")
        if 7 * len(weeks := words.counted("WEEKS")) != len(self.days):
            raise InputError(f"the scenario has {len(weeks)} weeks, but the instance names {len(self.days) // 7}")
        for _ in words.counted("SKILLS"):
            self.skills.append(words.new("skill", self.skills))
        for _ in words.counted("SHIFT_TYPES"):
            self.shifts.append(shift := words.new("shift", self.shifts))
            at_least, at_most = words.number("the shortest run"), words.number("the longest run")
            self.rules.append(Run(shift, at_least=at_least, at_most=at_most, weight=15, name="consecutive shifts"))
        words.expect("FORBIDDEN_SHIFT_TYPES_SUCCESSIONS")
        while not words.comes("CONTRACTS"):
            shift = words.choice("shift", self.shifts)
            if banned := [words.choice("shift", self.shifts) for _ in range(words.number("the number of successors"))]:
                self.rules.append(Pattern([shift, banned], name="shift succession"))
        contracts: dict[str, _Contract] = {}
        for _ in words.counted("CONTRACTS"):
            name = words.new("contract", contracts)
            contracts[name] = _Contract(*(words.number(field.replace("_", " ")) for field in _Contract._fields))
        for _ in words.counted("NURSES"):
            name, contract = words.new("nurse", self.nurses), contracts[words.choice("contract", contracts)]
            skills = [words.choice("skill", self.skills) for _ in range(words.number("the number of skills"))]
            self.nurses[name] = Employee(name, roles=skills), contract

    def history(self, words: _Words) -> None:
        words.expect("HISTORY")
        words.number("the week")
        words.word("the scenario's name")
        words.expect("NURSE_HISTORY")
        while not words.ended:
            if (nurse := words.choice("nurse", self.nurses)) in self.past:
                raise InputError(f'nurse "{nurse}" is listed twice')
            shifts, weekends = words.number("the shifts worked"), words.number("the weekends worked")
            last = words.choice("shift", [*self.shifts, "None"])
            runs = [words.number(f"the run of {what}") for what in ("the last shift", "work", "days off")]
            self.past[nurse] = self._last_days(last, *runs)
            self.rules += _contract_rules(nurse, self.nurses[nurse][1], shifts, weekends)
        if missing := [nurse for nurse in self.nurses if nurse not in self.past]:
            raise InputError(f'there is no history for nurse "{missing[0]}"')

    def _last_days(self, last: str, same: int, worked: int, rested: int) -> list[str | None]:
        """Days that have the history's runs. Which shifts came before the last one is unknown, and immaterial."""
        other = next((shift for shift in self.shifts if shift != last), last)
        if max(worked, rested) > 400 or not (rested > 0 if last == "None" else 0 < same <= worked):
            raise InputError(f"the runs {same}, {worked} and {rested} do not fit the last shift, {last}")
        if last == "None":
            return [other, *[None] * rested]
        return [None, *[other] * (worked - same), *[last] * same]

    def week(self, words: _Words, monday: int) -> None:
        words.expect("WEEK_DATA")
        words.word("the scenario's name")
        words.expect("REQUIREMENTS")
        while not words.comes("SHIFT_OFF_REQUESTS"):
            key = words.choice("shift", self.shifts), words.choice("skill", self.skills)
            minimum, optimum = self.demand.setdefault(key, ([0] * len(self.days), [0] * len(self.days)))
            for day in range(monday, monday + 7):
                minimum[day], optimum[day] = words.number("the minimum cover"), words.number("the optimal cover")
        for _ in words.counted("SHIFT_OFF_REQUESTS"):
            nurse, shift = words.choice("nurse", self.nurses), words.choice("shift", [*self.shifts, "Any"])
            day = monday + WEEKDAYS.index(words.choice("weekday", WEEKDAYS))
            wanted = OFF if shift == "Any" else f"!{shift}"
            self.rules.append(Request(wanted, who=nurse, days=day, weight=10, name="shift-off requests"))

    def problem(self) -> RosterProblem:
        held = {role for nurse, _ in self.nurses.values() for role in nurse.roles}
        cover: list[Rule] = []
        for (shift, skill), (minimum, optimum) in self.demand.items():
            shifts, role = ([shift], skill) if skill in held else ([shift, f"!{shift}"], None)
            cover.append(Cover(shifts, role=role, at_least=minimum, name="minimum cover"))
            cover.append(Cover(shifts, role=role, at_least=optimum, weight=30, name="optimal cover"))
        return RosterProblem(
            days=self.days,
            shifts=map(Shift, self.shifts),
            employees=[nurse for nurse, _ in self.nurses.values()],
            rules=cover + self.rules,
            history=self.past,
        )


def _contract_rules(who: str, terms: _Contract, shifts: int, weekends: int) -> Iterator[Rule]:
    fewest, most = max(terms.fewest_shifts - shifts, 0), max(terms.most_shifts - shifts, 0)
    yield Total(at_least=fewest, at_most=most, who=who, weight=20, name="total assignments")
    yield Total(
        of="weekends", at_most=max(terms.most_weekends - weekends, 0), who=who, weight=30, name="worked weekends"
    )
    yield Run(
        WORK,
        at_least=terms.shortest_work,
        at_most=terms.longest_work,
        who=who,
        weight=30,
        name="consecutive working days",
    )
    yield Run(
        OFF, at_least=terms.shortest_rest, at_most=terms.longest_rest, who=who, weight=30, name="consecutive days off"
    )
    if terms.whole_weekends:
        yield WholeWeekends(who=who, weight=30, name="whole weekends")


def read_solution(folder: Source, problem: RosterProblem) -> Roster:
    """The roster in `sol-week0.txt` onward."""
    frame = problem.frame
    rows: dict[str, list[str | None]] = {name: [None] * len(problem.days) for name in frame.names}
    for week in range(_weeks(problem)):
        with _reading(Path(folder) / f"sol-week{week}.txt") as words:
            words.expect("SOLUTION")
            if (stated := words.number("the week")) != week:
                raise InputError(f"this file should hold week {week}, not week {stated}")
            words.word("the scenario's name")
            for _ in words.counted("ASSIGNMENTS"):
                nurse, weekday = words.choice("nurse", frame.names), words.choice("weekday", WEEKDAYS)
                shift = words.choice("shift", [shift.name for shift in problem.shifts])
                skill = words.choice("skill", [role for role in frame.roles if role])
                if rows[nurse][day := 7 * week + WEEKDAYS.index(weekday)]:
                    raise InputError(f"{nurse} has two assignments on {weekday}")
                rows[nurse][day] = f"{shift}:{skill}"
            words.skip_remarks(frame.names)
    return Roster(rows, problem.days)


def solution_files(scenario: str, problem: RosterProblem, roster: Roster) -> dict[str, str]:
    """The text of each week's solution file, by its name."""
    frame, files = problem.frame, {}
    codes = frame.codes(roster)
    for week in range(_weeks(problem)):
        duties = (
            (name, weekday, frame.duty_list[code])
            for name, row in zip(frame.names, codes, strict=True)
            for weekday, code in zip(WEEKDAYS, row[7 * week :], strict=False)
        )
        lines = [f"{name} {weekday} {shift.name} {role}" for name, weekday, (shift, role) in duties if shift]
        heading = ["SOLUTION", f"{week} {scenario}", "", f"ASSIGNMENTS = {len(lines)}"]
        files[f"sol-week{week}.txt"] = "\n".join([*heading, *lines, ""])
    return files


def _weeks(problem: RosterProblem) -> int:
    if len(problem.days) % 7 or None in problem.frame.roles:
        raise InputError("a folder of weekly solutions is only for INRC-II problems")
    return len(problem.days) // 7
