"""Reads a period's guests, and what its people do on other wards."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from planning.inputs.data import Elsewhere, Guest, LeaveSpan, OtherWard, ShiftElsewhere
from rosters.dated_shifts import DatedShift
from rosters.models import Duty
from rosters.record.elsewhere import WorkElsewhere, days_lent, loans_near
from rosters.record.lines import PublishedLines
from rosters.record.stints import PersonsDuties, Times, date_here, planned_times, times_between
from rosters.record.work import Work, states_of
from solver.problem.fields import tidy
from solver.problem.frame import Roster
from solver.problem.shifts import Shift as CaseShift
from solver.problem.traits import Concerns
from solver.rules import kinds_that, parse_rule
from wards.leave.absence import leave_by_nurse
from wards.models import Loan, Nurse, Period, Rule, Shift
from wards.models.shifts import families_of
from wards.people.contracts import Contracts
from wards.people.memberships import home_on

PERSONAL = kinds_that(lambda kind: kind.traits.concerns is Concerns.ONE_PERSON)


@dataclass(frozen=True)
class Prospects:
    """Guests and shifts that are not booked, and are to be tried in a case."""

    guests: Mapping[int, Mapping[date, str]] = field(default_factory=dict)
    """The dates of each guest, by their id: with a shift, or with an empty text to leave the date open."""
    dated_shifts: Sequence[DatedShift] = ()
    """Shifts on other wards."""


def times_of(dated_shifts: Sequence[DatedShift], zone: ZoneInfo) -> tuple[date, Times]:
    """The date on which these shifts begin, and their times as if they were one shift."""
    start, end = min(each.start for each in dated_shifts), max(each.end for each in dated_shifts)
    hours = sum(each.shift.credited_hours for each in dated_shifts)
    return start.astimezone(zone).date(), times_between(start, end, hours, zone)


class Guests:
    """Who is in a period without being on the ward's staff, and on which days."""

    def __init__(self, period: Period, memberships: list[Nurse], lines: PublishedLines, prospects: Prospects) -> None:
        self.period, self.memberships, self.lines, self.prospects = period, memberships, lines, prospects
        self.loans = loans_near(period, memberships)
        self.spans = [loan for loan in self.loans if not loan.shift_id]  # loans for a span, not for one shift
        self.booked = self.days_booked()
        self.nurses = [membership for membership in memberships if membership.pk in self.booked]

    def days_booked(self) -> dict[int, dict[date, str]]:
        """Each guest's days on this ward, by their id. A day has its shift's code, or "" if none is fixed."""
        found = {each.pk: self.days_on_duty(each) for each in self.memberships if each.is_guest}
        for loan in self.spans:
            if loan.guest_id in found:
                found[loan.guest_id] |= {
                    when: "" for when in loan.dates if self.period.start <= when <= self.period.end
                }
        for key, days in self.prospects.guests.items():
            own = found.setdefault(key, {})
            for when, state in days.items():
                if state or when not in {*self.away(key), *own}:
                    own[when] = state
        return {key: dict(sorted(days.items())) for key, days in found.items() if days}

    def days_on_duty(self, guest: Nurse) -> dict[date, str]:
        """The days of a guest's duties. A shift that an absence has taken stays theirs until a version releases it."""
        theirs = []
        for work in self.lines.record.duties_of(guest):
            is_theirs = work.is_worked or (work.absence and work.duty.status == Duty.Status.PLANNED)
            if is_theirs and self.period.start <= work.date <= self.period.end:
                theirs.append(work)
        return {work.date: "" for work in theirs} | states_of(theirs, self.lines.codes)

    def away(self, key: int) -> set[date]:
        """The days on which a guest cannot be tried: their leave, and their loans for a span to any ward."""
        guest = next(membership for membership in self.memberships if membership.pk == key)
        loans = (loan for loan in self.spans if loan.nurse.person_id == guest.person_id)
        return {*self.lines.record.days_away(guest), *(when for loan in loans for when in loan.dates)}

    def is_expected(self, guest: Nurse, leave: list[LeaveSpan]) -> bool:
        """Whether a guest is booked or has a duty here on any day of this leave. The case ignores their other leave."""
        days = {*self.booked.get(guest.pk, ()), *(work.date for work in self.lines.record.duties_of(guest))}
        return any(span.covers(when) for span in leave for when in days)

    def fixed_shifts(self) -> dict[str, list[tuple[date, str]]]:
        """The shifts that the guests are booked for, by staff id."""
        found = {}
        for guest in self.nurses:
            found[guest.code] = [(when, state) for when, state in self.booked[guest.pk].items() if state]
        return found

    def guest(self, membership: Nurse, later: Roster) -> Guest:
        loans = [loan for loan in self.spans if loan.guest_id == membership.pk]
        # Where contracts count working days a weekend asks for no hours, and its loan would have no limit.
        hours = self.contracted(loans) or self.contracted(loans, by_sevenths=True) or None
        return Guest(membership.source, list(self.booked[membership.pk]), hours, list(later.get(membership.code, ())))

    def contracted(self, loans: Iterable[Loan], *, by_sevenths: bool = False) -> float:
        """The contracted hours on the days of these loans that are in the period and are not leave."""
        hours = 0.0
        for loan in loans:
            first, last = max(loan.first_day, self.period.start), min(loan.last_day, self.period.end)
            leave = leave_by_nurse([loan.nurse], first, last).get(loan.nurse_id, ())
            days = Contracts(loan.nurse.ward, first, last).of(loan.nurse).items()
            there = (day for when, day in days if not any(each.covers(when) for each in leave))
            hours += sum(float(day.weekly / 7 if by_sevenths else day.daily) for day in there)
        return tidy(round(hours, 2))


class Abroad:
    """The duties of a period's people, here and on other wards."""

    def __init__(self, guests: Guests, nurses: list[Nurse], shifts: Mapping[int, CaseShift], reach: int) -> None:
        self.guests, self.nurses, self.period = guests, nurses, guests.period
        period, days = guests.period, timedelta(reach)
        self.zone, since = period.ward.on(period.end).zone, period.start - days
        self.work = WorkElsewhere(nurses, since, period.end + days)
        self.near = {nurse: [work for work in self.work.of(nurse) if work.date >= since] for nurse in nurses}
        self.duties = {
            nurse: PersonsDuties(guests.lines.record.duties_of(nurse), self.near[nurse], shifts, self.zone)
            for nurse in nurses
        }
        self.stints = {nurse.code: own for nurse in nurses if (own := list(self.duties[nurse].stints()))}
        self.their_wards = {work.nurse.ward_id for near in self.near.values() for work in near}

    def elsewhere(self) -> dict[str, Elsewhere]:
        found = {}
        for nurse in self.nurses:
            near, lent = self.near[nurse], days_lent(nurse, self.guests.loans, self.period)
            if near or lent:
                spans = [loan for loan in self.guests.spans if loan.nurse_id == nurse.pk]
                shifts, wards = list(self.shifts(nurse, dict(lent))), list(self.wards(near))
                found[nurse.code] = Elsewhere(shifts, wards, lent, self.guests.contracted(spans) if lent else 0)
        return found

    def shifts(self, nurse: Nurse, lent: Mapping[date, str]) -> Iterator[ShiftElsewhere]:
        memberships = self.work.memberships[nurse.person_id]
        for when, work in self.duties[nurse].cells_elsewhere().items():
            is_on_loan = work.nurse.source == Nurse.Source.BORROWED and not work.duty.is_extra
            is_owed_here = is_on_loan and home_on(when, memberships) == nurse and when not in lent
            yield ShiftElsewhere(when, planned_times(work, self.zone), work.nurse.ward.name, is_owed_here)

    def wards(self, near: list[Work]) -> Iterator[OtherWard]:
        for membership in sorted({work.nurse for work in near}, key=lambda membership: membership.pk):
            dates = [date_here(work, self.zone) for work in near if work.nurse == membership]
            shifts, names = self.their_shifts[membership.ward_id], {membership.code, *membership.on(dates[-1]).groups}
            rules = []
            for data in self.their_rules[membership.ward_id]:
                if not names.isdisjoint(data.get("who", names)) and names.isdisjoint(data.get("except_who", ())):
                    rules.append({key: value for key, value in data.items() if key not in ("who", "except_who")})
            yield OtherWard(
                membership.ward.name, dates, [each.as_data() for each in shifts], families_of(shifts), rules
            )

    @cached_property
    def their_shifts(self) -> dict[int, list[Shift]]:
        found = defaultdict(list)
        for shift in Shift.objects.filter(ward__in=self.their_wards):
            found[shift.ward_id].append(shift)
        return found

    @cached_property
    def their_rules(self) -> dict[int, list[dict]]:
        """The other wards' hard personal rules that look from one day to another, by the ward's id."""
        found = defaultdict(list)
        for rule in Rule.objects.filter(ward__in=self.their_wards, is_on=True, goal=None, kind__in=PERSONAL):
            if parse_rule(rule.as_data()).reach:
                found[rule.ward_id].append(rule.as_data() | {"name": "-"})
        return found
