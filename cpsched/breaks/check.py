"""The checker of timetables. It imports no solver."""

from collections import Counter
from collections.abc import Iterable, Iterator

from cpsched.breaks.problem import BreakProblem, labels
from cpsched.core import clock
from cpsched.core.errors import InputError, unknown
from cpsched.core.verdict import Verdict, Violation, count
from cpsched.shifts.check import cover_violations
from cpsched.shifts.plan import PlannedShift, ShiftPlan
from cpsched.shifts.review import Review


def check(problem: BreakProblem, timetable: ShiftPlan) -> Verdict:
    review = Review(problem, timetable)
    worked, judge = by_person(problem.names, timetable), _changes if problem.roster else _overwork
    personal = (violation for name, shifts in worked.items() for violation in judge(problem, review, name, shifts))
    return Verdict((*review.violations(), *cover_violations(problem, review), *personal))


def by_person(names: Iterable[str], timetable: ShiftPlan) -> dict[str, list[PlannedShift]]:
    worked: dict[str, list[PlannedShift]] = {name: [] for name in names}
    for number, shift in enumerate(timetable.shifts, 1):
        if shift.who is None or shift.count != 1:
            raise InputError("it must be one person's: give who, and no count", f"shift {number}")
        if shift.who not in worked:
            raise unknown("employee", shift.who, worked)
        worked[shift.who].append(shift)
    return worked


def _changes(problem: BreakProblem, review: Review, name: str, shifts: list[PlannedShift]) -> Iterator[Violation]:
    for day, cell in enumerate((problem.roster or {})[name]):
        own = [labels(shift) for shift in shifts if shift.day == day]
        if len(own) != bool(cell) or not all(cell in names for names in own):
            words, when = f"should have {cell or 'the day off'}", problem.periods.days.label(day)
            yield Violation(rule="the roster", message=words, who=name, when=when, day=day, last_day=day)


def _overwork(problem: BreakProblem, review: Review, name: str, shifts: list[PlannedShift]) -> Iterator[Violation]:
    periods, days = problem.periods, Counter(shift.day for shift in shifts)
    for week in periods.days.weeks():
        if (short := problem.days_off - sum(day not in days for day in week)) > 0:
            first, last = max(week.start, 0), min(week.stop, len(periods.days)) - 1
            words, when = f"{count(short, 'day')} too few", f"the week of {periods.days.label(first)}"
            yield Violation(rule="days off", message=words, who=name, when=when, day=first, last_day=last, amount=short)
    for shift in shifts:
        if days[shift.day] > 1:
            yield review.at_shift(shift, "one shift a day", f"one of {days[shift.day]}", who=name)
        tomorrow = (shift.day + 1) % len(periods.days) if periods.cyclic else shift.day + 1
        for following in (other for other in shifts if other.day == tomorrow):
            begin, end = clock.span_of(shift.times)
            later = clock.DAY + periods.minutes * (periods.offset(following.start) - periods.offset(shift.start))
            first_names, next_names = labels(shift), labels(following)
            banned = any(first in first_names and then in next_names for first, then in problem.forbidden)
            if banned or later - (end - begin) < round(60 * problem.rest_hours, 6):
                yield review.at_shift(shift, "successions", f"is followed by {following.times}", who=name)
