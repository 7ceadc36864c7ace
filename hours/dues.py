"""The hours that the solver aims at for each person."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from hours.carrying import brought_into
from hours.figures import ZERO, figures_of, hundredths
from hours.rostered import Rota
from hours.timesheet import Timesheet
from rosters.models import PlannedBalances
from rosters.record.work import Work
from solver.problem.fields import tidy
from wards.models import Nurse, Period

MOST_MADE_UP = Decimal("0.25")
"""The most of a balance that one period makes up, as a part of its contracted hours. Later ones take the rest."""
ALWAYS_MADE_UP = Decimal(12)
"""The hours of a balance that any period may make up, so that a small contract can still make up a long shift."""


def dues(period: Period, nurses: Sequence[Nurse], away: Rota) -> dict[str, float]:
    """The hours due, by staff id: the contract, less credits and the balance. `away` has leave and no shifts.

    Hours recorded within the period are left out, so that they make no breach. The next period makes them up. So is
    leave for part of a shift, since a case counts that shift's hours whole.
    """
    sheet, balances, found = Timesheet(period, away, nurses), balances_to_make_up(period), {}
    sheet.counts_leave_on_loan = False
    for nurse in nurses:
        works = sheet.works_of(nurse)
        own = figures_of(sheet.contract_lines(nurse, works))
        left = -own.difference - hundredths(done_on_days_away(works))
        most = max(MOST_MADE_UP * own.contracted, ALWAYS_MADE_UP)
        made_up = min(max(balances.get(nurse.pk, ZERO), -most), most)
        found[nurse.code] = tidy(round(float(max(ZERO, left - made_up)), 2))
    return found


def done_on_days_away(works: Sequence[Work]) -> Fraction:
    """What the days away meet of the contract, beyond their credit.

    The cell of someone who falls ill during a duty holds none of the hours that they worked, so those are added. An
    extra duty was never in the aim, so what sickness credits for it is taken off.
    """
    hours = Fraction()
    for work in works:
        absence = work.absence
        if not work.duty.is_extra:
            hours += min(work.hours, work.hours_due)
        elif absence and not absence.is_planned and absence.kind.on(work.date).is_paid:
            hours -= work.hours_lost
    return hours


def balances_to_make_up(period: Period) -> dict[int, Decimal]:
    """The balances that a period aims to make up, by the nurse's id. They are fixed when it is first published."""
    planned = PlannedBalances.objects.filter(period=period).first() if period.is_published else None
    return {int(key): Decimal(own) for key, own in planned.balances.items()} if planned else brought_into(period)
