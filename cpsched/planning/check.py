"""The checker of schedules. It imports no solver."""

from collections import Counter

from cpsched.breaks.check import by_person
from cpsched.core.exact import exact, plain
from cpsched.core.verdict import Verdict, count
from cpsched.planning.problem import PlanProblem
from cpsched.planning.service import service_of
from cpsched.rostering.check import check as check_roster
from cpsched.rostering.roster import Roster
from cpsched.shifts.plan import ShiftPlan
from cpsched.shifts.problem import EVERYONE
from cpsched.shifts.review import Review

SHORTAGE = "people short of the service level"


def check(problem: PlanProblem, timetable: ShiftPlan) -> Verdict:
    review = Review(problem.service, timetable)
    found = [*review.violations(), *check_roster(problem.rostering, roster_of(problem, timetable)).violations]
    daily = Counter((shift.who, shift.day) for shift in timetable.shifts)
    for shift in timetable.shifts:
        if (number := daily[shift.who, shift.day]) > 1:
            found.append(review.at_shift(shift, "one shift a day", f"one of {number}", who=shift.who))
    levels, shorts = service_of(problem, review.staffing[EVERYONE])
    for period, short in enumerate(shorts.tolist()):
        if short:
            words = f"{count(short, 'person')} short, at a service level of {levels[period].min():.1%}"
            cost = plain(exact(problem.shortage_weight) * short)
            found.append(review.at_period(period, SHORTAGE, words, amount=short, cost=cost, hard=False))
    return Verdict(tuple(found))


def roster_of(problem: PlanProblem, timetable: ShiftPlan) -> Roster:
    """Who works which shift. One that no template allows is the review's to report, and counts here as a day off."""
    rows = {}
    for name, shifts in by_person(problem.names, timetable).items():
        worked = {shift.day: shift.name for shift in shifts if shift.name in problem.shifts}
        rows[name] = [worked.get(day) for day in range(len(problem.days))]
    return Roster(rows, problem.days)
