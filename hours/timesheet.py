"""The lines of everyone's hours account for one period, from who works when and the terms of each day."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from functools import cached_property, lru_cache

from hours.owed.book import OwedBook
from hours.part_days import PartDay, cut_from, share_left
from hours.rostered import Cells, Rostered, Rota, from_record
from hours.set_numbers import has_set_number, hours_asked, set_numbers_in
from hours.worked import WorkedLines, is_in_roster, left_early_and_ill, not_below_zero
from rosters.models import Adjustment
from rosters.models.lines import Heading, HoursLine, netted
from rosters.record.reading import WhoWorks, by_person, who_works
from rosters.record.work import Work
from solver.problem.fields import exact
from wards.leave.parts import estimated
from wards.models import Leave, Limit, Loan, Nurse, Period
from wards.people.contracts import NONE, Contracts, DayOfContract, LeaveDay
from wards.people.memberships import home_on
from wards.terms import first_day_owed, was_made_without

EARNED = (Heading.SHIFT, Heading.ADJUSTED, Heading.CREDITED)
SETTLING = {Adjustment.Kind.PAID_OUT.value: Heading.SETTLED, Adjustment.Kind.WRITTEN_OFF.value: Heading.WRITTEN_OFF}

LinesByNurse = dict[int, list[HoursLine]]


class Timesheet:
    """Works out the lines of a period's hours accounts, from the record or from a draft's or old version's `rota`.

    A caller who has read the period's `record` already may pass it on.
    """

    counts_leave_on_loan = True
    """Whether to credit what leave for part of a day takes from shifts on loan."""

    def __init__(
        self,
        period: Period,
        rota: Rota | None = None,
        only: Sequence[Nurse] | None = None,
        record: WhoWorks | None = None,
    ) -> None:
        self.period, self.rota, self.record = period, rota, record
        everyone = period.ward.nurses.annotate(has_set_number=has_set_number("pk"))
        self.nurses: dict[str, Nurse] = {nurse.code: nurse for nurse in (everyone if only is None else only)}
        if rota and only is not None:
            self.rota = rota._replace(roster={staff: row for staff, row in rota.roster.items() if staff in self.nurses})
        self.contracts, self.worked = Contracts(period.ward, period.start, period.end), WorkedLines(period)
        own = {"nurse__ward": period.ward} if only is None else {"nurse__in": only}
        rows = period.roster_rows.filter(**own).values_list("nurse", "never_planned", has_set_number("nurse"))
        self.never_planned = {key: days for key, days, _has_number in rows}
        self.without_set_number = {key for key, _days, has_number in rows if not has_number}
        """The ids of nurses who are known to have no set number of shifts."""
        if only is None:
            self.without_set_number = {nurse.pk for nurse in everyone if not vars(nurse)["has_set_number"]}
        self.adjustments = defaultdict(list)
        recorded = Adjustment.objects.filter(date__range=(period.start, period.end), **own)
        for adjustment in recorded.select_related("shift"):
            self.adjustments[adjustment.nurse_id].append(adjustment)

    @cached_property
    def rostered(self) -> Rostered:
        if self.rota:
            return Cells(self.period, self.rota, self.nurses.values()).rostered()
        record = self.record or who_works(self.nurses.values(), self.period.start, self.period.end)
        return from_record(record, self.nurses.values(), self.never_planned)

    @cached_property
    def owed(self) -> OwedBook | None:
        return OwedBook(self.period, self.nurses.values(), self.rostered) if self.period.ward.owes_days else None

    @cached_property
    def set_numbers(self) -> dict[int, list[Limit]]:
        return self.owed.days.set_numbers if self.owed else set_numbers_in(self.period)

    @property
    def staff(self) -> list[str]:
        """The staff ids of those in the roster, and of anyone else who has joined since or has other hours."""
        others = (code for code, nurse in self.nurses.items() if self.has_other_hours(nurse) or self.is_due(nurse))
        return list(dict.fromkeys([*self.rostered.staff, *others]))

    def has_other_hours(self, nurse: Nurse) -> bool:
        """Whether the nurse has hours that this roster does not give: recorded ones, or those of a guest elsewhere."""
        return nurse.pk in self.adjustments or (not nurse.is_guest and nurse.pk in self.from_other_wards)

    def is_due(self, nurse: Nurse) -> bool:
        """Whether the nurse's contract counts in the period, even if the roster does not have them yet."""
        period = self.period
        is_on_staff = not nurse.is_guest and nurse.is_employed(period.start, period.end)
        return period.has_balances and is_on_staff and not was_made_without(nurse, period)

    def contract_days(self, nurse: Nurse) -> dict[date, DayOfContract]:
        """The days for which the nurse's contract asks for hours."""
        is_rostered = nurse.code in self.rostered.staff
        if not (is_rostered or self.is_due(nurse)):
            return {}
        first = first_day_owed(nurse, self.period, is_rostered, self.has_duty_before(nurse, nurse.added_on))
        return {when: contract for when, contract in self.contracts.of(nurse).items() if when >= first}

    def has_duty_before(self, nurse: Nurse, first: date) -> bool:
        return any(work.date < first and is_in_roster(work) for work in self.rostered.works[nurse.code])

    def by_nurse(self) -> LinesByNurse:
        return {self.nurses[staff].pk: self.lines(staff) for staff in self.staff if staff in self.nurses}

    def lines(self, staff: str) -> list[HoursLine]:
        if not (nurse := self.nurses.get(staff)):  # the nurse has been removed since the draft was made
            return [line for work in self.rostered.works[staff] for line in self.worked.of(work)]
        works = self.works_of(nurse)
        lines = [*self.worked_lines(nurse, works), *self.contract_lines(nurse, works), *self.settled_lines(nurse)]
        if nurse.is_guest:
            # A guest's own ward counts the days of their leave, so payroll gets each day once.
            earned = [line._replace(days=0, part=NONE) for line in lines if line.heading in EARNED and line.hours]
            leaving = (HoursLine(line.date, Heading.ELSEWHERE, -line.hours) for line in earned)
            return [*earned, *leaving, *self.worked.on_call(works)]
        return [*lines, *self.worked.on_call(works), *self.from_other_wards.get(nurse.pk, ())]

    def untimed(self, nurse: Nurse) -> list[Adjustment]:
        """The entries about hours worked that are tied to no duty."""
        return [each for each in self.adjustments.get(nurse.pk, ()) if not each.duty_id and each.kind not in SETTLING]

    def works_of(self, nurse: Nurse) -> Sequence[Work]:
        works, untimed = self.rostered.works[nurse.code], self.untimed(nurse)
        return [left_early_and_ill(work, untimed) for work in works] if untimed else works

    def worked_lines(self, nurse: Nurse, works: Sequence[Work]) -> list[HoursLine]:
        lines = [line for work in works for line in self.worked.of(work)]
        counted = {each.pk for work in works for each in work.adjustments}
        untimed = [self.worked.untimed(each, works) for each in self.untimed(nurse) if each.pk not in counted]
        return list(not_below_zero([*lines, *untimed])) if untimed else lines

    def settled_lines(self, nurse: Nurse) -> Iterator[HoursLine]:
        for each in self.adjustments.get(nurse.pk, ()):
            if each.kind in SETTLING:
                yield HoursLine(each.date, SETTLING[each.kind], exact(each.hours), each.pk)

    def contract_lines(self, nurse: Nurse, works: Sequence[Work]) -> Iterator[HoursLine]:
        """Each day's lines for contracted hours and for leave. A day that was partly worked is partly leave."""
        away, parts = self.leave_days(nurse, works), self.part_days(nurse, works)
        contracts = self.contract_days(nurse)
        by_number = self.asked_by_set_numbers(nurse, contracts.keys(), works, away)
        for when, contract in contracts.items():
            owed, own_parts = by_number.get(when, contract.daily), [each for each in parts if each.date == when]
            for each in own_parts:
                yield from each.lines(contract)
            if day := away.get(when):
                that_day = [work for work in works if work.date == when]
                share, hours = part_lost(that_day) * share_left(own_parts), day.hours
                if share < 1 and day.leave.hours is None:
                    hours = min(hours, hours_lost(that_day))
                heading = Heading.CREDITED if day.is_paid else Heading.UNPAID
                days = int(day.leave.covers(when))
                yield HoursLine(when, heading, hours, day.leave.kind_id, days=days, part=contract.part * share)
                if not day.is_paid:
                    owed *= 1 - share
                    if not owed:
                        continue
            yield HoursLine(when, Heading.CONTRACTED, owed)
        if self.owed:
            yield from self.owed.hours_lines(nurse)

    def asked_by_set_numbers(
        self, nurse: Nurse, dates: Collection[date], works: Sequence[Work], away: Mapping[date, LeaveDay]
    ) -> dict[date, Fraction]:
        """The hours that a set number of shifts asks for, on the days on which it takes the contract's place."""
        found: dict[date, Fraction] = {}
        for limit in () if nurse.pk in self.without_set_number else self.set_numbers.get(nurse.pk, ()):
            as_published = self.hours_taken(nurse, works, away.keys() - self.idle_on_loan(nurse, self.absences(nurse)))
            credits = {when: day.hours for when, day in away.items() if when not in as_published}
            found |= hours_asked(limit, self.period, dates, works, credits)
        return found

    def absences(self, nurse: Nurse) -> dict[date, Leave]:
        """The leave or sickness of each whole day away."""
        return {when: entry for when, entry in self.rostered.away[nurse.code].items() if not entry.part}

    def part_days(self, nurse: Nurse, works: Sequence[Work]) -> list[PartDay]:
        """The nurse's leave for parts of days. Their own ward counts it, even if it is from a shift on loan."""
        entries = [entry for entry in self.rostered.leave.get(nurse.pk, ()) if entry.part]
        if not entries or nurse.is_guest:
            return []
        found, memberships = cut_from(works), self.memberships.get(nurse.person_id, [])
        if self.counts_leave_on_loan and (guests := [each for each in memberships if each.is_guest]):
            on_loan = cut_from(who_works(guests, self.period.start, self.period.end).duties)
            found += [each for each in on_loan if home_on(each.date, memberships) == nurse]
        return [*found, *self.pairs_of_halves(nurse, entries, {each.date for each in found})]

    def pairs_of_halves(self, nurse: Nurse, entries: Sequence[Leave], with_duties: set[date]) -> Iterator[PartDay]:
        """The halves of each day that was leave for both before it was planned. They share a usual day's hours."""
        contracts, never_planned = self.contracts.of(nurse), self.never_planned.get(nurse.pk)
        for entry in entries:
            when, absence = entry.first_day, self.rostered.away[nurse.code].get(entry.first_day)
            was_planned = never_planned is not None and (when - self.period.start).days not in never_planned
            is_one_of_two = entry.is_half and absence and absence.is_half
            if is_one_of_two and when in contracts and not (was_planned or when in with_duties):
                yield PartDay(when, entry, estimated(entry, self.contracts.usual_hours(when, contracts[when])))

    def leave_days(self, nurse: Nurse, works: Sequence[Work]) -> dict[date, LeaveDay]:
        """What each whole day away credits. Sickness credits the published hours it took, unless on other leave."""
        away, leave = self.absences(nurse), self.rostered.leave.get(nurse.pk, ())
        if not away or (nurse.is_guest and not self.has_a_contract(nurse)):
            return {}
        lost = self.hours_taken(nurse, works, away.keys() - self.idle_on_loan(nurse, away))
        for when, hours in self.owed.lost_to_sickness(nurse).items() if self.owed else ():
            lost[when] = max(hours, lost.get(when, NONE))
        days = self.contracts.leave_days(nurse, leave, lost)
        for when in away.keys() - days.keys():
            if not (entry := away[when]).covers(when):  # the absence began in that night's small hours
                days[when] = LeaveDay(entry, entry.kind.on(entry.first_day).is_paid, NONE, lost.get(when, NONE))
        return {when: day for when, day in days.items() if when in away}

    def hours_taken(self, nurse: Nurse, works: Sequence[Work], dates: set[date]) -> dict[date, Fraction]:
        """The hours that sickness took on each of these days away that was rostered, and is not planned leave."""
        lost, leave = {}, self.rostered.leave.get(nurse.pk, ())
        for when in dates if nurse.pk in self.never_planned else ():
            was_planned = (when - self.period.start).days not in self.never_planned[nurse.pk]
            if was_planned and not any(entry.is_planned and entry.covers(when) for entry in leave):
                lost[when] = hours_lost([work for work in works if work.date == when])
        return lost

    def idle_on_loan(self, nurse: Nurse, away: Mapping[date, Leave]) -> set[date]:
        """The days on which the nurse is both absent and lent, if the absence takes no shift from either ward.

        No roster says what they would have worked then, so those days are credited as planned leave is.
        """
        guests = [each for each in self.memberships.get(nurse.person_id, ()) if each.source == Nurse.Source.BORROWED]
        if nurse.is_guest or not guests or all(entry.is_planned for entry in away.values()):
            return set()
        first, last = min(entry.eve for entry in away.values()), max(entry.last_day for entry in away.values())
        lent: set[date] = set()
        for loan in nurse.loans.filter(guest__in=guests, first_day__lte=last):
            lent |= set(map(date.fromisoformat, loan.given_up))
            if loan.status == Loan.Status.ACCEPTED:
                lent.update(loan.dates)
        missed = who_works([nurse, *guests], first, last).missed
        costly = {work.absence.pk for work in missed if work.absence and work.date in lent}
        return {when for when in lent & away.keys() if away[when].pk not in costly}

    @cached_property
    def memberships(self) -> dict[int, list[Nurse]]:
        """The memberships of each person who has several, by the person's id, but for any through the bank."""
        shared = Nurse.objects.shared().exclude(source=Nurse.Source.BANK)
        return by_person(shared.filter(person__in={nurse.person_id for nurse in self.nurses.values()}))

    def has_a_contract(self, guest: Nurse) -> bool:
        return any(not membership.is_guest for membership in self.memberships.get(guest.person_id, ()))

    @cached_property
    def from_other_wards(self) -> LinesByNurse:
        """What the ward's own staff have earned as guests."""
        found, period = defaultdict(list), self.period
        memberships = [membership for own in self.memberships.values() for membership in own]
        guests = [each for each in memberships if each.source == Nurse.Source.BORROWED and each.is_published]
        theirs = Period.objects.filter(ward__in={guest.ward_id for guest in guests}, is_published=True)
        theirs = theirs.filter(start__lte=period.end, end__gte=period.start)
        for key, token in theirs.values_list("pk", "stamp__token") if guests else ():
            earned = self.earned_in(key, token)
            for guest in guests:
                for line in (line for line in earned.get(guest.pk, ()) if period.start <= line.date <= period.end):
                    if home := home_on(line.date, self.memberships[guest.person_id]):
                        found[home.pk].append(line._replace(source=guest.ward_id))
        return found

    def earned_in(self, key: int, token: str) -> LinesByNurse:
        return earned_by_guests(key, token)

    def going_home(self) -> LinesByNurse:
        """The hours that this timesheet's guests have earned, as lines for their own wards' hours accounts."""
        return {
            guest: netted(line.reversed() for line in lines if line.heading == Heading.ELSEWHERE)
            for guest, lines in self.by_nurse().items()
        }


def hours_lost(works: Sequence[Work]) -> Fraction:
    return sum((work.hours_lost for work in works), NONE)


def part_lost(works: Sequence[Work]) -> Fraction:
    """The part of one day's duties that an absence took. It is all of a day on which nothing was worked."""
    worked, lost = sum((work.hours for work in works if not work.is_call_out), NONE), hours_lost(works)
    return lost / (lost + worked) if worked else Fraction(1)


def borrowed_by(period: Period) -> list[Nurse]:
    return list(period.ward.nurses.filter(source=Nurse.Source.BORROWED))


@lru_cache(maxsize=1024)
def earned_by_guests(key: int, _token: str) -> LinesByNurse:
    """The lines that a published period sends to the own ward of each borrowed nurse, by the guest's id."""
    period = Period.objects.select_related("ward").get(pk=key)
    return Timesheet(period, only=borrowed_by(period)).going_home()
