"""Quiet hours. They go by the clock on the wall in each person's time zone, and so follow daylight saving."""

from zoneinfo import ZoneInfo

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from accounts.models import Account


def in_quiet_hours() -> QuerySet[Account]:
    """The accounts whose quiet hours are now."""
    accounts = Account.objects.filter(quiet_from__isnull=False).order_by()
    crosses_midnight = Q(quiet_from__gt=F("quiet_until"))
    quiet = Q(pk__in=[])
    for zone in accounts.values_list("time_zone", flat=True).distinct():
        now = timezone.now().astimezone(ZoneInfo(zone)).time()
        have_begun, go_on = Q(quiet_from__lte=now), Q(quiet_until__gt=now)
        quiet |= Q(time_zone=zone) & ((have_begun & go_on) | (crosses_midnight & (have_begun | go_on)))
    return accounts.filter(quiet)
