"""One shift of one day: who is on it, its posts, and who takes which."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from core.alphabet import alphabetical
from rosters.dated_shifts import DatedShift
from rosters.models import Duty
from wards.models import Nurse
from wards.people.limits import UNCOUNTED

Posted = Duty.Posted


class Hand(NamedTuple):
    """Someone who is on the shift."""

    nurse: Nurse
    groups: Collection[str]
    is_in_charge: bool = False
    times: str = ""
    """When they are there, if that is not at the shift's times."""
    missed: int = 0
    """For how many of the shift's minutes they are not there."""


class Hold(NamedTuple):
    post_id: int
    how: str = Posted.IN_TURN


@dataclass
class DayPost:
    """A post as it is on that shift."""

    post_id: int
    name: str
    people: int
    skill: str = ""
    is_closed: bool = False

    @property
    def places(self) -> int:
        return 0 if self.is_closed else self.people

    def suits(self, hand: Hand) -> bool:
        return not self.skill or self.skill in hand.groups

    def may_be_proposed(self, hand: Hand) -> bool:
        """Someone who does not count toward cover, such as a student, gets a post only from the head."""
        return self.suits(hand) and UNCOUNTED not in hand.groups


@dataclass
class Lineup:
    shift_id: int
    dated_shift: DatedShift
    is_needed: bool
    """Whether the cover asks for anyone."""
    crew: dict[int, Hand] = field(default_factory=dict)
    """By the nurse's id."""
    posts: dict[int, DayPost] = field(default_factory=dict)
    """By the post's id, in the ward's order."""
    holds: dict[int, Hold] = field(default_factory=dict)
    """By the nurse's id."""
    duties: list[Duty] = field(default_factory=list)
    """The crew's published duties."""
    is_as_published: bool = False
    """Whether the crew is that of the version in force."""

    @property
    def date(self) -> date:
        return self.dated_shift.date

    def post_of(self, nurse_id: int) -> DayPost | None:
        hold = self.holds.get(nurse_id)
        return self.posts[hold.post_id] if hold else None

    def holders(self, post: DayPost) -> list[Hand]:
        return by_name(self.crew[key] for key, hold in self.holds.items() if hold.post_id == post.post_id)

    def unfilled(self, post: DayPost) -> int:
        return max(0, post.places - sum(hold.post_id == post.post_id for hold in self.holds.values()))

    @property
    def open_posts(self) -> list[DayPost]:
        return [post for post in self.posts.values() if self.unfilled(post)]

    def able_to_move_to(self, post: DayPost) -> tuple[Hand, DayPost] | None:
        """Someone with the skill that a post needs, and the post that they would leave: the last that needs none."""
        for own in reversed(self.posts.values()) if post.skill else ():
            for hand in self.holders(own):
                if not own.skill and post.may_be_proposed(hand):
                    return hand, own
        return None

    @property
    def spare(self) -> list[Hand]:
        """Those who have no post."""
        return by_name(hand for key, hand in self.crew.items() if key not in self.holds)

    def exchange(self, post: DayPost, taker: int, holder: int | None) -> None:
        """Gives someone a place at a post, by the head's choice. Its holder gets the post that the taker leaves."""
        left = self.holds.get(taker)
        post.is_closed = False
        self.holds[taker] = Hold(post.post_id, Posted.CHOSEN)
        if holder is not None and left:
            self.holds[holder] = Hold(left.post_id, Posted.CHOSEN)
        elif holder is not None:
            del self.holds[holder]

    def trim(self) -> None:
        """Takes people off the posts that are gone or closed, or that have too many."""
        room = {key: post.places for key, post in self.posts.items()}
        kept = {}
        for key, hold in sorted(self.holds.items(), key=lambda item: Posted.values.index(item[1].how)):
            if key in self.crew and room.get(hold.post_id):
                kept[key] = hold
                room[hold.post_id] -= 1
        self.holds = kept


def by_name(hands: Iterable[Hand]) -> list[Hand]:
    return sorted(hands, key=lambda hand: alphabetical(hand.nurse.name))
