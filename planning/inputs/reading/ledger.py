"""A ward's ledger of balances: what each version in force shared out, under the facts that have come since."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property, lru_cache

from planning.inputs.balances import Ledger
from rosters.models import Duty, Stamp
from rosters.models.versions import current_versions
from rosters.record.reading import days_unlike_the_plan
from rosters.record.stints import counts_as_its_shift
from rosters.record.work import Work
from solver.problem.calendar import Calendar
from solver.problem.fields import HOURS, OFF, REST, WORK, tidy
from solver.problem.shifts import Shift
from solver.rules.fair import Balance
from wards.calendar.holidays import holidays_between
from wards.models import Period, Ward
from wards.turns.weekends import weekend_of


def carried_into(period: Period) -> dict[str, dict[str, float]]:
    """How far each person is over or under their share before a period, rounded to a tenth."""
    found = {}
    for key, balances in sorted(ledger_before(period.ward, period.start).items()):
        excesses = {staff: tidy(round(balances[staff].excess, 1)) for staff in sorted(balances)}
        found[key] = {staff: excess for staff, excess in excesses.items() if excess}
    return found


def ledger_before(ward: Ward, until: date = date.max) -> Ledger:
    """The ledger of the periods that start before a date. Its hours are those published, without later facts."""
    stamps = Stamp.objects.filter(period__ward=ward, period__start__lt=until).order_by("period")
    return ledger_under(ward, tuple(stamps.values_list("period", "token")))


@lru_cache(maxsize=256)
def ledger_under(ward: Ward, stamps: tuple[tuple[int, str], ...]) -> Ledger:
    """The ledger of some periods, each given as its id and its stamp's token, so a new stamp misses the cache."""
    versions = current_versions(ward).filter(period__in=dict(stamps))
    ledgers = {period: dict(ledger) for period, ledger in versions.values_list("period", "balances") if ledger}
    days = defaultdict(list)
    for duties in days_unlike_the_plan(ward, ledgers) if ledgers else ():
        days[duties[0].duty.period_id].append(duties)
    if days:
        subjects = Subjects(ward, [duties[0].date for own in days.values() for duties in own])
        for period, own in days.items():
            ledgers[period] = {key: moved(each, subjects.gains(key, own)) for key, each in ledgers[period].items()}
    return summed(ledgers.values())


def summed(ledgers: Iterable[Ledger]) -> Ledger:
    entries: dict[str, dict[str, list[Balance]]] = defaultdict(lambda: defaultdict(list))
    for ledger in ledgers:
        for key, balances in ledger.items():
            for staff, balance in balances.items():
                entries[key][staff].append(balance)
    return {key: {staff: sum_of(own) for staff, own in people.items()} for key, people in entries.items()}


def sum_of(balances: Iterable[Balance]) -> Balance:
    had, share = zip(*balances, strict=True)
    return Balance(tidy(sum(had)), tidy(sum(share)))


def moved(balances: Mapping[str, Balance], gains: Mapping[str, int]) -> Mapping[str, Balance]:
    """The balances with these gains. Everyone's share grows or shrinks with what was gained in all."""
    gained, total = sum(gains.get(staff, 0) for staff in balances), sum(share for _had, share in balances.values())
    found = {}
    for staff, (had, share) in balances.items():
        part = share / total if total else 1 / len(balances)
        found[staff] = Balance(had + gains.get(staff, 0), share + gained * part)
    return found


class Subjects:
    """Counts what extra duties and absences add to or take from each thing that is shared out, such as nights."""

    def __init__(self, ward: Ward, dates: Sequence[date]) -> None:
        self.ward, self.first, self.last = ward, min(dates), max(dates)
        self.shifts = {shift.pk: shift for shift in ward.shifts.all()}

    @cached_property
    def holidays(self) -> Collection[date]:
        return holidays_between(self.ward, self.first, self.last)

    def is_counted(self, work: Work, on: list[str], except_on: list[str]) -> bool:
        """Whether a duty is on one of a subject's days, by its person's own weekend."""
        weekend = weekend_of(work.nurse.on(work.date).groups, self.ward.on(work.date))
        return bool(Calendar(work.date, 1, weekend=weekend, holidays=self.holidays).matching(on or None, except_on))

    def gains(self, key: str, days: Sequence[Sequence[Work]]) -> Counter[str]:
        """How much more of one subject each person had on these days than was planned, by staff id."""
        kind, of, on, except_on = json.loads(key)
        found: Counter[str] = Counter()
        if kind == "share" and of != HOURS:
            for duties in days:
                if self.is_counted(duties[0], on, except_on):
                    found[duties[0].nurse.code] += self.gain(duties, of)
        return found

    def gain(self, duties: Sequence[Work], states: list[str]) -> int:
        """1 if a day has become one of these states, -1 if it has ceased to be one, and otherwise 0."""
        planned = [work for work in duties if not work.duty.is_extra and work.duty.status == Duty.Status.PLANNED]
        had = [work for work in duties if not work.is_missed and work.is_worked]
        had += [work for work in planned if work.absence and not work.absence.is_planned]  # sick days count as worked
        is_leave = bool(planned) and not had  # leave does not count as a day off
        counts_now = not is_leave and not self.names(had).isdisjoint(states)
        counted_then = not self.names(planned).isdisjoint(states)
        return int(counts_now) - int(counted_then)

    def names(self, duties: Sequence[Work]) -> set[str]:
        """The states, shift ids and families in a ledger's key that match a day with these duties."""
        found = {WORK} if any(work.shift.is_work for work in duties) else {REST}
        if all(work.duty.is_added for work in duties):
            found.add(OFF)
        for work in duties:
            shift = self.shifts.get(work.duty.shift_id or 0)
            if shift and counts_as_its_shift(work, Shift(**shift.on(work.date).as_data())):
                found |= {str(shift.pk), *shift.families}
        return found
