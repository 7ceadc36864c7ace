from typing import Any

from django import template

from hours.accounts import hours_accounts_of
from wards.models import Nurse

register = template.Library()


@register.inclusion_tag("pages/hours/balance.html")
def present_balance(nurse: Nurse) -> dict[str, Any]:
    """Shows a nurse's hours in the latest published period that has begun, with a link to them day by day."""
    period = nurse.ward.periods.filter(is_published=True, start__lte=nurse.ward.today).last()
    version = period.versions.last() if period else None
    hours_account = hours_accounts_of(version, nurse).get(nurse.code) if version else None
    return {"nurse": nurse, "period": period, "hours_account": hours_account}
