"""A ward's list, as its pages read it."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import chain

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.languages import current_language
from changes.attention.items import AttentionItem, Concern
from changes.attention.keeping import MOST_CELLS, outdated, refresh
from core.dates import day_name
from rosters.models import AttentionList, CallOut, Swap
from wards.leave.absence import leave_in
from wards.models import Leave, Loan, Period, Ward


def attention_for(ward: Ward) -> list[AttentionItem]:
    """All that needs the attention of a ward's heads, by kind and then by date."""
    return in_order([*about_rosters(ward), *waiting_in(ward)])


def attention_in(period: Period) -> list[AttentionItem]:
    """The items about one period's published roster."""
    return in_order(about_rosters(period.ward, pk=period.pk))


def counts_for(ward: Ward) -> Counter[Concern]:
    """How many items of each kind the ward has. Every page shows these, so outdated lists are not worked out again."""
    return Counter(item.kind for item in in_order([*stored(live_periods(ward)), *waiting_in(ward)]))


def in_order(items: list[AttentionItem]) -> list[AttentionItem]:
    kinds = list(Concern)
    return sorted((item for item in items if not item.has_passed), key=lambda item: (kinds.index(item.kind), item.date))


def live_periods(ward: Ward) -> QuerySet[Period]:
    return ward.periods.filter(is_published=True, end__gte=ward.today - timedelta(1))


def about_rosters(ward: Ward, **which: int) -> list[AttentionItem]:
    """The items about a ward's live periods. A list that is out of date is worked out first, unless it can wait."""
    periods = live_periods(ward).filter(**which)
    fresh = {period.pk: refresh(period) for period in outdated(periods) if which or not can_wait(period)}
    return [*chain(*fresh.values()), *stored(periods.exclude(pk__in=fresh))]


def can_wait(period: Period) -> bool:
    """Whether a period is large and still some days off, so that its list is left to `keeping.catch_up`."""
    return period.start > period.ward.today + timedelta(2) and period.roster_rows.count() * period.days > MOST_CELLS


def stored(periods: QuerySet[Period]) -> Iterator[AttentionItem]:
    lists = AttentionList.objects.filter(period__in=periods).select_related("period").only("period", "items")
    for each in lists:
        yield from (AttentionItem.from_data(data, each.period) for data in each.items)


def waiting_in(ward: Ward) -> Iterator[AttentionItem]:
    """The requests that wait for the ward's heads."""
    for leave in leave_in(ward, Leave.objects.waiting()):
        if leave.is_planned:
            text = _("%(name)s asks to be away for %(dates)s.") % {"name": leave.nurse, "dates": leave}
        else:
            text = _("%(name)s reports absent for %(dates)s.") % {"name": leave.nurse, "dates": leave}
        yield request(Concern.LEAVE, leave, text, leave.first_day, reverse("leave", args=[ward.pk]))
    for swap in Swap.objects.filter(period__ward=ward, starts_at__gt=timezone.now()).open().with_people():
        if swap.awaits_head:
            kind, first = Concern.SWAP if swap.colleague else Concern.VOLUNTEER, min(c.date for c in swap.changes)
            yield request(kind, swap, f"{swap}, {day_name(first)}.", first, swap.get_absolute_url())
    offers = ward.loans_in.filter(status=Loan.Status.OFFERED, first_day__gte=ward.today)
    for loan in offers.select_related("nurse__ward", "nurse__person"):
        text = _("Loan: %(loan)s") % {"loan": loan}
        yield request(Concern.LOAN, loan, text, loan.first_day, reverse("loans", args=[ward.pk]))
    if ward.has_on_call_at_home:
        logged = CallOut.objects.filter(nurse__ward=ward, status=CallOut.Status.LOGGED)
        for call_out in logged.select_related("nurse__ward", "nurse__person"):
            text = _("%(name)s was called out on %(call_out)s.") % {"name": call_out.nurse, "call_out": call_out}
            yield request(Concern.CALL_OUT, call_out, text, call_out.date, call_out.get_absolute_url())


def request(kind: Concern, record: Leave | Swap | Loan | CallOut, text: str, when: date, path: str) -> AttentionItem:
    return AttentionItem(kind, f"{kind} {record.pk}", {current_language(): text}, when, path=path, record=record)
