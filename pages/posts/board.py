"""The roster by post, for the screen and the wall: posts down and days across, a table for each week."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from core.dates import span, week_of
from pages.common import draft_of
from rosters.dated_shifts import DatedShift
from rosters.models import Draft, Version
from rosters.posts.lineup import DayPost, Hand, Lineup
from rosters.posts.sheet import PostSheet, has_posts
from wards.access import WardRequest, for_heads, for_members
from wards.models import Period
from wards.views.common import ward_url

WHOLE_PERIOD = "all"


@dataclass(frozen=True)
class BoardCell:
    hands: Sequence[Hand] = ()
    unfilled: int = 0
    post: DayPost | None = None

    @property
    def names(self) -> list[tuple[Hand, bool]]:
        """Each person, and whether they lack the post's skill."""
        return [(hand, bool(self.post and not self.post.suits(hand))) for hand in self.hands]


@dataclass(frozen=True)
class BoardShift:
    label: str
    rows: list[tuple[str, list[BoardCell]]]


class BoardWeek:
    """A week's table. A shift without posts has one row. Days on which no one works are left out."""

    def __init__(self, first: date, lineups: Sequence[Lineup], order: Sequence[int]) -> None:
        self.dates, self.order = [str(first + timedelta(day)) for day in range(7)], order
        self.days = sorted({lineup.date for lineup in lineups})
        self.label = span(self.days[0], self.days[-1])
        self.unfilled = sum(lineup.unfilled(post) for lineup in lineups for post in lineup.posts.values())
        self.has_leaders = any(hand.is_in_charge for lineup in lineups for hand in lineup.crew.values())
        by_shift: dict[int, dict[date, Lineup]] = defaultdict(dict)
        for lineup in sorted(lineups, key=lambda each: each.dated_shift.shift.span):
            by_shift[lineup.shift_id][lineup.date] = lineup
        self.shifts: list[BoardShift] = []
        self.others: list[tuple[DatedShift, list[BoardCell]]] = []
        for own in by_shift.values():
            if any(lineup.posts for lineup in own.values()):
                self.shifts.append(self.shift_of(own))
            else:
                cells = [BoardCell(own[when].spare if when in own else ()) for when in self.days]
                self.others.append((own[max(own)].dated_shift, cells))

    def column_for(self, asked: str | None, today: date) -> int:
        """The index of the one day that a phone shows: that which was asked for, or else the next."""
        likely = [when for when in self.days if str(when) == asked] or [when for when in self.days if when >= today]
        return self.days.index((likely or self.days)[0])

    def shift_of(self, lineups: dict[date, Lineup]) -> BoardShift:
        rows: dict[tuple[int, str], dict[date, BoardCell]] = defaultdict(dict)
        for when, lineup in lineups.items():
            for post in lineup.posts.values():  # a post that was renamed in the week has a row for each name
                cell = BoardCell(lineup.holders(post), lineup.unfilled(post), post)
                rows[self.order.index(post.post_id), post.name][when] = cell
            if lineup.spare:
                rows[len(self.order), _("No post")][when] = BoardCell(lineup.spare)
        drawn = [(key[1], [rows[key].get(when, BoardCell()) for when in self.days]) for key in sorted(rows)]
        return BoardShift(lineups[max(lineups)].dated_shift.label, drawn)


def weeks_of(kept: Draft | Version) -> list[BoardWeek]:
    ward, weeks = kept.period.ward, defaultdict(list)
    if not has_posts(kept) or not (sheet := PostSheet(kept, of_every_shift=True)).with_posts:
        return []
    for lineup in sheet.lineups.values():
        if lineup.posts or lineup.crew:
            weeks[week_of(lineup.date, ward.on(kept.period.start).first_weekday)].append(lineup)
    order = list(ward.posts.values_list("pk", flat=True))
    return [BoardWeek(first, lineups, order) for first, lineups in weeks.items()]


@for_members
def by_post(request: WardRequest, period: Period) -> HttpResponse:
    version = get_object_or_404(period.versions.reverse()[:1])
    back = version.get_absolute_url() if request.access.manages else ward_url(request, "ward-roster-in", period.pk)
    return board_page(request, version, back)


@for_heads
def draft_by_post(request: WardRequest, period: Period, number: int) -> HttpResponse:
    if not (draft := draft_of(period, number)).roster:
        raise Http404
    if draft.published_as_id:  # its posts have become those of the published days
        return redirect(with_query(request, ward_url(request, "by-post", period.pk)))
    return board_page(request, draft, draft.get_absolute_url())


def with_query(request: WardRequest, path: str) -> str:
    return f"{path}?{request.GET.urlencode()}" if request.GET else path


def board_page(request: WardRequest, kept: Draft | Version, back: str) -> HttpResponse:
    """`?week=` has a day of the week to show, or asks for the whole period. Without it, this week is shown."""
    weeks, asked, today = weeks_of(kept), request.GET.get("week"), request.ward.today
    coming = [week for week in weeks if week.days[-1] >= today] or weeks
    shown = weeks if asked == WHOLE_PERIOD else [week for week in weeks if asked in week.dates] or coming[:1]
    context = {
        "period": kept.period,
        "kept": kept,
        "is_draft": isinstance(kept, Draft),
        "weeks": weeks,
        "shown": shown,
        "tables": [(week, week.column_for(asked, today)) for week in shown],
        "is_whole": asked == WHOLE_PERIOD,
        "today": today,
        "back": back,
    }
    return render(request, "pages/posts/board.html", context)
