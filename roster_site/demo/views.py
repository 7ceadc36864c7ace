from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from roster_site.demo.hospital import HEADS, USERNAMES, accounts
from wards.access import wards_of
from wards.calendar.periods import coming_period


@login_not_required
@require_POST
def try_as(request: HttpRequest, role: str) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    username = request.POST.get("colleague") if role == "colleague" else USERNAMES.get(role)
    account = get_object_or_404(accounts(), username=username)
    login(request, account)
    if not (ward := wards_of(account).order_by("pk").first()):
        return redirect("home")
    if role in HEADS and (period := coming_period(ward)):
        return redirect("period", ward.pk, period.pk)
    if role in ("rotation-nurse", "picking-nurse"):  # their wards have published nothing yet
        return redirect("my-sheet", ward.pk)
    return redirect("rules" if role == "admin" else "ward", ward.pk)
