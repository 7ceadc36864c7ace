"""A new ward, from a case: a preset's, or one that an admin has brought."""

from operator import attrgetter

from django.conf import settings
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from core.dates import next_month
from core.language import spells
from core.watching import unwatched
from solver.problem.case import Case
from solver.problem.fields import HOURS, LEAVE, WORKING_HOURS
from solver.problem.shifts import Shift as CaseShift
from solver.rules.naming import RuleData
from wards.calendar.periods import open_period, usual_deadline
from wards.models import Goal, Holiday, Leave, LeaveKind, Nurse, Period, Rule, Shift, Ward
from wards.models.dated import Terms
from wards.models.schemas import GroupWeekend
from wards.models.ward import WEEK_HOURS
from wards.rules.full_time import implied_full_time
from wards.terms import settle_contract
from wards.turns.words import weekend_in_words

LEAVE_KINDS = [  # name, paid, planned ahead
    (gettext_noop("Annual leave"), True, True),
    (gettext_noop("Sickness"), True, False),
    (gettext_noop("Study leave"), True, True),
    (gettext_noop("Parental leave"), True, True),
    (gettext_noop("Personal leave"), False, True),
]
NOT_DEFINITION = ("kind", "name", "goal", "penalty", "due", "past_hours", "past_days")
"""The keys left out of a rule's `definition`: its own columns, and the figures worked out for each period."""


@transaction.atomic
def create_ward(ward: Ward, case: Case, full_time: float | None = None) -> None:
    """Saves a ward with the case's shifts, staff, goals and rules."""
    case, ward.group_weekends = with_weekend_groups(case)
    is_month = next_month(case.start, case.start.day) == case.calendar.date(case.days)
    in_weeks = case.days % 7 == 0 and (case.cyclic or not is_month)
    ward.period_weeks = case.days // 7 if in_weeks else 0
    ward.weekend, ward.cyclic, ward.leave_hours = list(case.weekend), case.cyclic, case.leave_hours
    rules, hours = [rule.as_data() for rule in case.rules], [shift.credited_hours for shift in case.shifts]
    ward.week_start, ward.full_time_hours = case.week_start, full_time or implied_full_time(rules, case.days, hours)
    ward.time_zone = case.time_zone or ward.time_zone
    ward.save()
    with unwatched():  # the audit trail gets one entry for the new ward, not one for each part
        fill_ward(ward, case)


def with_weekend_groups(case: Case) -> tuple[Case, list[GroupWeekend]]:
    """The case with a group of just those who have each own weekend, and the weekends of those groups."""
    found: list[GroupWeekend] = []
    for weekend in filter(None, list(case.calendars)):
        own = {index for index, person in enumerate(case.staff) if person.weekend == weekend}
        fitting = (name for name, members in case.members.items() if members == own and name not in case.person)
        group = next(fitting, weekend_in_words(weekend))
        joining = [person for person in case.staff if person.weekend == weekend and group not in person.groups]
        staff = (each.but(groups=(*each.groups, group)) if each in joining else each for each in case.staff)
        case = case.but(staff=tuple(staff))
        found.append({"group": group, "weekend": list(weekend)})
    return case, found


def usual_kinds(ward: Ward) -> list[LeaveKind]:
    """A new ward's kinds of leave, unsaved. Each is matched with other wards' same kind, in any language."""
    known, kinds = list(LeaveKind.objects.exclude(hospital_name="")), list[LeaveKind]()
    taken = {kind.hospital_name for kind in known}
    for name, is_paid, is_planned in LEAVE_KINDS:
        matches = []
        for language in (translation.get_language(), *dict(settings.LANGUAGES)):
            with translation.override(language):
                kind = LeaveKind(ward=ward, name=_(name), is_paid=is_paid, is_planned=is_planned)
            matches.append(kind.first_match([*known, *kinds]))
        kind.name, kind.hospital_name = _(name), next((each for each in matches if each in taken), matches[0])
        kinds.append(kind)
    return kinds


def shift_from(shift: CaseShift, ward: Ward, case: Case) -> Shift:
    earlier = sorted(shift.earlier, key=attrgetter("until"))
    stored = Shift(
        ward=ward,
        code=shift.code,
        name=shift.name or shift.code,
        start=shift.start,
        end=shift.end,
        hours=shift.hours,
        earlier=[{"hours": None, "break_minutes": 0, **old.as_data()} for old in earlier],
        is_manual=shift.manual or shift.elsewhere,
        families=[name for name, codes in case.families.items() if shift.code in codes],
    )
    if shift.on_top_of or shift.working_hours is not None:
        stored.on_call = Shift.OnCall.SITE if shift.as_worked.credited_hours else Shift.OnCall.HOME
        stored.added_to = case.beneath(shift)
        stored.take(on_call_terms(shift))
        stored.earlier = [{"until": str(old.until), **on_call_terms(shift.on(old.until))} for old in earlier]
    return stored


def on_call_terms(shift: CaseShift) -> Terms:
    """The terms of an on-call from a case, whose two figures become percentages of its length."""
    length = (shift.span[1] - shift.span[0]) / 60
    percents = {"contract_percent": shift.credited_hours, "working_percent": shift.as_worked.credited_hours}
    terms = {name: round(100 * hours / length, 6) for name, hours in percents.items()}
    return {"start": shift.start, "end": shift.end, "hours": None, "break_minutes": 0, **terms}


def fill_ward(ward: Ward, case: Case) -> None:
    Shift.objects.bulk_create(shift_from(shift, ward, case) for shift in case.shifts)
    nurses = [Nurse.named(p.name or p.id, ward=ward, code=p.id, groups=list(p.groups)) for p in case.staff]
    for nurse in nurses:
        nurse.hours_a_week = weekly_due(case, nurse.code)
        settle_contract(nurse, None)
    Nurse.objects.bulk_create(nurses)
    LeaveKind.objects.bulk_create(usual_kinds(ward))
    goals = Goal.objects.bulk_create(
        Goal(ward=ward, code=g.id, name=g.name or g.id, weight=g.weight, target=g.target, priority=g.priority)
        for g in case.goals
    )
    by_code = {goal.code: goal for goal in goals}
    Rule.objects.bulk_create(
        Rule(
            ward=ward,
            kind=rule.kind,
            name=rule.name,
            definition=definition_of(rule.as_data()),
            goal=by_code.get(rule.goal or ""),
            penalty=rule.penalty,
        )
        for rule in case.rules
    )


def definition_of(data: RuleData) -> RuleData:
    """A case's rule as a ward stores it. A ward's ceiling on hours is one on working time without saying so."""
    definition = {key: value for key, value in data.items() if key not in NOT_DEFINITION}
    return definition | {"of": HOURS} if data.get("of") == WORKING_HOURS else definition


def weekly_due(case: Case, staff: str) -> float | None:
    """The hours a week that give someone the hours which a case says they are due, or None if it says nothing."""
    present = case.days - list(case.person[staff].fixed.values()).count(LEAVE)
    for rule in case.rules:
        due = getattr(rule, "due", {})
        if present and staff in due:
            return min(max(0.0, round(float(due[staff]) * 7 / present, 2)), WEEK_HOURS)
    return None


@transaction.atomic
def import_period(ward: Ward, case: Case) -> Period:
    """Opens a case's period in the ward that was made from the case, with its holidays, history and leave."""
    period = open_period(ward, case.start, usual_deadline(ward, case.start), end=case.calendar.date(case.days - 1))
    period.history = {person.id: person.history for person in case.staff if person.history}
    period.save()
    Holiday.objects.bulk_create(Holiday(ward=ward, date=when, name=_("Holiday")) for when in set(case.holidays))
    nurses, kind = {nurse.code: nurse for nurse in ward.nurses.all()}, ward.leave_kinds.earliest("pk")
    approved = {"kind": kind, "status": Leave.Status.APPROVED, "note": _("From the case file"), "shrinks_totals": False}
    Leave.objects.bulk_create(
        Leave(nurse=nurses[person.id], person=nurses[person.id].person, first_day=first, last_day=last, **approved)
        for person in case.staff
        for first, last in spells(when for when, state in person.fixed.items() if state == LEAVE)
    )
    return period
