import re

from django import template

from pages.today.access import takes_calls

register = template.Library()
register.filter(takes_calls)


@register.filter
def dialled(phone: str) -> str:
    """A phone number as a `tel:` address. The national zero in "+44 (0)20…" is not dialled."""
    number = phone.replace("(0)", "") if phone.startswith("+") else phone
    return f"tel:{re.sub(r'[^0-9+]', '', number)}"
