"""Whether a call-out cuts into the rest before the nurse's next shift, on any ward."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.utils.translation import gettext as _

from changes.call_outs.times import Moments, memberships_of, span_of
from core.language import hours_in_words
from rosters.models import CallOut
from rosters.record.reading import who_works
from rosters.record.work import Work
from solver.rules.rest import Rest
from wards.models import Nurse

LOOK_AHEAD = timedelta(days=4)


@dataclass(frozen=True)
class ShortRest:
    call_out: CallOut
    next_shift: Work
    hours: float
    hours_due: float

    def __str__(self) -> str:
        shift = self.next_shift.name if self.is_here else f"{self.next_shift.name} ({self.next_shift.nurse.ward})"
        text = _("The next %(shift)s follows %(hours)s later. The rule on rest asks for %(due)s.")
        return text % {"shift": shift, "hours": hours_in_words(self.hours), "due": hours_in_words(self.hours_due)}

    @property
    def is_here(self) -> bool:
        """Whether the next shift is on the ward that called the nurse out."""
        return self.next_shift.nurse.ward_id == self.call_out.nurse.ward_id


def short_rest_after(call_out: CallOut) -> ShortRest | None:
    """The rest from a call-out to the next shift, if it is less than the ward of either asks for.

    Of several call-outs before one shift, the rest follows the last.
    """
    if call_out.status not in CallOut.STANDING:
        return None
    end, nurse = span_of(call_out).end, call_out.nurse
    worked = who_works(memberships_of(nurse), call_out.date - timedelta(1), call_out.date + LOOK_AHEAD).worked
    shifts = (work for work in worked if work.start >= end and work.working_hours and not work.is_call_out)
    if not (following := next(shifts, None)):
        return None
    hours = Moments(end, following.start).hours
    due = max(rest_due(membership, following.date) for membership in {nurse, following.nurse})
    if hours >= due:
        return None
    others = nurse.call_outs.filter(status__in=CallOut.STANDING, date__range=(call_out.date, following.date))
    is_last = not any(end <= span_of(other).start < following.start for other in others)
    return ShortRest(call_out, following, hours, due) if is_last else None


def rest_due(nurse: Nurse, when: date) -> float:
    """The longest rest between shifts that a rule of the nurse's ward gives them, be it hard or a goal."""
    names, due = {nurse.code, *nurse.on(when).groups}, 0.0
    for stored in nurse.ward.rules.filter(kind="rest", is_on=True).select_related("goal"):
        rule = stored.parsed()
        is_named = rule.who is None or not names.isdisjoint(rule.who)
        if isinstance(rule, Rest) and is_named and names.isdisjoint(rule.except_who or ()):
            due = max(due, rule.min_hours)
    return due
