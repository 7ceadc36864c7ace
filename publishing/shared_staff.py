"""The check that publishing puts no one in two places at once."""

from collections import defaultdict
from datetime import datetime, timedelta
from itertools import permutations

from django.db.models import Q
from django.utils.translation import gettext as _

from rosters.errors import Refused
from rosters.models import Duty
from rosters.record.reading import who_works
from rosters.record.work import Work
from rosters.words import shift_name
from wards.locking import lock
from wards.models import Nurse, Period, Ward

Booked = tuple[int, datetime, datetime]
"""A duty as it is planned: its nurse's id, its start and its end."""
NEAR = timedelta(2)
"""How far around a period to look: a night runs into the next day, and wards may lie in different time zones."""


def planned_times(period: Period) -> set[Booked]:
    return set(period.duties.filter(status=Duty.Status.PLANNED, is_extra=False).values_list("nurse", "start", "end"))


def check_no_clash(period: Period, new: set[Booked], *, is_first: bool) -> None:
    """Locks the people of these duties, which have just been written, and raises Refused if one has other work then.

    The head cannot accept such a clash. A first version may record the past, so its duties that are over are let pass.
    """
    booked = period.ward.nurses.filter(pk__in={nurse for nurse, _start, _end in new})
    people = set(booked.values_list("person", flat=True))
    lock(people=people)
    elsewhere = Nurse.objects.filter(person__in=people).exclude(pk__in=booked)
    near = period.start - NEAR, period.end + NEAR
    with_extras = Duty.objects.filter(nurse__in=booked, is_extra=True, date__range=near).values("nurse")
    at_risk = booked.filter(Q(person__in=elsewhere.values("person")) | Q(pk__in=with_extras))
    if not (nurses := list(at_risk)):
        return
    by_person = defaultdict(list)
    for work in who_works([*nurses, *elsewhere.select_related("ward")], *near, planning=period).worked:
        by_person[work.nurse.person_id].append(work)
    for works in by_person.values():
        for own, other in permutations(works, 2):
            is_new = not own.duty.is_extra and (own.nurse.pk, *own.rostered_span) in new
            if is_new and clash(own, other) and not (is_first and own.is_over):
                why = _("%(name)s would be in two places at once: %(here)s, and %(there)s.")
                raise Refused(why % {"name": own.nurse, "here": own, "there": in_words(other, period.ward)})


def clash(own: Work, other: Work) -> bool:
    """Whether two of a person's duties overlap. Two cells of one ward's roster are left to its rule on rest."""
    if other.nurse == own.nurse and not own.shift.is_work:  # they can be called in from home
        return False
    is_apart = other.duty.is_extra or other.nurse != own.nurse
    return is_apart and own.overlaps(other)


def in_words(work: Work, ward: Ward) -> str:
    if work.nurse.ward_id == ward.pk:
        return work.label
    return shift_name(work.shift.but(elsewhere=True), work.nurse.ward.name)
