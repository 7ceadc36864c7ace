"""Logging, confirming, declining and withdrawing a call-out, and who is told. Lock the ward and the person first."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.call_outs.rest import short_rest_after
from changes.call_outs.times import span_of, times_of
from core.dates import day_name
from hours import entries
from notices.telling import notify
from rosters.errors import Refused
from rosters.models import Adjustment, CallOut
from rosters.record.stamps import renew_for
from wards.models import Period

Status = CallOut.Status


def log(call_out: CallOut, by: Account) -> None:
    """Saves a nurse's new or corrected call-out, which then waits for the head."""
    before = stored(call_out)
    call_out.save()
    if not before or before.seen != call_out.seen:
        tell_heads(call_out, before, by)


def confirm(call_out: CallOut, by: Account) -> None:
    """Saves a call-out, which may be new or corrected, as an extra duty in the hours account. Raises Refused."""
    before = stored(call_out)
    call_out.entry = recorded(call_out)
    call_out.status, call_out.decided_by = Status.CONFIRMED, by
    call_out.save()
    has_new_times = not before or before.seen != call_out.seen
    if has_new_times or (before and not before.is_confirmed):
        tell_nurse(call_out, before, by)
    if has_new_times:
        tell_heads(call_out, before, by)


def decline(call_out: CallOut, by: Account) -> None:
    """Declines a call-out. One that was confirmed leaves the hours account."""
    before = stored(call_out)
    if call_out.entry:
        entries.remove(call_out.entry)
    call_out.status, call_out.decided_by, call_out.entry = Status.DECLINED, by, None
    call_out.save()
    tell_nurse(call_out, before, by)


def withdraw(call_out: CallOut, by: Account) -> None:
    call_out.status = Status.WITHDRAWN
    call_out.save()
    ward = call_out.nurse.ward
    path = reverse("call-outs", args=[ward.pk])
    notify(ward.heads, "call_out_withdrawn", path, but=by, for_heads=True, ward=ward, call_out=call_out)


def stored(call_out: CallOut) -> CallOut | None:
    return CallOut.objects.filter(pk=call_out.pk).first() if call_out.pk else None


def period_of(call_out: CallOut) -> Period:
    """The period that pays a call-out: like any duty's, the one in which it starts. Raises Refused."""
    when = call_out.date
    if period := call_out.nurse.ward.periods.filter(is_published=True, start__lte=when, end__gte=when).first():
        return period
    why = _("It counts on %(day)s, which no published roster has yet. Confirm it once that is published.")
    raise Refused(why % {"day": day_name(when)})


def recorded(call_out: CallOut) -> Adjustment:
    """Writes the call-out's entry and duty. A corrected one keeps both, so that its calendar event moves."""
    duty = entries.extra_work(period_of(call_out), call_out.nurse, call_out.date, times_of(call_out), None).duty
    entry = call_out.entry or Adjustment(nurse=call_out.nurse, kind=Adjustment.Kind.CALL_OUT)
    if entry.duty_id:
        duty.pk = entry.duty_id
        duty.save()
        renew_for([entry])  # the entry does not change if the duty only moves within its day
    entry.date, entry.hours, entry.reason = call_out.date, span_of(call_out).hours, call_out.reason
    entries.record(entry, duty)
    return entry


def tell_heads(call_out: CallOut, before: CallOut | None, by: Account) -> None:
    """Tells the heads of a call-out's times, and of a short rest. The ward of the next shift hears of that too."""
    ward, rest = call_out.nurse.ward, short_rest_after(call_out)
    heads = ward.heads
    facts: dict[str, Any] = {"call_out": call_out, "before": before, "rest": rest}
    if call_out.is_waiting or rest or by not in heads:
        about = "call_out_cuts_rest" if rest else "call_out_logged"
        notify(heads, about, call_out.get_absolute_url(), but=by, for_heads=True, ward=ward, decides=True, **facts)
    if rest and not rest.is_here:
        other = rest.next_shift.nurse.ward
        readers, path = set(other.heads) - set(heads), reverse("today", args=[other.pk])
        notify(readers, "call_out_cuts_rest", path, but=by, for_heads=True, ward=ward, decides=False, **facts)


def tell_nurse(call_out: CallOut, before: CallOut | None, by: Account) -> None:
    nurse, path = call_out.nurse, reverse("own-call-outs", args=[call_out.on_call_id])
    notify([nurse.reader], "call_out_decided", path, but=by, ward=nurse.ward, call_out=call_out, before=before)
