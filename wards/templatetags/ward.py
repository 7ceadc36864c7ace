from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html

from core.dates import weekday_sign
from core.language import balance_in_words, clock_hours, hours_in_words, signed_clock_hours, spoken, spoken_on_a_page
from solver.problem.fields import tidy
from wards.leave.allowances import amount_in_words
from wards.rules import kinds
from wards.rules.vocabulary import group_name
from wards.setup.next_step import next_step

register = template.Library()
register.simple_tag(kinds.menu, name="rule_menu")
register.simple_tag(next_step)
register.filter(group_name)
register.filter("spoken", spoken_on_a_page)
register.filter(weekday_sign)
register.filter("hours", hours_in_words)
register.filter("balance", balance_in_words)
register.filter(clock_hours)
register.filter(signed_clock_hours)
register.filter("in_unit", amount_in_words)


@register.simple_tag(takes_context=True)
def ward_url(context: dict[str, Any], name: str, *args: Any) -> str:
    """The address of a page of the current ward."""
    return reverse(name, args=[context["request"].ward.pk, *args])


@register.simple_tag(takes_context=True)
def tab(context: dict[str, Any], label: str, is_current: bool, name: str, *args: Any) -> str:
    current = "page" if is_current else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', ward_url(context, name, *args), current, label)


@register.filter
def figure(amount: float | Decimal) -> str:
    """A number as exact as it is, with a true minus sign and without a needless ".0"."""
    digits = spoken(tidy(abs(float(amount))))
    return f"−{digits}" if amount < 0 else digits


@register.filter
def signed(amount: float | Decimal) -> str:
    return f"+{figure(amount)}" if amount > 0 else figure(amount)


@register.filter
def figures(values: Iterable[float]) -> str:
    """A list of figures, parted by commas, or by semicolons where the figures hold decimal commas."""
    shown = list(map(figure, values))
    return ("; " if any("," in each for each in shown) else ", ").join(shown)


@register.filter
def same(one: object, other: object) -> bool:
    return one == other
