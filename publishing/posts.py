"""Keeping the published posts up to date, the head's choice of who takes which, and telling the nurses."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Account
from core.dates import day_name
from notices.telling import notify
from planning.drafts.lifecycle import locked
from rosters.errors import Refused
from rosters.models import Draft, Duty, Version
from rosters.models.schemas import PostChoiceData
from rosters.models.versions import current_versions
from rosters.posts.lineup import DayPost, Hand, Lineup, Posted
from rosters.posts.sheet import PostSheet
from rosters.posts.storing import PostMove, store
from wards.models import Nurse, Post, Ward


class Choice(NamedTuple):
    """What a head asks for one place of a post. People are given by their nurse's id."""

    date: date
    shift_id: int
    post_id: int
    holder: int | None
    """Whom she saw in the place."""
    taker: int | None
    """None closes the post for that shift."""


@transaction.atomic
def keep_posts(version: Version, by: Account | None, choices: Iterable[PostChoiceData] = ()) -> None:
    """Brings the posts of the version in force up to the record and the ward's list, with a draft's choices."""
    version.period.lock()
    if version.period.versions.filter(number__gt=version.number).exists():
        return  # publishing the later version has done it
    sheet = PostSheet(version)
    sheet.propose(choices)
    announced = {(row.date, row.shift_id) for row in sheet.postings}  # a shift's first posts are no change
    tell(sheet, [move for move in store(sheet) if (move.lineup.date, move.lineup.shift_id) in announced], by)


def keep_all_posts(ward: Ward, by: Account) -> None:
    """Follows a change to the ward's list of posts, in each published period that is not over."""
    for version in current_versions(ward).filter(period__end__gte=ward.today - timedelta(1)):
        keep_posts(version, by)


def tell(sheet: PostSheet, moves: Iterable[PostMove], by: Account | None) -> None:
    own, period = defaultdict(list), sheet.period
    for move in moves:
        if not move.lineup.dated_shift.is_over:
            own[move.nurse_id].append(move)
    for nurse in sheet.nurses:
        if nurse.pk in own:
            path = (
                reverse("own-shifts") if nurse.is_guest else reverse("my-shifts-in", args=[period.ward_id, period.pk])
            )
            notify([nurse.reader], "post_changed", path, but=by, period=period, moves=own[nurse.pk])


@transaction.atomic
def choose_in_version(version: Version, choice: Choice, by: Account) -> list[tuple[Hand, DayPost]]:
    """Changes a published post at once, in a locked period. Returns whom it places where. Raises Refused."""
    sheet = PostSheet(version)
    sheet.propose()
    lineup = lineup_for(sheet, choice)
    placed = make_choice(lineup, choice)
    sheet.propose()  # someone who is left without a post takes an open one
    tell(sheet, store(sheet), by)
    # Someone who is away, and was chosen for this post before, must not take it back from this later choice.
    at = {"posting__date": choice.date, "posting__shift": choice.shift_id, "posting__post": choice.post_id}
    Duty.objects.filter(**at, posted=Posted.CHOSEN).exclude(nurse__in=lineup.crew).update(posted=Posted.IN_TURN)
    return placed


@transaction.atomic
def choose_in_draft(draft: Draft, choice: Choice) -> list[tuple[Hand, DayPost]]:
    """Changes a post in a draft. Returns whom it places where. Raises Refused."""
    draft = locked(draft)
    lineup = lineup_for(PostSheet(draft), choice)
    if lineup.is_as_published:
        raise Refused(_("This shift has the same people as in the published roster. Change its posts there."))
    placed = make_choice(lineup, choice)
    # All who are at these posts are named, or the proposal could take the wrong one off a post that takes several.
    touched = {choice.post_id, *(post.post_id for _hand, post in placed)}
    at: PostChoiceData = {"date": str(choice.date), "shift": choice.shift_id, "post": choice.post_id, "nurse": None}
    new = [at] if choice.taker is None else []
    new += [at | {"post": hold.post_id, "nurse": key} for key, hold in lineup.holds.items() if hold.post_id in touched]
    draft.chosen_posts = with_choices(draft.chosen_posts, new)
    draft.save(update_fields=["chosen_posts"])
    return placed


def lineup_for(sheet: PostSheet, choice: Choice) -> Lineup:
    lineup = sheet.lineups.get((choice.date, choice.shift_id))
    if not lineup or choice.post_id not in lineup.posts:
        raise Refused(_("%(day)s: that shift has no such post.") % {"day": day_name(choice.date)})
    if lineup.dated_shift.is_over:
        raise Refused(_("%(shift)s is over, and its posts stay as they were.") % {"shift": lineup.dated_shift})
    return lineup


def make_choice(lineup: Lineup, choice: Choice) -> list[tuple[Hand, DayPost]]:
    post, holder, taker = lineup.posts[choice.post_id], choice.holder, choice.taker
    if taker is None:
        post.is_closed = True
        lineup.trim()
        return []
    if taker not in lineup.crew:
        raise Refused(
            _("%(shift)s: only someone who is on this shift can take its posts.") % {"shift": lineup.dated_shift}
        )
    if lineup.post_of(taker) is post:  # as after a second click
        holder = None
    elif not (lineup.post_of(holder) is post if holder else post.is_closed or lineup.unfilled(post)):
        raise Refused(_("%(post)s was changed after you opened the page. Please look again.") % {"post": post.name})
    lineup.exchange(post, taker, holder)
    return [(lineup.crew[key], own) for key in (taker, holder) if key and (own := lineup.post_of(key))]


def with_choices(old: Iterable[PostChoiceData], new: list[PostChoiceData]) -> list[PostChoiceData]:
    """A draft's choices, with new ones in the place of any about the same post or the same person on that shift."""
    posts = {(each["date"], each["shift"], each["post"]) for each in new}
    people = {(each["date"], each["shift"], each["nurse"]) for each in new if each["nurse"]}
    kept = []
    for each in old:
        at = each["date"], each["shift"]
        if (*at, each["post"]) not in posts and (*at, each["nurse"]) not in people:
            kept.append(each)
    return kept + new


Given = tuple[Nurse, date, Post]


@transaction.atomic
def give_posts(draft: Draft, given: Iterable[Given]) -> list[Given]:
    """Stores in a draft who takes which post on which day, as a head's choices, on past days too.

    Returns those that are left out: the person has no shift with that post that day, or its places are all given.
    """
    sheet, new, left_out = PostSheet(draft), list[PostChoiceData](), []
    taken, placed = Counter[object](), set()
    for nurse, when, post in given:
        own = (each for each in sheet.lineups.values() if each.date == when and nurse.pk in each.crew)
        lineup = next((each for each in own if post.pk in sheet.posts_of(each)), None)
        at = when, lineup.shift_id if lineup else 0
        if lineup and taken[at, post.pk] < post.people and (at, nurse.pk) not in placed:
            taken[at, post.pk] += 1
            placed.add((at, nurse.pk))
            new.append({"date": str(when), "shift": lineup.shift_id, "post": post.pk, "nurse": nurse.pk})
        else:
            left_out.append((nurse, when, post))
    draft.chosen_posts = with_choices(draft.chosen_posts, new)
    draft.save(update_fields=["chosen_posts"])
    return left_out
