"""What a leave means for the rosters that there are already, and for the person's entitlement."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from core.dates import day_name
from core.language import all_of, dates_in_words
from planning.drafts.lifecycle import working_draft
from rosters.models import Duty
from rosters.record.part_days import PartDays, would_cut
from rosters.record.reading import who_works
from rosters.record.work import Work
from solver.problem.case import Case
from solver.problem.fields import LEAVE
from wards.leave.allowances import too_much
from wards.leave.entitlements import Entitlements
from wards.models import Leave, Nurse, Period
from wards.people.memberships import memberships_with

MOST_SHIFTS = 5
SHORT_NOTICE = timedelta(hours=24)
SICK_AHEAD = timedelta(days=7)


def shifts_asked_off(entry: Leave) -> list[Work]:
    """The person's duties on the days of the leave, in any ward, that are not over yet."""
    memberships = memberships_with(entry.nurse)
    if entry.part:
        near = who_works(memberships, entry.eve, entry.last_day + timedelta(1)).worked
        return [work for work in near if would_cut(entry, work) and not work.is_over]
    return [work for work in who_works(memberships, entry.first_day, entry.last_day).worked if not work.is_over]


def next_shift(nurse: Nurse) -> Work | None:
    """The person's first duty in any ward that has not begun, if it is within `SICK_AHEAD`."""
    today = nurse.ward.today
    works = who_works(memberships_with(nurse), today, today + SICK_AHEAD).worked
    return min((work for work in works if not work.has_begun), key=lambda work: work.start, default=None)


def call_to_ring(shifts: list[Work]) -> str:
    """The advice to ring the ward, for a nurse who asks to miss these shifts. Empty unless at `SHORT_NOTICE`."""
    if not shifts or shifts[0].start > timezone.now() + SHORT_NOTICE:
        return ""
    why = _("Ring the ward now, as a notice may not be read in time. You are still on the roster for %(shift)s.")
    ward = shifts[0].nurse.ward
    number = _("The ward’s number is %(phone)s.") % {"phone": ward.phone} if ward.phone else ""
    return f"{why % {'shift': f'{shifts[0]}, {ward}'}} {number}".strip()


def warnings_for_head(*entries: Leave) -> Iterator[str]:
    """The warnings about leave in one ward that has just been approved, entered or changed."""
    if not entries:
        return
    ward, by_nurse = entries[0].nurse.ward, defaultdict(list)
    for entry in entries:
        by_nurse[entry.nurse].append(entry)
    first, last = min(entry.first_day for entry in entries), max(entry.last_day for entry in entries)
    yield from shifts_changed(by_nurse, first, last)
    yield from part_days_in_words([entry for entry in entries if entry.part])
    for period in ward.periods.filter(start__lte=last, end__gte=max(first, ward.today)):
        if roster := working_draft(period) or period.versions.last():
            yield from pins_lost(period, roster.case, by_nurse)
    entitlements = Entitlements(ward, entries[0].nurse if len(by_nurse) == 1 else None)
    for nurse, own in by_nurse.items():
        allowances = [each.allowance for entry in own for each in entitlements.after(entry)]
        if over := too_much(nurse, allowances):
            yield over


def shifts_changed(leave: Mapping[Nurse, list[Leave]], first: date, last: date) -> Iterator[str]:
    """Sentences on the published shifts, on any ward, that each person's leave takes or leaves as worked."""
    memberships = Nurse.objects.filter(person__in=[nurse.person_id for nurse in leave]).select_related("ward")
    duties = who_works(memberships, first - timedelta(1), last).duties  # leave may begin in the night before
    for nurse, entries in leave.items():
        own = [work for work in duties if work.nurse.person_id == nurse.person_id]
        yield from taken_and_kept(nurse, entries, own)


def taken_and_kept(nurse: Nurse, entries: list[Leave], duties: list[Work]) -> Iterator[str]:
    taken, kept, keys = [], [], {entry.pk for entry in entries}
    for work in duties:
        is_cut = work.absence is not None and work.absence.pk in keys
        ward = "" if work.nurse.ward_id == nurse.ward_id else f" ({work.nurse.ward})"
        if work.is_worked and (is_cut or any(entry.covers(work.date) for entry in entries)):
            kept.append(f"{work}{ward}")
        elif is_cut and work.duty.status == Duty.Status.PLANNED:
            taken.append(f"{day_name(work.date)}: {work.name}{ward}")
    if taken:
        yield _("%(name)s is taken off %(shifts)s.") % {"name": nurse, "shifts": all_of(taken, MOST_SHIFTS)}
    if kept:
        text = _("Kept as worked: %(shifts)s. If that is wrong, change the time of %(name)s’s absence under Leave.")
        yield text % {"name": nurse, "shifts": all_of(kept)}


def part_days_in_words(entries: list[Leave]) -> Iterator[str]:
    """Sentences on what each leave for part of a day leaves of a published shift, or that it takes nothing."""
    if not entries:
        return
    days = PartDays(entries)
    for entry in entries:
        works = list(days.duties_cut(entry))
        for work in (each for each in works if each.is_worked):
            yield _("With this leave, %(name)s works %(shift)s.") % {"name": entry.nurse, "shift": work}
        if not works and days.taken(entry) is not None:
            why = _("%(name)s has no shift that this shortens: %(dates)s. It uses no leave unless that changes.")
            yield why % {"name": entry.nurse, "dates": entry}


def warnings_for_nurse(entry: Leave) -> Iterator[str]:
    """What a new request leaves of a shift, and whether it goes past the entitlement, alone or with other requests."""
    yield from part_days_in_words([entry] if entry.part else [])
    years = Entitlements(entry.nurse.ward, entry.nurse).after(entry)
    if over := too_much(entry.nurse, [each.allowance for each in years]):
        yield over
    elif each := next((each for each in years if each.if_all_granted.is_over), None):
        yield f"{each.allowance.kind.name} {each.allowance.year}: {each.waiting_in_words}"


def pins_lost(period: Period, case: Case, leave: Mapping[Nurse, list[Leave]]) -> Iterator[str]:
    """A sentence for each person whose leave takes the place of pins."""
    for nurse, own in leave.items():
        if dates := [when for when in pinned_days(case, nurse) if any(entry.covers(when) for entry in own)]:
            why = _("%(name)s is pinned on %(dates)s in the roster for %(period)s. The leave takes the pin’s place.")
            yield why % {"name": nurse, "dates": dates_in_words(dates), "period": period}


def pinned_days(case: Case, nurse: Nurse) -> list[date]:
    """The dates on which the nurse is pinned. Leave, fixed shifts and shifts on other wards are not pins."""
    if not (person := case.person.get(nurse.code)):
        return []
    not_pins = [LEAVE, *(shift.code for shift in case.shifts if shift.elsewhere)]
    return sorted(when for when, state in person.fixed.items() if state not in (*not_pins, person.duties.get(when)))
