"""Who may do what in a ward. Every route under a ward goes through `ward_view`."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext, gettext_noop
from django_htmx.middleware import HtmxDetails

from accounts.models import Account, lock_hospital
from wards.locking import lock
from wards.models import Nurse, Role, Rule, Shift, Ward


@dataclass(frozen=True)
class Access:
    nurse: Nurse | None
    is_admin: bool
    manages: bool
    """Whether the account is a head or an admin of this ward."""


class SignedInRequest(HttpRequest):
    user: Account
    htmx: HtmxDetails


class WardRequest(SignedInRequest):
    ward: Ward
    access: Access


def own_nurse(request: WardRequest) -> Nurse:
    """The signed-in account's membership of the ward, in a view that is `for_nurses`."""
    assert request.access.nurse
    return request.access.nurse


View = Callable[..., HttpResponse]


def wards_of(account: Account) -> QuerySet[Ward]:
    if account.is_hospital_admin:
        return Ward.objects.all()
    return Ward.objects.filter(
        Q(pk__in=account.access_levels.running().values("ward"))
        | Q(pk__in=Nurse.objects.held_by(account).values("ward"))
    )


def overseen_by(account: Account) -> QuerySet[Ward]:
    """The wards that an account reads as a nursing manager. A hospital admin reads all."""
    if account.is_hospital_admin:
        return Ward.objects.all()
    return Ward.objects.filter(pk__in=account.access_levels.filter(kind=Role.Kind.MANAGER).values("ward"))


def access_to(ward: Ward, account: Account) -> Access:
    access_levels = set(ward.access_levels.filter(account=account).values_list("kind", flat=True))
    is_admin = account.is_hospital_admin or Role.Kind.ADMIN in access_levels
    return Access(ward.nurses.held_by(account).first(), is_admin, is_admin or Role.Kind.HEAD in access_levels)


def locks_for_itself(view: View) -> View:
    """Lets a slow or much used view run without the ward's lock. Put it below `for_heads` or the like."""
    view.locks_for_itself = True  # type: ignore[attr-defined]
    return view


def also_locks(others: Callable[..., Iterable[Ward | int]]) -> Callable[[View], View]:
    """Makes a ward's view lock the other wards that it changes too. Put it right below `for_heads` or the like.

    `others` is given the URL's arguments, `ward_id` among them, and returns the other wards to lock.
    """

    def decorate(view: View) -> View:
        view.other_wards = others  # type: ignore[attr-defined]
        return view

    return decorate


def takes_turns(request: HttpRequest, view: View) -> bool:
    return request.method == "POST" and not hasattr(view, "locks_for_itself")


def ward_view(is_allowed: Callable[[Access], bool], refusal: str = "") -> Callable[[View], View]:
    """Makes a decorator that guards a ward's view: an outsider gets 404, and a member without the right 403.

    A period in the address is fetched from the ward. A POST is one transaction, which takes `Ward.lock` before it reads
    anything. An exception rolls it back. The `refusal`, in English, tells a member whom to ask.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: WardRequest, ward_id: int, **parts: Any) -> HttpResponse:
            wards, locks = wards_of(request.user), takes_turns(request, view)
            with transaction.atomic() if locks else nullcontext():
                if locks:
                    ward = get_object_or_404(wards, pk=ward_id)
                    others = getattr(view, "other_wards", None)
                    lock([ward, *(others(ward_id=ward_id, **parts) if others else ())])
                at_home = Exists(Shift.objects.filter(ward=OuterRef("pk"), on_call=Shift.OnCall.HOME))
                rotates = Exists(Rule.objects.filter(ward=OuterRef("pk"), kind="rotation"))
                read = wards.annotate(has_on_call_at_home=at_home, has_rotation=rotates)  # type: ignore[no-redef]
                request.ward = get_object_or_404(read, pk=ward_id)
                return answer(request, parts)

        def answer(request: WardRequest, parts: dict[str, Any]) -> HttpResponse:
            request.access = access_to(request.ward, request.user)
            if not is_allowed(request.access):
                raise PermissionDenied(refusal and gettext(refusal))
            if "period_id" in parts:
                parts["period"] = get_object_or_404(request.ward.periods, pk=parts.pop("period_id"))
            with timezone.override(request.ward.zone):
                response = view(request, **parts)
            add_never_cache_headers(response)  # the next user of a shared computer must not see the page
            return response

        return guarded

    return decorate


for_members = ward_view(lambda access: True)
for_nurses = ward_view(lambda access: access.nurse is not None)
for_heads = ward_view(lambda access: access.manages, gettext_noop("The head of ward can do this. Ask them."))
for_admins = ward_view(lambda access: access.is_admin, gettext_noop("An admin of this ward can do this. Ask them."))


def for_hospital_admins(view: View) -> View:
    @wraps(view)
    def guarded(request: SignedInRequest, **parts: Any) -> HttpResponse:
        if not request.user.is_hospital_admin:
            raise PermissionDenied(gettext("A hospital admin can do this. Ask them."))
        if not takes_turns(request, view):
            return view(request, **parts)
        with transaction.atomic():
            lock_hospital()
            return view(request, **parts)

    return guarded
