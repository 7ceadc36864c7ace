"""A nurse's shifts as an iCalendar feed, at an address that only they have."""

import secrets
import uuid
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta

from django.db.models import Q
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext as _
from icalendar import Calendar, Event, Timezone, TimezoneStandard, vDuration, vText

from accounts.models import Account
from core.watching import changed
from hours.owed.given import GivenBack, days_given_back
from rosters.models import Feed, Stamp
from rosters.record.reading import who_works
from rosters.record.work import Work
from wards.models import Nurse
from wards.people.memberships import memberships_with

LOOK_BACK = timedelta(days=366)
REFRESH = timedelta(hours=1)


def own_feed(nurse: Nurse) -> Feed | None:
    """A nurse's feed, whichever of their memberships it was made in."""
    return Feed.objects.filter(nurse__in=memberships_with(nurse), account=nurse.reader).exclude(token="").first()


def open_feed(nurse: Nurse, by: Account) -> None:
    if not own_feed(nurse):
        Feed.objects.update_or_create(nurse=nurse, defaults={"account": by, "token": secrets.token_urlsafe(24)})


def revoke_feed(nurse: Nurse) -> None:
    Feed.objects.filter(nurse__in=memberships_with(nurse)).update(token="")


@receiver(changed, sender=Nurse)
def revoke_with_access(pairs: list[tuple[Nurse | None, Nurse | None]], **_signal: object) -> None:
    """Revokes a nurse's feed when they lose their account, or it would work again if that account came back."""
    for before, after in pairs:
        if before and after and before.account_id not in (None, after.account_id):
            revoke_feed(after)


def calendar_of(feed: Feed) -> bytes:
    """A feed's calendar, with an event for each duty that is worked and each owed day that is given back.

    Times are in UTC, which all readers get right.
    """
    memberships, calendar = memberships_with(feed.nurse), Calendar()
    wards = ", ".join(membership.ward.name for membership in memberships if not membership.is_guest) or _("My shifts")
    calendar.add("prodid", "-//wardroster//shifts//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", vText(wards))  # the library escapes only the properties that it knows
    calendar.add("refresh-interval", vDuration(REFRESH), {"VALUE": "DURATION"})
    calendar.add("x-published-ttl", vDuration(REFRESH))
    first = feed.nurse.ward.today - LOOK_BACK
    with feed.nurse.ward.in_own_language():  # or an extra duty's name would depend on the app that asks
        duties = who_works(memberships, first).worked
    homes = {membership.ward_id for membership in memberships if not membership.is_guest}
    own = Q(period__in={work.duty.period_id for work in duties}) | Q(period__ward__in=homes, period__end__gte=first)
    stamps = list(Stamp.objects.filter(own).select_related("period").defer("sums", "period__history"))
    for work in duties:
        calendar.add_component(event_of(work, feed, stamps_for(work, stamps, homes)))
    for membership in memberships:
        for day in days_given_back(membership, first):
            calendar.add_component(day_off_event(day, membership, feed))
    if not calendar.subcomponents:
        calendar.add_component(universal_time())
    return bytes(calendar.to_ical())


def stamps_for(work: Work, stamps: Iterable[Stamp], homes: Collection[int]) -> list[Stamp]:
    """The stamps that rise when a duty's event may have changed: that of its own period, once that is published.

    A lent nurse's shift can be promised before then, so the stamps of their own wards count too.
    """
    wards = {work.nurse.ward_id, *(homes if work.nurse.source == Nurse.Source.BORROWED else ())}
    of_wards = (each for each in stamps if each.period.ward_id in wards)
    return [each for each in of_wards if each.period.start <= work.date <= each.period.end]


def event_of(work: Work, feed: Feed, stamps: Sequence[Stamp]) -> Event:
    event = Event()
    event.add("uid", uid_of(work, feed))
    event.add("sequence", sum(stamp.number for stamp in stamps))
    event.add("dtstamp", max((stamp.renewed_at for stamp in stamps), default=timezone.now()))
    event.add("dtstart", work.start)
    event.add("dtend", work.end)
    event.add("summary", f"{work.name}: {work.duty.post}" if work.duty.post else work.name)
    event.add("location", work.nurse.ward.name)
    if len(work.stretches) > 1:  # an event cannot have a gap
        event.add("description", work.times)
    return event


def day_off_event(day: GivenBack, nurse: Nurse, feed: Feed) -> Event:
    """An owed day that is given back, as an event of a whole day that leaves the time free."""
    event = Event()
    event.add("uid", str(uuid.uuid5(feed.series, f"{day.date} {nurse.pk} owed")))
    event.add("sequence", sum(stamp.number for stamp in day.stamps))
    event.add("dtstamp", max(stamp.renewed_at for stamp in day.stamps))
    event.add("dtstart", day.date)
    event.add("dtend", day.date + timedelta(1))
    event.add("summary", f"{day.kind.name} ({day.kind.code})")
    event.add("transp", "TRANSPARENT")
    return event


def uid_of(work: Work, feed: Feed) -> str:
    """An event's UID. For a rostered shift it depends only on membership and date, so another shift keeps the UID."""
    if work.duty.is_extra:
        key = f"extra {work.duty.pk}"
    else:
        key = str(work.date) if work.nurse == feed.nurse else f"{work.date} {work.nurse.pk}"
        key += " on call" if work.duty.is_added else ""
    return str(uuid.uuid5(feed.series, key))


def universal_time() -> Timezone:
    """A component that shows nothing, for a calendar without events, which needs one (RFC 5545, section 3.6)."""
    zone, standard = Timezone(), TimezoneStandard()
    zone.add("tzid", "UTC")
    standard.add("dtstart", datetime(1970, 1, 1))  # noqa: DTZ001 (the format wants a local time)
    standard.add("tzoffsetfrom", timedelta())
    standard.add("tzoffsetto", timedelta())
    zone.add_component(standard)
    return zone
