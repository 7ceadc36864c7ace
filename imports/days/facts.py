"""Entering what a roster's cells say that belongs to no draft: leave, own times and second duties.

In a published period they count at once, so the head must ask for all but whole days of leave.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta

from django.db import transaction
from django.utils.translation import gettext as _

from core.dates import day_name
from core.language import spells
from grid.duty_list import break_of
from hours import entries, own_days
from hours.rostered import Cells, Rota
from imports.days.day import MOST_PROBLEMS, ReadDay, Timed
from imports.leave import Absence, enter_leave
from imports.previews import Import
from rosters.record.own_times import OwnTimes, retimed
from rosters.record.reading import who_works
from rosters.record.work import Work
from rosters.snapshots import Snapshot
from solver import InputError
from wards.locking import lock
from wards.models import LeaveKind, Nurse, Period

NEAR = timedelta(2)
"""How far around a period to look: a night runs into the next day, and wards may lie in different time zones."""
LEAVE_OUT, ENTER = "out", "enter"


@dataclass
class Facts:
    kept: Counter[str] = field(default_factory=Counter)
    """How many of each kind the ward has now, of those that the file gives."""
    new: Counter[str] = field(default_factory=Counter)
    days: list[ReadDay] = field(default_factory=list)
    """The days with new times or a new duty."""
    left_out: Counter[str] = field(default_factory=Counter)
    """Those that the head has not chosen to enter in a published period."""
    warnings: list[str] = field(default_factory=list)
    new_days_of_leave: int = 0

    def count(self, kind: str, day: ReadDay, *, is_new: bool) -> None:
        self.kept[kind] += 1
        if is_new:
            self.new[kind] += 1
            self.days.append(day)


def enter_facts(form: Import, period: Period, days: Sequence[ReadDay]) -> Facts:
    """Enters the facts that are new. Raises InputError."""
    if timed := {day.nurse.person_id for day in days if day.times or day.seconds}:
        lock(people=timed)  # the checks look at their duties in every ward
    new_days = sum(enter_leave(form, list(whole_days(form, days))))
    return replace(entered_if_wanted(form, period, days), new_days_of_leave=new_days)


def entered_if_wanted(form: Import, period: Period, days: Sequence[ReadDay]) -> Facts:
    if period.is_published and not form.only_checks:
        tried = tried_out(form, period, days)
        if tried is None or tried.new.total():
            options = [(LEAVE_OUT, _("Leave them out")), (ENTER, _("Enter them now, and tell the nurses"))]
            label = _("New part-day leave, own times and second duties, in a period that is published")
            if form.choose("facts", label, options) == LEAVE_OUT:
                return Facts(tried.kept - tried.new, left_out=tried.new) if tried else Facts(warnings=[not_entered()])
    return entered(form, period, days)


def not_entered() -> str:
    return _("The period is published, so the file’s part-day leave, own times and second duties are left out.")


def tried_out(form: Import, period: Period, days: Sequence[ReadDay]) -> Facts | None:
    """What entering the facts would do, or None if it would be refused. Nothing of it stays."""
    warnings = list(form.report.warnings)
    try:
        with transaction.atomic():
            facts = entered(form, period, days)
            transaction.set_rollback(True)
    except InputError:
        return None
    finally:
        form.report.warnings = warnings
    return facts


def entered(form: Import, period: Period, days: Sequence[ReadDay]) -> Facts:
    """Enters part-day leave, own times and second duties."""
    facts = Facts()
    parts = [
        Absence(day.cell.location, day.nurse, kind, day.date, day.date, part=part)
        for day in days
        for kind, part in day.part_leave
        if day.nurse.is_employed(day.date)
    ]
    facts.kept["part"], facts.new["part"] = len(parts), sum(enter_leave(form, parts))
    own_times = OwnTimes.read({day.nurse.pk for day in days}, period.start, period.end)
    stored = {(it.nurse_id, it.date, it.clock_start, it.clock_end) for it in period.duties.filter(is_extra=True)}
    for day in days:
        enter_own_times(facts, day, own_times)
        for second in day.seconds:
            is_new = (day.nurse.pk, day.date, second.start, second.end) not in stored
            if not is_new or enter_second(facts, period, day, second):
                facts.count("second", day, is_new=is_new)
        for each in day.cell.call_outs:
            if (day.nurse.pk, day.date, *each.times) not in stored:
                why = _("%(location)s: a call-out is not imported. Log it on the published roster.")
                facts.warnings.append(why % {"location": each.location})
    return facts


def whole_days(form: Import, days: Sequence[ReadDay]) -> Iterator[Absence]:
    away = defaultdict(list)
    for day in days:
        if isinstance(day.meaning, LeaveKind) and day.nurse.is_employed(day.date):
            away[day.nurse, day.meaning].append(day.date)
    for (nurse, kind), dates in away.items():
        yield from (Absence(form.upload.name, nurse, kind, first, last) for first, last in spells(dates))


def enter_own_times(facts: Facts, day: ReadDay, stored: OwnTimes) -> None:
    if not day.shift:
        return
    limit, given = stored.on(day.nurse.pk, day.date, day.shift.code), day.times
    if not given:
        if limit and limit.is_for_one_day:
            why = _("The own times %(times)s, which the ward has for that day, stay.")
            facts.warnings.append(day.about(why % {"times": f"{limit.start}–{limit.end}"}))
        return
    usual = day.shift.on(day.date).parsed()
    now = retimed(usual, limit) if limit else usual
    has_its_break = not given.is_break_stated or given.break_minutes == break_of(now)
    is_new = (given.start, given.end) != (now.start, now.end) or not has_its_break
    if is_new:
        own_days.set_own_times(day.nurse, day.date, day.shift, given.start, given.end, given.break_minutes)
    if is_new or limit:
        facts.count("times", day, is_new=is_new)


def enter_second(facts: Facts, period: Period, day: ReadDay, second: Timed) -> bool:
    times = own_days.typed_times(second.start, second.end, second.break_minutes)
    usual = second.shift.on(day.date).parsed() if second.shift else None
    if usual and (usual.span, break_of(usual)) == (times.span, second.break_minutes):
        times = usual
    is_on_staff = day.nurse.is_guest or day.nurse.is_employed(day.date)
    if not is_on_staff or entries.extra_work(period, day.nurse, day.date, times, second.shift).is_missed:
        facts.warnings.append(day.about(_("They are away on that day, so the second duty is left out.")))
        return False
    own_days.add_second_duty(period, day.nurse, day.date, times, second.shift)
    return True


def check_overlaps(period: Period, snapshot: Snapshot, days: Sequence[ReadDay]) -> None:
    """Raises InputError if one of these days now has someone in two places, in the draft or as it is published."""
    if not days:
        return
    nurses = {day.nurse for day in days}
    cells = Cells(period, Rota.of(snapshot)._replace(has_stints=True), nurses)
    memberships = Nurse.objects.filter(person__in=[nurse.person_id for nurse in nurses]).select_related("ward")
    recorded = defaultdict(list)
    for work in who_works(memberships, period.start - NEAR, period.end + NEAR, planning=period).worked:
        recorded[work.nurse.person_id].append(work)
    drafted = {nurse: [work for work in cells.works_of(nurse.code) if work.is_worked] for nurse in nurses}
    problems = {}
    for day in days:
        published = recorded[day.nurse.person_id]
        others = [work for work in published if work.duty.period_id != period.pk]
        if why := overlap_on(day, [*drafted[day.nurse], *others]):
            problems[day.cell.location] = day.about(why)
        elif why := overlap_on(day, published):
            first = _("That is in the published roster. Publish the new shifts first, and then import the file again.")
            problems[day.cell.location] = day.about(f"{why} {first}")
    if problems:
        raise InputError(*list(problems.values())[:MOST_PROBLEMS])


def overlap_on(day: ReadDay, works: Sequence[Work]) -> str:
    """An overlap of one of the day's own times or second duties, in words. They may work while on call at home."""
    busy = [work for work in works if work.shift.is_work or work.nurse != day.nurse]
    for own in (work for work in busy if (work.nurse, work.date) == (day.nurse, day.date) and work.has_own_times):
        if other := next((work for work in busy if work is not own and work.overlaps(own)), None):
            why = _("%(name)s would be in two places at once: %(times)s overlaps %(other)s in %(ward)s.")
            when = f"{day_name(other.date)}, {other.times}"
            return why % {"name": day.nurse, "times": own.times, "other": when, "ward": other.nurse.ward}
    return ""
