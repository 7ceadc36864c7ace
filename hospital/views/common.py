"""Who may read across wards, and who may change what belongs to the hospital."""

from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache

from accounts.invitations import invite
from accounts.models import Account
from wards.access import SignedInRequest, View, for_hospital_admins, locks_every_ward, overseen_by


def for_managers(view: View) -> View:
    @wraps(view)
    def guarded(request: SignedInRequest, **parts: Any) -> HttpResponse:
        if not (request.user.is_hospital_admin or overseen_by(request.user).exists()):
            raise PermissionDenied
        return view(request, **parts)

    return never_cache(guarded)


def across_wards(view: View) -> View:
    """For hospital admins. A POST is one transaction, which holds every ward."""
    return never_cache(for_hospital_admins(locks_every_ward(view)))


def with_link(request: SignedInRequest, account: Account, back: str) -> HttpResponse:
    """Shows a new link on the next page, once."""
    url = request.build_absolute_uri(invite(account, request.user))
    request.session["link"] = {"name": account.name, "url": url, "back": reverse(back)}
    return redirect("hospital-link")
