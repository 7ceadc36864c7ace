"""Notices of the difference between a period's list and the one before it. None says why someone is away."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Account
from changes.attention.items import AttentionItem, Concern
from changes.attention.survey import PeriodSurvey
from core.dates import day_name
from notices.telling import notify
from rosters.models import AttentionList, Duty
from rosters.models.attention import ShiftData
from rosters.record.work import Work
from wards.leave.notices import know_of_shifts
from wards.models import Nurse, Ward

MOST_LINES = 20


@dataclass(frozen=True)
class ShiftNews:
    """The news that a fact has taken a shift from someone, given them one, or moved its times."""

    data: ShiftData
    work: Work | None
    """The duty, or None for an extra duty that has been removed."""
    is_lost: bool

    def __str__(self) -> str:
        name = self.work.name if self.work else _("Extra duty")
        day, start, end = day_name(date.fromisoformat(self.data["date"])), self.data["start"], self.data["end"]
        text = _("Taken off: %(shift)s") if self.is_lost else _("On duty: %(shift)s")
        return text % {"shift": f"{day}: {name}, {start}–{end}"}


def shift_data(work: Work, start: datetime, end: datetime) -> ShiftData:
    first, last = (f"{moment.astimezone(work.zone):%H:%M}" for moment in (start, end))
    return ShiftData(nurse=work.nurse.pk, date=work.date.isoformat(), start=first, end=last)


def lost_and_extra(survey: PeriodSurvey) -> tuple[dict[str, ShiftData], dict[str, ShiftData]]:
    """The shifts that facts have taken, and the extra duties, each by the duty's id.

    A shift that a later version has released is left out, because publishing sends its own notices.
    """
    lost, extra = {}, {}
    for work in survey.record.duties:
        if work.is_missed and work.duty.status == Duty.Status.PLANNED:
            lost[str(work.duty.pk)] = shift_data(work, work.end, work.duty.end)
        elif work.duty.is_extra and work.is_worked and not work.is_call_out:  # a call-out has its own notices
            extra[str(work.duty.pk)] = shift_data(work, work.duty.start, work.duty.end)
    return lost, extra


def own_times(survey: PeriodSurvey) -> dict[str, ShiftData]:
    """The times of the duties that are planned at other times than their shift's, by the duty's id."""
    retimed = (work for work in survey.record.duties if work.own_times)
    return {str(work.duty.pk): shift_data(work, work.duty.start, work.duty.end) for work in retimed}


def shift_news(survey: PeriodSurvey, before: AttentionList, now: AttentionList) -> list[ShiftNews]:
    works, news = {str(work.duty.pk): work for work in survey.record.duties}, []
    is_same_version = before.version_number in (None, now.version_number)  # a new one sends its own notices
    for key, work in works.items():
        is_new = key in before.lost or now.extra.get(key) != before.extra.get(key)
        is_new |= is_same_version and now.own_times.get(key) != before.own_times.get(key)
        if key in now.lost and now.lost[key] != before.lost.get(key):
            news.append(ShiftNews(now.lost[key], work, is_lost=True))
        elif is_new and work.is_worked and not work.is_missed:
            news.append(ShiftNews(shift_data(work, work.start, work.end), work, is_lost=False))
    return news + [ShiftNews(data, None, is_lost=True) for key, data in before.extra.items() if key not in works]


def tell_of_shifts(survey: PeriodSurvey, news: list[ShiftNews], by: Account | None) -> None:
    """Sends the news of shifts to each nurse, this ward's heads, and those of a borrowed nurse's own ward."""
    period, by_nurse = survey.period, defaultdict[Nurse, list[ShiftNews]](list)
    for each in news:
        if nurse := survey.nurses.get(each.data["nurse"]):
            by_nurse[nurse].append(each)
    for nurse, moves in by_nurse.items():
        path = reverse("own-shifts") if nurse.is_guest else reverse("my-shifts-in", args=[period.ward_id, period.pk])
        notify([nurse.reader], "roster_changed", path, but=by, period=period, moves=moves)
        wards = [survey.ward]
        if nurse.source == Nurse.Source.BORROWED:
            wards += [each.ward for each in nurse.other_memberships if not each.is_guest]
        causes = {each.work.absence if each.work and each.is_lost else None for each in moves}
        told = {by, *know_of_shifts(causes, survey.ward)}
        for ward in wards:
            heads = set(ward.heads) - told
            notify(heads, "shifts_changed", home_of(ward), for_heads=True, period=period, nurse=nurse, moves=moves)
            told |= heads


def tell_of_items(survey: PeriodSurvey, before: AttentionList, items: list[AttentionItem], by: Account | None) -> None:
    """Tells the heads of the items that are new or have grown, even the head who caused one and may not know it.

    A gap is not sent to the head who caused it, nor to anyone if the notice of a lost shift has told of its date.
    An item with a `path` is not sent, since it has a notice of its own.
    """
    sizes = {data["key"]: data["size"] for data in before.items}
    new = [item for item in items if item.size > sizes.get(item.key, 0) and not (item.is_accepted or item.path)]
    if not new:
        return
    lost_on = {work.date for work in survey.record.missed}
    new = [item for item in new if not (item.kind is Concern.GAP and item.date in lost_on)]
    heads = set(survey.ward.heads)
    tell_heads(survey, heads - {by}, survey.ward, new)
    tell_heads(survey, heads & {by}, survey.ward, [item for item in new if item.kind is not Concern.GAP])
    for ward, own in clashes_with_loans(survey, new).items():
        tell_heads(survey, set(ward.heads) - heads, ward, own)


def clashes_with_loans(survey: PeriodSurvey, items: list[AttentionItem]) -> dict[Ward, list[AttentionItem]]:
    """The items that are clashes with a loan, under each of the loan's two wards."""
    found, by_key = defaultdict(list), {item.key: item for item in items}
    for clash in survey.clashes:
        if clash.key in by_key:
            for ward in clash.wards_of_loan:
                found[ward].append(by_key[clash.key])
    return found


def tell_heads(survey: PeriodSurvey, heads: set[Account], ward: Ward, items: list[AttentionItem]) -> None:
    if items:
        shown, more = items[:MOST_LINES], len(items[MOST_LINES:])
        notify(heads, "needs_attention", home_of(ward), for_heads=True, period=survey.period, items=shown, more=more)


def home_of(ward: Ward) -> str:
    return reverse("today", args=[ward.pk])
