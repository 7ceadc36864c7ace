"""The tasks within a shift that need attention: a post that is unfilled, and a leader who is not there throughout."""

from collections.abc import Iterable, Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext as _

from changes.attention.items import AttentionItem, Concern, Reply, in_each_language
from core.dates import day_name
from core.language import all_of
from rosters.cover.charge import able_to_lead, there_throughout
from rosters.dated_shifts import DatedShift
from rosters.models import Version
from rosters.posts.lineup import Lineup
from rosters.posts.sheet import lineups_of
from rosters.record.presence import TimeThere
from rosters.record.standing import StandingRoster
from rosters.record.work import Work
from wards.models import Period


def days_page(period: Period, when: date) -> str:
    return reverse("leaders", args=[period.ward_id, period.pk, when])


def unfilled_posts(version: Version) -> Iterator[AttentionItem]:
    """An item for each shift that has an unfilled post."""
    period = version.period
    for lineup in lineups_of(version):
        if places := sum(map(lineup.unfilled, lineup.open_posts)):
            key, wordings = f"posts {lineup.date} {lineup.shift_id}", in_each_language(unfilled_in_words, lineup)
            until, path = lineup.dated_shift.end, days_page(period, lineup.date)
            yield AttentionItem(Concern.POST, key, wordings, lineup.date, period, until, size=places, path=path)


def unfilled_in_words(lineup: Lineup) -> str:
    names = all_of(post.name for post in lineup.open_posts)
    text = f"{day_name(lineup.date)}, {lineup.dated_shift.name}: {names}"
    for post in lineup.open_posts:
        if move := lineup.able_to_move_to(post):
            facts = {"name": move[0].nurse, "old": move[1].name, "new": post.name}
            return f"{text}. " + _("%(name)s could move from %(old)s to %(new)s.") % facts
    return text


def leaders_away_in_part(period: Period, works: Iterable[Work]) -> Iterator[AttentionItem]:
    for work in works:
        if work.is_in_charge and TimeThere.at(work).missed:
            yield AttentionItem(
                Concern.CHARGE,
                f"charge {work.duty.pk} {work.times}",
                in_each_language(leader_in_words, work),
                work.date,
                period,
                until=work.rostered_span[1],
                nurse_id=work.nurse.pk,
                answers=(Reply.KEEP,),
                path=days_page(period, work.date),
            )


def leader_in_words(work: Work) -> str:
    facts = {"day": day_name(work.date), "shift": work.name, "name": work.nurse, "times": work.times}
    return _("%(day)s, %(shift)s: %(name)s is in charge, but is there only %(times)s.") % facts


def left_without_a_leader(roster: StandingRoster) -> Iterator[AttentionItem]:
    """An item for each shift that has no leader, because all who may lead it are there for only a part."""
    now, period = roster.snapshot, roster.period
    led = {(work.date, work.duty.shift_id) for work in roster.record.worked if work.is_in_charge}
    for (day, code), able in able_to_lead(now).items():
        when, shift_id = period.dates[day], now.shift_ids.get(code)
        if (when, shift_id) not in led and not there_throughout(now, (day, code), able):
            shift = DatedShift(when, now.case.shift[code], period.ward.on(when).zone)
            key, wordings = f"no leader {when} {shift_id}", in_each_language(no_leader_in_words, shift)
            yield AttentionItem(Concern.CHARGE, key, wordings, when, period, shift.end, path=days_page(period, when))


def no_leader_in_words(shift: DatedShift) -> str:
    text = _("%(day)s, %(shift)s: no one is in charge. Those who may be are there for only part of it.")
    return text % {"day": day_name(shift.date), "shift": shift.name}
