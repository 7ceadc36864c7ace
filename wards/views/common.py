from datetime import date
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from core.language import all_of
from wards.access import WardRequest
from wards.forms.dated import DatedForm
from wards.histories import history_of


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def ward_url(request: WardRequest, name: str, *args: Any) -> str:
    return reverse(name, args=[request.ward.pk, *args])


def way_back(request: WardRequest, name: str, *args: Any) -> str:
    """The address of the named page; or of Today, if the form was sent from there."""
    return ward_url(request, "today") if request.POST.get("back") == "today" else ward_url(request, name, *args)


def done(request: WardRequest, message: str, name: str, *args: Any) -> HttpResponse:
    messages.success(request, message)
    return redirect(way_back(request, name, *args))


def refused(request: WardRequest, message: str, name: str, *args: Any) -> HttpResponse:
    messages.error(request, message)
    return redirect(way_back(request, name, *args))


def form_page(request: WardRequest, form: Any, title: str, back: str, **context: Any) -> HttpResponse:
    """A page that is one form: saves it and goes back, or shows it."""
    if form.is_bound:
        with transaction.atomic():
            if form.is_valid():
                saved = _("Saved: %(name)s.") % {"name": form.save()}
                messages.success(request, f"{saved} {getattr(form, 'outcome', '')}".strip())
                return redirect(back)
    return render(request, "wards/form_page.html", {"form": form, "title": title, "back": back, **context})


def dated(request: WardRequest, form: DatedForm, what: str) -> dict[str, Any]:
    """The context for `form_page` with a record's history, and the addresses that edit and correct it."""
    if not form.as_stored:
        return {}
    return {
        "history": history_of(form.as_stored),
        "line_url": ward_url(request, "line", what, form.instance.pk),
        "removal_url": ward_url(request, "remove-line", what, form.instance.pk),
        "correction": ward_url(request, "correct", what, form.instance.pk),
    }


def warn_if_published(request: WardRequest, first: date, last: date = date.max) -> None:
    """Warns that a published roster has these days, since a change to the staff does not update that roster."""
    periods = request.ward.periods.filter(is_published=True, start__lte=last, end__gte=max(first, request.ward.today))
    if names := all_of(map(str, periods)):
        why = _("The roster for %(periods)s is published already. Any gap is listed under Today.")
        messages.warning(request, why % {"periods": names})
