"""How much of the cover is left for some people, once the others have taken their part of it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import accumulate
from typing import NamedTuple

from solver.problem.clauses import Tally
from solver.problem.supply import States, Supply, Values

TOLERANCE = 1e-6


class LeftOver(NamedTuple):
    """Two estimates of what is left of the cover, as sums of the states' values."""

    surely: float
    """What is left if the others take all that they can."""
    likely: float
    """What is left if each of the others takes as much as anyone, as far as their own totals let them."""


class LeftOverOffer(NamedTuple):
    """A place on one day that one of the others could take, with the chance that they do."""

    day: int
    worth: float
    chance: float


def left_over(supply: Supply, people: Collection[str], values: Values, days: Sequence[int]) -> LeftOver:
    """How much of the cover is left for these people. The others are held to their totals and contracts, even soft."""
    in_all = at_least = at_most = 0.0
    offers: dict[str, list[LeftOverOffer]] = defaultdict(list)
    for day in days:
        for need, worth in supply.places(day, values):
            own, places, free = supply.contest(need, day, people)
            if own and places:
                in_all += worth * min(places, own + len(free))
                at_least += worth * min(own, max(0, places - len(free)))
                at_most += worth * min(own, places)
                for key in sorted(free):
                    offers[key].append(LeftOverOffer(day, worth, min(1, places / (own + len(free)))))
    surely = likely = in_all
    for key, offered in offers.items():
        fewest, most = days_taken(supply, key, values, {offer.day for offer in offered})
        chances = sum(offer.chance for offer in offered)
        usual_worth = sum(offer.chance * offer.worth for offer in offered) / chances
        likely -= usual_worth * min(max(chances, fewest), most)
        surely -= most * max(offer.worth for offer in offered)
    likely = min(max(likely, at_least), at_most)
    surely = min(max(surely, at_least), likely)
    return LeftOver(*(supply.within_own_totals(amount, people, values, days) for amount in (surely, likely)))


def days_taken(supply: Supply, person: str, values: Values, days: set[int]) -> tuple[int, int]:
    """The fewest and the most of these days on which someone's totals let them have a state with a nonzero value."""
    counted, possible = frozenset(state for state in values if values[state]), range(len(days) + 1)
    for tally in supply.tallies.get(person, ()):
        if days <= set(tally.days):
            keeping = [n for n in numbers_that_keep(tally, supply.open[person], counted, days) if n in possible]
            if keeping:
                possible = range(keeping[0], keeping[-1] + 1)
    return possible[0], possible[-1]


def numbers_that_keep(tally: Tally, row: Sequence[States], counted: States, days: set[int]) -> list[int]:
    """Each number of these days that can have a counted state, with the tally within its bounds."""
    least = most = 0.0
    least_changes, most_changes = [], []
    for day in tally.days:
        worth = tally.values_on(day)
        # The sums begin with no counted state on any of the days, and then take them in one by one.
        others = (row[day] - counted or row[day]) if day in days else row[day]
        low, high = min(map(worth.__getitem__, others), default=0), max(map(worth.__getitem__, others), default=0)
        least, most = least + low, most + high
        if day in days:
            least_changes.append(min(worth[state] for state in row[day] & counted) - low)
            most_changes.append(max(worth[state] for state in row[day] & counted) - high)
    lowest = accumulate(sorted(least_changes), initial=least)
    highest = accumulate(sorted(most_changes, reverse=True), initial=most)
    keeping = []
    for number, (low, high) in enumerate(zip(lowest, highest, strict=True)):
        is_short = tally.min is not None and high < tally.min - TOLERANCE
        is_over = tally.max is not None and low > tally.max + TOLERANCE
        if not (is_short or is_over):
            keeping.append(number)
    return keeping
