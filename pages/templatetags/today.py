from django import template

from changes.calls.sickness import can_be_undone_by
from core import phones
from pages.today.access import takes_calls

register = template.Library()
register.filter(takes_calls)
register.filter(can_be_undone_by)


@register.filter
def dialled(phone: str) -> str:
    """A phone number as a `tel:` address."""
    return f"tel:{phones.dialled(phone)}"
