"""Filling places with people at the least cost, by shortest augmenting paths (the Hungarian method)."""

from collections import deque
from collections.abc import Mapping, Sequence

Costs = Mapping[int, int]
"""What each person who is able to take a place would cost there."""


def match(places: Sequence[Costs]) -> dict[int, int]:
    """The index of the place that each person takes. People who take none are left out.

    It fills as many places as can be filled, the earlier ones first; and it fills those at the least cost.
    """
    taken: dict[int, int] = {}
    for place in range(len(places)):
        taken |= cheapest_moves(places, taken, place)
    return taken


def cheapest_moves(places: Sequence[Costs], taken: Mapping[int, int], vacant: int) -> dict[int, int]:
    """The moves that fill a vacant place and leave no other empty, as each mover's new place. There may be none."""
    cost = dict(places[vacant])  # of the cheapest chain of moves that ends with this person's
    moves_to = dict.fromkeys(cost, vacant)
    waiting = deque(person for person in cost if person in taken)
    while waiting:
        leaver = waiting.popleft()
        left = taken[leaver]
        for person, own in places[left].items():
            total = cost[leaver] - places[left][leaver] + own
            if person not in cost or total < cost[person]:
                cost[person], moves_to[person] = total, left
                if person in taken and person not in waiting:
                    waiting.append(person)
    free = [person for person in cost if person not in taken]
    holders = {place: person for person, place in taken.items()}
    mover, moves = min(free, key=cost.__getitem__, default=None), {}
    while mover is not None:
        moves[mover] = moves_to[mover]
        mover = holders.get(moves[mover])
    return moves
