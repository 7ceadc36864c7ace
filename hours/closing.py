"""Freezing a period's figures."""

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Account
from hours.accounts import hours_accounts_from
from hours.carrying import carried_into
from hours.timesheet import Timesheet
from rosters.errors import Refused
from rosters.models import Closing
from rosters.models.lines import write_line
from wards.models import Period


def is_closed(period: Period) -> bool:
    return Closing.objects.filter(period__ward=period.ward, period__start__gte=period.start).exists()


def obstacle(period: Period) -> str:
    """Why the period cannot be closed. Empty if it can."""
    if is_closed(period):
        return _("This period is closed already.")
    if not period.is_published:
        return _("Only a published period can be closed.")
    return _("A period can be closed from its last day.") if period.ward.today < period.end else ""


@transaction.atomic
def close_period(period: Period, by: Account | None) -> None:
    """Closes the period, and any earlier that are open, since its balances begin with theirs. Raises Refused."""
    period.lock()
    if why := obstacle(period):
        raise Refused(why)
    published = period.ward.periods.filter(Q(has_balances=True) | Q(pk=period.pk), is_published=True)
    for each in published.filter(start__lte=period.start):
        if not obstacle(each):
            freeze(each, by)


def freeze(period: Period, by: Account | None) -> None:
    carried = carried_into(period)
    openings = {str(key): str(opening) for key, opening in carried.openings.items()}
    sheet = Timesheet(period)
    everyone = hours_accounts_from(sheet, carried).values()
    hours_accounts = {str(each.nurse.pk): each for each in everyone if each.nurse}
    Closing.objects.create(
        period=period,
        version=period.versions.only("pk", "period", "number").latest("number"),
        closed_by=by,
        lines={key: list(map(write_line, each.lines)) for key, each in hours_accounts.items()},
        late={key: list(map(write_line, each.late)) for key, each in hours_accounts.items() if each.late},
        openings=openings,
        balances=openings | {key: str(each.balance) for key, each in hours_accounts.items()},
        owed_days=sheet.owed.codes_to_keep() if sheet.owed else None,
        owed_counts=sheet.owed.counts() if sheet.owed else None,
    )
