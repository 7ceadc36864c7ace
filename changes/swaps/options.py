"""What a nurse may offer: exchanges and give-aways that break no hard rule."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache, cached_property

from django.utils.translation import gettext as _

from changes.booking.market import Market
from changes.booking.offers import Option
from changes.booking.other_wards import OtherWards
from changes.booking.verdicts import judge, steps_of
from rosters.errors import Refused
from rosters.models import Swap, Version
from solver.problem.fields import OFF
from solver.scoring.changes import Change
from solver.scoring.screening import Screen
from wards.models import Nurse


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
        """Why someone's shift on that day cannot be swapped at all. Empty if it can."""
        if self.now.has(staff, when) and self.now.cell(staff, when).state in self.now.case.combined:
            return _("A day with on-call cannot be swapped here. Ask the head of ward.")
        if not (self.now.has(staff, when) and (own := self.dated_shift(staff, when))):
            return _("You have no shift to swap on this day.")
        if own.has_begun:
            return _("This shift has begun.")
        if self.now.cell(staff, when).is_pinned:
            return _("The head of ward has pinned this shift, so it cannot be swapped.")
        return _("This shift is in an open swap already.") if (staff, when) in self.taken else ""

    def swaps(self, staff: str, when: date) -> list[Option]:
        """The options for someone's shift that break no hard rule. Raises Refused."""
        return [option for option in self.options(staff, when) if self.is_allowed(option.changes)]

    def can_swap(self, staff: str, when: date) -> bool:
        allowed = (self.is_allowed(option.changes) for option in self.options(staff, when))
        return not self.obstacle(staff, when) and any(allowed)

    def options(self, staff: str, when: date) -> Iterator[Option]:
        """All the options for someone's shift, whatever the rules say of them. Raises Refused."""
        if why := self.obstacle(staff, when):
            raise Refused(why)
        own = self.dated_shift(staff, when)
        assert own
        free_days = [day for day in self.period.dates if self.is_free(staff, day)]
        for other in (each for each in self.now.roster if each not in self.inputs.data.guests):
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
        for when in {each.date for each in changes}:
            if not self.screen.suits_the_ward(day(when), {c.staff: c.after for c in changes if c.date == when}):
                return False
        if not self.screen.is_complete:
            return judge(self.ward, changes, lambda _period: self).is_allowed
        shared = [each for each in changes if each.staff in self.shared]
        return not self.others.objections(steps_of(self.now, self.ward, shared, self.shared))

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
