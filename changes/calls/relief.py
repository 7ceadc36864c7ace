"""Booking someone for the rest of a shift that has begun. It is an extra duty, paid from when they come in."""

from dataclasses import replace
from datetime import UTC, datetime, time, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.booking.amending import Amendment
from changes.booking.market import guest_prospects, market_of
from changes.booking.other_wards import OtherWards
from changes.booking.own_lines import ShiftChange
from changes.calls.filling import check_accepted, note, taken_meanwhile, tell_heads, why_booked
from changes.calls.vacancy import Vacancy
from hours import entries
from publishing.versions import publish
from rosters.dated_shifts import DatedShift
from rosters.errors import Refused
from rosters.models import Adjustment, Call
from rosters.record.reading import EXTRA
from rosters.record.work import Work
from rosters.words import Words
from solver.problem.fields import tidy
from solver.problem.shifts import Shift as CaseShift
from solver.scoring.changes import hard_findings
from solver.scoring.checker import Finding, beyond
from wards.locking import lock
from wards.models import Nurse, Period

QUARTER = timedelta(minutes=15)


def moment_in(dated_shift: DatedShift, clock: time) -> datetime | None:
    """The moment in a shift at which the ward's clock shows this time. None if it does not during the shift."""
    for when in (dated_shift.date, dated_shift.date + timedelta(1)):
        moment = datetime.combine(when, clock, dated_shift.zone).astimezone(UTC)
        if dated_shift.start <= moment < dated_shift.end:
            return moment
    return None


def likely_start(dated_shift: DatedShift) -> datetime:
    """The time that is proposed for a relief to come in: the next quarter of an hour, if the shift lasts until then."""
    now = timezone.now()
    quarter = now.replace(minute=0, second=0, microsecond=0) + QUARTER * (now.minute // 15 + 1)
    return quarter if quarter < dated_shift.end else now


@transaction.atomic
def relieve(vacancy: Vacancy, nurse: Nurse, clock: time, by: Account, reason: str = "", seen: str = "") -> Work:
    """Books a nurse from `clock` to the shift's end. Doing so again changes nothing. Raises Refused or BreaksRules."""
    lock([vacancy.ward], [nurse.person_id])
    work = rest_of_the_shift(vacancy, nurse, clock)
    other = entries.work_during(nurse, work.date, work.start, work.end)
    if other and other.duty.is_extra and (other.nurse, other.start, other.end) == (nurse, work.start, work.end):
        return other
    if not vacancy.gaps:
        raise taken_meanwhile()
    if other:
        why = _("That would put them in two places at once: %(ward)s has them on %(shift)s.")
        raise Refused(why % {"ward": other.nurse.ward, "shift": other})
    check_available(work)
    record_within_the_rules(vacancy, work, by, reason, seen)
    note(vacancy, nurse, Call.Outcome.BOOKED, by)
    tell_heads(vacancy, work.times, [nurse], by)
    return work


def rest_of_the_shift(vacancy: Vacancy, nurse: Nurse, clock: time) -> Work:
    """The unsaved extra duty. Like any duty it has the date on which it starts, which in a night may be the morrow."""
    shift = vacancy.dated_shift
    if not (start := moment_in(shift, clock)):
        raise Refused(_("Give a time within the shift: %(shift)s.") % {"shift": shift.label})
    when = start.astimezone(shift.zone).date()
    if not (period := vacancy.ward.periods.filter(is_published=True, start__lte=when, end__gte=when).first()):
        raise Refused(_("No published roster has those days."))
    times = CaseShift(code=EXTRA, name=shift.name, start=f"{clock:%H:%M}", end=shift.shift.end)
    if (whole := shift.shift).working_hours is not None:  # the rest of an on-call counts by the same percentages
        part = (times.span[1] - times.span[0]) / (whole.span[1] - whole.span[0])
        hours = {"hours": tidy(whole.credited_hours * part), "working_hours": tidy(whole.working_hours * part)}
        times = times.but(on_top_of=whole.on_top_of, **hours)
    return entries.extra_work(period, nurse, when, times, vacancy.shift)


def check_available(work: Work) -> None:
    nurse = work.nurse
    if work.is_missed or not nurse.is_employed(work.date):
        raise Refused(_("%(name)s is on leave or on another ward that day.") % {"name": nurse})
    step = ShiftChange(nurse, DatedShift(work.date, work.shift, work.zone))
    wards = OtherWards([nurse], [work.date])
    step = replace(step, is_second=bool(wards.guests.worked_on(step)))
    if ward := wards.objecting([step], but=nurse.ward):
        raise Refused(_("That would break a rule of %(ward)s.") % {"ward": ward})


def record_within_the_rules(vacancy: Vacancy, work: Work, by: Account, reason: str, seen: str) -> None:
    """Saves the duty, and has the checker look at the result. Breaches are accepted in a new version, with a reason."""
    nurse, period, why = work.nurse, work.duty.period, why_booked(vacancy, work.nurse)
    before, _words = breaches_of(work, period)
    hours = float(work.planned_hours)
    entry = Adjustment(nurse=nurse, kind=Adjustment.Kind.EXTRA, date=work.date, hours=hours, shift=vacancy.shift)
    with vacancy.ward.in_own_language():
        entry.reason = _("Called in")
    entries.record(entry, work.duty)
    after, words = breaches_of(work, period)
    made = [each for each in beyond(after, before) if not each.is_shortfall]
    check_accepted(made, words, reason, seen)
    if made:
        version = period.versions.latest("number")
        remaining = market_of(period).now.score.hard
        publish(period, Amendment(version.snapshot, version, made=made, remaining=remaining), by, why, reason)


def breaches_of(work: Work, period: Period) -> tuple[list[Finding], Words]:
    """The hard breaches of the duty's nurse, and of the ward as a whole, as things stand; and the words for them."""
    nurse = work.nurse
    now = market_of(period, guest_prospects([nurse.pk], [work.date]) if nurse.is_guest else None).now
    return hard_findings(now.case, now.roster, {nurse.code} & now.roster.keys()), Words.of(now.case)
