"""What the pages show of call-outs, and of the on-calls in which one can be logged."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from changes.call_outs.rest import ShortRest, short_rest_after
from changes.call_outs.times import at_home, clock_of, just_ended, span_of
from pages.call_outs.forms import CallOutForm
from rosters.models import CallOut, Duty
from rosters.record.work import Work
from wards.models import Nurse, Shift, Ward

JUST_OVER = timedelta(days=1)


class CallOutRow(NamedTuple):
    call_out: CallOut
    hours: float
    rest: ShortRest | None


class QuickChoice(NamedTuple):
    """A call-out that is logged with one tap."""

    start: str
    end: str
    hours: float


def call_outs() -> QuerySet[CallOut]:
    return CallOut.objects.select_related("nurse__ward", "nurse__person")


def on_calls() -> QuerySet[Duty]:
    """The duties that are on-call of any kind."""
    return Duty.objects.exclude(working_hours=None).select_related("nurse__ward", "nurse__person", "shift")


def is_on_site(duty: Duty) -> bool:
    return duty.shift is not None and duty.shift.on_call == Shift.OnCall.SITE


def rows_of(found: Iterable[CallOut]) -> list[CallOutRow]:
    """Each call-out, with the rest that it cuts into, for as long as someone can act on that."""
    rows = []
    for call_out in found:
        is_recent = call_out.date >= call_out.nurse.ward.today - 2 * JUST_OVER
        rest = short_rest_after(call_out) if call_out.is_waiting or is_recent else None
        is_settled = rest and rest.next_shift.is_over and not call_out.is_waiting
        rows.append(CallOutRow(call_out, span_of(call_out).hours, None if is_settled else rest))
    return rows


def open_to_log(works: Iterable[Work]) -> list[Work]:
    """The on-calls at home among these duties that have begun, the latest first."""
    return at_home(work for work in works if work.duty.pk and work.is_worked and work.has_begun)[::-1]


def about_own_call_outs(memberships: Sequence[Nurse], works: Sequence[Work]) -> dict[str, Any]:
    """The context for offer.html: the on-calls since yesterday, their call-outs, and any earlier one that waits."""
    if not any(work.is_on_call for work in works):
        return {"on_calls": [], "call_outs": []}
    since = memberships[0].ward.today - JUST_OVER
    recent = open_to_log(work for work in works if work.end.astimezone(work.zone).date() >= since)
    shown = Q(status=CallOut.Status.LOGGED) | Q(on_call__in=[work.duty.pk for work in recent])
    own = call_outs().filter(shown, nurse__in=memberships).exclude(status=CallOut.Status.WITHDRAWN)
    return {"on_calls": recent, "call_outs": rows_of(own)}


def about_own_day(works: Sequence[Work]) -> dict[str, Any]:
    """The context for offer.html on the page of one day, however long ago."""
    found = open_to_log(works)
    own = call_outs().filter(on_call__in=[work.duty.pk for work in found]).exclude(status=CallOut.Status.WITHDRAWN)
    return {"on_calls": found, "call_outs": rows_of(own)}


def cutting_into_rest(ward: Ward) -> list[CallOutRow]:
    """The ward's call-outs, confirmed or not, that leave too little rest before a shift that is not over."""
    if not ward.has_on_call_at_home:
        return []
    recent = call_outs().filter(nurse__ward=ward, status__in=CallOut.STANDING, date__gte=ward.today - 2 * JUST_OVER)
    return [row for row in rows_of(recent) if row.rest and not row.rest.next_shift.is_over]


def about_on_call(form: CallOutForm) -> dict[str, Any]:
    """The context for a page with this form: the other call-outs of its on-call, and the choices for a new one."""
    on_call, call_out, zone = form.on_call, form.instance, form.on_call.zone
    logged = call_outs().filter(on_call=on_call.duty).exclude(status=CallOut.Status.WITHDRAWN)
    spans = [] if call_out.pk or form.is_bound else just_ended(on_call, logged)
    return {
        "form": form,
        "on_call": on_call,
        "call_outs": rows_of(logged.exclude(pk=call_out.pk)),
        "choices": [QuickChoice(clock_of(each.start, zone), clock_of(each.end, zone), each.hours) for each in spans],
    }
