"""How much leave each person has in a leave year, and how much of it is left."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from functools import cache, cached_property
from itertools import groupby

from django.db.models import Min

from solver.problem.fields import exact
from wards.leave.absence import own_memberships, view_of
from wards.leave.allowances import Allowance, LeaveLeft, amount_in_words
from wards.leave.parts import Taken, estimated, measured
from wards.leave.years import LeaveYear, LeaveYears
from wards.models import Leave, LeaveKind, Nurse, OwnEntitlement, Period, Ward
from wards.people.contracts import NONE, Contracts, LeaveDay

Unit = LeaveKind.Unit
Entries = frozenset[Leave]
Figure = tuple[float | None, str]
"""A full-timer's entitlement for twelve months, and its unit. None is no limit."""


class Entitlements:
    """The entitlements to leave of one ward's staff. Sums are cached, so make a new object after any change.

    An entitlement is the person's. Each ward that they are or were on, and that limits a matching kind, adds what its
    part of their contract earns and takes off what its part of their leave uses.
    """

    def __init__(self, ward: Ward, nurse: Nurse | None = None) -> None:
        """Loads the ward's own staff, or only `nurse` if one is given."""
        people = [nurse.person_id] if nurse else list(ward.nurses.own().values_list("person", flat=True))
        self.ward, self.people, self.homes = ward, people, own_memberships(people)
        self.own_lines: dict[tuple[int, str | int], list[OwnEntitlement]] = defaultdict(list)
        lines = OwnEntitlement.objects.filter(person__in=people).select_related("kind")
        for line in sorted(lines, key=lambda line: (line.first_day or date.min, line.pk)):
            self.own_lines[line.person_id, line.kind.key].append(line)
        personal = {key for _person, key in self.own_lines}
        self.wards = {ward.pk, *(home.ward_id for homes in self.homes.values() for home in homes)}
        known = LeaveKind.objects.filter(ward__in=self.wards)
        self.limited = {(kind.ward_id, kind.key): kind for kind in known if kind.is_limited or kind.key in personal}
        self.kinds = {kind.pk: kind for kind in self.limited.values() if kind.ward_id == ward.pk}
        self.years = {key: LeaveYears(kind) for key, kind in self.kinds.items()}
        self.contracts, self.earned = cache(self._contracts), cache(self._earned)
        self.kind_terms, self.leave_days = cache(self._kind_terms), cache(self._leave_days)

    def memberships(self, nurse: Nurse, kind: LeaveKind) -> list[tuple[Nurse, LeaveKind]]:
        """The person's memberships of wards that limit a kind which matches this one, each with that ward's kind."""
        pairs = ((home, self.limited.get((home.ward_id, kind.key))) for home in self.homes[nurse.person_id])
        return [(home, match) for home, match in pairs if match]

    def of(self, nurse: Nurse) -> list[LeaveLeft]:
        """A nurse's leave left in this leave year, the next, and any later one with approved or waiting leave."""
        found = []
        for key, kind in self.kinds.items():
            now = self.years[key].around(self.ward.today)
            years = {now, *(year for year in self.years_with_leave(nurse, kind) if year > now)}
            coming = self.years[key].after(now)
            if nurse.is_employed(coming.first, coming.last):
                years.add(coming)
            for year in sorted(years):
                if allowance := self.allowance(nurse, kind, year, self.approved(nurse)):
                    found.append(self.with_waiting(nurse, allowance))
        return found

    def after(self, entry: Leave) -> list[LeaveLeft]:
        """The leave left if an entry were approved, in each year that it touches or whose carry-over it lessens."""
        nurse, found = entry.nurse, []
        if nurse.is_guest or not (kind := self.kinds.get(entry.kind_id)):  # a guest's is not this ward's to see
            return []
        touched = self.years[kind.pk].touching(entry.first_day, entry.last_day)
        later = sorted(year for year in self.years_with_leave(nurse, kind) if year > touched[-1])
        without = self.approved(nurse) - {entry}
        for year in [*touched, *later]:
            allowance = self.allowance(nurse, kind, year, without | {entry.row})
            if allowance and (year in touched or allowance != self.allowance(nurse, kind, year, without)):
                found.append(self.with_waiting(nurse, allowance))
        return found

    def charge(self, entry: Leave) -> str:
        """What an entry uses or would use of an entitlement, in words. "" if that is nothing, or just its days."""
        nurse, amounts = entry.nurse, defaultdict[str, Fraction](Fraction)
        kind = self.kinds.get(entry.kind_id)
        if nurse.is_guest or not entry.is_standing or not kind:
            return ""
        for year in self.years[kind.pk].touching(entry.first_day, entry.last_day):
            if self.earned(nurse, kind, year) is not None:
                days, unit = self.days_of(nurse, kind, year, self.approved(nurse) | {entry.row}), unit_in(kind, year)
                amounts[unit] += used([day for day in days if day.leave == entry], unit)
        if amounts == {Unit.DAYS: entry.days} and not entry.part:
            return ""
        return " + ".join(amount_in_words(amount, unit) for unit, amount in amounts.items())

    def allowance(self, nurse: Nurse, kind: LeaveKind, year: LeaveYear, entries: Entries) -> Allowance | None:
        """A nurse's allowance for a year if just these entries were approved. None for a year without a limit."""
        years = [year]
        since = min(self.first_day_in(home.ward) for home in self.homes[nurse.person_id] or [nurse])
        while years[-1].first > since and self.most_carried(nurse, kind, years[-1]):
            years.append(self.years[kind.pk].before(years[-1]))
        found = None
        for each in reversed(years):
            if (earned := self.earned(nurse, kind, each)) is None:
                found = None
                continue
            carried = self.carried(nurse, found, each) if found else NONE
            found = Allowance(kind, each, unit_in(kind, each), earned, carried, self.taken(nurse, kind, each, entries))
        return found

    def with_waiting(self, nurse: Nurse, allowance: Allowance) -> LeaveLeft:
        kind, year = allowance.kind, allowance.year
        if_all_granted = self.allowance(nurse, kind, year, self.standing[nurse.person_id]) or allowance
        waiting = if_all_granted.taken - self.taken(nurse, kind, year, self.approved(nurse))
        return LeaveLeft(allowance, if_all_granted, waiting)

    def taken(self, nurse: Nurse, kind: LeaveKind, year: LeaveYear, entries: Entries) -> Fraction:
        return used(self.days_of(nurse, kind, year, entries), unit_in(kind, year))

    def days_of(self, nurse: Nurse, kind: LeaveKind, year: LeaveYear, entries: Entries) -> list[LeaveDay]:
        """The days of this kind of leave that the entries have in a year. Each ward's part of a day is one item."""
        homes = [home for home, _match in self.memberships(nurse, kind)]
        days = [day for home in homes for day in self.leave_days(home, year, entries)]
        days += [
            self.part_of_day(each, homes) for each in entries if each.part and year.first <= each.first_day <= year.last
        ]
        return [day for day in days if day.leave.kind.key == kind.key]

    def part_of_day(self, entry: Leave, homes: list[Nurse]) -> LeaveDay:
        """What part of a day uses: the hours that it takes from a duty, or that share of a whole day's leave."""
        when, whole_day, usual = entry.first_day, NONE, NONE
        for home in filter(entry.reaches, homes):
            contracts = Contracts(home.ward, when, when)
            if contract := contracts.of(home).get(when):
                whole_day += contract.part
                usual += contracts.usual_hours(when, contract)
        taken = self.from_duties.get(entry.pk, estimated(entry, usual)) if whole_day else Taken()
        return LeaveDay(entry, entry.kind.on(when).is_paid, whole_day * taken.share, taken.hours)

    @cached_property
    def from_duties(self) -> dict[int, Taken]:
        return measured([entry for own in self.standing.values() for entry in own if entry.part])

    def carried(self, nurse: Nurse, earlier: Allowance, year: LeaveYear) -> Fraction:
        """What is carried into a year: the rest of the year before, up to the nurse's part of `most_carried`."""
        kind, part = earlier.kind, NONE
        for home, _match in self.memberships(nurse, kind):
            contracts = self.contracts(home.ward, year)
            parts = (contract.part for contract in contracts.of(home).values())
            part += sum((each * len(list(days)) for each, days in groupby(parts)), NONE) / len(contracts.dates)
        left = self.converted(max(NONE, earlier.left), earlier.unit, unit_in(kind, year), year)
        return min(left, self.most_carried(nurse, kind, year) * part)

    def most_carried(self, nurse: Nurse, kind: LeaveKind, year: LeaveYear) -> Fraction:
        """The most that a full-timer carries into a year, by the nurse's ward and its terms on the year's first day."""
        matches = [match for home, match in self.memberships(nurse, kind) if home.is_employed(year.first)]
        terms = (match.on(year.first) for match in matches or [kind])
        return max(self.converted(exact(then.carry_over), then.unit, unit_in(kind, year), year) for then in terms)

    def _earned(self, nurse: Nurse, kind: LeaveKind, year: LeaveYear) -> Fraction | None:
        """What a nurse earns in a year: a day's share of the entitlement for each day employed. None if unlimited."""
        earned, is_limited = NONE, False
        for home, match in self.memberships(nurse, kind):
            if not (figures := dict(self.figures(home, match, year))):
                continue
            is_limited, contracts = True, self.contracts(home.ward, year).of(home)
            for ((amount, unit), part), days in groupby((figures[when], each.part) for when, each in contracts.items()):
                earned += self.converted(exact(amount or 0), unit, unit_in(kind, year), year) * part * len(list(days))
        return earned / year.full_length if is_limited else None

    def figures(self, nurse: Nurse, kind: LeaveKind, year: LeaveYear) -> Iterator[tuple[date, Figure]]:
        """The entitlement on each day of a year, latest first: the nurse's own figure, or else the kind's.

        Days without a limit take the figure that follows them, so a limit that is first set in May is the whole year's.
        A year that ends without a limit yields nothing.
        """
        lines, following = self.own_lines[nurse.person_id, kind.key][::-1], None
        for when, then in reversed(self.kind_terms(kind, year).items()):
            own = next((line for line in lines if (line.first_day or when) <= when), None) if lines else None
            if own and own.amount is not None:
                following = own.amount, own.unit
            elif then.entitlement is not None:
                following = then.entitlement, then.unit
            if not following:
                return
            yield when, following

    def converted(self, amount: Fraction, unit: str, into: str, year: LeaveYear) -> Fraction:
        """Converts an amount between days and hours. A day is worth the hours of a full-timer's day of leave."""
        if unit == into:
            return amount
        ward = self.ward.on(year.first)
        day = exact(ward.leave_hours) or exact(ward.full_time_hours) / ward.leave_week
        return amount * day if into == Unit.HOURS else amount / day

    def years_with_leave(self, nurse: Nurse, kind: LeaveKind) -> set[LeaveYear]:
        own = (entry for entry in self.standing[nurse.person_id] if entry.kind.key == kind.key)
        return {year for entry in own for year in self.years[kind.pk].touching(entry.first_day, entry.last_day)}

    def approved(self, nurse: Nurse) -> Entries:
        return frozenset(entry for entry in self.standing[nurse.person_id] if entry.status == Leave.Status.APPROVED)

    @cached_property
    def standing(self) -> dict[int, Entries]:
        """Each person's approved and waiting leave, by the person's id."""
        found = defaultdict[int, Entries](frozenset)
        for entry in Leave.objects.filter(person__in=self.people).standing().select_related("kind"):
            found[entry.person_id] |= {entry}
        return found

    def first_day_in(self, ward: Ward) -> date:
        """The start of a ward's first period, or today if earlier. No year that ended before it carries leave over."""
        return min(ward.today, self.first_periods.get(ward.pk, date.max))

    @cached_property
    def first_periods(self) -> dict[int, date]:
        return dict(Period.objects.filter(ward__in=self.wards).order_by().values_list("ward").annotate(Min("start")))

    def _contracts(self, ward: Ward, year: LeaveYear) -> Contracts:
        return Contracts(ward, year.first, year.last)

    def _kind_terms(self, kind: LeaveKind, year: LeaveYear) -> dict[date, LeaveKind]:
        return kind.daily(self.contracts(self.ward, year).dates)

    def _leave_days(self, home: Nurse, year: LeaveYear, entries: Entries) -> list[LeaveDay]:
        within = (entry for entry in entries if entry.first_day <= year.last and year.first <= entry.last_day)
        seen = [view_of(entry, home, entry.kind, self.homes[home.person_id]) for entry in within if entry.reaches(home)]
        return list(self.contracts(home.ward, year).leave_days(home, seen).values())


def unit_in(kind: LeaveKind, year: LeaveYear) -> str:
    return kind.on(year.last).unit


def used(days: list[LeaveDay], unit: str) -> Fraction:
    return sum((day.hours if unit == Unit.HOURS else day.days for day in days), NONE)
