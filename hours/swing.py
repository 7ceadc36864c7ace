"""The part of a balance that is only a rotation's swing: a period seldom holds a whole number of cycles.

The hours account pays what was worked. Whatever judges a balance, or ranks people by it, takes the swing off first.
"""

from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from statistics import fmean
from typing import NamedTuple

from hours.accounts import HoursAccount, HoursAccounts
from hours.figures import ZERO, hundredths
from rosters.models.lines import Heading
from rosters.rotation_hours import Round, rounds_of
from solver.problem.calendar import WEEKDAYS
from solver.problem.case import Case
from solver.problem.fields import tidy

NEAR_ENOUGH = 0.25
"""The hours a week within which a rotation counts as meeting a contract."""


class Swing(NamedTuple):
    own: Decimal = ZERO
    """The hours that the rotation gives in this period, beyond its average."""
    brought: Decimal = ZERO
    """As much of the balance brought forward as the cycle's swing can account for."""
    weekly: float = 0
    """The hours a week that the rotation gives, over its whole cycle."""
    contract: float = 0

    @property
    def hours(self) -> Decimal:
        return self.own + self.brought

    @property
    def drift(self) -> float:
        """The hours a week by which the rotation is really over the contract, or under it."""
        return self.weekly - self.contract if abs(self.weekly - self.contract) >= NEAR_ENOUGH else 0


def swing_of(case: Case, staff: str, account: HoursAccount) -> Swing:
    """Someone's swing. It is nothing unless a rotation fixes their hours."""
    own, nurse = case.derived(rounds_of).get(staff), account.nurse
    if not (own and own.fixes_hours and nurse) or nurse.is_guest:
        return Swing()
    days = sorted(own.rotations.keys() & contract_days(case, account))
    if not days:
        return Swing()
    first, last = own.cycle_from(days[0]), own.cycle_from(days[-1])
    # The day on which the balance began is not known, so it may have been any day of the cycle.
    mean = fmean(first)
    reach = [-hours for hours in accumulate(each - mean for each in first)]
    brought = min(max(float(account.opening or 0), min(reach)), max(reach))
    end = case.calendar.date(days[-1])
    return Swing(
        own=hundredths(Fraction(beyond_the_average(own, days))),
        brought=hundredths(Fraction(brought)),
        weekly=tidy(round(fmean(last) * len(WEEKDAYS), 2)),
        contract=tidy(round(float(nurse.on(end).weekly_hours(nurse.ward.on(end))), 2)),
    )


def contract_days(case: Case, account: HoursAccount) -> set[int]:
    return {case.calendar.day(line.date) for line in account.lines if line.heading == Heading.CONTRACTED}


def beyond_the_average(own: Round, days: list[int]) -> float:
    one_day_of_each = {id(own.rotations[day]): day for day in days}
    means = {key: fmean(own.cycle_from(day)) for key, day in one_day_of_each.items()}
    return sum(own.hours_on(day) - means[id(own.rotations[day])] for day in days)


def net_balance(case: Case, staff: str, account: HoursAccount) -> Decimal:
    """The balance, less what evens out over the rotation's cycle."""
    return ZERO if account.opening is None else account.balance - swing_of(case, staff, account).hours


def balances_to_act_on(case: Case, hours_accounts: HoursAccounts) -> dict[str, Decimal]:
    """Everyone's net balance. One that the rotation itself piles up counts as none, as it is said once for all."""
    found = {}
    for staff, account in hours_accounts.items():
        swing = swing_of(case, staff, account)
        balance = ZERO if account.opening is None else account.balance - swing.hours
        found[staff] = ZERO if float(balance) * swing.drift > 0 else balance
    return found
