"""What a nurse may offer: exchanges and give-aways that break no hard rule."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cache, cached_property, partial

from django.utils.translation import gettext as _

from changes.booking.day_length import is_clear_of_extra_duties
from changes.booking.market import Market
from changes.booking.offers import Option
from changes.booking.other_wards import OtherWards
from changes.booking.verdicts import judge, steps_of
from rosters.dated_shifts import DatedShift, dated_shift, duties_in
from rosters.errors import Refused
from rosters.models import Swap, Version
from rosters.states import with_duty
from solver.problem.case import Rule
from solver.problem.fields import OFF
from solver.scoring.changes import Change
from solver.scoring.screening import Screen
from solver.scoring.wanted_days import all_taken_by
from wards.models import Nurse


def is_among(rules: Sequence[Rule], rule: Rule) -> bool:
    return any(rule is each for each in rules)


def passes(screen: Screen, changes: Sequence[Change]) -> bool:
    """Whether a screen finds no new or larger breach in these changes, for their people or for the ward."""
    day = screen.case.calendar.day
    for staff in {each.staff for each in changes}:
        if not screen.suits(staff, {day(each.date): each.after for each in changes if each.staff == staff}):
            return False
    for when in {each.date for each in changes}:
        if not screen.suits_the_ward(day(when), {each.staff: each.after for each in changes if each.date == when}):
            return False
    return True


class SwapMarket(Market):
    """The market of the version in force, in which nurses look for swaps."""

    def __init__(self, version: Version, *, with_goals: bool = True) -> None:
        """Reads the version. Without the goals that is quicker, and allows the same swaps."""
        everyone = None if with_goals else set(version.period.ward.nurses.values_list("person", flat=True))
        super().__init__(version.period, version, only=everyone)
        self.suits = cache(self._suits)

    @cached_property
    def taken(self) -> set[tuple[str, date]]:
        """The shifts that are in an open swap."""
        swaps = Swap.objects.filter(period__ward=self.ward).open().between_nurses()
        return {(c.staff, c.date) for swap in swaps for c in swap.changes if c.before != OFF}

    def obstacle(self, staff: str, when: date) -> str:
        """Why someone's whole day cannot be swapped. Empty if it can."""
        if not (self.now.has(staff, when) and (own := self.dated_shift(staff, when))):
            return _("You have no shift to swap on this day.")
        return _("This shift has begun.") if own.has_begun else self.hold_on(staff, when)

    def hold_on(self, staff: str, when: date) -> str:
        """Why no part of a cell can be swapped. Empty if nothing holds it."""
        if self.now.cell(staff, when).is_pinned:
            return _("The head of ward has pinned this shift, so it cannot be swapped.")
        return _("This shift is in an open swap already.") if (staff, when) in self.taken else ""

    def swaps(self, staff: str, when: date) -> list[Option]:
        """The options for someone's shift that break no hard rule. Raises Refused."""
        allowed = [option for option in self.options(staff, when) if self.is_allowed(option.changes)]
        if not (self.ward.wanted_days and self.version):
            return allowed
        case = self.version.case  # `now` may have been read without the goals
        return [replace(option, wanted=all_taken_by(case, option.changes)) for option in allowed]

    def rules_in_the_way(self, staff: str, when: date) -> list[str]:
        """The names of the hard rules that forbid options for a shift, the one that forbids most first.

        A nurse reads them, so they leave out a colleague's own limits and any rule that tells of colleagues.
        """
        case, options = self.now.case, list(self.options(staff, when))
        told: dict[str, list[Rule]] = {}
        for rule in case.plain_rules:
            is_theirs = not rule.is_personal or case.person[staff] in rule.people(case)
            if is_theirs and not (rule.goal or rule.traits.reveals_colleagues):
                told.setdefault(rule.name, []).append(rule)
        forbidden = Counter[str]()
        for name, rules in told.items():
            screen = Screen(case, self.now.roster, partial(is_among, rules))
            forbidden.update(name for option in options if not passes(screen, option.changes))
        return [name for name, _number in forbidden.most_common()]

    def can_swap(self, staff: str, when: date) -> bool:
        allowed = (self.is_allowed(option.changes) for option in self.options(staff, when))
        return not self.obstacle(staff, when) and any(allowed)

    def on_call(self, staff: str, when: date) -> DatedShift | None:
        """The on-call that is added to someone's day, if it can change hands. The shift beneath may have begun."""
        state = self.now.cell(staff, when).state if self.now.has(staff, when) else OFF
        if state not in self.now.case.combined or self.hold_on(staff, when):
            return None
        duty = dated_shift(self.now.case, when, self.now.case.combined[state][1], self.ward)
        return duty if duty and not duty.has_begun else None

    def options(self, staff: str, when: date) -> Iterator[Option]:
        """All the options for someone's shift, whatever the rules say of them. Raises Refused."""
        why, on_call = self.obstacle(staff, when), self.on_call(staff, when)
        if why and not on_call:
            raise Refused(why)
        of_on_call = list(self.on_call_options(staff, on_call)) if on_call else []
        yield from of_on_call
        known = {frozenset(option.changes) for option in of_on_call}
        whole = () if why else self.whole_day_options(staff, when)
        yield from (option for option in whole if frozenset(option.changes) not in known)

    @cached_property
    def own_staff(self) -> list[str]:
        return [staff for staff in self.now.roster if staff not in self.inputs.data.guests]

    def on_call_options(self, staff: str, own: DatedShift) -> Iterator[Option]:
        """The ways to pass on just the on-call: to someone whose cell can take it, or for one of theirs."""
        for other in self.own_staff:
            if given := self._passing(own, staff, other):
                yield Option(given, own, other, is_only_on_call=True)
                for day in self.period.dates:
                    if (theirs := self.on_call(other, day)) and (back := self._passing(theirs, other, staff)):
                        changes = sorted([*given, *back], key=lambda each: each.date)
                        yield Option(changes, own, other, theirs, is_only_on_call=True)

    def _passing(self, on_call: DatedShift, giver: str, taker: str) -> list[Change]:
        """The changes that move an on-call between two cells. There are none if the taker's cannot have it."""
        case, when = self.now.case, on_call.date
        giving, taking = (self.now.cell(staff, when).state for staff in (giver, taker))
        if self.hold_on(taker, when) or not (after := with_duty(case, taking, on_call.shift.code)):
            return []
        return [Change(giver, when, giving, case.combined[giving][0]), Change(taker, when, taking, after)]

    def whole_day_options(self, staff: str, when: date) -> Iterator[Option]:
        own = self.dated_shift(staff, when)
        assert own
        free_days = [day for day in self.period.dates if self.is_free(staff, day)]
        for other in self.own_staff:
            if self.is_free(other, when):
                yield Option(self._exchange(staff, other, when), own, other)
                for day in free_days:
                    if not self.obstacle(other, day):
                        changes = self._exchange(staff, other, *sorted([when, day]))
                        yield Option(changes, own, other, self.dated_shift(other, day))
            elif not self.obstacle(other, when) and self.dated_shift(other, when) != own:
                yield Option(self._exchange(staff, other, when), own, other, self.dated_shift(other, when))

    def _exchange(self, one: str, other: str, *dates: date) -> list[Change]:
        return [
            Change(giver, when, self.now.cell(giver, when).state, self.now.cell(taker, when).state)
            for when in dates
            for giver, taker in ((one, other), (other, one))
        ]

    def is_allowed(self, changes: Sequence[Change]) -> bool:
        """Whether `judge` would allow these changes. It is quick enough for hundreds of options."""
        day = self.now.case.calendar.day
        for staff in dict.fromkeys(each.staff for each in changes):
            if not self.suits(staff, tuple((day(each.date), each.after) for each in changes if each.staff == staff)):
                return False
        if not all(map(self.is_clear_of_extra_duties, changes)):
            return False
        for when in {each.date for each in changes}:
            if not self.screen.suits_the_ward(day(when), {c.staff: c.after for c in changes if c.date == when}):
                return False
        if not self.screen.is_complete:
            return judge(self.ward, changes, lambda _period: self).is_allowed
        shared = [each for each in changes if each.staff in self.shared]
        return not self.others.objections(steps_of(self.now, self.ward, shared, self.shared))

    def is_clear_of_extra_duties(self, change: Change) -> bool:
        case = self.now.case
        if change.date not in case.person[change.staff].stints_on:
            return True
        return is_clear_of_extra_duties(case, change.staff, duties_in(case, change.date, change.after, self.ward))

    def _suits(self, staff: str, states: tuple[tuple[int, str], ...]) -> bool:
        return self.screen.suits(staff, dict(states))

    @cached_property
    def screen(self) -> Screen:
        return Screen(self.now.case, self.now.roster)

    @cached_property
    def shared(self) -> dict[str, Nurse]:
        """The ward's own nurses who are members of another ward too, by staff id."""
        return {nurse.code: nurse for nurse in self.ward.nurses.own().shared()}

    @cached_property
    def others(self) -> OtherWards:
        return OtherWards(self.shared.values(), self.period.dates)
