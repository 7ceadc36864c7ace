"""The posts that a vacancy leaves open, and what booking someone would do for those that need a skill."""

from dataclasses import replace
from enum import IntEnum, auto

from changes.calls.vacancy import Vacancy
from rosters.posts.lineup import DayPost, Lineup
from rosters.posts.sheet import PostSheet
from rosters.posts.turns import Turns, fill
from rosters.record.presence import TimeThere
from wards.models import Nurse


class PostFit(IntEnum):
    """How someone suits the open posts that need a skill, the best first."""

    TAKES_IT = auto()
    """They could take one, or none is open."""
    BY_EXCHANGE = auto()
    """A colleague on the shift could move to one, and leave their own post to them."""
    LEAVES_IT_OPEN = auto()


class VacantPosts:
    def __init__(self, vacancy: Vacancy, *, as_proposed: bool = False) -> None:
        """`as_proposed` fills the places that the record has yet to, as after a relief is booked."""
        version = vacancy.market.version
        self.sheet = PostSheet(version) if version and vacancy.ward.has_posts else None
        if self.sheet and as_proposed:
            self.sheet.propose()
        self.lineup: Lineup | None = self.sheet.lineups.get((vacancy.date, vacancy.shift.pk)) if self.sheet else None
        self.open: list[DayPost] = self.lineup.open_posts if self.lineup else []
        self.skilled = [post for post in self.open if post.skill]

    def skills_of(self, nurse: Nurse) -> list[str]:
        """The skills that the nurse has that day, of those that the shift's posts need."""
        if not (self.sheet and self.lineup):
            return []
        hand = self.sheet.hand(nurse, self.lineup.date, TimeThere())
        return list(dict.fromkeys(post.skill for post in self.lineup.posts.values() if post.skill in hand.groups))

    def fit_of(self, nurse: Nurse) -> PostFit:
        if not (self.sheet and self.lineup and self.skilled):
            return PostFit.TAKES_IT
        hand = self.sheet.hand(nurse, self.lineup.date, TimeThere())
        if any(post.may_be_proposed(hand) for post in self.skilled):
            return PostFit.TAKES_IT
        tried = replace(self.lineup, crew=self.lineup.crew | {nurse.pk: hand}, holds=dict(self.lineup.holds))
        fill(tried, Turns(), may_move=True)
        is_filled = any(tried.unfilled(post) < self.lineup.unfilled(post) for post in self.skilled)
        return PostFit.BY_EXCHANGE if is_filled else PostFit.LEAVES_IT_OPEN
