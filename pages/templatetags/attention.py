from django import template
from django.urls import reverse

from changes.attention.items import AttentionItem
from pages.changes.forms import AcceptanceForm
from rosters.models import CallOut
from wards.models import Leave, Loan

register = template.Library()


@register.filter
def answered_at(item: AttentionItem) -> str:
    """The address that takes the head's answer to a request."""
    record = item.record
    assert record and not isinstance(record, CallOut)
    if isinstance(record, Leave):
        return reverse("decide-leave", args=[record.nurse.ward_id, record.pk])
    if isinstance(record, Loan):
        return reverse("answer-loan", args=[record.ward_id, record.pk])
    return reverse("answer-swap", args=[record.period.ward_id, record.pk])


@register.filter
def acceptance(loan: Loan) -> AcceptanceForm:
    return AcceptanceForm(None, loan)
