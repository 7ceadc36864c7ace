"""Whom to ring for a vacancy, in the order in which to ring them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from decimal import Decimal
from enum import IntEnum, auto
from functools import cached_property

from django.utils import timezone

from changes.booking.doubles import Double, double_of, own_doubles
from changes.booking.offers import Exchange
from changes.booking.other_wards import OtherWards
from changes.booking.second_duties import SecondDuty
from changes.booking.verdicts import steps_of
from changes.calls.posts import PostFit, VacantPosts
from changes.calls.turns import Turn, last_turns
from changes.calls.vacancy import Vacancy
from hours.accounts import HoursAccounts, live
from hours.swing import swing_of
from rosters.cover.counts import Count, counts_of
from rosters.dated_shifts import DatedShift
from rosters.models import Call
from rosters.record.presence import Presences, TimeThere
from rosters.record.reading import who_works
from rosters.record.work import Work
from rosters.states import duty_added, is_second_duty, second_duty, with_duty
from solver.problem.case import Case
from solver.problem.fields import LEAVE, OFF
from solver.scoring.changes import Change, ChangeScorer
from solver.scoring.checker import Finding
from solver.scoring.wanted_days import Wanted, taken_by
from wards.models import Leave, Nurse

STRONG_WISH = 3
"""How much worse than a day off someone must have scored a shift to be rung last for it."""
LEFT_IN_PEACE = timedelta(hours=12)
REST_LOOKED_AT = timedelta(days=6)


class Claim(IntEnum):
    """Why someone is rung. Those with an earlier claim are rung first."""

    HAS_OFFERED = auto()
    UNDER_CONTRACT = auto()
    """At least half of the shift would go toward their contract."""
    SPARE = auto()
    """They are on another shift that day, which has someone to spare."""
    IN_TURN = auto()
    BANK_FREE = auto()
    OTHER_WARD = auto()
    BANK_UNKNOWN = auto()
    """They have not said whether they are free."""
    HAS_DECLINED = auto()
    """They have just said no to another shift."""
    RATHER_NOT = auto()
    """They wished not to work it, or have asked for leave."""
    AT_WORK = auto()
    """It would be their second duty of the day."""


@dataclass(frozen=True)
class Contact:
    nurse: Nurse
    change: Change
    claim: Claim
    turn: Turn | None = None
    call: Call | None = None
    balance: Decimal | None = None
    """Hours over the contract, or under it if below zero. A guest has none."""
    breaches: Sequence[Finding] = ()
    needs_reason: bool = False
    """Whether booking them would break one of this ward's rules. Only for own staff are the `breaches` known."""
    last_work: Work | None = field(default=None, compare=False)
    """Their last duty before the shift, in any ward, if that is recent."""
    beside: Sequence[Work] = field(default=(), compare=False)
    """For a second duty, what they work that day already."""
    presence: TimeThere = field(default_factory=TimeThere)
    fit: PostFit = PostFit.TAKES_IT
    wanted: Wanted | None = None
    """The wanted day that the booking would take."""

    @property
    def is_left_till_last(self) -> bool:
        return self.claim >= Claim.HAS_DECLINED or self.spares_wanted_day

    @property
    def spares_wanted_day(self) -> bool:
        """Whether they are rung late for the sake of a wanted day. Someone who has offered gives theirs up."""
        return bool(self.wanted) and self.claim != Claim.HAS_OFFERED

    @property
    def order(self) -> tuple[object, ...]:
        """The key to sort by: how much of the hole they fill; the claim; most hours lacking, or longest since a turn.

        Whoever has offered is first all the same, and those who would rather be left alone are last.
        """
        tier = Claim.IN_TURN if Claim.HAS_OFFERED < self.claim < Claim.HAS_DECLINED else self.claim
        if self.spares_wanted_day:
            tier = max(tier, Claim.RATHER_NOT)
        fills = self.spares_wanted_day, self.fit == PostFit.LEAVES_IT_OPEN, self.presence.missed, self.fit
        balance = self.balance or 0
        lacking = balance if self.claim == Claim.UNDER_CONTRACT else 0
        return tier, fills, self.claim, lacking, self.turn.at.timestamp() if self.turn else 0, balance, self.nurse.pk


def is_unwanted(case: Case, change: Change) -> bool:
    scores = case.person[change.staff].penalties.get(change.date, {})
    after, before = (sum(scores.get(code, 0) for code in case.parts(state)) for state in (change.after, change.before))
    return after - before >= STRONG_WISH


class Contacts:
    """The people who could take a vacancy. Each is checked again, by `judge`, when they are booked."""

    def __init__(self, vacancy: Vacancy) -> None:
        self.vacancy, self.ward, self.date, self.now = vacancy, vacancy.ward, vacancy.date, vacancy.now
        self.dated_shift = vacancy.dated_shift
        self.turns, self.posts = last_turns(self.ward), VacantPosts(vacancy)
        self.presences = Presences.read(self.ward, self.ward.nurses.all(), [self.date])

    @cached_property
    def volunteers(self) -> set[int]:
        """The ids of those whose offer to take the shift waits for a decision."""
        wanted = self.date, self.vacancy.shift.code
        offers = self.vacancy.period.swaps.open().for_open_shifts()
        return {swap.asker_id for swap in offers if (swap.changes[0].date, duty_added(swap.changes[0])) == wanted}

    def contact(self, nurse: Nurse, claim: Claim) -> Contact:
        turn = self.turns.get(nurse.pk)
        if nurse.pk in self.volunteers:
            claim = Claim.HAS_OFFERED
        elif turn and not turn.was_taken and timezone.now() - turn.at < LEFT_IN_PEACE and claim != Claim.SPARE:
            claim = max(claim, Claim.HAS_DECLINED)
        change, call = self.vacancy.change_for(nurse), self.vacancy.calls.get(nurse.pk)
        # A relief comes at the time that is agreed on the phone.
        presence = TimeThere() if self.dated_shift.has_begun else self.presences.after(change)
        fit, wanted = self.posts.fit_of(nurse), taken_by(self.now.case, change)
        return Contact(nurse, change, claim, turn, call, presence=presence, fit=fit, wanted=wanted)

    def own_staff(self) -> list[Contact]:
        """The ward's own nurses, in order. Anyone whom another of their wards cannot spare is left out."""
        nurses = [nurse for nurse in self.ward.nurses.own().filter(code__in=self.vacancy.people) if self.is_able(nurse)]
        shared = {nurse.code: nurse for nurse in self.ward.nurses.own().shared()}
        other_wards, found = OtherWards(shared.values(), [self.date]), []
        for nurse in nurses:
            contact = self.own_contact(nurse)
            if contact.claim == Claim.SPARE and contact.needs_reason:
                continue
            steps = steps_of(self.now, self.ward, [contact.change], shared) if nurse.code in shared else []
            if not other_wards.objections(steps):
                found.append(contact)
        listed = {contact.nurse.code for contact in found}
        at_work = [staff for staff in self.vacancy.people if staff not in listed]
        for double in own_doubles(self.vacancy.market, self.dated_shift, at_work):
            found.append(replace(self.at_work(double), balance=self.balance_of(double.nurse)))
        return sorted(found, key=lambda contact: contact.order)

    def at_work(self, double: Double) -> Contact:
        nurse = double.nurse
        change = second_duty(nurse.code, self.date, self.vacancy.shift.code)
        contact = replace(self.contact(nurse, Claim.AT_WORK), change=change, beside=double.beside, presence=TimeThere())
        return replace(contact, breaches=double.breaches, needs_reason=bool(double.breaches))

    def is_able(self, nurse: Nurse) -> bool:
        """Whether the nurse is off that day, can be moved from their shift, or could stay on after it."""
        person, state = self.now.case.person[nurse.code], self.now.cell(nurse.code, self.date).state
        case, code = self.now.case, self.vacancy.shift.code
        if state == LEAVE or code in case.parts(state) or self.date in person.elsewhere:
            return False
        if self.dated_shift.has_begun:
            return nurse.pk not in self.at_work_to_the_end
        if code in case.added:
            return with_duty(case, state, code) is not None
        if state == OFF or state in case.combined:  # no one is moved from a day with on-call
            return state == OFF
        own = DatedShift(self.date, self.now.case.shift[state], self.dated_shift.zone)
        has_other_times = any(each.extra or each.shift == state for each in person.stints_on.get(self.date, ()))
        return not (own.has_begun or has_other_times) and self.is_spare(nurse.code, state)

    @cached_property
    def at_work_to_the_end(self) -> set[int]:
        """The ids of those who cannot do the end of the shift: they work then, or are away on that day."""
        end = self.dated_shift.end
        last_day = (end - timedelta(minutes=1)).astimezone(self.dated_shift.zone).date()
        nurses = list(self.ward.nurses.own())
        record = who_works(nurses, self.date, last_day)
        away = {nurse.pk for nurse in nurses if record.days_away(nurse)}
        return away | {work.nurse.pk for work in record.worked if work.start < end <= work.end}

    @cached_property
    def counts(self) -> list[Count]:
        day = self.now.case.calendar.day(self.date)
        return [count for count in counts_of(self.now.case, self.now.roster) if count.day == day]

    def is_spare(self, staff: str, state: str) -> bool:
        """Whether a shift that day keeps its cover without this person. No one is spared from one without cover."""
        relying = [count for count in self.counts if state in count.line.shifts and staff in count.people]
        return bool(relying) and all(count.there > count.needed for count in relying)

    @cached_property
    def scorer(self) -> ChangeScorer:
        case = self.now.case
        return ChangeScorer(case.but(rules=tuple(rule for rule in case.plain_rules if not rule.goal)), self.now.roster)

    @cached_property
    def hours_accounts(self) -> HoursAccounts:
        return live(self.vacancy.period)

    @cached_property
    def asking_for_leave(self) -> set[int]:
        """The ids of the people whose request for leave on that day waits."""
        waiting = Leave.objects.waiting().touching(self.date, self.date)
        return set(waiting.filter(person__memberships__ward=self.ward).values_list("person", flat=True))

    def own_contact(self, nurse: Nurse) -> Contact:
        balance, change = self.balance_of(nurse), self.vacancy.change_for(nurse)
        stays_on = self.dated_shift.has_begun and (change.before != OFF or bool(self.vacancy.shift.added_to))
        breaches = () if stays_on else self.scorer.effect([change]).breaches
        contact = self.contact(nurse, self.claim_of(nurse, change, balance))
        return replace(contact, balance=balance, breaches=breaches, needs_reason=stays_on or bool(breaches))

    def balance_of(self, nurse: Nurse) -> Decimal:
        if not (account := self.hours_accounts.get(nurse.code)):
            return Decimal()
        balance = account.figures.difference if account.opening is None else account.balance
        return balance - swing_of(self.now.case, nurse.code, account).hours

    def claim_of(self, nurse: Nurse, change: Change, balance: Decimal) -> Claim:
        if change.before != OFF and not (self.dated_shift.has_begun or self.vacancy.shift.added_to):
            return Claim.SPARE
        if is_unwanted(self.now.case, change) or nurse.person_id in self.asking_for_leave:
            return Claim.RATHER_NOT
        return Claim.UNDER_CONTRACT if -2 * balance >= self.dated_shift.shift.credited_hours else Claim.IN_TURN

    def guests(self) -> Iterator[Contact]:
        """The bank, and the staff of other wards who are cleared for this one, in order.

        Each is judged only when they are reached, so that the first few of a large bank come at once.
        """
        cleared = self.ward.nurses.guests().exclude(source=Nurse.Source.AGENCY)
        places = self.vacancy.open_shifts()
        exchange = Exchange(places, (guest for guest in cleared if guest.is_employed(self.date)))
        contacts = []
        for guest in exchange.memberships:
            if claim := self.guests_claim(guest, exchange):
                contacts.append(self.contact(guest, claim))
        at_work = []
        for contact in sorted(contacts, key=lambda contact: (contact.call is None, contact.order)):
            guest = contact.nurse
            place = next((each for each in places if exchange.guests.counts_toward(guest, each)), None)
            if not (place and (change := exchange.change_for(guest, place))):
                continue
            if is_second_duty(change):
                at_work.append(guest)
            elif exchange.guests.is_free(step := exchange.guests_step(guest, place, change)):
                if exchange.guests_option(guest, place):
                    yield replace(contact, change=change)
                elif not exchange.wards.objecting([step], but=self.ward):
                    yield replace(contact, change=change, needs_reason=True)
        for guest in at_work:
            if double := double_of(SecondDuty(guest, self.dated_shift, exchange.wards)):
                yield self.at_work(double)

    def guests_claim(self, guest: Nurse, exchange: Exchange) -> Claim | None:
        """A guest's claim. None for a bank nurse who has said that they are free only for the day's other half."""
        if guest.source != Nurse.Source.BANK:
            return Claim.OTHER_WARD
        if not (word := exchange.free_days.get((guest.person_id, self.date))):
            return Claim.BANK_UNKNOWN
        return Claim.BANK_FREE if word.allows(is_night=self.dated_shift.shift.is_night) else None

    def with_last_work(self, contacts: Sequence[Contact]) -> list[Contact]:
        people, last = [each.nurse.person_id for each in contacts], {}
        memberships = Nurse.objects.filter(person__in=people).select_related("ward")
        for work in who_works(memberships, self.date - REST_LOOKED_AT, self.date).worked:
            if work.start < self.dated_shift.start:
                last[work.nurse.person_id] = work
        return [replace(each, last_work=last.get(each.nurse.person_id)) for each in contacts]
