"""A nurse's shifts as an iCalendar feed, at an address that only they have."""

import secrets
import uuid
from datetime import datetime, timedelta

from django.dispatch import receiver
from django.utils.translation import gettext as _
from icalendar import Calendar, Event, Timezone, TimezoneStandard, vDuration, vText

from accounts.models import Account
from accounts.watching import changed
from rosters.bookings import published_bookings
from rosters.models import Feed
from wards.models import Nurse
from wards.places import places_with

LOOK_BACK = timedelta(days=366)
REFRESH = timedelta(hours=1)


def own_feed(nurse: Nurse) -> Feed | None:
    """Whichever of their places it was made in."""
    return Feed.objects.filter(nurse__in=places_with(nurse), account=nurse.reader).exclude(token="").first()


def open_feed(nurse: Nurse, by: Account) -> None:
    if not own_feed(nurse):
        Feed.objects.update_or_create(nurse=nurse, defaults={"account": by, "token": secrets.token_urlsafe(24)})


def revoke_feed(nurse: Nurse) -> None:
    Feed.objects.filter(nurse__in=places_with(nurse)).update(token="")


@receiver(changed, sender=Nurse)
def revoke_with_the_role(pairs: list[tuple[Nurse | None, Nurse | None]], **_signal: object) -> None:
    """For good: an address that was only refused would work again when the account came back."""
    for before, after in pairs:
        if before and after and before.account_id != after.account_id:
            revoke_feed(after)


def calendar_of(feed: Feed) -> bytes:
    """Times are in UTC, which every reader gets right. An event's id depends on the place and the date alone."""
    places, calendar = places_with(feed.nurse), Calendar()
    wards = ", ".join(place.ward.name for place in places if not place.is_guest) or _("My shifts")
    calendar.add("prodid", "-//wardroster//shifts//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", vText(wards))  # the library escapes only the properties that it knows
    calendar.add("refresh-interval", vDuration(REFRESH), {"VALUE": "DURATION"})
    calendar.add("x-published-ttl", vDuration(REFRESH))
    for place, duty, number, published_at in published_bookings(places, feed.nurse.ward.today - LOOK_BACK):
        event, key = Event(), str(duty.date) if place == feed.nurse else f"{duty.date} {place.pk}"
        event.add("uid", str(uuid.uuid5(feed.series, key)))
        event.add("sequence", number)
        event.add("dtstamp", published_at)
        event.add("dtstart", duty.start)
        event.add("dtend", duty.end)
        event.add("summary", duty.name)
        event.add("location", place.ward.name)
        calendar.add_component(event)
    if not calendar.subcomponents:
        calendar.add_component(universal_time())
    return bytes(calendar.to_ical())


def universal_time() -> Timezone:
    """A calendar needs a component (RFC 5545, section 3.6), and this one shows nothing."""
    zone, standard = Timezone(), TimezoneStandard()
    zone.add("tzid", "UTC")
    standard.add("dtstart", datetime(1970, 1, 1))  # noqa: DTZ001 (the format wants a local time)
    standard.add("tzoffsetfrom", timedelta())
    standard.add("tzoffsetto", timedelta())
    zone.add_component(standard)
    return zone
