"""The options for a costly request for leave: other dates, and which overlapping requests to grant with it."""

from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from functools import cache
from itertools import chain

from django.db.models import Max
from typing_extensions import TypedDict

from questions.leave_trials import CostData, DaysAway, Trials
from wards.leave.absence import leave_in
from wards.leave.deciding import Status
from wards.models import Leave

MOST_TOGETHER = 12
FURTHEST = 14
"""How many days earlier or later other dates may be."""

Spells = tuple[DaysAway, ...]


class NearestData(TypedDict, total=False):
    nearest: dict[str, int]
    """Days to move the leave by: under "open" to leave no shift open, and under "nothing" to lose no wish either."""
    reach: int
    """The number of days, either way, up to which all other dates were tried."""


class GrantedData(TypedDict):
    """The ids of requests for the same days, and of the most that can be granted with no more open shifts."""

    asked: list[int]
    granted: list[int]
    is_proven: bool


def nearest_dates(trials: Trials, entry: Leave, cost: CostData) -> Iterator[NearestData]:
    """Looks for the nearest dates that leave no shift open, and then for the nearest that lose no wish either."""
    nearest: dict[str, int] = {}
    for days in other_dates(entry):
        yield {"nearest": dict(nearest), "reach": abs(days) - 1}
        spell, is_short = DaysAway.of(entry).later(days), bool(cost["open"]) and not nearest
        if is_short and trials.fits([spell]):
            nearest["open"], is_short = days, False
            yield {"nearest": dict(nearest), "reach": abs(days) - 1}
        if not is_short and trials.is_free([spell]):
            yield {"nearest": nearest | {"nothing": days}}
            return
        if not trials.has_time:
            return
    yield {"nearest": nearest, "reach": FURTHEST}


def other_dates(entry: Leave) -> Iterator[int]:
    """The numbers of days by which leave could move, nearest first: to coming days that have no other leave."""
    nurse, others = entry.nurse, list(entry.nurse.leave.standing().exclude(pk=entry.pk))
    earliest = max(nurse.ward.today + timedelta(1), nurse.ward.periods.earliest("start").start)
    for days in chain.from_iterable((step, -step) for step in range(1, FURTHEST + 1)):
        dates = [when + timedelta(days) for when in entry.dates]
        is_clear = not any(other.covers(when) for other in others for when in dates)
        if is_clear and dates[0] >= earliest and all(map(nurse.is_employed, dates)):
            yield days


def on_the_same_days(entry: Leave) -> list[Leave]:
    """A request and the waiting ones linked to it by overlaps: the most recently refused person first, then oldest."""
    waiting, found = leave_in(entry.nurse.ward, Leave.objects.waiting().whole_days()), [entry]
    for each in found:  # the loop also visits the requests that it appends
        touching = (one for one in waiting if one.first_day <= each.last_day and each.first_day <= one.last_day)
        found += [one for one in touching if one not in found][: MOST_TOGETHER - len(found)]
    declined = Leave.objects.filter(person__in=[each.person_id for each in found], status=Status.DECLINED)
    refused = dict(declined.order_by().values_list("person").annotate(Max("decided_at")))

    def claim(request: Leave) -> tuple[float, int]:
        refused_at = refused.get(request.person_id)
        return -refused_at.timestamp() if refused_at else 0, request.pk

    return sorted(found, key=claim)


def most_granted(trials: Trials, entries: Sequence[Leave]) -> GrantedData:
    """The most requests that fit together. Counting chooses them, and solving does only if that choice does not fit."""
    from solver.whatif.packing import Item, pack  # noqa: PLC0415 (Pyomo is slow to load, and pages never need it)

    def most(fit: Callable[[Spells], bool]) -> tuple[Spells, bool]:
        if fit(spells):
            return spells, True
        able = [each for each in spells if fit((each,))]
        # Among choices of one size, these costs prefer a request to all those after it in the list.
        items = [Item(index, (0,), 2 ** len(able) - 2 ** (len(able) - index)) for index in range(len(able))]
        room, seconds = dict.fromkeys(range(len(able)), 1), max(1, trials.seconds_left)
        chosen, is_proven = pack(items, room, lambda some: fit(tuple(able[n] for n in sorted(some))), seconds)
        return tuple(able[index] for index in chosen), is_proven

    spells, fits = tuple(map(DaysAway.of, entries)), cache(trials.fits)
    trials.is_sure = True
    granted, is_proven = most(trials.may_fit)
    if granted and not fits(granted):
        granted, is_proven = most(fits)
    return {
        "asked": [each.pk for each in entries],
        "granted": [each.entry for each in granted if each.entry],
        "is_proven": is_proven and trials.is_sure,
    }
