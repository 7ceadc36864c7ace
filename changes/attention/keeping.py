"""Keeping each period's stored list up to date: after the request that changed it, by a chore, or for a reader."""

import logging
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from contextvars import ContextVar
from copy import copy
from datetime import timedelta

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Count, F, QuerySet
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from accounts.models import Account
from changes.attention import telling
from changes.attention.items import AttentionItem
from changes.attention.survey import PeriodSurvey, is_live
from changes.swaps.open_shifts import list_open_shifts
from core.storage import skipped_on_full_disk
from publishing.posts import keep_posts
from publishing.versions import version_published
from rosters.models import AttentionList, Stamp, Version
from rosters.record.stamps import restamped
from wards.models import Period

logger = logging.getLogger(__name__)

LOOK_BACK = timedelta(days=62)
"""How long after a period its people are still told of shifts that a late fact takes or gives."""
MOST_CELLS = 1500
"""A request works out lists for about this many roster cells: a month of 50 nurses. `catch_up` does the rest."""

touched: ContextVar[set[int] | None] = ContextVar("touched", default=None)
"""The ids of the periods whose stamps the current request has renewed."""


@receiver(version_published)
def begin_list(version: Version, **_signal: object) -> None:
    """Creates a period's empty list when it is first published, so that its first items are sent as notices.

    A period without a list was published by an earlier release. `store` sends no notice of the items that it has then.
    """
    if version.number == 1:
        AttentionList.objects.get_or_create(period=version.period, defaults={"version_number": 0})


def outdated(periods: QuerySet[Period]) -> list[Period]:
    """The periods whose lists are out of date, soonest first. A live period's list also expires at midnight there."""
    recent = periods.filter(is_published=True, end__gte=timezone.now().date() - LOOK_BACK).select_related("ward")
    found = []
    for period in recent.annotate(due=F("stamp__token"), kept=F("attention__token"), day=F("attention__day")):
        if period.kept != (period.due or "") or (is_live(period) and period.day != period.ward.today):
            found.append(period)
    return sorted(found, key=lambda period: (not is_live(period), period.start, period.pk))


def token_of(period: Period) -> str:
    return Stamp.objects.filter(period=period).values_list("token", flat=True).first() or ""


def refresh(period: Period, by: Account | None = None) -> list[AttentionItem]:
    """Works out a period's list, stores it, and tells people of the difference. `by` is whoever made the change.

    The ward is locked only for storing. If the stamp has changed by then, nothing is stored: a later refresh does that.
    """
    if period.ward.has_posts and is_live(period):  # first, because a change of posts renews the stamp
        with skipped_on_full_disk():
            keep_posts(period.versions.latest("number"), by)
    token = token_of(period)
    survey = PeriodSurvey(Version.objects.select_related("period__ward").filter(period=period).latest("number"))
    items = survey.items()
    with skipped_on_full_disk(), transaction.atomic():
        period.lock()
        if token_of(period) == token:
            items = store(survey, items, token, by)
    return items


def store(survey: PeriodSurvey, found: list[AttentionItem], token: str, by: Account | None) -> list[AttentionItem]:
    """Stores the list, and tells people what is new in it. The ward must be locked, so that no one is told twice."""
    now, is_first = AttentionList.objects.get_or_create(period=survey.period)
    before = copy(now)
    now.token, now.day = token, survey.ward.today
    now.lost, now.extra = telling.lost_and_extra(survey)
    now.own_times, now.version_number = telling.own_times(survey), survey.version.number
    items = [item for item in found if item.key not in now.dismissed]
    now.items = [item.as_data() for item in items]
    now.save()
    if is_live(survey.period):
        list_open_shifts(survey.version, survey.standing)
    if not is_first:
        telling.tell_of_shifts(survey, telling.shift_news(survey, before, now), by)
        telling.tell_of_items(survey, before, items, by)
    return items


def catch_up() -> None:
    """Works out every list that is out of date."""
    refresh_each(outdated(Period.objects.all()), None)


def refresh_each(periods: list[Period], by: Account | None) -> None:
    """Refreshes these periods' lists. A fault in one holds up no other, and fails no request that has committed."""
    for period in periods:
        try:
            refresh(period, by)
        except (OperationalError, InterfaceError):
            raise
        except Exception:
            logger.exception("What needs attention in period %s could not be worked out", period.pk)


@receiver(restamped)
def note_periods(periods: Collection[int], **_signal: object) -> None:
    if (noted := touched.get()) is not None:
        noted.update(periods)


def following_changes(answer: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware that refreshes the lists of the periods that a view changed, after its locks are released."""

    def respond(request: HttpRequest) -> HttpResponse:
        noted: set[int] = set()
        reset = touched.set(noted)
        try:
            response = answer(request)
        finally:
            touched.reset(reset)
        if noted:
            by = request.user if isinstance(request.user, Account) else None
            with suppress(OperationalError, InterfaceError):  # the change is committed; `catch_up` does the lists
                refresh_each(most_urgent(noted, request.resolver_match.kwargs if request.resolver_match else {}), by)
        return response

    return respond


def most_urgent(keys: Collection[int], address: Mapping[str, object]) -> list[Period]:
    """As many outdated periods as `MOST_CELLS` allows: first the period and ward in the URL, then the soonest."""
    periods = outdated(Period.objects.filter(pk__in=keys).annotate(rows=Count("roster_rows")))
    own_period, own_ward = address.get("period_id"), address.get("ward_id")
    periods.sort(key=lambda each: (not is_live(each), each.pk != own_period, each.ward_id != own_ward, each.start))
    chosen: list[Period] = []
    cells = 0
    for period in periods:
        cells += period.rows * period.days  # type: ignore[attr-defined]
        if chosen and cells > MOST_CELLS:
            break
        chosen.append(period)
    return chosen
