"""Naming who is in charge of each shift, so that the task is shared out."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain

from rosters.cover.counts import needs_of
from rosters.models import Draft, Version
from rosters.record.presence import presence_in
from rosters.snapshots import Snapshot
from wards.rules.cover import IN_CHARGE

ShiftOnDay = tuple[int, str]
InCharge = Mapping[str, Sequence[int]]
"""The days on which each person is in charge, counted from 0, by staff id."""


def name_in_charge(now: Snapshot, *earlier: InCharge) -> dict[str, list[int]]:
    """Names who leads each shift. An earlier leader who is still on the shift stays, and the rest are shared out.

    Where the earlier namings differ, the first of them counts.
    """
    able, kept = able_to_lead(now), dict[ShiftOnDay, str]()
    for named in earlier:
        for (day, code), there in able.items():
            for staff in there:
                if day in named.get(staff, ()):
                    kept.setdefault((day, code), staff)
    return with_the_rest_named(now, kept)


def name_after_booking(now: Snapshot, before: Snapshot, published: InCharge, chosen: InCharge) -> dict[str, list[int]]:
    """Names the leaders of an amended version. Those who are chosen, or who keep their shift, need no rule behind them.

    An amendment has the rules that were announced, and a head may have named them under a later cover.
    """
    kept = {}
    for staff, days in published.items():
        for day in days if staff in now.roster else ():
            if (code := shift_of(now, staff, day)) == shift_of(before, staff, day):
                kept[day, code] = staff
    kept |= {(day, shift_of(now, staff, day)): staff for staff, days in chosen.items() for day in days}
    return with_the_rest_named(now, kept)


def with_the_rest_named(now: Snapshot, kept: Mapping[ShiftOnDay, str]) -> dict[str, list[int]]:
    """These leaders, and one for each other shift from among those who are there for all of it."""
    able = {at: whole for at, there in able_to_lead(now).items() if (whole := there_throughout(now, at, there))}
    found = defaultdict(list)
    for (day, _code), staff in sorted(shared_out(able, kept).items()):
        found[staff].append(day)
    return dict(found)


def shift_of(now: Snapshot, staff: str, day: int) -> str:
    return now.case.parts(now.planned.roster[staff][day])[0]


def there_throughout(now: Snapshot, at: ShiftOnDay, people: Sequence[str]) -> list[str]:
    when, code = now.case.calendar.date(at[0]), at[1]
    return [staff for staff in people if not presence_in(now.case, staff, when, code).missed]


def still_proposed(now: Snapshot, named: InCharge, chosen: InCharge) -> InCharge:
    """A naming, less those who now miss part of their shift. Whomever the head has chosen stays."""
    found = defaultdict(list)
    for staff, days in named.items():
        for day in days if staff in now.roster else ():
            if day in chosen.get(staff, ()) or there_throughout(now, (day, shift_of(now, staff, day)), [staff]):
                found[staff].append(day)
    return found


def shifts_to_lead(now: Snapshot, day: int) -> set[str]:
    """The codes of a day's shifts for which the cover asks for someone in charge."""
    needs = now.case.derived(needs_of)[day]
    return {code for need in needs if need.line.label == IN_CHARGE for code in need.line.shifts}


def able_to_lead(now: Snapshot) -> dict[ShiftOnDay, list[str]]:
    """Those on each shift who could be in charge of it, where the cover asks for that and anyone could."""
    able = {}
    for need in chain(*now.case.derived(needs_of)):
        for code in sorted(need.line.shifts) if need.line.label == IN_CHARGE else ():
            on_it = (staff for staff in need.people if shift_of(now, staff, need.day) == code)
            if there := sorted(on_it):
                able[need.day, code] = there
    return able


def shared_out(able: Mapping[ShiftOnDay, list[str]], kept: Mapping[ShiftOnDay, str]) -> dict[ShiftOnDay, str]:
    """A leader for each shift beside those kept, with each one's turns in proportion to the shifts they could lead."""
    chances = Counter(chain(*able.values()))
    named, turns = dict(kept), Counter(kept.values())

    def cost(staff: str) -> Fraction:
        """What one more turn adds to the sum of turns² / chances, which is least when those are in proportion."""
        return Fraction(2 * turns[staff] + 1, chances[staff])

    free, has_moved = sorted(able.keys() - kept, key=lambda at: (len(able[at]), at)), True
    while has_moved:  # each move lowers that sum, so it ends
        has_moved = False
        for at in free:
            if old := named.get(at):
                turns[old] -= 1
            named[at] = min(able[at], key=lambda staff: (cost(staff), staff != old))
            turns[named[at]] += 1
            has_moved |= named[at] != old
    return named


def in_charge_of(kept: Draft | Version) -> InCharge:
    if isinstance(kept, Version):
        return kept.in_charge  # type: ignore[no-any-return]
    if not kept.roster:
        return {}
    published = kept.published_as or kept.base
    proposed = still_proposed(kept.snapshot, kept.in_charge, kept.chosen_leaders)
    return name_in_charge(kept.snapshot, published.in_charge if published else {}, kept.chosen_leaders, proposed)
