"""Reading a plan against its templates, for every checker of shifts. It goes by the clock times alone."""

import itertools
from collections import Counter
from collections.abc import Iterator
from typing import Any

import attrs

from cpsched.core import clock
from cpsched.core.errors import InputError, at, unknown
from cpsched.core.exact import Exact, exact, plain
from cpsched.core.verdict import Violation, count
from cpsched.shifts.candidates import tour_days
from cpsched.shifts.plan import PlannedShift, ShiftPlan
from cpsched.shifts.problem import EVERYONE, Setting
from cpsched.shifts.templates import Template, elapsed


class Review:
    """Who is at work and on a break in each period, and what the plan's shifts break or cost."""

    def __init__(self, setting: Setting, plan: ShiftPlan) -> None:
        if not isinstance(plan, ShiftPlan):
            raise InputError(f"expected a ShiftPlan, not a {type(plan).__name__}")
        self.setting, self.periods, self.plan = setting, setting.periods, plan
        self.staffing = {group: [0] * len(self.periods) for group in setting.skills}
        self.on_break = [0] * len(self.periods)
        self.paid_minutes = 0
        self._templates = {template.name: template for template in setting.templates}
        self._offsets = {template.name: set(template.offsets(self.periods)) for template in setting.templates}
        self._days = {
            t.name: set(self.periods.days.select(t.days, range(len(self.periods.days)))) for t in setting.templates
        }
        self._costs: dict[str, Exact] = dict.fromkeys(self._templates, 0)
        self._faults: list[Violation] = []
        for number, shift in enumerate(plan.shifts, 1):
            with at(f"shift {number}"):
                self._read(shift)

    def completed(self, **more: Any) -> Any:
        """The plan with the fields that follow from its shifts."""
        return attrs.evolve(
            self.plan,
            days=self.periods.days,
            staffing=list(map(sum, zip(*self.staffing.values(), strict=True))),
            staffing_by_group=None if EVERYONE in self.staffing else self.staffing,
            paid_hours=plain(exact(self.paid_minutes / 60)),
            **more,
        )

    def violations(self) -> Iterator[Violation]:
        yield from self._faults
        yield from self._headcounts()
        yield from self._tours()
        for period, (resting, cap) in enumerate(zip(self.on_break, self.setting.break_caps, strict=True)):
            if cap is not None and resting > cap:
                words = f"{resting:,} on a break, {resting - cap:,} too many"
                yield self.at_period(period, "people on a break", words, amount=resting - cap)
        for name, cost in self._costs.items():
            if cost:
                worked = sum(shift.count for shift in self.plan.shifts if shift.template == name)
                words = count(worked, "shift")
                yield Violation(rule=f"{name} shifts", message=words, amount=worked, cost=plain(cost), hard=False)

    def at_period(self, period: int, rule: str, message: str, **more: Any) -> Violation:
        day = period // self.periods.per_day
        return Violation(rule=rule, message=message, when=self.periods.when(period), day=day, last_day=day, **more)

    def at_shift(self, shift: PlannedShift, rule: str, message: str, **more: Any) -> Violation:
        when = f"{self.periods.days.label(shift.day)} {shift.times}"
        return Violation(rule=rule, message=message, when=when, day=shift.day, last_day=shift.day, **more)

    def _template(self, name: str) -> Template:
        if name not in self._templates:
            raise unknown("template", name, self._templates)
        return self._templates[name]

    def _own(self, shift: PlannedShift, times: str) -> range:
        """A stretch of clock time as periods of a shift."""
        first, last = clock.span_of(times)
        begin = self.periods.count((first - clock.minute_of(shift.start)) % clock.DAY, times)
        return range(begin, begin + self.periods.count(last - first, times))

    def _read(self, shift: PlannedShift) -> None:
        periods, template = self.periods, self._template(shift.template)
        offset, span = periods.offset(shift.start), self._own(shift, shift.times)
        split = self._own(shift, shift.split) if shift.split else range(0)
        breaks = [self._own(shift, times) for times in shift.breaks]
        first = periods.days.number(shift.day) * periods.per_day + offset
        on_duty = [own for own in span if own not in split]
        working = [own for own in on_duty if not any(own in pause for pause in breaks)]
        home = template.group or EVERYONE
        groups = shift.groups or (home,) * len(working)
        if len(groups) != len(working):
            raise InputError(f"it has {len(working)} periods of work, but groups for {len(groups)}")
        for group in set(groups).difference(self.staffing):
            raise unknown("group", group, filter(None, self.staffing))
        inside = {
            own: periods.wrapped(first + own) for own in on_duty if periods.continuous or offset + own < periods.per_day
        }
        group_at = dict(zip(working, groups, strict=True))
        for own, period in inside.items():
            if period is not None:
                (self.staffing[group_at[own]] if own in group_at else self.on_break)[period] += shift.count
        skills = self.setting.skills
        faults = {
            "it is not worked on this day": shift.day not in self._days[template.name],
            "it cannot start at this time": offset not in self._offsets[template.name],
            "it cannot have this length": len(span) not in template.lengths(periods),
            "it cannot be split like this": split not in ([elapsed(periods, s) for s in template.splits] or [range(0)]),
            "it works while closed": len(inside) < len(on_duty) or not periods.shut.isdisjoint(inside.values()),
            "it works in a group without the skills": not all(skills[group] <= skills[home] for group in set(groups)),
            **self._break_faults(template, len(span), split, breaks),
        }
        self._faults += [self.at_shift(shift, template.name, words, who=shift.who) for words in faults if faults[words]]
        self._costs[template.name] += shift.count * template.price(len(on_duty) * periods.minutes)
        self.paid_minutes += shift.count * max(template.paid_minutes(len(on_duty) * periods.minutes), 0)

    def _break_faults(self, template: Template, length: int, split: range, breaks: list[range]) -> dict[str, bool]:
        periods = self.periods
        if [len(pause) for pause in breaks] != [pause.length(periods) for pause in template.breaks]:
            return {"it does not have the template's breaks": True}
        pauses = list(breaks)
        if split:
            pauses.insert(sum(elapsed(periods, pause.window).start < split.start for pause in template.breaks), split)
        edges = [range(0), *pauses, range(length, length)]
        stretches = [periods.minutes * (later.start - earlier.stop) for earlier, later in itertools.pairwise(edges)]
        windows = (pause.starts(periods) for pause in template.breaks)
        return {
            "a break lies outside its window": any(b.start not in w for b, w in zip(breaks, windows, strict=True)),
            "its breaks overlap, or lie outside it": min(stretches) < 0,
            "a stretch of work is too short": 0 <= min(stretches) < (template.min_stretch_minutes or 0),
            "a stretch of work is too long": max(stretches) > (template.max_stretch_minutes or clock.DAY),
        }

    def worked(self) -> Counter[PlannedShift]:
        """How many people work each shift, whatever their breaks."""
        worked: Counter[PlannedShift] = Counter()
        for shift in self.plan.shifts:
            worked[shift.bare()] += shift.count
        return worked

    def _headcounts(self) -> Iterator[Violation]:
        limited = any(template.at_most is not None or template.opening_cost for template in self._templates.values())
        for shift, people in self.worked().items() if limited else ():
            template = self._templates[shift.template]
            if template.at_most is not None and (excess := people - template.at_most) > 0:
                words = f"{count(people, 'person')}, {excess:,} too many"
                yield self.at_shift(shift, f"people on {template.name}", words, amount=excess)
            if template.opening_cost:
                yield self.at_shift(shift, "opening shifts", template.name, cost=template.opening_cost, hard=False)

    def _tours(self) -> Iterator[Violation]:
        toured: Counter[PlannedShift] = Counter()
        allowed = {name: set(tour_days(t, self.periods)) for name, t in self._templates.items() if t.days_on}
        for tour in self.plan.tours:
            if tour.days not in allowed.get(self._template(tour.template).name, ()):
                yield Violation(rule=tour.template, message=f"a tour cannot work the days {list(tour.days)}")
            for day in tour.days:
                toured[PlannedShift(tour.template, day, tour.start, tour.end, split=tour.split)] += tour.count
        worked = self.worked() if allowed else Counter()
        for shift in worked | toured:
            if shift.template in allowed and worked[shift] != toured[shift]:
                words = f"{worked[shift]:,} work it, but {toured[shift]:,} have it in their tours"
                yield self.at_shift(shift, shift.template, words)
