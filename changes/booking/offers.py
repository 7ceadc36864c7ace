"""Open shifts across wards, and who could take each as far as their own rules go, in all of their wards."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from changes.booking.other_wards import OtherWards
from changes.booking.own_lines import ShiftChange
from changes.booking.verdicts import judge, sorted_out
from rosters.dated_shifts import DatedShift
from rosters.models import OpenShift
from solver import InputError
from solver.problem.fields import OFF
from solver.rules.cover import Cover
from solver.scoring.changes import Change
from solver.scoring.checker import Finding
from wards.models import FreeDay, Nurse


@dataclass(frozen=True)
class Option:
    changes: Sequence[Change]
    dated_shift: DatedShift
    """The shift that is given away, or the open one."""
    colleague: str | None = None
    in_return: DatedShift | None = None
    overtime: Sequence[Finding] = ()

    @property
    def key(self) -> str:
        return option_key(self.changes)


def option_key(changes: Sequence[Change]) -> str:
    return hashlib.sha256(repr(changes).encode()).hexdigest()[:16]


def dated_shift_of(open_shift: OpenShift) -> DatedShift:
    return DatedShift(open_shift.date, open_shift.shift, open_shift.zone)


def taking(open_shift: OpenShift, nurse: Nurse) -> list[Change]:
    return [Change(nurse.code, open_shift.date, OFF, open_shift.shift.code)]


@dataclass(frozen=True)
class Offer:
    open_shift: OpenShift
    membership: Nurse
    option: Option

    @property
    def dated_shift(self) -> DatedShift:
        return self.option.dated_shift


class Exchange:
    """Matches some open shifts with the memberships, in their wards, that could take them."""

    def __init__(self, open_shifts: Iterable[OpenShift], memberships: Iterable[Nurse]) -> None:
        self.open_shifts, self.memberships = list(open_shifts), list(memberships)
        self.wards = OtherWards(self.memberships, {each.date for each in self.open_shifts}, self.open_shifts)
        self.homes, self.guests = self.wards.homes, self.wards.guests

    def offers(self, membership: Nurse) -> Iterator[Offer]:
        option_for = self.guests_option if membership.is_guest else self.own_nurses_option
        for each in self.guests.open_shifts[membership.ward_id]:
            if each.shift.on_top_of:  # the head fills on-call, since it depends on the shift beneath
                continue
            with suppress(InputError):  # the head is told elsewhere of a fault in the ward's set-up
                if membership.is_employed(each.date) and (option := option_for(membership, each)):
                    yield Offer(each, membership, option)

    def guests_option(self, guest: Nurse, open_shift: OpenShift) -> Option | None:
        step, changes = ShiftChange(guest, dated_shift_of(open_shift)), taking(open_shift, guest)
        is_able = self.guests.is_free(step) and self.guests.counts_toward(guest, open_shift)
        if not is_able or self.wards.objecting([step]):
            return None
        if self.guests.is_on_loan(step) and not judge(guest.ward, changes).is_allowed:
            return None  # a loan has hours of its own, which only the ward's whole case knows
        return Option(changes, step.dated_shift)

    def own_nurses_option(self, nurse: Nurse, open_shift: OpenShift) -> Option | None:
        step, changes = ShiftChange(nurse, dated_shift_of(open_shift)), taking(open_shift, nurse)
        line = self.homes.line_on(nurse, open_shift.date)
        if not (line and line.now.has(nurse.code, open_shift.date)):
            return None
        case = line.now.case
        covers = (rule for rule in case.plain_rules if isinstance(rule, Cover) and rule.name == open_shift.rule)
        is_counted = any(case.person[nurse.code] in rule.people(case) for rule in covers)
        is_free = line.now.cell(nurse.code, open_shift.date) == (OFF, False)
        if not (is_counted and is_free and open_shift.shift.code in case.shift):
            return None
        obstacles, overtime = sorted_out(line.breaches(changes), changes, {nurse.code: nurse})
        if obstacles or self.wards.objecting([step], but=nurse.ward):
            return None
        return Option(changes, step.dated_shift, overtime=overtime)

    @cached_property
    def free_days(self) -> dict[tuple[int, date], FreeDay]:
        people = {membership.person_id for membership in self.memberships}
        dates = {each.date for each in self.open_shifts}
        return {(each.person_id, each.date): each for each in FreeDay.objects.filter(person__in=people, date__in=dates)}

    def is_free_for(self, offer: Offer) -> bool:
        """Whether the person wants to be asked: by a bank nurse's `FreeDay`, and by anyone else's wishes."""
        if offer.membership.source == Nurse.Source.BANK:
            word = self.free_days.get((offer.membership.person_id, offer.dated_shift.date))
            return bool(word and word.allows(is_night=offer.dated_shift.shift.is_night))
        when = offer.dated_shift.date
        for home in self.homes.of(offer.membership):
            if home.is_employed(when) and (line := self.homes.line_on(home, when)) and home.code in line.now.roster:
                scores = line.now.case.person[home.code].penalties.get(when, {})
                shifts = set(line.now.case.free_shifts) - line.now.case.added
                if all(scores.get(code, 0) > scores.get(OFF, 0) for code in shifts):
                    return False
        return True


def offers_to(memberships: Sequence[Nurse]) -> list[tuple[Offer, bool]]:
    """The offers to one person's memberships, in the order of time, each with whether they want to be asked."""
    wards = [each.ward_id for each in memberships if not each.has_left]
    open_shifts = OpenShift.objects.ahead().filter(period__ward__in=wards)
    own = {membership.ward_id for membership in memberships if not membership.is_guest}
    exchange = Exchange((each for each in open_shifts if each.is_shared or each.period.ward_id in own), memberships)
    found = {(each, offer.dated_shift): offer for each in memberships for offer in exchange.offers(each)}
    in_order = sorted(found.values(), key=lambda offer: offer.dated_shift.start)
    return [(offer, exchange.is_free_for(offer)) for offer in in_order]
