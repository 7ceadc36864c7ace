"""Who may take sick calls: the ward's heads, and where they allow it the nurse in charge, during their own shift."""

from datetime import date, datetime, timedelta
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from changes.swaps.open_shifts import URGENT
from rosters.record.reading import who_works
from wards.access import View, WardRequest, for_members


def takes_calls(request: WardRequest) -> bool:
    ward, nurse = request.ward, request.access.nurse
    if request.access.manages or not (ward.charge_takes_calls and nurse):
        return request.access.manages
    led = who_works([nurse], ward.today - timedelta(1), ward.today, Q(is_in_charge=True)).worked
    return any(work.has_begun and not work.is_over for work in led)


def for_call_takers(view: View) -> View:
    @for_members
    @wraps(view)
    def guarded(request: WardRequest, **parts: Any) -> HttpResponse:
        if not takes_calls(request):
            raise PermissionDenied(_("This is for the head of ward, or for the nurse in charge if the head allows it."))
        return view(request, **parts)

    return guarded


def is_in_reach(request: WardRequest, start: datetime) -> bool:
    """Whether the reader may deal with a shift that starts then. The nurse in charge has only what cannot wait."""
    return request.access.manages or start <= timezone.now() + URGENT


def last_day_in_reach() -> date:
    """The last date of which every shift is in the reach of the nurse in charge."""
    return timezone.localdate(timezone.now() + URGENT) - timedelta(1)


def check_in_reach(request: WardRequest, start: datetime) -> None:
    if not is_in_reach(request, start):
        raise PermissionDenied(_("That shift is more than two days away, so it is for the head of ward."))
