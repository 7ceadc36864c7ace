"""What the pages of a period share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from rosters.errors import Refused
from rosters.models import Draft
from solver import InputError
from wards.access import WardRequest
from wards.models import Period
from wards.views.common import ward_url, way_back

View = Callable[..., HttpResponse]


def explained(error: Refused | InputError) -> str:
    if isinstance(error, InputError):
        return _("The ward's set-up does not fit this period. %(why)s") % {"why": error}
    return str(error)


def or_back_to(name: str) -> Callable[[View], View]:
    """Makes a view that is refused go back to the named page of the ward or the period, and say why there."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: WardRequest, **parts: Any) -> HttpResponse:
            try:
                return view(request, **parts)
            except (Refused, InputError) as error:
                if isinstance(error, Refused) or (request.ward.shifts.exists() and request.ward.nurses.exists()):
                    messages.error(request, explained(error))
                else:
                    messages.warning(request, _("That has to wait until the ward has shifts and staff."))
                url = way_back(request, name, *([parts["period"].pk] if name == "period" else []))
                return HttpResponseClientRedirect(url) if request.htmx else redirect(url)

        return guarded

    return decorate


def next_page(request: WardRequest) -> str:
    """The page of this site that `?next=` names, or else Today."""
    asked = request.GET.get("next", "")
    is_here = asked.startswith("/") and url_has_allowed_host_and_scheme(asked, allowed_hosts=None)
    return asked if is_here else ward_url(request, "today")


def draft_of(period: Period, number: int) -> Draft:
    return get_object_or_404(period.drafts.select_related("solve").defer("solve__case_data"), number=number)
