"""Everyone's owed days in a period. Nothing is stored: each balance is worked out from the record."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Q, QuerySet

from hours.owed.days import CountedDays
from hours.owed.settling import Codes, Owed, OwedAccount, Way, settle
from hours.owed.worth import day_hours
from hours.rostered import Rostered, from_record
from rosters.models import Closing
from rosters.models.lines import Heading, HoursLine
from rosters.record.reading import who_works
from wards.models import Nurse, OwedKind, OwedOpening, Period, Ward, WardMove

OwedBalances = Mapping[tuple[int, int], Owed]
"""What is owed, by the ids of the kind and the nurse."""
Counts = dict[str, dict[str, list[int]]]
"""The days given back and the days left, by the ids of the nurse and the kind. A closing keeps them for payroll."""


class HandedOn(NamedTuple):
    """A published period's owed days, as it hands them on."""

    start: date
    balances: OwedBalances
    opened: Collection[tuple[int, int]]
    """The keys whose opening balance has counted."""
    given: Mapping[int, Codes]
    """The days given back in the period, by the nurse's id."""


class OwedBook:
    """The accounts of a roster's own staff, by staff id. A guest earns in their own ward."""

    def __init__(self, period: Period, nurses: Collection[Nurse], rostered: Rostered) -> None:
        self.period, self.kinds = period, list(period.ward.owed_kinds.filter(first_day__lte=period.end))
        self.accounts: dict[str, list[OwedAccount]] = {}
        self.nurses = [nurse for nurse in nurses if not nurse.is_guest and nurse.code in rostered.staff]
        self.days = CountedDays(period, self.kinds, self.nurses, rostered)
        self.brought, self.opened = owed_before(period.ward, period.start)
        stored = OwedOpening.objects.filter(kind__in=self.kinds)
        self.openings = {(each.kind_id, each.nurse_id): Owed(each.days, each.nights) for each in stored}
        closed = codes_at_closing(period)
        for nurse in self.nurses:
            self.accounts[nurse.code] = [self.account(kind, nurse) for kind in self.kinds]
            own = None if closed is None else closed.get(nurse.pk, {})
            settle(self.accounts[nurse.code], self.days.of(nurse), period.start, own)

    def account(self, kind: OwedKind, nurse: Nurse) -> OwedAccount:
        key = kind.pk, nurse.pk
        opening = Owed() if key in self.opened else self.openings.get(key, Owed())
        return OwedAccount(kind, self.brought.get(key, Owed()).plus(opening), opening.days)

    def given(self, staff: str) -> dict[date, OwedKind]:
        return {when: account.kind for account in self.accounts.get(staff, ()) for when in account.given}

    def codes_to_keep(self) -> dict[str, dict[str, int]]:
        """Everyone's days with a code, as a closing stores them. One that sickness took may yet be given back."""
        found: dict[str, dict[str, int]] = {}
        for nurse in self.nurses:
            for account in self.accounts[nurse.code]:
                for when in (*account.given, *account.missed):
                    found.setdefault(str(nurse.pk), {})[str(when)] = account.kind.pk
        return found

    def counts(self) -> Counts:
        found: Counts = {}
        for nurse in self.nurses:
            own = self.accounts[nurse.code]
            found[str(nurse.pk)] = {str(each.kind.pk): [len(each.given), each.left.days] for each in own}
        return found

    def for_payroll(self, closing: Closing | None) -> dict[int, list[int]]:
        """Each kind's days given back and left, by the nurse's id. A closed period has those that went to payroll."""
        counts = closing.owed_counts if closing and closing.owed_counts is not None else self.counts()
        found = {}
        for nurse, own in counts.items():
            found[int(nurse)] = [days for kind in self.kinds for days in own.get(str(kind.pk), (0, 0))]
        return found

    def hours_lines(self, nurse: Nurse) -> Iterator[HoursLine]:
        """Takes a working day off the contracted hours for each day earned, unless its hours were worked already."""
        contracts = self.days.contracts.of(nurse)
        for account in self.accounts.get(nurse.code, ()) if contracts else ():
            dates = [min(contracts)] * account.opening
            for when in account.earned:
                is_extra = account.kind.earned_by == Way.HOLIDAY and not self.period.ward.on(when).counts_working_days
                if is_extra or account.kind.earned_by == Way.NIGHTS:
                    dates.append(when)
            for when in dates:
                yield HoursLine(when, Heading.CONTRACTED, -day_hours(nurse, when), account.kind.pk)

    def lost_to_sickness(self, nurse: Nurse) -> dict[date, Fraction]:
        """The hours of each day given back that sickness took. It stays owed, so sickness credits it as a shift."""
        missed = (when for account in self.accounts.get(nurse.code, ()) for when in account.missed)
        return {when: day_hours(nurse, when) for when in missed}


def codes_at_closing(period: Period) -> dict[int, Codes] | None:
    """The codes that a period was closed with, by the nurse's id. None if it is open."""
    stored = Closing.objects.filter(period=period).values_list("owed_days", flat=True).first()
    if stored is None:
        return None
    return {int(key): {date.fromisoformat(when): kind for when, kind in own.items()} for key, own in stored.items()}


def book_from_record(period: Period, nurses: Collection[Nurse], in_roster: Collection[int]) -> OwedBook:
    return OwedBook(period, nurses, from_record(who_works(nurses, period.start, period.end), nurses, in_roster))


def owed_before(ward: Ward, start: date) -> tuple[OwedBalances, Collection[tuple[int, int]]]:
    """What is owed as a period starts on that day, after moves; and the keys whose opening balance has counted."""
    kinds = list(ward.owed_kinds.all())
    last, balances, opened, _given = last_settled(ward, start)
    found = dict(balances)
    moves = WardMove.objects.filter(Q(left__ward=ward) | Q(joined__ward=ward), first_day__lte=start)
    for move in moves.filter(first_day__gt=last).select_related("left__ward", "joined__ward"):
        heirs = {kind.earned_by: kind for kind in move.joined.ward.owed_kinds.all()}
        if move.left.ward_id == ward.pk:
            found |= {(kind.pk, move.left_id): Owed() for kind in kinds if kind.earned_by in heirs}
            continue
        theirs = last_settled(move.left.ward, move.first_day).balances
        for kind in move.left.ward.owed_kinds.filter(earned_by__in=heirs):
            key = heirs[kind.earned_by].pk, move.joined_id
            found[key] = found.get(key, Owed()).plus(theirs.get((kind.pk, move.left_id), Owed()))
    return found, opened


def counting_periods(ward: Ward) -> QuerySet[Period]:
    """The published periods in which the ward has owed days."""
    first = ward.owed_kinds.order_by("first_day").values_list("first_day", flat=True).first()
    return ward.periods.filter(is_published=True, end__gte=first or date.max)


def last_settled(ward: Ward, before: date) -> HandedOn:
    """The last published period with owed days that starts before a date."""
    stamps = tuple(counting_periods(ward).filter(start__lt=before).values_list("pk", "stamp__token"))
    return handed_on(stamps) if stamps else HandedOn(date.min, {}, (), {})


@lru_cache(maxsize=1024)
def handed_on(stamps: tuple[tuple[int, str], ...]) -> HandedOn:
    """The last of these periods. Each is its id and its stamp's token, so a change misses the cache."""
    for count in range(1, len(stamps)):  # the oldest first, so that years of periods need no deep recursion
        handed_on(stamps[:count])
    period = Period.objects.select_related("ward").get(pk=stamps[-1][0])
    in_roster = set(period.roster_rows.values_list("nurse", flat=True))
    book = book_from_record(period, list(period.ward.nurses.own()), in_roster)
    left = {(each.kind.pk, nurse.pk): each.left for nurse in book.nurses for each in book.accounts[nurse.code]}
    given = {nurse.pk: {when: kind.pk for when, kind in book.given(nurse.code).items()} for nurse in book.nurses}
    return HandedOn(period.start, {**book.brought, **left}, {*book.opened, *left}, given)
