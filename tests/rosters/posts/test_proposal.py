"""The proposal, beside brute force."""

import random
from collections import Counter
from itertools import permutations

from rosters.posts.lineup import DayPost, Hand, Lineup
from rosters.posts.turns import Turns, fill


def lineup_of(skills, posts):
    crew = {key: Hand(None, own) for key, own in enumerate(skills)}
    return Lineup(1, None, True, crew, {post.post_id: post for post in posts})


def test_it_fills_as_many_places_as_brute_force_and_as_many_that_need_a_skill():
    rng, turns = random.Random(27), Turns()
    for _case in range(200):
        posts = [
            DayPost(key, "", rng.choice([1, 1, 2]), rng.choice(["", "a", "b", "c"])) for key in range(rng.randint(1, 3))
        ]
        lineup = lineup_of([rng.sample("abc", rng.randint(0, 2)) for _each in range(rng.randint(1, 5))], posts)
        places = [post for post in posts for _place in range(post.people)]
        hands, best = [*lineup.crew.values(), *[None] * (len(places) - len(lineup.crew))], (0, 0)
        for order in permutations(hands, len(places)):
            filled = [post for post, hand in zip(places, order, strict=True) if hand and post.suits(hand)]
            best = max(best, (len(filled), sum(bool(post.skill) for post in filled)))

        fill(lineup, turns, may_move=True)
        turns.count(lineup)
        taken = {key: lineup.post_of(key) for key in lineup.holds}
        assert (len(taken), sum(bool(post.skill) for post in taken.values())) == best
        assert all(post.suits(lineup.crew[key]) for key, post in taken.items())
        assert all(list(taken.values()).count(post) <= post.people for post in posts)


def test_nine_people_go_round_eight_posts_and_the_day_without_one():
    turns, had, last = Turns(), Counter(), {}
    for _day in range(27):
        lineup = lineup_of([()] * 9, [DayPost(key, "", 1) for key in range(8)])
        fill(lineup, turns, may_move=True)
        turns.count(lineup)
        assert not lineup.holds.items() & last.items()
        had.update((key, hold.post_id) for key, hold in lineup.holds.items())
        last = lineup.holds
    assert len(had) == 72 and set(had.values()) == {3}
