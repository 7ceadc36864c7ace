"""The posts on the page of one day, on which the head also chooses who is in charge."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django import forms
from django.contrib import messages
from django.utils.translation import gettext as _

from publishing.posts import Choice, choose_in_draft, choose_in_version
from rosters.errors import Refused
from rosters.models import Draft, Version
from rosters.posts.lineup import DayPost, Hand, Lineup, by_name
from wards.access import WardRequest
from wards.rules.vocabulary import group_name

CLOSED = "closed"


@dataclass(frozen=True)
class Place:
    """One place at a post, with those who could take it: each as their nurse's id, and what the list says of them."""

    post: DayPost
    holder: Hand | None
    options: list[tuple[int, str]]

    @property
    def warning(self) -> str:
        return lacking(self.post) if self.holder and not self.post.suits(self.holder) else ""


def lacking(post: DayPost) -> str:
    return _("lacks %(skill)s") % {"skill": group_name(post.skill)}


def places_of(lineup: Lineup) -> Iterator[Place]:
    for post in lineup.posts.values():
        holders = lineup.holders(post)
        others = [hand for hand in by_name(lineup.crew.values()) if hand not in holders]
        options = [(hand.nurse.pk, in_the_list(lineup, post, hand)) for hand in others]
        for holder in [*holders, *[None] * lineup.unfilled(post)] or [None]:
            yield Place(post, holder, options)


def in_the_list(lineup: Lineup, post: DayPost, hand: Hand) -> str:
    own = lineup.post_of(hand.nurse.pk)
    notes = [own.name if own else _("No post"), hand.times, "" if post.suits(hand) else lacking(post)]
    return f"{hand.nurse} ({', '.join(filter(None, notes))})"


class ChoiceForm(forms.Form):
    shift = forms.IntegerField()
    post = forms.IntegerField()
    holder = forms.IntegerField(required=False)
    taker = forms.RegexField(rf"^({CLOSED}|[0-9]{{1,18}})\Z")

    def choice(self, when: date) -> Choice:
        if not self.is_valid():
            raise Refused(_("Choose who takes the post."))
        data = self.cleaned_data
        taker = None if data["taker"] == CLOSED else int(data["taker"])
        return Choice(when, data["shift"], data["post"], data["holder"], taker)


def choose_post(request: WardRequest, kept: Draft | Version, when: date) -> None:
    """Makes the choice that the request sends, and says what came of it."""
    try:
        choice = ChoiceForm(request.POST).choice(when)
        placed = (
            choose_in_draft(kept, choice) if isinstance(kept, Draft) else choose_in_version(kept, choice, request.user)
        )
    except Refused as error:
        messages.error(request, str(error))
        return
    told = [_("%(name)s takes %(post)s.") % {"name": hand.nurse, "post": post.name} for hand, post in placed]
    messages.success(request, " ".join(told) or _("The post is closed for this shift."))
    for hand, post in placed:
        if not post.suits(hand):
            facts = {"name": hand.nurse, "post": post.name, "skill": group_name(post.skill)}
            messages.warning(request, _("%(post)s needs %(skill)s, which %(name)s does not have.") % facts)
