"""When a call-out was, from two times on the clock; and why it cannot have been then."""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from core.dates import day_name
from core.language import hours_in_words
from rosters.models import CallOut, Duty
from rosters.record.reading import EXTRA, as_planned, who_works
from rosters.record.work import Work
from solver.problem.shifts import MINUTE
from solver.problem.shifts import Shift as CaseShift
from wards.models import Nurse, Shift

DAY = timedelta(1)
GRACE = timedelta(minutes=10)
"""How far ahead a call-out may end, as someone who logs it on the way out rounds the time up."""
LONGEST_LIKELY = timedelta(hours=12)
LONGEST_OVERNIGHT = timedelta(hours=18)
"""A call-out that would last longer, and past its on-call too, has its times the wrong way round."""
USUAL_MINUTES = (30, 60, 90, 120, 180, 240)


class Moments(NamedTuple):
    start: datetime
    end: datetime

    def overlaps(self, other: "Moments | Work") -> bool:
        return self.start < other.end and other.start < self.end

    @property
    def hours(self) -> float:
        return (self.end - self.start) // MINUTE / 60


class Objection(NamedTuple):
    field: str
    text: str
    is_question: bool = False
    """Whether the call-out may stand all the same, once someone has said that it is meant."""


def at_home(works: Iterable[Work]) -> list[Work]:
    """The on-calls at home among these duties. On site, the whole on-call counts already."""
    if not (on_call := [work for work in works if work.is_on_call]):
        return []
    shifts = Shift.objects.filter(pk__in={work.duty.shift_id for work in on_call}, on_call=Shift.OnCall.HOME)
    keys = set(shifts.values_list("pk", flat=True))
    return [work for work in on_call if work.duty.shift_id in keys]


def as_worked(duty: Duty) -> Work:
    """An on-call under the facts. If a later version has taken it from the nurse, none of it is worked."""
    nurse = duty.nurse
    if found := who_works([nurse], duty.date, duty.date, Q(pk=duty.pk)).duties:
        return found[0]
    return Work(duty, nurse, as_planned(duty, duty.shift), nurse.ward.on(duty.date).zone, duty.start, duty.start)


def times_of(call_out: CallOut) -> CaseShift:
    return CaseShift(code=EXTRA, start=call_out.start, end=call_out.end)


def span_of(call_out: CallOut) -> Moments:
    return Moments(*times_of(call_out).moments(call_out.date, call_out.nurse.ward.on(call_out.date).zone))


def date_within(on_call: Work, clock: time) -> date | None:
    """The date on which the ward's clock shows this time during the on-call. None if it never does."""
    first, last = min(on_call.start, on_call.duty.start), max(on_call.end, on_call.duty.end)
    for when in (on_call.date, on_call.date + DAY):
        if first <= datetime.combine(when, clock, on_call.zone).astimezone(UTC) < last:
            return when
    return None


def clock_of(moment: datetime, zone: ZoneInfo) -> str:
    return f"{moment.astimezone(zone):%H:%M}"


def objections_to(call_out: CallOut, on_call: Work) -> Iterator[Objection]:
    """All that speaks against a call-out's times: first what rules them out, and then what is only unlikely."""
    span = span_of(call_out)
    if is_back_to_front(call_out, span, on_call):
        yield Objection("end", _("It ends before it starts."))
        return
    yield from against_the_clock(call_out, span, on_call.zone)
    yield from against_being_away(span, on_call)
    yield from against_other_work(call_out, span)
    if not on_call.is_worked:
        yield Objection("start", _("The roster no longer has them on call then. Is that right?"), is_question=True)
    elif span.start < on_call.start or span.end > on_call.end:
        text = _("That runs past the on-call, which was %(times)s. Is that right?")
        yield Objection("end", text % {"times": on_call.times}, is_question=True)
    if span.end - span.start > LONGEST_LIKELY:
        text = _("That lasts %(hours)s. Is that right?")
        yield Objection("end", text % {"hours": hours_in_words(span.hours)}, is_question=True)


def is_back_to_front(call_out: CallOut, span: Moments, on_call: Work) -> bool:
    """Whether an end that is earlier on the clock than the start cannot mean the next day, as in 23:30–01:30."""
    if call_out.end >= call_out.start or span.end <= on_call.duty.end:
        return False
    return call_out.date > on_call.date or span.end - span.start > LONGEST_OVERNIGHT


def against_the_clock(call_out: CallOut, span: Moments, zone: ZoneInfo) -> Iterator[Objection]:
    if call_out.start == call_out.end:
        yield Objection("end", _("It cannot end as it starts."))
    for field, moment in span._asdict().items():
        if clock_of(moment, zone) != (typed := getattr(call_out, field)):
            yield Objection(field, _("The clocks went forward that night, so there was no %(time)s.") % {"time": typed})
        elif moment > timezone.now() + GRACE:
            text = _("%(day)s, %(time)s is still to come. Log a call-out once it is over.")
            yield Objection(field, text % {"day": day_name(moment.astimezone(zone).date()), "time": typed})


def against_being_away(span: Moments, on_call: Work) -> Iterator[Objection]:
    """It goes by what is left of the on-call, since leave on the next day takes nothing from the night before it."""
    if on_call.is_off_staff:
        yield Objection("start", _("They are not on the staff on that day."))
    elif on_call.absence and not on_call.is_worked:
        text = _("That is during an absence: %(dates)s. The head of ward must shorten it first.")
        yield Objection("start", text % {"dates": on_call.absence})
    elif on_call.absence and span.end > on_call.end:
        text = _("That is during an absence, which began at %(time)s. The head of ward must shorten it first.")
        yield Objection("end", text % {"time": clock_of(on_call.end, on_call.zone)})


def against_other_work(call_out: CallOut, span: Moments) -> Iterator[Objection]:
    nurse, days = call_out.nurse, (call_out.date - 2 * DAY, call_out.date + 2 * DAY)
    others = CallOut.objects.filter(nurse__person=nurse.person_id, date__range=days, status__in=CallOut.STANDING)
    for other in others.exclude(pk=call_out.pk).select_related("nurse__ward"):
        if span.overlaps(span_of(other)):
            yield Objection("start", _("That overlaps the call-out of %(call_out)s.") % {"call_out": other})
    worked = who_works(memberships_of(nurse), *days).worked
    standing_by = {call_out.on_call_id, *(work.duty.pk for work in at_home(worked) if work.nurse == nurse)}
    for work in worked:
        if span.overlaps(work) and not work.is_call_out and work.duty.pk not in standing_by:
            text = _("That overlaps a duty on %(ward)s. %(shift)s.") % {"ward": work.nurse.ward, "shift": work}
            yield Objection("end" if span.start < work.start else "start", text)


def memberships_of(nurse: Nurse) -> list[Nurse]:
    return list(Nurse.objects.filter(person=nurse.person_id).select_related("ward"))


def just_ended(on_call: Work, logged: Iterable[CallOut]) -> list[Moments]:
    """Call-outs of the usual lengths that end now, to the nearest five minutes, and fit into the on-call."""
    now = timezone.now().replace(second=0, microsecond=0)
    end = now + MINUTE * (5 * round(now.minute / 5) - now.minute)
    taken = [span_of(each) for each in logged if each.status in CallOut.STANDING]
    found = []
    for minutes in USUAL_MINUTES:
        span = Moments(end - minutes * MINUTE, end)
        fits = on_call.start <= span.start and span.end <= on_call.end and not any(map(span.overlaps, taken))
        # When the clocks go back an hour comes twice, and a time on the clock means the first.
        if fits and not any(moment.astimezone(on_call.zone).fold for moment in span):
            found.append(span)
    return found
