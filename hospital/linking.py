"""Linking two records, and what the admin should then look at."""

from collections.abc import Iterator
from itertools import combinations

from django.urls import reverse
from django.utils.translation import gettext as _

from changes.booking.day_length import as_worked, length_with
from core.language import dates_in_words, hours_in_words
from notices.telling import notify
from rosters.models import Feed
from rosters.record.reading import who_works
from wards.models import Nurse, Person
from wards.people import memberships


def link(one: Nurse, other: Nurse) -> Person:
    """Makes two memberships one person, and tells them if they now have two calendars. Their wards must be locked."""
    person = memberships.link(one, other)
    if Feed.objects.filter(nurse__person=person).exclude(token="").count() > 1:
        notify([person.account], "one_calendar", reverse("own-calendar"), occasion=f"linked {one.pk} {other.pk}")
    return person


def warnings(person: Person) -> Iterator[str]:
    """What is wrong with someone who has just been linked: too many contracted hours, or duties that clash."""
    everywhere = list(person.memberships.select_related("ward"))
    own = [membership for membership in everywhere if not (membership.is_guest or membership.has_left)]
    hours = sum(membership.weekly_hours(membership.ward) for membership in own)
    if own and hours > max(membership.ward.full_time_hours for membership in own):
        why = _("Their contracts add up to %(hours)s a week. Under People, give each ward only its own part.")
        yield why % {"hours": hours_in_words(hours)}
    twice = set()
    for one, later in combinations(who_works(everywhere, everywhere[0].ward.today).worked, 2):
        is_too_much = one.date == later.date and not length_with(as_worked(one), [as_worked(later)]).is_possible
        if one.nurse != later.nurse and (one.overlaps(later) or is_too_much):
            twice.add(one.date)
    if twice:
        why = _("They are booked on two wards on %(dates)s. Those rosters now need mending.")
        yield why % {"dates": dates_in_words(sorted(twice))}
