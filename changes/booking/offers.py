"""Open shifts across wards, and who could take each as far as their own rules go, in all of their wards."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from changes.booking.day_length import DayLength, is_clear_of_extra_duties
from changes.booking.other_wards import OtherWards
from changes.booking.own_lines import ShiftChange
from changes.booking.second_duties import SecondDuty, length_by_case, times_and_wards
from changes.booking.verdicts import judge, sorted_out, steps_of
from rosters.dated_shifts import DatedShift, whole_day
from rosters.models import OpenShift
from rosters.record.presence import Presences
from rosters.record.work import Work
from rosters.states import duty_added, is_second_duty, second_duty, with_duty
from solver import InputError
from solver.problem.fields import OFF
from solver.problem.shifts import joined
from solver.rules.cover import Cover
from solver.scoring.changes import Change
from solver.scoring.checker import Finding
from solver.scoring.wanted_days import Wanted
from wards.models import FreeDay, Nurse


@dataclass(frozen=True)
class Option:
    changes: Sequence[Change]
    dated_shift: DatedShift
    """The shift that is given away, or the open one."""
    colleague: str | None = None
    in_return: DatedShift | None = None
    overtime: Sequence[Finding] = ()
    is_only_on_call: bool = False
    """Whether on-call changes hands without the shift beneath it."""
    beside: Sequence[Work] = field(default=(), compare=False)
    """For a second duty, what its taker works that day already."""
    times: str = field(default="", compare=False)
    """The own times that the shift's taker would have, if they have any."""
    times_in_return: str = field(default="", compare=False)
    wanted: Sequence[Wanted] = field(default=(), compare=False)
    """The wanted days that a swap would take from either nurse."""

    @property
    def other_duties(self) -> str:
        return times_and_wards(self.beside)

    @property
    def key(self) -> str:
        return option_key(self.changes)


def option_key(changes: Sequence[Change]) -> str:
    return hashlib.sha256(repr(changes).encode()).hexdigest()[:16]


def dated_shift_of(open_shift: OpenShift) -> DatedShift:
    return DatedShift(open_shift.date, open_shift.shift, open_shift.zone)


def taking(open_shift: OpenShift, nurse: Nurse) -> list[Change]:
    """The change by which someone who is off takes an open shift."""
    code = open_shift.shift.code
    return [Change(nurse.code, open_shift.date, OFF, joined(OFF, code) if open_shift.shift.on_top_of else code)]


@dataclass(frozen=True)
class Offer:
    open_shift: OpenShift
    membership: Nurse
    option: Option

    @property
    def dated_shift(self) -> DatedShift:
        return self.option.dated_shift

    def __str__(self) -> str:
        return self.dated_shift.at(self.option.times)


class Exchange:
    """Matches some open shifts with the memberships, in their wards, that could take them."""

    def __init__(self, open_shifts: Iterable[OpenShift], memberships: Iterable[Nurse]) -> None:
        self.open_shifts, self.memberships = list(open_shifts), list(memberships)
        self.wards = OtherWards(self.memberships, {each.date for each in self.open_shifts}, self.open_shifts)
        self.homes, self.guests = self.wards.homes, self.wards.guests

    def offers(self, membership: Nurse) -> Iterator[Offer]:
        option_for = self.guests_option if membership.is_guest else self.own_nurses_option
        for each in self.guests.open_shifts[membership.ward_id]:
            with suppress(InputError):  # the head is told elsewhere of a fault in the ward's set-up
                if membership.is_employed(each.date) and (option := option_for(membership, each)):
                    times = self.presences[membership.ward_id].after(option.changes[0]).times
                    yield Offer(each, membership, replace(option, times=times))

    @cached_property
    def presences(self) -> dict[int, Presences]:
        wards = {each.ward for each in self.memberships}
        return Presences.of_wards(wards, self.memberships, [each.date for each in self.open_shifts])

    def change_for(self, membership: Nurse, open_shift: OpenShift) -> Change | None:
        """How someone would take an open shift, whatever the rules say: into their cell, or as a second duty."""
        when, code = open_shift.date, open_shift.shift.code
        if membership.is_guest:
            state = self.guests.state_on(ShiftChange(membership, dated_shift_of(open_shift)))
            case = self.guests.frame(membership, when, when, ()).case
        elif (line := self.homes.line_on(membership, when)) and line.now.has(membership.code, when):
            cell, case = line.now.cell(membership.code, when), line.now.case
            state = None if cell.is_pinned else cell.state
        else:
            return None
        if code not in case.shift:
            return None
        if state and (after := with_duty(case, state, code)):
            change = Change(membership.code, when, state, after)
            if duty_added(change) == code:
                return change
        return None if code in case.added else second_duty(membership.code, when, code)

    def guests_option(self, guest: Nurse, open_shift: OpenShift) -> Option | None:
        change = self.change_for(guest, open_shift)
        if not (change and self.guests.counts_toward(guest, open_shift)):
            return None
        if is_second_duty(change):
            return self.second_option(guest, open_shift, change)
        step = self.guests_step(guest, open_shift, change)
        if not self.guests.is_free(step) or self.wards.objecting([step]):
            return None
        if self.guests.is_on_loan(step) and not judge(guest.ward, [change]).is_allowed:
            return None  # a loan has hours of its own, which only the ward's whole case knows
        return Option([change], dated_shift_of(open_shift))

    def guests_step(self, guest: Nurse, open_shift: OpenShift, change: Change) -> ShiftChange:
        """The step of a change to a guest's cell. With on-call, it has the times of the whole day."""
        case = self.guests.frame(guest, change.date, change.date, ()).case
        whole = whole_day(case, change.date, change.after, guest.ward) if change.after in case.combined else None
        return ShiftChange(guest, whole or dated_shift_of(open_shift))

    def own_nurses_option(self, nurse: Nurse, open_shift: OpenShift) -> Option | None:
        change, line = self.change_for(nurse, open_shift), self.homes.line_on(nurse, open_shift.date)
        if not (change and line):
            return None
        case, shift = line.now.case, dated_shift_of(open_shift)
        covers = (rule for rule in case.plain_rules if isinstance(rule, Cover) and rule.name == open_shift.rule)
        if not any(case.person[nurse.code] in rule.people(case) for rule in covers):
            return None
        if is_second_duty(change):
            is_likely = length_by_case(line.now, nurse.code, shift) is DayLength.FAIR
            return self.second_option(nurse, open_shift, change) if is_likely else None
        if not is_clear_of_extra_duties(case, nurse.code, [shift]):
            return None
        nurses = {nurse.code: nurse}
        obstacles, overtime = sorted_out(line.breaches([change]), [change], nurses)
        if obstacles or self.wards.objecting(steps_of(line.now, nurse.ward, [change], nurses), but=nurse.ward):
            return None
        return Option([change], shift, overtime=overtime)

    def second_option(self, membership: Nurse, open_shift: OpenShift, change: Change) -> Option | None:
        second = SecondDuty(membership, dated_shift_of(open_shift), self.wards)
        if second.length is not DayLength.FAIR or second.hindrance:
            return None
        obstacles, overtime = sorted_out(second.breaches(), [change], {membership.code: membership})
        if obstacles or second.is_barred_elsewhere:
            return None
        return Option([change], second.dated_shift, overtime=overtime, beside=second.others)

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
    """The offers to one person, each with whether they want to be asked: in order of time, and second duties last."""
    wards = [each.ward_id for each in memberships if not each.has_left]
    open_shifts = OpenShift.objects.ahead().filter(period__ward__in=wards)
    own = {membership.ward_id for membership in memberships if not membership.is_guest}
    exchange = Exchange((each for each in open_shifts if each.is_shared or each.period.ward_id in own), memberships)
    found = {(each, offer.dated_shift): offer for each in memberships for offer in exchange.offers(each)}
    in_order = sorted(found.values(), key=lambda offer: (bool(offer.option.beside), offer.dated_shift.start))
    return [(offer, exchange.is_free_for(offer)) for offer in in_order]
