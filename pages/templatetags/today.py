from django import template

from core import phones
from pages.today.access import takes_calls

register = template.Library()
register.filter(takes_calls)


@register.filter
def dialled(phone: str) -> str:
    """A phone number as a `tel:` address."""
    return f"tel:{phones.dialled(phone)}"
