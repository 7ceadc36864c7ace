"""Reads who is in a period, with their contracts, fixed shifts and sheets."""

from collections.abc import Collection
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise

from planning.inputs.data import Member, SheetScores
from preferences.picks import period_picks
from preferences.sheets import period_scores
from preferences.wanted import wanted_between
from wards.leave.absence import days_away
from wards.models import Limit, Nurse, Period
from wards.people.contracts import Contracts
from wards.people.limits import fixed_shifts_of, groups_on


class PeriodPeople:
    """Those of the memberships who are on the ward's staff in a period, and then its guests."""

    def __init__(self, period: Period, memberships: list[Nurse], guests: list[Nurse], limits: list[Limit]) -> None:
        self.period = period
        self.staff = [each for each in memberships if not each.is_guest and each.is_employed(period.start, period.end)]
        self.nurses = [*self.staff, *guests]
        self.limits_of = {nurse: [each for each in limits if each.nurse_id == nurse.pk] for nurse in self.nurses}

    def members(self) -> list[Member]:
        found = []
        for nurse in self.nurses:
            then = nurse.on(self.period.end)
            groups = groups_on(self.period.end, then.groups, self.limits_of[nurse])
            not_employed = [] if then.is_guest else list(days_away(self.period, then, []))
            found.append(Member(then.code, then.name, groups, 100 if then.is_guest else then.share, not_employed))
        return found

    def earlier_groups(self) -> dict[str, list[tuple[date, list[str]]]]:
        found: dict[str, list[tuple[date, list[str]]]] = {}
        for nurse, limits in self.limits_of.items():
            terms = nurse.daily(self.period.dates) if nurse.earlier or limits else {}
            daily = [(when, groups_on(when, then.groups, limits)) for when, then in terms.items()]
            for (when, groups), (_morrow, later) in pairwise(daily):
                if groups != later:
                    found.setdefault(nurse.code, []).append((when, groups))
        return found

    def fixed_shifts(self, holidays: Collection[date]) -> dict[str, list[tuple[date, str]]]:
        """The shifts that limits give the ward's own staff, by staff id."""
        found = {}
        for nurse in self.staff:
            if days := fixed_shifts_of(self.limits_of[nurse], self.period.dates, holidays):
                found[nurse.code] = list(days.items())
        return found

    def uneven_parts(self) -> dict[str, list[Fraction]]:
        """Each day's part of full time, for those whose part on some day differs from their share on the last day."""
        contracts, found = Contracts(self.period.ward, self.period.start, self.period.end), {}
        for nurse in self.staff:
            if nurse.earlier or nurse.hours_a_week is not None:
                own, usual = contracts.of(nurse), Fraction(nurse.on(self.period.end).share, 100)
                if any(contract.part != usual for contract in own.values()):
                    found[nurse.code] = [own[when].part if when in own else usual for when in contracts.dates]
        return found

    def picks(self) -> dict[str, list[tuple[date, str]]]:
        picks = period_picks(self.period, self.staff)
        return {nurse.code: sorted(picks[nurse.pk].items()) for nurse in self.staff if nurse.pk in picks}

    def wanted(self) -> dict[str, list[date]]:
        morrow = self.period.end + timedelta(1)  # the last night runs into it
        wanted = wanted_between(self.period.ward, self.staff, self.period.start, morrow)
        return {nurse.code: wanted[nurse.pk] for nurse in self.staff if nurse.pk in wanted}

    def credits(self) -> dict[str, int]:
        if not self.period.is_self_rostered:
            return {}
        return dict(self.period.sheets.filter(nurse__in=self.staff, credit__gt=0).values_list("nurse__code", "credit"))

    def sheets(self) -> SheetScores:
        scores, found = period_scores(self.period, self.nurses), {}
        for nurse in self.nurses:
            if own := scores[nurse.pk]:
                found[nurse.code] = {when.toordinal(): day for when, day in own.items()}
        return SheetScores(self.period.ward.on(self.period.start).allowance, found)
