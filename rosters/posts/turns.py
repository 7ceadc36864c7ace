"""Proposing who takes the open places of a shift, so that people take the posts in turn."""

from collections import Counter
from datetime import timedelta
from functools import partial

from rosters.models import Duty, Posting
from rosters.posts.lineup import DayPost, Hold, Lineup, Posted
from rosters.posts.matching import match
from wards.models import Period

LOOK_BACK = timedelta(weeks=12)
WHOLE = 100_000
"""A share is counted in so many parts, so that costs are whole numbers."""
AWAY = 10_000 * WHOLE
"""What each minute costs for which the last post would be left alone: more than all turns together."""
MOVE = 10**9 * AWAY
"""What it costs to give someone another post than they have: more than all of the above together."""


class Turns:
    """How often each person has had each post."""

    def __init__(self) -> None:
        self.shifts: Counter[int] = Counter()
        self.had: Counter[tuple[int, int | None]] = Counter()
        self.last: dict[int, int | None] = {}

    @classmethod
    def before(cls, period: Period) -> "Turns":
        """The turns of the weeks that lead up to a period."""
        turns, weeks = cls(), (period.start - LOOK_BACK, period.start - timedelta(1))
        in_ward = {"period__ward": period.ward_id, "date__range": weeks}
        with_posts = set(Posting.objects.filter(**in_ward).values_list("date", "shift"))
        duties = Duty.objects.filter(**in_ward, status=Duty.Status.PLANNED).order_by("start", "pk")
        columns = "nurse", "date", "shift", "posting__shift", "posting__post"
        for nurse_id, when, shift_id, posted_shift, post_id in duties.values_list(*columns) if with_posts else ():
            if (when, shift_id) in with_posts:
                turns.add(nurse_id, post_id if posted_shift == shift_id else None)
        return turns

    def add(self, nurse_id: int, post_id: int | None) -> None:
        self.shifts[nurse_id] += 1
        self.had[nurse_id, post_id] += 1
        self.last[nurse_id] = post_id

    def count(self, lineup: Lineup) -> None:
        for nurse_id in lineup.crew if lineup.posts else ():
            hold = lineup.holds.get(nurse_id)
            self.add(nurse_id, hold.post_id if hold else None)

    def cost(self, nurse_id: int, post: DayPost) -> int:
        """The share of someone's shifts that a place at the post has had, less the share on which they had no post.

        The post that they had last counts one turn more, so that they move on.
        """
        turns = self.had[nurse_id, post.post_id] + 0.5 + (self.last.get(nurse_id) == post.post_id)
        return round(WHOLE * (turns / post.people - self.had[nurse_id, None]) / (self.shifts[nurse_id] + 1))


def relieve_those_away_in_part(lineup: Lineup, turns: Turns) -> None:
    """Hands the post of someone who misses part of the shift to a colleague who has none, and is there throughout."""
    for post in lineup.posts.values():
        for hand in lineup.holders(post):
            if hand.missed and lineup.holds[hand.nurse.pk].how != Posted.CHOSEN:
                free = [each.nurse.pk for each in lineup.spare if not each.missed and post.may_be_proposed(each)]
                if free:
                    del lineup.holds[hand.nurse.pk]
                    taker = min(free, key=partial(turns.cost, post=post))
                    lineup.holds[taker] = Hold(post.post_id, Posted.STANDING_IN)


def fill(lineup: Lineup, turns: Turns, *, may_move: bool, how: str = Posted.STANDING_IN) -> None:
    """Fills as many open places as skills allow: first those that need a skill, and then in the ward's order.

    Without `may_move` only people who have no post get one. With it, as few others move as it takes, but never someone
    whom the head has placed. Those who miss part of the shift are the last to get a post, and get the last-listed ones.
    """
    posts = sorted(lineup.posts.values(), key=lambda post: not post.skill)
    open_places = [post for post in posts for _place in range(lineup.unfilled(post))]
    if not open_places or len(lineup.holds) == len(lineup.crew):
        return
    loose = {key: hold for key, hold in lineup.holds.items() if may_move and hold.how != Posted.CHOSEN}
    people = [key for key in sorted(lineup.crew) if key in loose or key not in lineup.holds]
    places = [lineup.posts[loose[key].post_id] for key in sorted(loose)] + open_places  # so that none is left empty

    weights = {key: weight for weight, key in enumerate(reversed(lineup.posts), start=1)}

    def costs(post: DayPost) -> dict[int, int]:
        able = (key for key in people if post.may_be_proposed(lineup.crew[key]))
        stay = {key: 0 for key, hold in loose.items() if hold.post_id == post.post_id}
        a_minute = AWAY * weights[post.post_id]
        return {key: MOVE + a_minute * lineup.crew[key].missed + turns.cost(key, post) for key in able} | stay

    for key, place in match(list(map(costs, places))).items():
        if lineup.post_of(key) is not places[place]:
            lineup.holds[key] = Hold(places[place].post_id, how)
